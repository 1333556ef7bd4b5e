// The map: Leaflet with the terrain, and over it the report's marks for zones and routes. Leaflet
// takes a string for HTML, so it is given none: only elements.
'use strict';

/** A point of Leaflet as a place of the work, to about a metre. */
function placeOf(point) {
  const { lat, lng } = point.wrap();
  return [lat, lng].map((degrees) => Number(degrees.toFixed(5)));
}

class TerrainMap {
  /** Calls `onClick` with a point of Leaflet, for the pointer and for Enter alike. */
  constructor(setup, work, onClick) {
    this.bounds = L.latLngBounds(setup.bounds);
    const cellZoom = Math.log2(EQUATOR / TILE_PIXELS / setup.cell);
    const maxZoom = clamp(Math.round(cellZoom) + 6, 17, 22);
    this.leaflet = L.map('map', {
      maxZoom,
      zoomSnap: 0.25,
      attributionControl: false,
      doubleClickZoom: false,
      keyboardPanDelta: 40,
      tap: false,
    });
    this.leaflet.setMinZoom(Math.max(Math.floor(this.leaflet.getBoundsZoom(this.bounds)) - 2, 0));
    const view = work.recall('view');
    if (view) this.leaflet.setView(view.centre, view.zoom);
    else this.leaflet.fitBounds(this.bounds);
    this.leaflet.on('moveend', () => {
      work.remember('view', { centre: this.leaflet.getCenter(), zoom: this.leaflet.getZoom() });
    });
    // Leaflet's bounds for tiles do not reach across 180°.
    const bounds = this.bounds.getEast() <= 180 ? this.bounds : null;
    this.terrain = new TerrainLayer(setup, { bounds, maxZoom, zIndex: 2 }).addTo(this.leaflet);
    L.control.scale({ imperial: false, position: 'bottomright' }).addTo(this.leaflet);
    if (setup.basemap) this.offerBasemap(setup, maxZoom);
    this.addMarks();
    this.listen(onClick);
  }

  offerBasemap({ basemap, basemap_credit }, maxZoom) {
    const options = { maxZoom, maxNativeZoom: 19, zIndex: 1 };
    const tiles = L.tileLayer(basemap, options);
    const credit = L.control({ position: 'bottomright' });
    credit.onAdd = () => html('p', { class: 'credit' }, basemap_credit);
    byId('basemap-choice').hidden = false;
    byId('basemap').addEventListener('change', ({ target: { checked } }) => {
      for (const part of [tiles, credit]) {
        if (checked) part.addTo(this.leaflet);
        else part.remove();
      }
      this.terrain.setOpacity(checked ? 0.4 : 1);
    });
  }

  addMarks() {
    const group = (id) => ({ node: svg('g', { id }), marks: () => [] });
    this.groups = Object.fromEntries(
      ['zone-marks', 'route-marks', 'sketch', 'probe'].map((id) => [id, group(id)]),
    );
    const nodes = Object.values(this.groups).map(({ node }) => node);
    this.leaflet.getPane('overlayPane')
      .append(svg('svg', { class: 'marks leaflet-zoom-hide' }, nodes));
    this.leaflet.on('zoomend viewreset', () => {
      for (const [id, { marks }] of Object.entries(this.groups)) this.show(id, marks);
    });
  }

  listen(onClick) {
    const { leaflet } = this;
    const frame = leaflet.getContainer();
    leaflet.on('click', ({ latlng }) => onClick(latlng));
    leaflet.on('mousemove', ({ latlng }) => this.showReadout(latlng));
    leaflet.on('mouseout', () => fill(byId('map-readout')));
    const showCentre = () =>
      frame.matches(':focus-visible') && this.showReadout(leaflet.getCenter());
    leaflet.on('move', showCentre);
    frame.addEventListener('focus', showCentre);
    frame.addEventListener('keydown', ({ key, target }) => {
      if (key === 'Enter' && target === frame) onClick(leaflet.getCenter());
    });
    onResize(frame, () => leaflet.invalidateSize());
  }

  showReadout(point) {
    const { lat, lng } = point.wrap();
    const height = this.terrain.heightAt(point);
    const ground = Number.isNaN(height) ? 'no data' : formatMetres(height);
    fill(byId('map-readout'), `${lat.toFixed(5)}, ${lng.toFixed(5)} · ${ground}`);
  }

  /** The point of Leaflet for a place, on the same side of 180° as the map. */
  pointOf([latitude, longitude]) {
    const turns = Math.round((this.bounds.getCenter().lng - longitude) / 360);
    return L.latLng(latitude, longitude + 360 * turns);
  }

  /** Where a place is among the marks. */
  pixelOf(place) {
    const { x, y } = this.leaflet.project(this.pointOf(place)).subtract(
      this.leaflet.getPixelOrigin(),
    );
    return [x, y];
  }

  /** The `place` that map_marks.js takes, for the positions of a plan. */
  placeIn({ ground }) {
    return ([x, y]) => this.pixelOf(ground.degreesAt(x, y));
  }

  /** Fills a group with what `marks` returns, now and after each zoom. */
  show(id, marks) {
    this.groups[id].marks = marks;
    fill(this.groups[id].node, marks());
  }

  /** Shows the places, or without two of them the whole map. */
  fit(places) {
    const points = places.map((place) => this.pointOf(place));
    const options = { padding: [60, 60], maxZoom: this.leaflet.getMaxZoom() - 2 };
    if (points.length > 1) this.leaflet.fitBounds(points, options);
    else this.leaflet.fitBounds(this.bounds);
  }

  /** Puts a place in the middle, and marks it. */
  showPlace(place) {
    this.leaflet.panTo(this.pointOf(place));
    this.show('probe', () => probeMark(this.pixelOf(place)));
  }

  /** Brings a place into view, unless it is off the map. */
  reveal(place) {
    const point = this.pointOf(place);
    if (this.bounds.contains(point)) this.leaflet.panInside(point, { padding: [30, 30] });
  }
}
