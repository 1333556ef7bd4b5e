// Axes and marks, in SVG.
'use strict';

/** A range with some room at both ends, which is never empty. */
function padded([low, high], fraction = 0.06) {
  const room = (high - low) * fraction || Math.abs(high) * 0.01 || 1;
  return [low - room, high + room];
}

function linearScale([low, high], [first, last]) {
  const scale = (value) => first + (value - low) / (high - low || 1) * (last - first);
  scale.invert = (pixel) => low + (pixel - first) / (last - first) * (high - low);
  return scale;
}

/** About `count` round values within a range, and at least two, each with its text. */
function ticks([low, high], count) {
  if (!(high > low)) return [];
  const step = roundStep((high - low) / Math.max(count, 2.5));
  const first = Math.ceil(low / step);
  const last = Math.floor(high / step);
  if (last <= first && count < 6) return ticks([low, high], 6);
  const notation = step >= 1e4 ? 'compact' : 'standard';
  return indices(last - first + 1).map((i) => {
    const value = (first + i) * step + 0; // Adding 0 turns -0 into 0.
    const text = step < 1e-6 || step > 1e12
      ? formatNumber(value)
      : value.toLocaleString('en', { notation, maximumSignificantDigits: 8 });
    return { value, text };
  });
}

function logScale(range, pixels) {
  const scale = linearScale(range.map(Math.log10), pixels);
  return (value) => scale(Math.log10(value));
}

/** The powers of ten within a range and, if `count` leaves room, 2 and 5 times each. */
function logTicks([low, high], count) {
  const [first, last] = [low, high].map((value) => Math.floor(Math.log10(value)));
  const factors = 3 * Math.log10(high / low) <= count || last - first < 2 ? [1, 2, 5] : [1];
  const values = indices(last - first + 1)
    .flatMap((i) => factors.map((factor) => factor * 10 ** (first + i)))
    .filter((value) => value >= low && value <= high);
  if (values.length < 2) return ticks([low, high], count);
  return values.map((value) => ({
    value,
    text: value.toLocaleString('en', { notation: 'compact' }),
  }));
}

const scaleOf = ({ range, log }, pixels) => (log ? logScale : linearScale)(range, pixels);
const ticksOf = ({ range, log, whole }, count) =>
  (log ? logTicks : ticks)(range, count).filter(({ value }) => !whole || Number.isInteger(value));

/** The unbroken segments of a list of points, which a coordinate that is not finite breaks. */
function segments(points) {
  const all = [[]];
  for (const point of points) {
    if (point.every(Number.isFinite)) all.at(-1).push(point);
    else if (all.at(-1).length) all.push([]);
  }
  return all.filter((segment) => segment.length);
}

const pathThrough = (points) =>
  `M${points.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join('L')}`;

/** Replaces what `frame` holds with an empty picture. */
function emptyPicture(frame, description) {
  const root = svg('svg', { role: 'img', 'aria-label': description });
  fill(frame, root);
  return root;
}

/**
 * A pair of axes that fill `frame`. An axis has a `label` and a `range`, and may be `log` or have
 * only `whole` ticks. The upright one may have `names` instead, of up to `letters` each, which label
 * rows 0, 1, ... from the top.
 */
class Chart {
  constructor(frame, across, up) {
    const tall = frame.clientHeight - (across.label ? 46 : 30);
    const named = (name, value) => ({ value, text: shortened(name, up.letters ?? 18) });
    const rows = up.names?.map(named) ?? ticksOf(up, tall / 36);
    const left = (up.label ? 30 : 12) + 6.6 * Math.max(3, ...rows.map(({ text }) => text.length));
    const wide = Math.max(frame.clientWidth - left - 14, 1);
    Object.assign(this, { left, top: 8, right: left + wide, bottom: 8 + tall });
    this.x = scaleOf(across, [left, this.right]);
    this.y = scaleOf({ range: [rows.length - 0.5, -0.5], ...up }, [this.bottom, this.top]);
    this.root = emptyPicture(frame, [up.label, across.label].filter(Boolean).join(' against '));
    this.drawAxes(ticksOf(across, wide / 62), rows);
    this.drawLabels(across.label, up.label);
    // A nested picture clips its marks.
    this.marks = svg('svg', {
      x: left,
      y: this.top,
      width: wide,
      height: tall,
      viewBox: `${left} ${this.top} ${wide} ${tall}`,
    });
    this.root.append(this.marks);
  }

  drawAxes(columns, rows) {
    const { left, right, top, bottom } = this;
    for (const { value, text } of columns) {
      const x = this.x(value);
      this.root.append(
        svg('path', { class: 'grid', d: `M${x},${top}V${bottom}` }),
        svg('text', { x, y: bottom + 15, 'text-anchor': 'middle' }, text),
      );
    }
    for (const { value, text } of rows) {
      const y = this.y(value);
      this.root.append(
        svg('path', { class: 'grid', d: `M${left},${y}H${right}` }),
        svg('text', { x: left - 6, y: y + 4, 'text-anchor': 'end' }, text),
      );
    }
    this.root.append(svg('path', { class: 'axis', d: `M${left},${bottom}H${right}` }));
  }

  drawLabels(across, up) {
    const label = (text, room, transform) =>
      text && this.root.append(svg(
        'text',
        { class: 'label', 'text-anchor': 'middle', transform },
        shortened(text, room / 6),
      ));
    const { left, right, top, bottom } = this;
    label(across, right - left, `translate(${(left + right) / 2},${bottom + 33})`);
    label(up, bottom + 20, `translate(11,${(top + bottom) / 2}) rotate(-90)`);
  }

  add(tag, attributes, ...children) {
    return this.marks.appendChild(svg(tag, attributes, ...children));
  }

  pathOf(points) {
    return pathThrough(points.map(([x, y]) => [this.x(x), this.y(y)]));
  }

  /** Through points [x, y]. */
  line(points, colour, width, attributes = {}, ...children) {
    const d = segments(points).map((segment) => this.pathOf(segment)).join('');
    return this.add('path', {
      class: 'line',
      d,
      stroke: colour,
      'stroke-width': width,
      ...attributes,
    }, ...children);
  }

  /** Between the two heights of points [x, low, high]. */
  area(points, attributes) {
    const outline = (segment) => [...segment, ...segment.map(([x, , high]) => [x, high]).reverse()];
    const d = segments(points).map((segment) => `${this.pathOf(outline(segment))}Z`).join('');
    return this.add('path', { d, ...attributes });
  }

  dot([x, y], r, attributes, ...children) {
    if (!Number.isFinite(x) || !Number.isFinite(y)) return null;
    return this.add('circle', { cx: this.x(x), cy: this.y(y), r, ...attributes }, ...children);
  }

  /** Text beside a point: within the chart, and on a line of its own among earlier captions. */
  caption([x, y], text) {
    const width = 6.5 * text.length;
    const onLeft = this.x(x) + width + 12 > this.right;
    const left = this.x(x) + (onLeft ? -9 - width : 9);
    const earlier = [...this.marks.querySelectorAll('.halo')].map((node) => node.getBBox());
    const isFree = (line) =>
      line >= this.top + 10 &&
      !earlier.some((box) =>
        left < box.x + box.width && box.x < left + width && Math.abs(box.y + 11 - line) < 12
      );
    const lines = [-8, -21, 14, -34, 27].map((lift) => this.y(y) + lift);
    return this.add('text', {
      class: 'halo',
      x: onLeft ? left + width : left,
      y: lines.find(isFree) ?? this.top + 10,
      'text-anchor': onLeft ? 'end' : 'start',
    }, text);
  }
}
