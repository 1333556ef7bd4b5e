// The routes of the picked flight, as a table that sorts.
'use strict';

/** What the table and the bar at the top say of a route: a `value` to sort by, and its `text`. */
function routeColumns(plan, routes = plan.flights.flatMap((flight) => flight.routes)) {
  const metres = (name, value) => ({ name, value, text: (route) => formatMetres(value(route)) });
  const isKnown = ({ value }) => routes.every((route) => Number.isFinite(value(route)));
  const repeatsAnObjective = ({ value }) =>
    plan.objectives.some((_, i) =>
      routes.every(
        (route) => value(route) > 0 && Math.abs(route.objectives[i] / value(route) - 1) < 1e-6,
      )
    );
  const measures = [
    metres('distance flown', (route) => route.length),
    metres('ascent', (route) => route.ascent),
  ];
  const costs = [
    {
      name: 'flight time',
      value: (route) => route.time,
      text: ({ time }) => {
        const seconds = Math.round(time);
        return `${Math.floor(seconds / 60)} min ${String(seconds % 60).padStart(2, '0')} s`;
      },
    },
    {
      name: 'energy left',
      value: (route) => route.energy_left,
      text: ({ energy, energy_left: left }) =>
        `${left.toFixed(1)} Wh (${Math.floor(100 * left / (energy + left))}%)`,
    },
  ];
  return [
    ...plan.objectives.map((name, i) => ({
      name,
      value: (route) => route.objectives[i],
      text: (route) => formatNumber(route.objectives[i]),
    })),
    ...costs.filter(isKnown),
    ...measures.filter((measure) => isKnown(measure) && !repeatsAnObjective(measure)),
    metres('least clearance', (route) => route.least_clearance),
    metres('greatest height', (route) => route.greatest_height),
    {
      name: 'verified',
      value: (route) => Number(route.verified),
      text: (route) =>
        html(
          'span',
          { class: route.verified ? 'good' : 'warning' },
          route.verified ? '✓ yes' : '✕ no',
        ),
    },
  ];
}

function showRouteTable(plan) {
  const box = byId('routes');
  const columns = [{
    name: 'route',
    value: (route) => route.index,
    text: (route) =>
      [route.index, route.roles.join(', ')].filter((part) => part !== '').join(' · '),
  }, ...routeColumns(plan)];
  let [sorted, direction, flight, rows] = [columns[0], 1, null, new Map()];

  const heading = (column) =>
    html(
      'th',
      { 'aria-sort': column !== sorted ? null : direction > 0 ? 'ascending' : 'descending' },
      html('button', {
        onclick: () => {
          [sorted, direction] = [column, column === sorted ? -direction : 1];
          build();
          markPicked();
        },
      }, column.name),
    );
  const build = () => {
    flight = plan.route.flight;
    const order = (a, b) => direction * (sorted.value(a) - sorted.value(b));
    rows = new Map(
      [...flight.routes].sort(order).map((route) => [
        route,
        html(
          'tr',
          {
            class: 'pickable',
            'data-id': route.id,
            onclick: () => plan.pick(route),
          },
          columns.map(({ text }) => html('td', {}, text(route))),
        ),
      ]),
    );
    fill(
      box,
      html(
        'table',
        {},
        html('thead', {}, html('tr', {}, columns.map(heading))),
        html('tbody', {}, [...rows.values()]),
      ),
    );
    const shown = flight.routes.length < flight.route_count
      ? `${flight.routes.length} of ${counted(flight.route_count, 'route')}; front.csv has them all`
      : counted(flight.route_count, 'route');
    fill(byId('routes-note'), shown);
  };
  const markPicked = () => {
    for (const [route, row] of rows) row.setAttribute('aria-selected', route === plan.route);
  };

  plan.follow((route) => {
    if (route.flight !== flight) build();
    markPicked();
    // Scrolls the table alone, where scrollIntoView would move the page too.
    const { offsetTop: top, offsetHeight: height } = rows.get(route);
    const hidden = top - height < box.scrollTop || top + height > box.scrollTop + box.clientHeight;
    if (hidden) box.scrollTop = top - box.clientHeight / 2;
  });
}
