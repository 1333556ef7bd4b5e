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

/** The picked route of each flight, over the other routes of the picked flight. */
function routeMarks(plan, place) {
  const line = (route, stroke, width, attributes) =>
    svg('path', {
      class: 'line pickable',
      d: pathThrough(route.points.map(place)),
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
  return [
    ...flight.routes.map((route) => line(route, flight.colour, 1.1, { opacity })),
    ...plan.flights.filter((other) => other !== flight).flatMap(({ picked }) => cased(picked, 2)),
    ...cased(plan.route, 3, { 'data-picked': plan.route.id }),
  ];
}

/** Where the pointer is on the profile. */
function probeMark([cx, cy]) {
  return svg('circle', { cx, cy, r: 5, fill: '#17202e', stroke: '#fff', 'stroke-width': 2 });
}
