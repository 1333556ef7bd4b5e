// The form beside the map: the route's points, limits, zones, vehicle and radio.
'use strict';

const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const button = (id, text, onclick) => html('button', { id, onclick }, text);

class WorkForm {
  constructor(setup, work, tools, uploads) {
    Object.assign(this, { setup, work, tools, uploads, parts: [] });
    for (const mode of ['plan', 'check']) {
      byId(`mode-${mode}`).addEventListener('click', () => work.edit((data) => data.mode = mode));
    }
    byId('undo').addEventListener('click', () => work.undo());
    byId('clear').addEventListener('click', () => work.clear());
    addEventListener('keydown', ({ key, ctrlKey, metaKey, target }) => {
      if (key === 'z' && (ctrlKey || metaKey) && target.type !== 'text') work.undo();
    });
    work.follow(() => this.update());
  }

  /** The controls are made anew only when there are others to show, so that typing goes on. */
  update() {
    const { data, undoSteps, stations } = this.work;
    const { mode, via, radio, zones, no_fly, vehicle_file, mission, settings } = data;
    const parts = [data, mode, !settings.return, vehicle_file, mission, via, radio, zones, no_fly]
      .flat();
    if (parts.length !== this.parts.length || parts.some((part, i) => part !== this.parts[i])) {
      this.parts = parts;
      keepingFocus(byId('form'), () => this.build());
    }
    this.fields.refresh();
    document.body.dataset.mode = mode;
    for (const other of ['plan', 'check']) {
      byId(`mode-${other}`).setAttribute('aria-pressed', other === mode);
    }
    byId('undo').disabled = undoSteps.length === 0;
    const { vehicle, speed, wind_speed } = settings;
    const conditions = [vehicle_file?.name ?? vehicle, speed && 'speed', wind_speed && 'wind'];
    fill(byId('vehicle-summary'), conditions.filter(Boolean).join(', '));
    fill(byId('radio-summary'), stations.length > 0 ? counted(stations.length, 'station') : '');
  }

  build() {
    this.fields = new Fields(this.work);
    this.buildRoute();
    this.buildMission();
    this.buildLimits();
    this.buildZones();
    this.buildConditions();
    this.buildStations();
  }

  /** Shows refusals beside their fields. Those that are null, or about no field, are left out. */
  showRefusals(refusals) {
    const { data, stops, stations } = this.work;
    const groupOf = ({ field, index }) => {
      if (index === null) return field;
      if (field === 'radio') return `radio-${data.radio.indexOf(stations[index])}`;
      if (field !== 'via') return `${field}-${index}`;
      return stops[index] === data.to ? 'to' : `via-${data.via.indexOf(stops[index])}`;
    };
    const texts = refusals.filter(Boolean).map((refusal) => [groupOf(refusal), refusal.message]);
    showFieldMessages(byId('form'), new Map(texts));
  }

  /** A point's pin, position and height. `id` is also the name of its group. */
  pointControls(point, { id, kind, label, name }) {
    return [
      html('span', { class: `pin ${kind}`, 'aria-hidden': true }, label),
      this.fields.text(point, 'at', {
        id,
        'aria-label': `${name}: position`,
        placeholder: `${name}: lat, lon`,
      }),
      this.fields.text(point, 'height', {
        id: `${id}-height`,
        'aria-label': `${name}: height above ground`,
        title: 'Height above ground, in metres',
        placeholder: 'height',
      }),
    ];
  }

  stopOptions(stop, id, name, ...more) {
    const hold = { id: `${id}-hold`, 'aria-label': `${name}: hold`, placeholder: '0 s' };
    return html(
      'div',
      { class: 'row options' },
      labelled('Hold', this.fields.text(stop, 'hold', hold)),
      this.fields.tick(stop, 'land', `${id}-land`, 'Land', `${name}: land`),
      more,
    );
  }

  buildRoute() {
    const { fields, work } = this;
    const { from, via, to, settings } = work.data;
    const end = (point, id, name, label, ...more) => {
      const kind = name.toLowerCase();
      const controls = this.pointControls(point, { id, kind, label, name });
      const clear = () => Object.assign(point, newPoint());
      const remove = fields.sign(`${id}-remove`, '×', `Remove the ${kind}`, clear);
      return fieldGroup(id, 'point', controls, remove, more);
    };
    const stops = via.map((stop, i) => {
      const [id, name] = [`via-${i}`, `Stop ${i + 1}`];
      const swap = (j, sign, when) =>
        via[j] && fields.sign(`${id}-${when}`, sign, `Visit stop ${i + 1} ${when}`, () => {
          [via[i], via[j]] = [via[j], via[i]];
        });
      return fieldGroup(
        id,
        'point',
        this.pointControls(stop, { id, kind: 'stop', label: i + 1, name }),
        fields.sign(`${id}-remove`, '×', `Remove stop ${i + 1}`, () => via.splice(i, 1)),
        this.stopOptions(stop, id, name, swap(i - 1, '↑', 'earlier'), swap(i + 1, '↓', 'later')),
      );
    });
    fill(
      byId('points'),
      end(from, 'from', 'Start', 'S'),
      stops,
      end(
        to,
        'to',
        'Goal',
        work.goalLabel,
        settings.return ? this.stopOptions(to, 'to', 'Goal') : null,
      ),
      fieldGroup('via', ''),
    );
    fill(
      byId('ending'),
      button('add-stop', 'Add a stop', () => {
        work.edit(() => via.push(newPoint()));
        byId(`via-${via.length - 1}`).focus();
      }),
      fieldGroup('return', '', fields.tick(settings, 'return', 'return', 'Return')),
      fieldGroup('land', '', fields.tick(settings, 'land', 'land', 'Land at the end')),
    );
  }

