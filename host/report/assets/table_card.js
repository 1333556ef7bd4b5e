// A table of text under a title: `ReportTable` in page.h.
'use strict';

function tableCard({ title, note, header, rows, highlighted, text_columns }) {
  const row = (tag, cells, marked) =>
    html('tr', {}, cells.map((cell, column) => {
      const classes = [column < text_columns && 'text', marked?.includes(column) && 'highlighted'];
      return html(tag, { class: classes.filter(Boolean).join(' ') || null }, cell);
    }));
  const head = html('thead', {}, row('th', header));
  const body = html('tbody', {}, rows.map((cells, i) => row('td', cells, highlighted[i])));
  return html(
    'section',
    { class: 'card' },
    html('h2', {}, title),
    note ? html('p', { class: 'note' }, note) : null,
    html('div', { class: 'scroll' }, html('table', {}, head, body)),
  );
}
