// The briefing of a mission: what it was held to, how it fared, and its waypoints. All of it is of
// one route of `missions`, which is a `Plan` with a checked mission for each flight.
'use strict';

const MOST_NAMED_ZONES = 12;

/** A tone and a few words. Only a mission that passed every check is 'good'. */
function missionVerdict(command, { verified, refusal, separated, violations, changes }) {
  if (refusal) return ['bad', 'DO NOT FLY: it cannot be exported'];
  if (!verified && command === 'repair') return ['bad', 'NOT REPAIRED'];
  if (violations.length > 0) return ['bad', `FAILED: ${counted(violations.length, 'violation')}`];
  if (!verified) return ['bad', 'NOT VERIFIED: a part cannot be judged'];
  if (separated === false) return ['bad', 'NOT VERIFIED against the other flights'];
  return ['good', changes ? 'REPAIRED: every limit holds' : 'PASSED: every limit holds'];
}

/** Which mission the figures are of. */
function describeSubject(missions) {
  const { route, ground, flight_count, briefing: { command } } = missions;
  if (command === 'plan') {
    const roles = route.planned_roles.length > 0 ? ` (${route.planned_roles.join(', ')})` : '';
    const name = missions.nameOf(route) + roles;
    if (route.refusal) return `${name} has no mission. The map and the profile show it as planned.`;
    const fleet = flight_count > 1 ? ` The fleet has ${flight_count} flights.` : '';
    return `${name}, as exported to ${ground.latitudes ? 'a .plan' : 'CSV'} and read back.${fleet}`;
  }
  const part = route.unjudged.length > 0 ? ' The figures leave out what cannot be judged.' : '';
  if (command === 'verify') return `The mission as its file has it.${part}`;
  if (!route.verified) return `No mission was written. This is as far as the repair got.${part}`;
  return route.changes ? 'The mission as repaired.' : 'It passed as it was; nothing was changed.';
}

function missionFigures(missions) {
  const { route } = missions;
  if (route.refusal) return [];
  const columns = routeColumns(missions, [route]).filter(({ name }) => name !== 'verified');
  return [
    route.time == null ? figure('flight time', 'not known') : null,
    ...columns.map(({ name, text }) => figure(name, text(route))),
    route.energy == null ? null : figure('energy used', `${route.energy.toFixed(1)} Wh`),
  ];
}

/** The point `at` which an obstacle's edge is nearest a track, and its squared `distance`. */
function nearestEdge(obstacle, track) {
  const nearest = { at: obstacle.rings[0][0], distance: Infinity };
  for (const ring of obstacle.rings) {
    ring.forEach(([ax, ay], i) => {
      const [dx, dy] = [ring.at(i - 1)[0] - ax, ring.at(i - 1)[1] - ay];
      for (const [x, y] of track) {
        const along = clamp(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy || 1), 0, 1);
        const distance = (ax + along * dx - x) ** 2 + (ay + along * dy - y) ** 2;
        if (!(distance < nearest.distance)) continue;
        Object.assign(nearest, { at: [ax + along * dx, ay + along * dy], distance });
      }
    });
  }
  return track.some(([x, y]) => obstacle.spanAt(x, y)) ? { ...nearest, distance: 0 } : nearest;
}

/** The zones on the map, nearest first. Obstacles of one name are parts of one zone. */
function zonesNear({ obstacles, route }) {
  const length = route.path.distance.at(-1);
  const track = length == null ? [] : indices(101).map((i) => route.at(i / 100 * length));
  const zones = new Map();
  for (const obstacle of obstacles) {
    const { name, floor, top } = obstacle;
    const part = { name, floor, top, ...nearestEdge(obstacle, track) };
    const zone = zones.get(name) ?? part;
    zones.set(name, {
      ...part.distance < zone.distance ? part : zone,
      floor: Math.min(zone.floor, floor),
      top: Math.max(zone.top, top),
    });
  }
  return [...zones.values()].sort((a, b) => a.distance - b.distance);
}

const zoneLetter = (index) => String.fromCharCode(65 + index);

