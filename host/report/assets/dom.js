// Elements, numbers and colours. Text enters the page only as text nodes, never as markup.
'use strict';

const PALETTE = [
  '#1f56e0',
  '#e8710a',
  '#0b9a8d',
  '#c026a9',
  '#7a5a00',
  '#0e9bd8',
  '#6d3fd6',
  '#4d8a12',
];
const MUTED = '#b4bcc9';

const byId = (id) => document.getElementById(id);
const pageData = () => JSON.parse(byId('data').textContent);
const indices = (count) => Array.from({ length: count }, (_, i) => i);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The reverse of `packed_numbers` in page.h. */
function unpack({ low, step, codes }) {
  const bytes = atob(codes);
  const values = new Float64Array(bytes.length / 2);
  for (let i = 0; i < values.length; ++i) { // Float64Array.from is far slower.
    const code = bytes.charCodeAt(2 * i) + 256 * bytes.charCodeAt(2 * i + 1);
    values[i] = code === 0xffff ? NaN : low + code * step;
  }
  return values;
}

/** Sets attributes, `on...` listeners and children. Whatever is null or undefined is left out. */
function populate(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (value != null) node.setAttribute(name, value);
  }
  for (const child of children.flat()) {
    if (child != null) node.append(child);
  }
  return node;
}

function html(tag, attributes = {}, ...children) {
  return populate(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return populate(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

function fill(node, ...children) {
  node.replaceChildren();
  return populate(node, {}, children);
}

const tooltip = (text) => svg('title', {}, text);
const swatch = (colour) => html('span', { class: 'swatch', style: `background:${colour}` });
const legendEntry = (colour, text) => html('span', {}, swatch(colour), text);
const shortened = (text, most) => text.length > most ? `${text.slice(0, most - 1)}…` : text;
const counted = (count, noun) => `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

/** A drop-down list that calls `onChoice` with the index of the chosen name. */
function chooser(label, names, chosen, onChoice) {
  const onchange = (event) => onChoice(event.target.selectedIndex);
  const list = html(
    'select',
    { 'aria-label': label, onchange },
    names.map((name) => html('option', {}, name)),
  );
  list.selectedIndex = chosen;
  return list;
}

/** Calls `draw` whenever the size of `node` is no longer what it is now, unless it is hidden. */
function onResize(node, draw) {
  const measure = () => `${node.clientWidth} ${node.clientHeight}`;
  let size = measure();
  new ResizeObserver(() => {
    if (size !== measure() && node.clientWidth > 0) draw();
    size = measure();
  }).observe(node);
}

/** Runs `rebuild`, and gives the focus back to the control that has taken the focused one's place. */
function keepingFocus(container, rebuild) {
  const controls = () => [...container.querySelectorAll('button, input, select')];
  const focused = document.activeElement;
  const index = controls().indexOf(focused);
  rebuild();
  if (index < 0 || focused.isConnected) return;
  (byId(focused.id) ?? controls()[index])?.focus({ preventScroll: true });
}

/** Calls `onMove` with the pixels that the pointer has moved while it is held down on `node`. */
function onDrag(node, onMove) {
  let last = null;
  node.addEventListener('pointerdown', (event) => last = event);
  for (const end of ['pointerup', 'pointercancel']) addEventListener(end, () => last = null);
  addEventListener('pointermove', (event) => {
    if (!last) return;
    onMove(event.clientX - last.clientX, event.clientY - last.clientY);
    last = event;
  });
}

/** Calls `onZoom` with a factor, for buttons added to `controls` and a pinch or Ctrl + wheel. */
function offerZoom(node, controls, onZoom) {
  controls.append(
    html('button', { 'aria-label': 'Zoom in', onclick: () => onZoom(1.5) }, '+'),
    html('button', { 'aria-label': 'Zoom out', onclick: () => onZoom(1 / 1.5) }, '−'),
  );
  node.addEventListener('wheel', (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    onZoom(Math.exp(-clamp(event.deltaY, -30, 30) / 100));
  }, { passive: false });
}

function saveFile(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  html('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function formatNumber(value, digits = 5) {
  if (!Number.isFinite(value)) return '–';
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(digits - 2);
  return value.toLocaleString(
    'en',
    size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits },
  );
}

function formatMetres(value) {
  if (!Number.isFinite(value)) return '–';
  const decimals = Math.abs(value) < 1000 ? 1 : 0;
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return `${value.toLocaleString('en', digits)} m`;
}

/** The least and the greatest of the finite values; [0, 1] if there is none. */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low <= high ? [low, high] : [0, 1];
}

/** The least of 1, 2 or 5 times a power of ten that is not below `least`. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9));
}
