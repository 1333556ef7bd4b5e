// What is drawn over a map, in SVG. `place` turns a position into the picture's coordinates.
'use strict';

function obstacleMarks(obstacles, place) {
  const outline = (rings) => rings.map((ring) => `${pathThrough(ring.map(place))}Z`).join('');
  return obstacles.flatMap(({ name, style, rings, floor, top, center, radius, buffer }) => {
    const title = name + (floor > -Infinity ? `, from ${formatMetres(floor)}` : '') +
      (top < Infinity ? `, up to ${formatMetres(top)}` : '');
    const around = buffer > 0 && radius > 0
      ? svg('path', { class: 'buffer', d: outline([circleAbout(center, radius + buffer)]) })
      : null;
    return [around, svg('path', { class: style, d: outline(rings) }, tooltip(title))];
  });
}

const FORMER_COLOUR = '#4a5568';

/** A route's line, and the circles that are flown at its waypoints. */
function trackPath({ points, waypoints }, place) {
  const circles = waypoints.filter(({ radius }) => radius)
    .map(({ at, radius }) => circleAbout(at, radius)).map((ring) => [...ring, ring[0]]);
  return [...segments(points), ...circles].map((line) => pathThrough(line.map(place))).join('');
}

/** The picked route of each flight, over the other routes of the picked flight. */
function routeMarks(plan, place) {
  const line = (route, stroke, width, attributes) =>
    svg('path', {
      class: 'line pickable',
      d: trackPath(route, place),
      stroke,
      'stroke-width': width,
      onclick: () => plan.pick(route),
      ...attributes,
    }, tooltip(plan.nameOf(route)));
  const cased = (route, width, attributes) => [
    line(route, '#fff', width + 2.5),
    line(route, route.flight.colour, width, attributes),
  ];
  const { flight } = plan.route;
  const opacity = clamp(2.5 / Math.sqrt(flight.routes.length), 0.15, 0.6);
  const { former } = plan.route;
  return [
    ...flight.routes.map((route) => line(route, flight.colour, 1.1, { opacity })),
    ...plan.flights.filter((other) => other !== flight).flatMap(({ picked }) => cased(picked, 2)),
    ...cased(plan.route, 3, { 'data-picked': plan.route.id }),
    former && svg('path', { class: 'line former', d: trackPath(former, place) }),
  ];
}

/**
 * A numbered disc for each violation that has a place. `pixelOf` takes a violation, or the end of
 * one that lasts. A disc stands off its place, so that it hides neither that nor another disc.
 */
function numberedMarks(violations, pixelOf, mended = false) {
  const discs = [];
  const offsets = [18, 36].flatMap((far) =>
    [0, 4, 1, 7, 3, 5, 2, 6].map((i) => [Math.sin(i * Math.PI / 4), -Math.cos(i * Math.PI / 4)])
      .map(([x, y]) => [far * x, far * y])
  );
  return violations.map((violation, i) => {
    if (!violation.at) return null;
    const [x, y] = pixelOf(violation);
    const isFree = ([cx, cy]) => discs.every(([u, v]) => Math.hypot(u - cx, v - cy) > 17);
    const disc = offsets.map(([right, down]) => [x + right, y + down]).find(isFree);
    const [cx, cy] = disc ?? [];
    if (disc) discs.push(disc);
    const { until } = violation;
    return svg(
      'g',
      { class: mended ? 'violation mended' : 'violation' },
      tooltip(`${i + 1}. ${violation.message}`),
      until && svg('path', { class: 'line lasting', d: pathThrough([[x, y], pixelOf(until)]) }),
      svg('circle', { cx: x, cy: y, r: 3 }),
      disc && [
        svg('path', { d: pathThrough([[x, y], disc]) }),
        svg('circle', { cx, cy, r: 8.5 }),
        svg('text', { x: cx, y: cy + 3.5 }, i + 1),
      ],
    );
  });
}

/** Those of the picked route. `place` must give pixels. */
function violationMarks({ route }, place) {
  return numberedMarks(route.marked, ({ at }) => place(at), route.verified);
}

/**
 * A dot for each waypoint, and its number where there is room. Stops get theirs first. Numbers keep
 * away from the pixels that are `taken`.
 */
function waypointMarks({ waypoints, flight: { colour } }, pixelOf, taken = []) {
  const labelled = [...taken];
  const stops = ({ action, hold }) => Number(!action.endsWith('waypoint') || hold > 0);
  const [dots, labels] = [[], []];
  for (const one of waypoints.filter(({ at }) => at).sort((a, b) => stops(b) - stops(a))) {
    const [x, y] = pixelOf(one);
    const [r, inside] = stops(one) ? [4, colour] : [2.2, '#fff'];
    const look = { class: 'waypoint', r, fill: inside, stroke: colour };
    dots.unshift(svg('circle', { cx: x, cy: y, ...look }));
    if (labelled.some(([u, v]) => Math.abs(u - x) <= 26 && Math.abs(v - y) <= 14)) continue;
    labelled.push([x, y]);
    const kind = stops(one) ? 'halo' : 'halo number';
    labels.push(svg('text', { class: kind, x: x + 5, y: y + 14 }, one.number));
  }
  return [...dots, ...labels];
}

/** Where the pointer is on the profile. */
function probeMark([cx, cy]) {
  return svg('circle', { cx, cy, r: 5, fill: '#17202e', stroke: '#fff', 'stroke-width': 2 });
}
