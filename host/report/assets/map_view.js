// The map: relief on a canvas, and over it obstacles, routes and a scale bar in SVG.
'use strict';

class MapView {
  /** `id` is the frame's, and begins those of its controls, readout and legend. */
  constructor(plan, relief, id) {
    Object.assign(this, { plan, relief, id, frame: byId(id), zoom: 1, named: [] });
    const { west, south, width, depth } = plan.ground;
    this.centre = [west + width / 2, south + depth / 2];
    const inMetres = (position) => position; // The ground plan is scaled as a whole.
    this.canvas = html('canvas');
    this.routes = svg('g');
    this.groundPlan = svg(
      'g',
      { class: 'ground-plan' },
      obstacleMarks(plan.obstacles, inMetres),
      this.routes,
    );
    this.labels = svg('g', { class: 'inert' });
    this.probe = svg('g', { class: 'inert' });
    fill(
      this.frame,
      this.canvas,
      svg(
        'svg',
        { role: 'img', 'aria-label': 'Map of the routes' },
        this.groundPlan,
        this.labels,
        this.probe,
      ),
    );
    this.listen();
    plan.follow(() => {
      fill(this.routes, routeMarks(plan, inMetres));
      this.drawLegend();
      this.draw();
    });
  }

  listen() {
    onResize(this.frame, () => this.draw());
    const move = (right, down) => {
      this.centre = [this.centre[0] - right / this.scale, this.centre[1] + down / this.scale];
      this.draw();
    };
    onDrag(this.frame, move);
    this.frame.tabIndex = 0;
    this.frame.addEventListener('keydown', (event) => {
      const steps = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
      if (!steps[event.key] || this.zoom === 1 || event.altKey) return;
      event.preventDefault();
      event.stopPropagation();
      move(...steps[event.key].map((step) => 60 * step));
    });
    const readout = byId(`${this.id}-readout`);
    offerZoom(this.frame, byId(`${this.id}-controls`), (factor) => {
      this.zoom = clamp(this.zoom * factor, 1, 40);
      this.draw();
    });
    const idle = readout.textContent;
    this.frame.addEventListener('pointermove', (event) => {
      const box = this.frame.getBoundingClientRect();
      const [x, y] = [
        this.x.invert(event.clientX - box.left),
        this.y.invert(event.clientY - box.top),
      ];
      const height = this.plan.ground.heightAt(x, y);
      fill(
        readout,
        Number.isNaN(height)
          ? idle
          : `${this.plan.ground.describe(x, y)} · ${formatMetres(height)}`,
      );
    });
    this.frame.addEventListener('pointerleave', () => fill(readout, idle));
  }

  draw() {
    const { clientWidth: wide, clientHeight: tall } = this.frame;
    const { west, south, width, depth } = this.plan.ground;
    const scale = this.scale = this.zoom * Math.min(wide / width, tall / depth);
    const keptInView = (centre, low, size, pixels) => {
      const half = Math.min(pixels / scale, size) / 2;
      return clamp(centre, low + half, low + size - half);
    };
    const [cx, cy] = this.centre = [
      keptInView(this.centre[0], west, width, wide),
      keptInView(this.centre[1], south, depth, tall),
    ];
    this.x = linearScale([cx, cx + 1], [wide / 2, wide / 2 + scale]);
    this.y = linearScale([cy, cy + 1], [tall / 2, tall / 2 - scale]);
    this.groundPlan.setAttribute(
      'transform',
      `matrix(${[scale, 0, 0, -scale, this.x(0), this.y(0)]})`,
    );

    populate(this.canvas, { width: wide * devicePixelRatio, height: tall * devicePixelRatio }, []);
    const context = this.canvas.getContext('2d');
    context.scale(devicePixelRatio, devicePixelRatio);
    context.imageSmoothingQuality = 'high';
    context.drawImage(
      this.relief.canvas,
      this.x(west),
      this.y(south + depth),
      width * scale,
      depth * scale,
    );
    const { route, flights } = this.plan;
    const place = ([x, y]) => [this.x(x), this.y(y)];
    const drawn = flights.filter(({ picked }) => picked.points.length > 0);
    const stations = (route.flight.stations ?? []).map((at) => ({ at, name: 'radio' }));
    const underEndLabels = drawn.flatMap(({ picked }) => [picked.points[0], picked.end]).map(place)
      .flatMap(([x, y]) => [10, 45].map((right) => [x + right, y - 16]));
    fill(
      this.labels,
      waypointMarks(route, ({ at }) => place(at), underEndLabels),
      this.named.map(({ at, name }) => this.nameAt(place(at), name, 'zone-name')),
      stations.map(({ at, name }) => this.nameAt(place(at), name, 'station')),
      drawn.flatMap((flight) => this.endsOf(flight)),
      violationMarks(this.plan, place),
      this.scaleBar(drawn),
    );
  }

