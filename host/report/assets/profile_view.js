// The picked route from the side: the ground, obstacles and the band of heights that is allowed.
'use strict';

const PROFILE_COLOURS = { ground: '#cfc5b0', band: '#d5eedf', edge: '#49a578', ceiling: '#7c4dbe' };

class ProfileView {
  /** Tells `onProbe` which position the pointer is at, or null. */
  constructor(frame, legend, onProbe) {
    Object.assign(this, { frame, legend, onProbe, plan: null });
    onResize(frame, () => this.draw());
  }

  /** Shows the picked route of `plan`; null shows nothing. */
  show(plan) {
    this.plan = plan;
    fill(this.legend, plan && profileLegend(plan.route));
    fill(this.frame);
    this.draw();
  }

  draw() {
    const { plan, frame, onProbe } = this;
    if (!plan || frame.clientWidth === 0) return;
    const { route } = plan;
    if (route.points.length === 0) {
      fill(frame, html('p', { class: 'note' }, 'No part of this mission can be drawn.'));
      return;
    }
    const { distance, z } = route.path;
    const stations = profileStations(route);
    const marked = route.violations.filter(({ at }) => at);
    const [low, high] = extent([...z, ...route.under.ground, ...marked.map(({ at }) => at[2])]);
    // A ceiling or a height limit far above the route would flatten it.
    const near = stations.map(({ upper }) => upper).filter((upper) => upper < 2 * high - low);
    const range = padded(extent([low, high, ...near]), marked.length > 0 ? 0.18 : 0.08);
    const whole = [0, distance.at(-1) || 1];
    const chart = new Chart(frame, {
      label: 'distance along the ground (m)',
      range: route.waypoints.length > 0 ? padded(whole, 0.012) : whole, // Room for a take-off.
    }, { label: 'altitude (m)', range });
    drawBand(chart, stations, range, route.flight.limits);
    drawObstaclesUnder(chart, route, plan.obstacles, range);
    chart.area(stations.map(({ at, ground }) => [at, range[0], ground]), {
      fill: PROFILE_COLOURS.ground,
    });
    chart.line(stations.map(({ at, ground }) => [at, ground]), '#85795f', 1);
    chart.line(Array.from(z, (height, i) => [distance[i], height]), route.flight.colour, 2.5, {
      'data-picked': route.id,
    });
    drawStops(chart, route, stations);
    const pixelOf = ({ distance: along, at }) => [chart.x(along), chart.y(at[2])];
    populate(chart.root, {}, [
      waypointMarks(route, pixelOf),
      numberedMarks(route.violations, pixelOf, plan.mended),
    ]);
    offerProbe(chart, route, stations, onProbe);
  }
}

/** At each distance `at`, the ground and the altitudes allowed. Without data they are NaN. */
function profileStations({ under, flight: { limits } }) {
  return Array.from(under.distance, (at, i) => ({
    at,
    ground: under.ground[i],
    lower: (under.floor ?? under.ground)[i] + limits.clearance,
    upper: Math.min(under.ground[i] + (limits.max_height ?? Infinity), limits.ceiling ?? Infinity),
  }));
}

function drawBand(chart, stations, [, top], { max_height, ceiling }) {
  const { band, edge } = PROFILE_COLOURS;
  chart.area(
    stations.map(({ at, lower, upper }) => [at, lower, Math.max(lower, Math.min(upper, top))]),
    { class: 'band', fill: band, 'fill-opacity': 0.75 },
  );
  chart.line(stations.map(({ at, lower }) => [at, lower]), edge, 1);
  if (max_height != null) {
    chart.line(stations.map(({ at, ground }) => [at, ground + max_height]), edge, 1);
  }
  if (ceiling == null) return;
  chart.line([[0, ceiling], [stations.at(-1).at, ceiling]], PROFILE_COLOURS.ceiling, 1.3, {
    'stroke-dasharray': '6 4',
  });
}

function drawObstaclesUnder(chart, route, obstacles, [bottom, top]) {
  const steps = 600;
  const track = indices(steps + 1).map((i) => i / steps * route.path.distance.at(-1))
    .map((at) => [at, ...route.at(at)]);
  for (const obstacle of obstacles) {
    if (!track.some(([, x, y]) => obstacle.spanAt(x, y))) continue;
    const section = track.map(([at, x, y]) => {
      const span = obstacle.spanAt(x, y) ?? [NaN, NaN];
      return [at, ...span.map((height) => clamp(height, bottom, top))];
    });
    chart.area(section, { class: obstacle.style }).append(tooltip(obstacle.name));
  }
}

/** A dot at each stop, and a line down to the ground wherever the flight lands. */
function drawStops(chart, route, stations) {
  const { stops, lands, colour } = route.flight;
  const drawLanding = (at, z) => {
    const { ground } = nearestStation(stations, at);
    chart.line([[at, z], [at, ground]], colour, 2, { 'stroke-dasharray': '3 2' });
  };
  stops.forEach((stop, i) => {
    const point = [route.stop_distances[i], stop.at[2]];
    if (stop.lands) drawLanding(...point);
    chart.dot(point, 4, { class: 'stop', fill: colour, stroke: '#fff' });
    chart.caption(point, stopLabel(stop, i));
  });
  if (lands) drawLanding(route.path.distance.at(-1), route.path.z.at(-1));
}

function nearestStation(stations, distance) {
  return stations.reduce((a, b) => Math.abs(b.at - distance) < Math.abs(a.at - distance) ? b : a);
}

function offerProbe(chart, route, stations, onProbe) {
  const probe = chart.add('g', { class: 'inert' });
  chart.root.addEventListener('pointermove', (event) => {
    const pointed = chart.x.invert(event.clientX - chart.root.getBoundingClientRect().left);
    const { at, ground } = nearestStation(stations, pointed);
    const position = route.at(at);
    const z = position[2];
    if (Number.isNaN(z)) return;
    const above = Number.isNaN(ground) ? 'no data' : `${formatMetres(z - ground)} above ground`;
    fill(probe).append(
      chart.line([[at, ground], [at, z]], '#17202e', 1),
      chart.dot([at, z], 4, {}),
      chart.caption([at, z], `${formatMetres(z)}, ${above}`),
    );
    onProbe(position);
  });
  chart.root.addEventListener('pointerleave', () => {
    fill(probe);
    onProbe(null);
  });
}

function profileLegend({ flight: { limits, colour }, under }) {
  const { clearance, max_height, ceiling } = limits;
  const band = max_height == null
    ? `at least ${formatNumber(clearance)}`
    : `${formatNumber(clearance)} to ${formatNumber(max_height)}`;
  const margin = under.floor ? ', with the sideways margin' : '';
  return [
    legendEntry(colour, 'route'),
    legendEntry('#a9dbbe', `allowed: ${band} m above ground${margin}`),
    ceiling == null
      ? null
      : legendEntry(PROFILE_COLOURS.ceiling, `ceiling ${formatNumber(ceiling)} m`),
    legendEntry(PROFILE_COLOURS.ground, 'ground'),
  ];
}
