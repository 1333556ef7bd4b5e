// The ground as a picture: tinted by height, lit from the north-west, with contours.
'use strict';

const RELIEF_TINTS = [
  [148, 184, 150],
  [186, 204, 158],
  [226, 219, 173],
  [214, 188, 150],
  [196, 172, 154],
  [246, 243, 240],
];
const LEVEL_TINT = [226, 231, 221];
const NO_DATA_TINTS = [[214, 220, 229], [190, 198, 211]];

function tintAt(fraction) {
  const place = fraction * (RELIEF_TINTS.length - 1);
  const i = Math.min(Math.floor(place), RELIEF_TINTS.length - 2);
  return RELIEF_TINTS[i].map((low, k) => low + (place - i) * (RELIEF_TINTS[i + 1][k] - low));
}

/** The brightness of each node, which is 1 on level ground. Slopes count `emphasis` times. */
function hillshade({ heights, columns, rows, cell_x, cell_y }, emphasis) {
  return heights.map((height, at) => {
    const [i, j] = [at % columns, Math.floor(at / columns)];
    const slope = (stride, hasBefore, hasAfter, cell) => {
      const before = hasBefore ? heights[at - stride] : height;
      const after = hasAfter ? heights[at + stride] : height;
      return emphasis * (after - before) / ((hasBefore + hasAfter) * cell) || 0;
    };
    const east = slope(1, i > 0, i < columns - 1, cell_x);
    const north = slope(columns, j > 0, j < rows - 1, cell_y);
    const light = (1 + Math.SQRT1_2 * (east - north)) / Math.hypot(east, north, 1);
    return 0.58 + 0.42 * Math.max(light, -0.1);
  });
}

/** How to paint a ground that is shown whole. */
function reliefStyle({ lowest, highest, width, depth }) {
  return {
    pixels: 1200,
    contour: highest > lowest ? roundStep((highest - lowest) / 20) : 0,
    emphasis: clamp(0.15 * Math.max(width, depth) / (highest - lowest), 0.5, 4),
    hatched: true,
  };
}

/**
 * Returns a `canvas` that spans the ground, with `pixels` along its longer side, and the metres
 * between its contours (0 for none). Missing data is `hatched`, or else left clear.
 */
function paintRelief(ground, { pixels, contour, emphasis, hatched } = reliefStyle(ground)) {
  const { heights, columns, rows, lowest, highest } = ground;
  const pixelsPerMetre = pixels / Math.max(ground.width, ground.depth);
  const [width, height] = [ground.width, ground.depth].map((side) =>
    Math.max(Math.round(side * pixelsPerMetre), 2)
  );
  const tints = indices(256).map((i) => contour ? tintAt(i / 255) : LEVEL_TINT);
  const shades = hillshade(ground, emphasis);
  const image = new ImageData(width, height);
  const levels = new Float64Array(width).fill(NaN); // Of the row above, then of this one.
  for (let y = 0, at = 0; y < height; ++y) {
    const row = (1 - (y + 0.5) / height) * (rows - 1);
    for (let x = 0; x < width; ++x, at += 4) {
      const column = (x + 0.5) / width * (columns - 1);
      const z = bilinear(heights, columns, column, row);
      // The offset keeps a plain that lies exactly at a contour's height free of speckle.
      const level = Math.floor(z / contour - 0.01);
      const onContour = Math.abs(level - levels[x]) > 0 || Math.abs(level - levels[x - 1]) > 0;
      levels[x] = level;
      let [tint, shade] = [NO_DATA_TINTS[(x + y) % 16 < 3 ? 1 : 0], 1];
      if (!Number.isNaN(z)) {
        tint = tints[Math.round(255 * clamp((z - lowest) / (highest - lowest || 1), 0, 1))];
        shade = bilinear(shades, columns, column, row) * (onContour ? 0.86 : 1);
      }
      for (let k = 0; k < 3; ++k) image.data[at + k] = tint[k] * shade;
      image.data[at + 3] = hatched || !Number.isNaN(z) ? 255 : 0;
    }
  }
  const canvas = html('canvas', { width, height });
  canvas.getContext('2d').putImageData(image, 0, 0);
  return { canvas, contour };
}