  /** A file's name, and a button that makes the change which removes it. */
  fileRow(id, { name }, remove) {
    const sign = this.fields.sign(`${id}-remove`, '×', `Remove ${name}`, remove);
    return html('div', { class: 'file' }, html('span', {}, name), sign);
  }

  buildMission() {
    const { mission } = this.work.data;
    const formats =
      'From QGroundControl, Mission Planner, DJI or Litchi, or a GeoJSON, KML or CSV ' +
      'route. It is checked against the limits and zones below.';
    fill(
      byId('mission'),
      fieldGroup(
        'mission',
        '',
        mission
          ? this.fileRow('mission', mission, (data) => data.mission = null)
          : html('p', { class: 'note' }, formats),
        button('choose-mission', 'Choose a file…', () => this.uploads.choose('mission')),
      ),
    );
  }

  setting(key, text, attributes) {
    return labelled(
      text,
      this.fields.text(this.work.data.settings, key, { id: key, ...attributes }),
    );
  }

  buildLimits() {
    fill(
      byId('limits'),
      this.setup.limits.filter(({ flag }) => flag).map(
        ({ key, label, help, unit, default: usual }) => {
          const text = `${capitalised(label)} (${unit === 'm' ? unit : '°'})`;
          return fieldGroup(
            key,
            '',
            this.setting(key, text, { title: help, placeholder: usual ?? 'none' }),
          );
        },
      ),
    );
  }

  buildZones() {
    const { fields, tools } = this;
    const { zones, no_fly } = this.work.data;
    const drawn = zones.map((zone, i) => {
      const id = `zones-${i}`;
      const length = (key, text, placeholder, title) =>
        labelled(text, fields.text(zone, key, { id: `${id}-${key}`, placeholder, title }));
      return fieldGroup(
        id,
        'zone',
        fields.text(zone, 'name', { id, 'aria-label': `Name of zone ${i + 1}` }),
        fields.sign(`${id}-remove`, '×', `Remove zone ${i + 1}`, () => zones.splice(i, 1)),
        html(
          'div',
          { class: 'lengths' },
          zone.center && length('radius', 'Radius (m)'),
          length('floor', 'Floor (m)', 'ground', 'Above ground'),
          length('height', 'Top (m)', 'none', 'Above ground'),
        ),
      );
    });
    const files = no_fly.map((file, i) =>
      fieldGroup(`no_fly-${i}`, '', this.fileRow(`no_fly-${i}`, file, () => no_fly.splice(i, 1)))
    );
    const buttons = html(
      'div',
      { class: 'row' },
      button('draw-polygon', 'Draw a zone', () => tools.choose('polygon')),
      button('draw-circle', 'Circle', () => tools.choose('circle')),
      button('choose-zones', 'Load a file…', () => this.uploads.choose('zones')),
    );
    fill(byId('zones'), drawn, files, fieldGroup('no_fly', '', buttons), fieldGroup('zones', ''));
  }

  buildConditions() {
    const { mode, settings, vehicle_file } = this.work.data;
    const choice = (key, text, usual, names) => {
      const options = [
        ['', usual],
        ...names.filter((name) => name !== usual).map((name) => [name, name]),
      ];
      return fieldGroup(key, '', labelled(text, this.fields.choice(settings, key, key, options)));
    };
    const { vehicles, autopilots } = this.setup;
    const plans = mode === 'plan';
    fill(
      byId('conditions'),
      vehicle_file
        ? null
        : choice('vehicle', 'Vehicle', plans ? vehicles[0] : "the mission's", vehicles),
      choice('autopilot', 'Autopilot', plans ? 'either' : "the mission's", autopilots),
      fieldGroup(
        'speed',
        '',
        this.setting('speed', 'Airspeed (m/s)', { placeholder: "the vehicle's" }),
      ),
      plans ? null : fieldGroup(
        'return_height',
        '',
        this.setting('return_height', 'Return height (m)', { placeholder: "the autopilot's" }),
      ),
      fieldGroup(
        'wind',
        'wide fields',
        this.setting('wind_from', 'Wind from (°)', { title: 'Clockwise from true north' }),
        this.setting('wind_speed', 'Wind speed (m/s)', { placeholder: 'calm' }),
      ),
      fieldGroup(
        'vehicle_file',
        'wide',
        vehicle_file
          ? this.fileRow('vehicle_file', vehicle_file, (data) => data.vehicle_file = null)
          : button('choose-vehicle', 'Load a vehicle file…', () => this.uploads.choose('vehicle')),
      ),
    );
  }

  buildStations() {
    const { radio } = this.work.data;
    const stations = radio.map((station, i) => {
      const [id, name] = [`radio-${i}`, `Station ${i + 1}`];
      return fieldGroup(
        id,
        'point',
        this.pointControls(station, { id, kind: 'station', label: 'R', name }),
        this.fields.sign(`${id}-remove`, '×', `Remove station ${i + 1}`, () => radio.splice(i, 1)),
      );
    });
    const add = button('add-station', 'Add a station', () => {
      this.work.edit(() => this.tools.nextStation(radio));
      this.tools.choose('station');
    });
    fill(
      byId('stations'),
      html('p', { class: 'note' }, "One station's antenna must always be in sight."),
      stations,
      fieldGroup('radio', '', add),
    );
  }
}
