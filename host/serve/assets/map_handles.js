// What can be dragged on the map: the route's points, radio stations and drawn zones.
'use strict';

const ARROW_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** The place that is so many metres east and north of another. */
function offsetPlace([latitude, longitude], [east, north]) {
  const degree = 2 * Math.PI * L.CRS.Earth.R / 360;
  return [
    latitude + north / degree,
    longitude + east / degree / Math.cos(latitude * Math.PI / 180),
  ];
}

/** A zone that was drawn, as `obstacleMarks` takes it. */
function drawnOutline({ name, ring, center, metres }) {
  const circle = () =>
    circleAbout([0, 0], metres ?? 0).map((offset) => offsetPlace(center, offset));
  return { name, style: 'zone', rings: [ring ?? circle()] };
}

/**
 * A handle has a `kind`, a `name`, a `place` and a way to `move`, and may have a `label` and a way
 * to `remove` it. Its `key` is an object that stays the same while it moves.
 */
function handlesOf({ data: { mode, from, via, to, radio, zones }, goalLabel }) {
  const ofPoint = (point, kind, name, label, list) => ({
    key: point,
    kind,
    name,
    label,
    place: point.place,
    move: (place) => movePoint(point, place),
    remove: () => list ? list.splice(list.indexOf(point), 1) : Object.assign(point, newPoint()),
  });
  const ofPlace = (place, name) => ({
    key: place,
    kind: 'corner',
    name,
    place,
    move: (moved) => Object.assign(place, moved),
  });
  const ofCircle = (zone) => [ofPlace(zone.center, `Centre of ${zone.name}`), {
    key: zone,
    kind: 'corner',
    name: `Edge of ${zone.name}`,
    place: zone.metres && offsetPlace(zone.center, [zone.metres, 0]),
    move: (place) => resizeCircle(zone, L.latLng(zone.center).distanceTo(place)),
  }];
  const route = [
    ofPoint(from, 'start', 'Start', 'S'),
    ...via.map((stop, i) => ofPoint(stop, 'stop', `Stop ${i + 1}`, `${i + 1}`, via)),
    ofPoint(to, 'goal', 'Goal', goalLabel),
  ];
  return [
    ...mode === 'plan' ? route : [],
    ...radio.map((station, i) => ofPoint(station, 'station', `Station ${i + 1}`, 'R', radio)),
    ...zones.flatMap((zone) =>
      zone.ring?.map((corner, i) => ofPlace(corner, `Corner ${i + 1} of ${zone.name}`)) ??
        ofCircle(zone)
    ),
  ].filter(({ place }) => place);
}

class MapHandles {
  constructor(map, work) {
    Object.assign(this, { map, work, markers: new Map(), dragged: null });
    work.follow((pace) => this.update(pace));
  }

  update(pace) {
    const handles = new Map(handlesOf(this.work).map((handle) => [handle.key, handle]));
    for (const [key, marker] of this.markers) {
      if (handles.has(key)) continue;
      marker.remove();
      this.markers.delete(key);
    }
    for (const [key, handle] of handles) {
      const marker = this.markers.get(key) ?? this.add(handle);
      const wasTyped = pace === 'typing' && String(marker.handle?.place) !== String(handle.place);
      if (wasTyped) this.map.reveal(handle.place);
      marker.handle = handle;
      if (marker !== this.dragged) marker.setLatLng(this.map.pointOf(handle.place));
      const attributes = { role: 'button', title: handle.name, 'aria-label': handle.name };
      populate(marker.getElement(), attributes, []);
      marker.getElement().firstChild.textContent = handle.label ?? '';
    }
  }

  add({ key, kind, place }) {
    const size = kind === 'corner' ? 20 : 32;
    const icon = L.divIcon({
      className: 'handle',
      html: html('span', { class: `pin ${kind}` }),
      iconSize: [size, size],
    });
    const options = { icon, draggable: true, autoPan: true, zIndexOffset: 100 * size };
    const marker = L.marker(this.map.pointOf(place), options).addTo(this.map.leaflet);
    this.offerDrag(marker);
    this.offerKeys(marker);
    this.markers.set(key, marker);
    return marker;
  }

  move(marker, point, pace, gesture) {
    this.work.edit(() => marker.handle.move(placeOf(point)), pace, gesture);
  }

  /** Leaflet loses the last move of a quick drag, so the drop is taken from the pointer itself. */
  offerDrag(marker) {
    const { leaflet } = this.map;
    const pointed = (event) => leaflet.mouseEventToLayerPoint(event);
    let gesture = null;
    marker.getElement().addEventListener('pointerdown', (down) => {
      const grip = leaflet.latLngToLayerPoint(marker.getLatLng()).subtract(pointed(down));
      const drag = gesture = { drop: null };
      const onUp = (up) => drag.drop = leaflet.layerPointToLatLng(pointed(up).add(grip));
      addEventListener('pointerup', onUp, { once: true, capture: true });
    });
    marker.on('dragstart', () => this.dragged = marker);
    marker.on('drag', () => this.move(marker, marker.getLatLng(), 'dragging', gesture));
    marker.on('dragend', () => {
      this.dragged = null;
      this.move(marker, gesture?.drop ?? marker.getLatLng(), 'once', gesture);
    });
  }

  offerKeys(marker) {
    const { leaflet } = this.map;
    marker.on('click', () => marker.getElement().focus());
    marker.getElement().addEventListener('keydown', (event) => {
      const step = ARROW_STEPS[event.key];
      if (step) {
        const pixels = L.point(step).multiplyBy(event.shiftKey ? 40 : 8);
        const point = leaflet.unproject(leaflet.project(marker.getLatLng()).add(pixels));
        this.move(marker, point, 'dragging', marker);
        this.map.reveal(marker.handle.place);
        L.DomEvent.stop(event);
      } else if (['Delete', 'Backspace'].includes(event.key) && marker.handle.remove) {
        this.work.edit(marker.handle.remove);
        leaflet.getContainer().focus();
      }
    });
  }
}