  /** Puts a name at each position `at`, in place of those before. */
  showNames(named) {
    this.named = named;
    this.draw();
  }

  nameAt([x, y], name, kind) {
    return svg(
      'g',
      { class: kind },
      svg('path', { d: `M${x},${y - 5}l5,8h-10z` }),
      svg('text', { class: 'halo', x: x - 7, y: y + 4, 'text-anchor': 'end' }, name),
    );
  }

  endsOf({ picked, colour, number, stops }) {
    const suffix = this.plan.flight_count > 1 ? ` ${number}` : '';
    const [start, goal] = [picked.points[0], picked.end];
    const returns = Math.hypot(goal[0] - start[0], goal[1] - start[1]) < 1;
    const ends = returns
      ? [[start, `Start and end${suffix}`, '#fff']]
      : [[start, `Start${suffix}`, '#fff'], [goal, `${picked.waypoints.length > 0 ? 'End' : 'Goal'}${suffix}`, colour]];
    return [...stops.map((stop, i) => [stop.at, stopLabel(stop, i), colour]), ...ends].flatMap(
      ([point, name, inside]) => {
        const [x, y] = [this.x(point[0]), this.y(point[1])];
        const onLeft = x > this.frame.clientWidth - Math.max(60, 8 * name.length);
        return [
          svg('circle', {
            cx: x,
            cy: y,
            r: 5,
            fill: inside,
            'stroke-width': 2,
            stroke: inside === colour ? '#fff' : colour,
          }),
          svg('text', {
            class: 'halo',
            x: x + (onLeft ? -9 : 9),
            y: y + (y < 20 ? 14 : -5),
            'text-anchor': onLeft ? 'end' : 'start',
          }, name),
        ];
      },
    );
  }

  scaleBar(flights) {
    const metres = roundStep(45 / this.scale);
    const text = metres >= 1000 ? `${metres / 1000} km` : `${formatNumber(metres)} m`;
    const { clientWidth: wide, clientHeight: tall } = this.frame;
    const half = metres * this.scale / 2;
    const ends = flights.flatMap(({ picked }) => [picked.points[0], picked.end]);
    const isClear = ([x, y]) =>
      ends.every(
        (end) => Math.abs(this.x(end[0]) - x) > half + 50 || Math.abs(this.y(end[1]) - y) > 30,
      );
    const places = [[wide - 12 - half, tall - 12], [12 + half, tall - 12], [12 + half, 24]];
    const [x, y] = places.find(isClear) ?? [wide - 12 - half, tall - 50];
    const d = `M${x - half},${y - 5}v5h${2 * half}v-5`;
    return [
      svg('path', { class: 'line', d, stroke: '#fff', 'stroke-width': 4 }),
      svg('path', { class: 'line scale-bar', d, stroke: '#17202e', 'stroke-width': 1.5 }),
      svg('text', { class: 'halo', x, y: y - 6, 'text-anchor': 'middle' }, text),
    ];
  }

  drawLegend() {
    const { ground, obstacles, route } = this.plan;
    const has = (kind) => obstacles.some((obstacle) => obstacle.kind === kind);
    const ramp = `linear-gradient(90deg,${RELIEF_TINTS.map((tint) => `rgb(${tint})`)});width:44px`;
    const heights = `${Math.round(ground.lowest)} to ${Math.round(ground.highest)} m, ` +
      `contours every ${formatNumber(this.relief.contour)} m`;
    fill(
      byId(`${this.id}-legend`),
      this.relief.contour
        ? legendEntry(ramp, heights)
        : legendEntry(`rgb(${LEVEL_TINT})`, 'level ground'),
      has('zone') ? legendEntry('#e9979d', 'no-fly') : null,
      has('building') ? legendEntry('var(--building)', 'building') : null,
      ground.heights.some(Number.isNaN) ? legendEntry(`rgb(${NO_DATA_TINTS[1]})`, 'no data') : null,
      route.former ? legendEntry(FORMER_COLOUR, 'dashed: before the repair') : null,
    );
  }

  /** Marks a position; null clears the mark. */
  mark(point) {
    fill(this.probe, point && probeMark([this.x(point[0]), this.y(point[1])]));
  }
}
