// The shaded terrain, as a layer of Leaflet. The server sends each tile as heights, which are
// painted like the report's relief and also give the height under the pointer.
'use strict';

const EQUATOR = 40_075_016.686; // Metres.
const TILE_PIXELS = 256;

const TerrainLayer = L.GridLayer.extend({
  initialize(setup, options) {
    L.setOptions(this, options);
    this.setup = setup;
    /** A tile has one more node beyond each edge, so that slopes have no seam. */
    this.nodePixels = TILE_PIXELS / (setup.tile_nodes - 3);
    this.heightsByCanvas = new Map();
    this.on('tileunload', ({ tile }) => this.heightsByCanvas.delete(tile));
  },

  createTile({ x, y, z }, done) {
    const canvas = html('canvas', { width: TILE_PIXELS, height: TILE_PIXELS });
    fetchFromServer(`tiles/${z}/${x}/${y}`).then(async (response) => {
      const heights = new Float32Array(await response.arrayBuffer());
      if (response.status === HTTP.noContent || !canvas.isConnected) return;
      this.heightsByCanvas.set(canvas, { x, y, z, heights });
      canvas.getContext('2d').drawImage(this.paint(heights, z), -this.nodePixels, -this.nodePixels);
    }).then(() => done(null, canvas), (error) => done(error, canvas));
    return canvas;
  },

  /** All tiles of a zoom share their tints, contours and shading. */
  paint(heights, zoom) {
    const { tile_nodes: nodes, lowest, highest, bounds: [[south], [north]] } = this.setup;
    const tileWidth = EQUATOR * Math.cos((south + north) / 2 * Math.PI / 180) / 2 ** zoom;
    const cell = tileWidth / (nodes - 3);
    const rise = highest - lowest;
    const ground = { heights, columns: nodes, rows: nodes, cell_x: cell, cell_y: cell };
    return paintRelief({ ...ground, lowest, highest, width: tileWidth, depth: tileWidth }, {
      pixels: (nodes - 1) * this.nodePixels,
      contour: rise > 0 ? roundStep(Math.min(4 * cell, rise / 8)) : 0,
      emphasis: clamp(0.3 * tileWidth / rise, 1, 4),
      hatched: false,
    }).canvas;
  },

  /** From the finest tile that is loaded there. NaN where there is no data. */
  heightAt(place) {
    const nodes = this.setup.tile_nodes;
    for (
      const { x, y, z, heights } of [...this.heightsByCanvas.values()].sort((a, b) => b.z - a.z)
    ) {
      const pixel = this._map.project(place.wrap(), z).subtract([x * TILE_PIXELS, y * TILE_PIXELS]);
      if (Math.min(pixel.x, pixel.y) < 0 || Math.max(pixel.x, pixel.y) > TILE_PIXELS) continue;
      const [column, row] = [pixel.x, TILE_PIXELS - pixel.y].map((at) => 1 + at / this.nodePixels);
      return bilinear(heights, nodes, column, row);
    }
    return NaN;
  },
});
