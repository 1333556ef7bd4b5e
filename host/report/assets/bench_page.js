// A benchmark's page, for one result or for several.
'use strict';

const DASHES = { cuda: '9 4', reference: '2 4' };
const [ENGINE_COLOUR, HOST_COLOUR] = ['#566175', '#c9d0db'];

const colourOf = (index) => PALETTE[index] ?? `hsl(${index * 137.5 % 360} 55% 45%)`;
const percent = (share) => `${Math.round(100 * share)}%`;
const paddedLog = (range) => padded(range.map(Math.log10)).map((power) => 10 ** power);

function curveLegend({ name, colour, backend }) {
  const stroke = { stroke: colourOf(colour), 'stroke-dasharray': DASHES[backend] };
  const line = svg('path', { d: 'M0,4H24', 'stroke-width': 2, ...stroke });
  return html('span', {}, svg('svg', { class: 'sample' }, line), name);
}

function drawCurves(frame, { by_threads, curves }) {
  const points = curves.flatMap((curve) => curve.points);
  const sizes = extent(points.map(({ x }) => x));
  const rates = extent(points.flatMap(({ least, greatest }) => [least, greatest]));
  const label = 'evaluations a second';
  const chart = by_threads
    ? new Chart(frame, { label: 'threads', range: [0, 1.05 * sizes[1]], whole: true }, {
      label,
      range: [0, 1.08 * rates[1]],
    })
    : new Chart(frame, { label: 'population', range: paddedLog(sizes), log: true }, {
      label,
      range: paddedLog(rates),
      log: true,
    });
  for (const curve of curves) {
    const colour = colourOf(curve.colour);
    const [first, last] = [curve.points[0], curve.points.at(-1)];
    if (by_threads && curve.backend === 'cpu') {
      const ideal = [[0, 0], [last.x, first.median * last.x / first.x]];
      chart.line(ideal, colour, 1, { opacity: 0.35 });
    }
    const medians = curve.points.map(({ x, median }) => [x, median]);
    chart.line(medians, colour, 2, { 'stroke-dasharray': DASHES[curve.backend] });
    for (const { x, median, least, greatest } of curve.points) {
      chart.line([[x, least], [x, greatest]], colour, 1.2);
      const [at, rate] = [x, median].map((value) => formatNumber(value, 4));
      chart.dot([x, median], 3.2, { fill: colour }, tooltip(`${curve.name} at ${at}: ${rate}`));
    }
  }
}

function drawShares(frame, shares) {
  frame.style.minHeight = `${50 + 20 * shares.length}px`;
  const chart = new Chart(frame, { label: '% of the time', range: [0, 100] }, {
    names: shares.map(({ name }) => name),
    letters: Math.floor(frame.clientWidth / 11),
  });
  shares.forEach(({ name, engine }, row) => {
    const title = `${name}: engine ${percent(engine)}, host ${percent(1 - engine)}`;
    const bar = (from, to, fill) =>
      chart.add('rect', {
        x: chart.x(100 * from),
        y: chart.y(row) - 6,
        width: chart.x(100 * to) - chart.x(100 * from),
        height: 12,
        fill,
      }, tooltip(title));
    bar(0, engine, ENGINE_COLOUR);
    bar(engine, 1, HOST_COLOUR);
  });
}

/** Adds a card, and returns the function that draws its chart. */
function addChartCard({ title, note, legend, wide, draw }) {
  const frame = html('div', { class: 'frame large' });
  byId('charts').append(html(
    'section',
    { class: wide ? 'card' : 'card half' },
    html('h2', {}, title),
    html('p', { class: 'note' }, note),
    html('div', { class: 'row legend' }, legend),
    frame,
  ));
  return () => {
    draw(frame);
    onResize(frame, () => draw(frame));
  };
}

{
  const bench = pageData();
  document.title = `${bench.title} · pathfront`;
  fill(byId('title'), bench.title);
  fill(byId('summary'), bench.summary);
  const warnings = bench.warnings.map((text) => html('p', {}, `Warning: ${text}`));
  if (warnings.length) fill(byId('warnings'), html('div', { class: 'notice' }, warnings));
  fill(byId('tables'), bench.tables.map(tableCard));
  const cards = bench.charts.map((chart) => ({
    title: chart.title,
    note: chart.by_threads
      ? 'A faint line shows speed in proportion to the threads.'
      : 'A dot is the median, and its bar spans the repeats.',
    legend: chart.curves.map(curveLegend),
    draw: (frame) => drawCurves(frame, chart),
  }));
  if (bench.shares.length) {
    cards.push({
      title: 'Where an algorithm’s time goes, by population',
      note: 'The engine breeds and scores. The host does the rest, such as selection.',
      legend: [legendEntry(ENGINE_COLOUR, 'engine'), legendEntry(HOST_COLOUR, 'host')],
      wide: cards.length % 2 === 0,
      draw: (frame) => drawShares(frame, bench.shares),
    });
  }
  for (const draw of cards.map(addChartCard)) draw(); // Only now has each card its size.
}
