// Puts the page together: a briefing, the views of the fronts, or one with the other folded away.
'use strict';

function showVerdict([tone, text]) {
  fill(byId('verdict'), text).className = `badge ${tone}`;
}

/** The latitudes and longitudes of a single flight's ends, if it has any. */
function describeEnds({ route: { points, end, flight }, ground, flight_count }) {
  if (!ground.latitudes || flight_count > 1 || points.length === 0) return null;
  const [from, to] = [points[0], end].map(([x, y]) => ground.describe(x, y));
  const { length } = flight.stops;
  const stops = length > 0 ? ` with ${counted(length, 'stop')}` : '';
  return (from === to ? `${from} and back` : `${from} to ${to}`) + stops;
}

function showSummary(...parts) {
  fill(byId('summary'), parts.filter(Boolean).join(' · '));
}

function foldFrontViews(plan, relief) {
  const fold = byId('choices');
  fill(byId('choices-title'), `All routes and the search: ${frontVerdict(plan)[1]}`);
  fill(byId('search'), describeSearch(plan));
  fold.addEventListener('toggle', () => showFrontViews(plan, relief), { once: true });
}

{
  const data = pageData();
  const { briefing } = data;
  const plan = new Plan(data);
  const relief = paintRelief(plan.ground);
  document.title = `${plan.title} · pathfront`;
  fill(byId('brand'), `pathfront ${briefing?.command ?? 'plan'}`);
  fill(byId('title'), plan.title);
  const engine = plan.backend ? `, on ${plan.backend} (${plan.hardware})` : '';
  fill(byId('provenance'), `pathfront ${plan.version}${engine}.`);
  if (briefing) {
    const { flights } = briefing; // Of a plan: its exports. Any other page has only the mission.
    const missions = flights ? new Plan({ ...data, flights, objectives: [] }) : plan;
    showSummary(`Briefing of ${briefing.date} (UTC)`, describeEnds(plan));
    showBriefing(missions, relief);
    missions.follow((route) => showVerdict(missionVerdict(briefing.command, route)));
    if (flights) foldFrontViews(plan, relief);
    else byId('choices').remove();
  } else {
    byId('briefing').remove();
    for (const id of ['choices-title', 'choices-note']) byId(id).hidden = true;
    byId('choices').open = true;
    showSummary(describeEnds(plan), describeSearch(plan));
    showVerdict(frontVerdict(plan));
    fill(byId('notices'), plan.notices.map((notice) => html('p', { class: 'notice' }, notice)));
    showFrontViews(plan, relief);
  }
}
