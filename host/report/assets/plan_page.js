// Puts a plan's page together: the heading, the picked route's figures, and the views.
'use strict';

function showHeading(plan) {
  document.title = `${plan.title} · pathfront`;
  fill(byId('title'), plan.title);
  const { points } = plan.route;
  const ends = [points[0], points.at(-1)].map(([x, y]) => plan.ground.describe(x, y));
  const count = plan.flights[0].stops.length;
  const stops = count > 0 ? ` with ${count} stop${count > 1 ? 's' : ''}` : '';
  fill(
    byId('summary'),
    [
      ...plan.ground.latitudes && plan.flight_count === 1 ? [ends.join(' to ') + stops] : [],
      `${plan.model} model`,
      plan.algorithm,
      `population ${formatNumber(plan.population)}`,
      `seed ${plan.seed}`,
      `${counted(plan.evaluations, 'evaluation')} in ${formatNumber(plan.seconds, 3)} s`,
    ].join(' · '),
  );
  fill(byId('provenance'), `pathfront ${plan.version}, on ${plan.backend} (${plan.hardware}).`);
  const total = (key) => plan.flights.reduce((sum, flight) => sum + flight[key], 0);
  const [routes, verified] = [total('route_count'), total('verified_count')];
  populate(byId('verdict'), { class: `badge ${verified === routes ? 'good' : 'warning'}` }, [
    `${formatNumber(verified)} of ${counted(routes, 'route')} verified`,
  ]);
  fill(byId('notices'), plan.notices.map((notice) => html('p', { class: 'notice' }, notice)));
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
  const button = (pressed, target, ...children) =>
    html('button', { 'aria-pressed': pressed, onclick: () => plan.pick(target) }, ...children);
  plan.follow((route) => {
    const { flight } = route;
    fill(byId('figures'), figure('showing', plan.nameOf(route)), routeFigures(plan));
    fill(byId('roles'), roleButtons(plan));
    fill(
      byId('flights'),
      plan.flights.map((other) =>
        button(other === flight, other.picked, swatch(other.colour), `Flight ${other.number}`)
      ),
    );
    byId('flights').hidden = plan.flight_count === 1;
    // The line is always there, so that a pick never moves the charts under the pointer.
    const cautions = cautionsAbout(plan, route);
    fill(byId('caution'), cautions || 'This route holds its limits along every leg.');
    byId('caution').className = cautions ? 'warning' : 'note';
  });
  addEventListener('keydown', (event) => pickByArrow(plan, event));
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

{
  const plan = new Plan(pageData());
  const relief = paintRelief(plan.ground);
  showHeading(plan);
  showPicked(plan);
  showRouteTable(plan);
  showFront(plan);
  const map = new MapView(plan, relief);
  const profile = new ProfileView(byId('profile'), byId('profile-legend'), (at) => map.mark(at));
  plan.follow(() => profile.show(plan));
  showConvergence(plan);
  showScene(plan, relief);
}
