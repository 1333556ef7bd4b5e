// A mission's items as a table. Positions and altitudes are as its file has them.
'use strict';

/** An item's action, with how long it waits and what the check or a repair made of it. */
function describeWaypoint({ action, hold, delay, change, judged }, violations) {
  return [
    delay > 0 ? `wait ${formatNumber(delay)} s, then ${action}` : action,
    hold > 0 && `hold ${formatNumber(hold)} s`,
    change,
    !judged && 'NOT JUDGED',
    violations.length > 0 && `violation ${shortened(violations.join(', '), 24)}`,
  ].filter(Boolean).join(' · ');
}

function waypointTable({ waypoints, violations }, georeferenced) {
  const fixed = (value, decimals) =>
    Number.isFinite(value) ? value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '') : '';
  const frames = [...new Set(waypoints.map(({ frame }) => frame).filter(Boolean))];
  const violationsOf = ({ number }) =>
    violations.flatMap(({ item }, i) => item === number ? [i + 1] : []);
  const columns = [
    ['item', ({ number }) => number],
    ['action', (waypoint) => describeWaypoint(waypoint, violationsOf(waypoint)), 'text'],
    ...(georeferenced ? ['latitude', 'longitude'] : ['x (m)', 'y (m)']).map(
      (name, i) => [name, ({ place }) => fixed(place?.[i], georeferenced ? 6 : 1)],
    ),
    [`m ${frames.length === 1 ? frames[0] : 'of altitude'}`, ({ altitude }) => fixed(altitude, 1)],
    frames.length > 1 && ['frame', ({ frame }) => frame ?? '', 'text'],
    ['height (m)', ({ height }) => fixed(height, 1)],
    ['distance (m)', ({ distance }) => fixed(distance, 0)],
    waypoints.some(({ speed }) => speed) && ['m/s', ({ speed }) => fixed(speed, 1)],
  ].filter(Boolean);
  const row = (waypoint) => {
    const fails = !waypoint.judged || violationsOf(waypoint).length > 0;
    return html(
      'tr',
      { class: fails ? 'fails' : waypoint.change ? 'changed' : null },
      columns.map(([, text, kind]) => html('td', { class: kind }, text(waypoint))),
    );
  };
  const headings = columns.map(([name, , kind]) => html('th', { class: kind }, name));
  return html(
    'table',
    {},
    html('thead', {}, html('tr', {}, headings)),
    html('tbody', {}, waypoints.map(row)),
  );
}
