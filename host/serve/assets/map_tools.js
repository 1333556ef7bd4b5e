// What a click on the map does, and the hint that says so. Without a tool it places the start, then
// the goal, then stops. The tools are 'polygon', 'circle' and 'station'.
'use strict';

/** A click so near a corner is on it. */
const CORNER_PIXELS = 10;
const ANTENNA_HEIGHT = '2';

/** Where among the stops a new one lengthens the way least. */
function cheapestInsertion({ from, via, to }, place) {
  const places = [from, ...via, to].map((point) => point.place ?? place);
  const apart = (a, b) => L.latLng(a).distanceTo(b);
  const detours = indices(via.length + 1).map((i) =>
    apart(places[i], place) + apart(place, places[i + 1]) - apart(places[i], places[i + 1])
  );
  return detours.indexOf(Math.min(...detours));
}

class MapTools {
  constructor(map, work) {
    Object.assign(this, { map, work, tool: null, corners: [] });
    byId('finish').addEventListener('click', () => this.finishPolygon());
    byId('cancel').addEventListener('click', () => this.choose(null));
    addEventListener('keydown', ({ key }) => key === 'Escape' && this.choose(null));
    map.leaflet.on('mousemove', ({ latlng }) => this.sketch(placeOf(latlng)));
    work.follow(() => this.showHint());
  }

  choose(tool) {
    if (tool || this.tool) byId('map').focus();
    Object.assign(this, { tool, corners: [] });
    byId('map').classList.toggle('drawing', tool !== null);
    this.map.show('sketch', () => []);
    this.showHint();
  }

  click(point) {
    const place = placeOf(point);
    const isOn = (corner) => {
      const [[x, y], [cx, cy]] = [place, corner].map((one) => this.map.pixelOf(one));
      return Math.hypot(x - cx, y - cy) < CORNER_PIXELS;
    };
    const { tool, corners } = this;
    if (tool === 'station') {
      this.work.edit(({ radio }) => movePoint(this.nextStation(radio), place));
      this.choose(null);
    } else if (!tool) {
      if (this.work.data.mode !== 'plan') return;
      this.work.edit((data) => movePoint(this.nextPoint(data, place), place));
    } else if (corners.length > 0 && [corners[0], corners.at(-1)].some(isOn)) {
      this.finishPolygon();
    } else if (tool === 'circle' && corners.length > 0) {
      this.addZone(this.circleThrough(place));
    } else {
      corners.push(place);
      this.sketch(place);
      this.showHint();
    }
  }

  /** The first point that has no position, or else a new stop. */
  nextPoint(data, place) {
    const empty = [data.from, ...data.via, data.to].find((point) => !isGiven(point));
    if (empty) return empty;
    const stop = newPoint();
    data.via.splice(cheapestInsertion(data, place), 0, stop);
    return stop;
  }

  nextStation(radio) {
    if (radio.every(isGiven)) radio.push(newPoint(ANTENNA_HEIGHT));
    return radio.find((station) => !isGiven(station));
  }

  circleThrough(place) {
    const circle = { center: this.corners[0] };
    resizeCircle(circle, L.latLng(circle.center).distanceTo(place));
    return circle;
  }

  finishPolygon() {
    if (this.corners.length >= 3) this.addZone({ ring: this.corners });
  }

  addZone(shape) {
    this.work.edit(({ zones }) => {
      const names = indices(zones.length + 1).map((i) => `Zone ${i + 1}`);
      const name = names.find((free) => zones.every((zone) => zone.name !== free));
      zones.push({ name, floor: '', height: '', ...shape });
    });
    this.choose(null);
  }

  /** Shows the zone as it would be after a click at `place`. */
  sketch(place) {
    const { corners, map } = this;
    if (corners.length === 0) return;
    const shape = this.tool === 'circle'
      ? this.circleThrough(place)
      : { ring: [...corners, place] };
    const pixelOf = (corner) => map.pixelOf(corner);
    map.show('sketch', () => [
      ...obstacleMarks([drawnOutline({ name: '', ...shape })], pixelOf),
      ...corners.map(pixelOf).map(([cx, cy]) => svg('circle', { cx, cy, r: 4 })),
    ]);
  }

  hint() {
    const { mode, from, via, to, mission } = this.work.data;
    const count = this.corners.length;
    if (this.tool === 'station') return 'Click where the radio station stands.';
    if (this.tool === 'circle') {
      return count ? 'Click on its edge.' : 'Click the centre of the zone.';
    }
    if (this.tool) {
      return count < 3
        ? 'Click each corner of the zone.'
        : 'Click more corners, or the first again.';
    }
    if (mode === 'check') return mission ? '' : 'Drop a mission file here.';
    if (!isGiven(from)) return 'Click the map to place the start.';
    if (!via.every(isGiven)) return 'Click to place the stop.';
    return isGiven(to) ? 'Drag a point to move it. Click to add a stop.' : 'Now click the goal.';
  }

  showHint() {
    const hint = this.hint();
    if (byId('hint').textContent !== hint) fill(byId('hint'), hint);
    byId('hint-bar').hidden = !hint;
    byId('hint-bar').classList.toggle('urgent', this.tool !== null || !this.work.request());
    byId('finish').hidden = this.corners.length < 3;
    byId('cancel').hidden = !this.tool;
  }
}
