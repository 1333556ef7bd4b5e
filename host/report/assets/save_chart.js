// Saves a chart as it stands on the page.
'use strict';

/** What report.css may set on a mark. A file has no style sheet, so these become attributes. */
const SAVED_STYLES = ['fill', 'stroke', 'stroke-linecap', 'stroke-linejoin', 'font-size'];

function styledCopy(picture) {
  const copy = picture.cloneNode(true);
  const originals = picture.querySelectorAll('*');
  copy.querySelectorAll('*').forEach((node, i) => {
    if (!node.matches('text, [class]')) return;
    const style = getComputedStyle(originals[i]);
    for (const name of SAVED_STYLES) node.setAttribute(name, style.getPropertyValue(name));
  });
  return copy;
}

/** An SVG file of the pictures in `frame`, with a legend of [name, colour] pairs beside them. */
function svgText(frame, legend) {
  const { top, width, height } = frame.getBoundingClientRect();
  const pictures = [...frame.querySelectorAll('svg[role=img]')].map((picture) => {
    const transform = `translate(0,${picture.getBoundingClientRect().top - top})`;
    return svg('g', { transform }, [...styledCopy(picture).children]);
  });
  const entries = legend.flatMap(([name, colour], i) => [
    svg('rect', { x: width + 8, y: 10 + 18 * i, width: 10, height: 10, fill: colour }),
    svg('text', { x: width + 24, y: 19 + 18 * i, 'font-size': 11.5 }, name),
  ]);
  const wide = width + Math.max(10, ...legend.map(([name]) => 30 + 7 * name.length));
  const file = svg(
    'svg',
    { width: wide, height, viewBox: `0 0 ${wide} ${height}`, 'font-family': 'sans-serif' },
    svg('rect', { width: wide, height, fill: '#fff' }),
    pictures,
    entries,
  );
  return new XMLSerializer().serializeToString(file).replace(/[\0-\x1f]/g, ' ');
}
