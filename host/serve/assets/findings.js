// What a check or a repair found, in words.
'use strict';

/** The verdict on the mission that is shown. */
const verdictIn = ({ verdict, repair }) => verdict ?? repair.after;

/** A tone, which is 'good' or 'bad', and a sentence. */
function missionStatus({ verdict, repair }) {
  if (repair?.passed) {
    return ['good', `Repaired with ${counted(repair.changes.length, 'change')}. It now passes.`];
  }
  if (repair) return ['bad', 'This mission could not be repaired.'];
  if (verdict.passed) return ['good', 'This mission passes.'];
  const { violations, unjudged } = verdict;
  const faults = [
    violations.length > 0 && counted(violations.length, 'violation'),
    unjudged.length > 0 && `${counted(unjudged.length, 'part')} that cannot be judged`,
  ];
  return ['bad', `This mission fails: ${faults.filter(Boolean).join(', and ')}.`];
}

/** Lists with headings. A click on a finding that has a place calls `onPlace` with it. */
function findingLists(answer, onPlace) {
  const item = ({ message, latitude, longitude }) => {
    if (latitude == null) return html('li', {}, message);
    const onclick = () => onPlace([latitude, longitude]);
    return html('li', {}, html('button', { title: 'Show on the map', onclick }, message));
  };
  const list = (tag, kind, heading, findings) =>
    findings?.length > 0
      ? [html('h3', {}, heading), html(tag, { class: kind }, findings.map(item))]
      : [];
  const { violations, unjudged } = verdictIn(answer);
  const { passed, changes, unmended, before } = answer.repair ?? {};
  const placed = changes?.map(({ message, waypoints }) => ({ ...waypoints?.[0], message }));
  return [
    ...list('ul', 'changes', 'Changes', passed ? placed : []),
    ...list('ol', 'mended', 'Mended', passed ? before.violations : []),
    ...list('ul', 'unmended', 'Cannot be mended', unmended),
    ...list('ol', 'violations', 'Violations', violations),
    ...list('ul', 'unjudged', 'Cannot be judged', unjudged),
  ];
}