function zoneFacts(zones) {
  const span = ({ floor, top }) =>
    top === Infinity && floor === -Infinity ? 'at any height' : [
      floor > -Infinity && `from ${formatMetres(floor)}`,
      top < Infinity && `up to ${formatMetres(top)}`,
      'above sea level',
    ].filter(Boolean).join(' ');
  const named = zones.slice(0, MOST_NAMED_ZONES);
  const others = zones.length - named.length;
  if (zones.length === 0) return [['none', 'on this part of the map']];
  return [
    ...named.map((zone, i) => [zoneLetter(i), `${zone.name}, ${span(zone)}`]),
    ...others > 0 ? [['others', `${formatNumber(others)} more, drawn and checked alike`]] : [],
  ];
}

function factList(heading, facts) {
  const entries = facts.flatMap(([name, text]) => [html('dt', {}, name), html('dd', {}, text)]);
  return [html('h2', {}, heading), html('dl', { class: 'facts' }, entries)];
}

/** Fills a card with lists, each a heading, a class and sentences. An empty card is hidden. */
function showFindings(card, lists) {
  const filled = lists.filter(([, , sentences]) => sentences?.length > 0);
  card.hidden = filled.length === 0;
  fill(
    card,
    filled.flatMap(([heading, kind, sentences]) => [
      html('h2', {}, heading),
      html(
        ['violations', 'mended'].includes(kind) ? 'ol' : 'ul',
        { class: kind },
        sentences.map((sentence) => html('li', {}, sentence)),
      ),
    ]),
  );
}

function showMission(missions, zones) {
  const { route, notices, ground } = missions;
  const { facts } = route.flight;
  const marked = route.marked.map(({ message }) => message);
  fill(byId('briefing-figures'), missionFigures(missions));
  fill(byId('briefing-subject'), describeSubject(missions));
  byId('briefing-faults').classList.toggle('bad', !route.verified);
  showFindings(byId('briefing-faults'), [
    ['Why it cannot be exported', 'refusal', route.refusal && [route.refusal]],
    ['Cannot be mended', 'unmended', route.unmended],
    ['Cannot be judged', 'unjudged', route.unjudged],
    route.verified ? ['Mended', 'mended', marked] : ['Violations', 'violations', marked],
    [route.verified ? 'Changes' : 'Changes that were tried', 'changes', route.changes],
  ]);
  fill(
    byId('briefing-facts'),
    factList('Vehicle and wind', facts.conditions),
    factList('Limits', facts.limits),
    factList('Map', facts.map),
    factList('Zones, nearest first', zoneFacts(zones)),
  );
  const { warnings = [], notes = [] } = route;
  const attention = new Set([...warnings, ...notices.filter((one) => !notes.includes(one))]);
  showFindings(byId('briefing-notes'), [
    ['Warnings', 'warnings', [...attention]],
    ['Assumed or ignored', 'notes', notes.filter((note) => !attention.has(note))],
  ]);
  fill(byId('waypoints'), route.refusal ? null : waypointTable(route, Boolean(ground.latitudes)));
  fill(
    byId('waypoints-note'),
    route.refusal
      ? 'There are none, since the route cannot be exported.'
      : 'Heights are above ground, and distances along it. Commands that do not move the ' +
        'vehicle are left out.',
  );
}

function showBriefing(missions, relief) {
  const map = new MapView(missions, relief, 'briefing-map');
  const profileIn = (id, legend) => new ProfileView(byId(id), legend, (at) => map.mark(at));
  const profile = profileIn('briefing-profile', byId('briefing-profile-legend'));
  const formerProfile = profileIn('former-profile', html('div'));
  offerFlights(byId('briefing-flights'), missions);
  missions.follow(({ former, verified }) => {
    const zones = zonesNear(missions);
    showMission(missions, zones);
    const named = zones.slice(0, MOST_NAMED_ZONES);
    map.showNames(named.map(({ at }, i) => ({ at, name: zoneLetter(i) })));
    profile.show(missions);
    byId('former').hidden = !(former && verified);
    formerProfile.show(former && { route: former, obstacles: missions.obstacles, mended: true });
  });
  // A browser lays a page out for paper without telling the views of their new sizes.
  for (const [event, onPaper] of [['beforeprint', true], ['afterprint', false]]) {
    addEventListener(event, () => {
      document.body.classList.toggle('on-paper', onPaper);
      for (const view of [map, profile, formerProfile]) view.draw();
    });
  }
}
