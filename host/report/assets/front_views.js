// The views of a plan's fronts: the picked route's figures, the routes, and how the search went.
'use strict';

function describeSearch(plan) {
  return [
    `${plan.model} model`,
    plan.algorithm,
    `population ${formatNumber(plan.population)}`,
    `seed ${plan.seed}`,
    `${counted(plan.evaluations, 'evaluation')} in ${formatNumber(plan.seconds, 3)} s`,
  ].join(' · ');
}

/** A tone, and how many of the routes are verified. */
function frontVerdict(plan) {
  const total = (key) => plan.flights.reduce((sum, flight) => sum + flight[key], 0);
  const [routes, verified] = [total('route_count'), total('verified_count')];
  return [
    verified === routes ? 'good' : 'warning',
    `${formatNumber(verified)} of ${counted(routes, 'route')} verified`,
  ];
}

/** What a pilot must know about the picked route. */
function cautionsAbout(plan, route) {
  const apart = plan.flights.every(({ picked }) => picked.roles.includes('chosen'));
  return [
    !route.verified &&
    'Do not fly this route: it holds the limits at its samples, but not between them.',
    plan.flight_count > 1 && !apart &&
    'These are not the chosen routes, so the flights are not checked against each other.',
  ].filter(Boolean).join(' ');
}

function showPicked(plan) {
  plan.follow((route) => {
    fill(byId('figures'), figure('showing', plan.nameOf(route)), routeFigures(plan));
    keepingFocus(byId('roles'), () => fill(byId('roles'), roleButtons(plan)));
    // The line is always there, so that a pick never moves the charts under the pointer.
    const cautions = cautionsAbout(plan, route);
    fill(byId('caution'), cautions || 'This route holds its limits along every leg.');
    byId('caution').className = cautions ? 'warning' : 'note';
  });
  offerFlights(byId('flights'), plan);
  addEventListener('keydown', (event) => byId('choices').open && pickByArrow(plan, event));
}

function showFront(plan) {
  const chart = new FrontChart(byId('front'), byId('front-controls'), plan.objectives);
  plan.follow(({ flight: { colour } }) => {
    const key = (mark, text) =>
      html('span', {}, html('span', { style: `color:${colour}` }, mark), text);
    fill(
      byId('front-legend'),
      key('● ', 'verified'),
      key('○ ', 'not verified'),
      html('span', {}, 'Click a point, or press ← or →.'),
    );
    chart.show(frontPoints(plan));
  });
}

function showConvergence(plan) {
  const measures = [
    ...plan.objectives.map((name, i) => ({ name: `best ${name}`, of: ({ best }) => best[i] })),
    { name: 'feasible (%)', of: ({ feasible_share }) => 100 * feasible_share, range: [-5, 105] },
  ];
  const frames = measures.map(() => html('div', { class: 'frame' }));
  fill(byId('convergence'), measures.flatMap(({ name }, i) => [html('h3', {}, name), frames[i]]));
  const draw = () =>
    measures.forEach(({ of, range }, i) => {
      const { history, colour } = plan.route.flight;
      const points = history.map((snapshot) => [snapshot.evaluations, of(snapshot)]);
      const chart = new Chart(
        frames[i],
        {
          label: i === measures.length - 1 ? 'evaluations' : '',
          range: [0, 1.02 * (points.at(-1)?.[0] ?? 1)],
        },
        { range: range ?? padded(extent(points.map(([, value]) => value)), 0.1) },
      );
      chart.line(points, colour, 1.8);
      chart.dot(points.at(-1) ?? [], 3, { fill: colour });
    });
  plan.follow(draw);
  onResize(byId('convergence'), draw);
}

/** The views take their sizes from the layout, so they must be visible. */
function showFrontViews(plan, relief) {
  showPicked(plan);
  showRouteTable(plan);
  showFront(plan);
  const map = new MapView(plan, relief, 'map');
  const profile = new ProfileView(byId('profile'), byId('profile-legend'), (at) => map.mark(at));
  plan.follow(() => profile.show(plan));
  showConvergence(plan);
  showScene(plan, relief);
}
