// The ways to pick a route of a plan, and the figures of the one that is picked.
'use strict';

const figure = (name, value) => html('div', {}, html('dt', {}, name), html('dd', {}, value));

function routeFigures(plan) {
  return routeColumns(plan).map(({ name, text }) => figure(name, text(plan.route)));
}

/** A button for each role that a route of the picked flight has. */
function roleButtons(plan) {
  return ['chosen', 'shortest', 'knee', 'safest'].map((role) => {
    const target = Plan.routeAs(plan.route.flight, role);
    const onclick = () => plan.pick(target);
    return target && html('button', { 'aria-pressed': target === plan.route, onclick }, role);
  });
}

/** Keeps a button for each flight of a fleet in `row`. */
function offerFlights(row, plan) {
  row.hidden = plan.flight_count === 1;
  const buttons = plan.flights.map((flight) =>
    html(
      'button',
      { onclick: () => plan.pick(flight.picked) },
      swatch(flight.colour),
      `Flight ${flight.number}`,
    )
  );
  fill(row, buttons);
  plan.follow(({ flight }) =>
    buttons.forEach((button, i) => button.setAttribute('aria-pressed', plan.flights[i] === flight))
  );
}

/** The routes of the picked flight, as `FrontChart` takes them. */
function frontPoints(plan) {
  const { colour, routes } = plan.route.flight;
  return routes.map((route) => ({
    id: route.id,
    values: route.objectives,
    colour,
    title: plan.nameOf(route),
    caption: route.roles.join(', '),
    picked: route === plan.route,
    hollow: !route.verified,
    onPick: () => plan.pick(route),
  }));
}

/** Picks the next or the previous route of the front, if the key is the right or the left arrow. */
function pickByArrow(plan, event) {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const { routes } = plan.route.flight;
  const next = routes[routes.indexOf(plan.route) + step];
  if (next && !event.altKey && event.target.tagName !== 'SELECT') plan.pick(next);
}
