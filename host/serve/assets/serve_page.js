// Puts the page together.
'use strict';

class ServePage {
  constructor(setup) {
    document.title = `${setup.name} · pathfront`;
    fill(byId('title'), setup.name);
    const work = this.work = new Work(setup);
    document.body.dataset.mode = work.data.mode;
    this.map = new TerrainMap(setup, work, (point) => this.tools.click(point));
    this.tools = new MapTools(this.map, work);
    this.handles = new MapHandles(this.map, work);
    this.uploads = new Uploads(work, setup.most_upload_bytes, () => this.update());
    this.form = new WorkForm(setup, work, this.tools, this.uploads);
    this.answers = new Answers(work);
    /** The id of the mission to which the map was last fitted. */
    this.fitted = work.data.mission?.id;
    this.result = new ResultPanel(setup, work, this.answers, this.map);
    this.answers.follow(() => this.update());
    byId('fit').addEventListener('click', () => this.fit());
  }

  update() {
    const { latest, isCurrent } = this.answers;
    const { mode, mission } = this.work.data;
    this.form.showRefusals([isCurrent && latest.refusal, this.uploads.refusal]);
    this.showZones();
    if (mode === 'check' && this.result.plan && this.fitted !== mission.id) {
      this.fitted = mission.id;
      this.fit();
    }
  }

  /** Those of the work; or those that a mission was checked against, with its own fence. */
  showZones() {
    const { map, work: { data }, result: { plan } } = this;
    if (data.mode === 'check' && plan && this.answers.isCurrent) {
      this.zonesShown = null;
      map.show('zone-marks', () => obstacleMarks(plan.obstacles, map.placeIn(plan)));
      return;
    }
    const loaded = this.uploads.outlines();
    const zones = JSON.stringify([data.zones, data.no_fly, loaded.length]);
    if (zones === this.zonesShown) return; // Files may hold thousands, and a drag must stay smooth.
    this.zonesShown = zones;
    const outlines = [...loaded, ...data.zones.map(drawnOutline)];
    map.show('zone-marks', () => obstacleMarks(outlines, (place) => map.pixelOf(place)));
  }

  fit() {
    const { plan } = this.result;
    const route = plan?.route.points.filter(([x]) => !Number.isNaN(x)).map(([x, y]) =>
      plan.ground.degreesAt(x, y)
    );
    this.map.fit(route ?? handlesOf(this.work).map(({ place }) => place));
  }
}

getJson('api/setup').then(
  (setup) => new ServePage(setup),
  ({ message }) => fill(byId('status'), message),
);
