// What the operator has entered. Values stay text as typed: only the server reads them, so that
// they mean what they mean on the command line. A place is [latitude, longitude].
'use strict';

const MOST_UNDO_STEPS = 100;

/** A start, stop, goal or radio station. `place` is where the text `located` lies, if anywhere. */
const newPoint = (height = '') => ({
  at: '',
  height,
  hold: '',
  land: false,
  located: '',
  place: null,
});

const emptyWork = () => ({
  mode: 'plan',
  from: newPoint(),
  via: [],
  to: newPoint(),
  radio: [],
  zones: [],
  no_fly: [],
  vehicle_file: null,
  mission: null,
  settings: {},
});

const isGiven = (point) => point.at.trim() !== '';

/** A position as typed, and any hold or landing that was typed after it. */
const splitOptions = (text) => text.match(/^(.*?)([,;]\s*(?:hold|land).*)?$/is).slice(1);

function pointText({ at, height }) {
  const [position, options = ''] = splitOptions(at);
  return height.trim() ? `${position}, ${height}${options}` : at;
}

function stopText(stop) {
  const hold = stop.hold.trim() ? `,hold=${stop.hold}` : '';
  return pointText(stop) + hold + (stop.land ? ',land' : '');
}

function movePoint(point, place) {
  const typedHeight = point.place?.[2];
  if (typedHeight != null && !point.height) point.height = String(typedHeight);
  point.at = point.located = place.join(', ') + (splitOptions(point.at)[1] ?? '');
  point.place = place;
}

function resizeCircle(zone, metres) {
  zone.metres = Math.max(Math.round(metres), 1);
  zone.radius = zone.measured = String(zone.metres);
}

class Work {
  constructor(setup) {
    this.storageKey = `pathfront ${setup.name} ${setup.bounds}`;
    this.data = { ...emptyWork(), ...this.recall('work') };
    this.undoSteps = [];
    this.gesture = null;
    this.listeners = [];
    this.locate();
  }

  /** Keeps a value for the next time that the page is loaded, if the browser allows it. */
  remember(name, value) {
    try {
      localStorage.setItem(`${this.storageKey} ${name}`, JSON.stringify(value));
    } catch (error) {
      console.warn(error);
    }
  }

  recall(name) {
    try {
      return JSON.parse(localStorage.getItem(`${this.storageKey} ${name}`));
    } catch {
      return null;
    }
  }

  /** Calls `listener` now, and after each change with its pace: 'once', 'typing' or 'dragging'. */
  follow(listener) {
    this.listeners.push(listener);
    listener('once');
  }

  /** Successive edits of one `gesture`, such as a drag or the typing in a field, undo together. */
  edit(change, pace = 'once', gesture = null) {
    if (!gesture || gesture !== this.gesture) {
      this.undoSteps = [...this.undoSteps, structuredClone(this.data)].slice(-MOST_UNDO_STEPS);
    }
    this.gesture = gesture;
    change(this.data);
    this.announce(pace);
    this.locate();
  }

  undo() {
    if (this.undoSteps.length === 0) return;
    [this.data, this.gesture] = [this.undoSteps.pop(), null];
    this.announce('once');
    this.locate();
  }

  clear() {
    this.edit(({ mode }) => this.data = { ...emptyWork(), mode });
  }

  announce(pace) {
    this.remember('work', this.data);
    for (const listener of this.listeners) listener(pace);
  }

  /** Asks the server what typed positions and radii mean, so that the map can show them. */
  locate() {
    const { from, via, to, radio, zones } = this.data;
    // A failure is left to the next plan to report.
    const ask = (request, take) =>
      callServer('places', request).then((places) => {
        take(places);
        this.announce('typing');
      }, () => {});
    for (const point of [from, ...via, to, ...radio]) {
      const { at } = point;
      if (point.located === at) continue;
      ask({ from: splitOptions(at)[0] }, (places) => {
        if (point.at === at) Object.assign(point, { located: at, place: places.from });
      });
    }
    for (const zone of zones) {
      const { radius } = zone;
      if (zone.measured === radius) continue;
      ask({ zones: [zone] }, ({ radii: [metres] }) => {
        if (zone.radius === radius) Object.assign(zone, { measured: radius, metres });
      });
    }
  }

  /** The stops as flown. A flight that returns stops at its goal too. */
  get stops() {
    const { via, to, settings } = this.data;
    return [...via, ...settings.return ? [to] : []].filter(isGiven);
  }

  /** What a goal's pin says: as a stop it has the number that the profile and messages give it. */
  get goalLabel() {
    return this.data.settings.return ? `${this.data.via.length + 1}` : 'G';
  }

  get stations() {
    return this.data.radio.filter(isGiven);
  }

  /** What the server is to do, as an `action` and a `body`; null while something is missing. */
  request() {
    const { mode, from, to, zones, no_fly, vehicle_file, mission, settings } = this.data;
    const { wind_from = '', wind_speed = '', return_height, ...plain } = settings;
    const body = {
      ...plain,
      wind: (wind_from + wind_speed).trim() && `${wind_from},${wind_speed}`,
      vehicle_file: vehicle_file?.id,
      no_fly: no_fly.map(({ id }) => id),
      zones: zones.map(({ measured, metres, ...zone }) => zone),
      radio: this.stations.map(pointText),
    };
    if (mode === 'check') {
      return mission && { action: 'verify', body: { ...body, return_height, mission: mission.id } };
    }
    const via = this.stops.map(stopText);
    if (!isGiven(from) || !(settings.return ? via.length > 0 : isGiven(to))) return null;
    const ends = { from: pointText(from), to: settings.return ? '' : pointText(to) };
    return { action: 'plan', body: { ...body, ...ends, via } };
  }
}
