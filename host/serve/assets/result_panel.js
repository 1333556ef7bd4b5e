// The answer: its status, the report's views of it, and the downloads. One that no longer matches
// the work is faded, and nothing of it can be downloaded.
'use strict';

const WORKING = { plan: 'Planning…', verify: 'Checking…', repair: 'Repairing…' };
const PLACEHOLDERS = {
  plan: 'The height profile and the choice of routes will appear here.',
  check: "The mission's height profile will appear here.",
};

class ResultPanel {
  constructor(setup, work, answers, map) {
    Object.assign(this, { setup, work, answers, map, outcome: null, plan: null });
    this.profile = new ProfileView(byId('profile'), byId('profile-legend'), (at) => {
      const { plan } = this;
      map.show('probe', () => at && plan ? probeMark(map.placeIn(plan)(at)) : null);
    });
    for (const id of ['front', 'roles']) {
      byId(id).addEventListener('keydown', (event) => this.plan && pickByArrow(this.plan, event));
    }
    byId('map').addEventListener('focus', () => byId('notes').open = false);
    this.offerDownloads();
    answers.follow(() => this.update());
  }

  offerDownloads() {
    const { setup, work, answers } = this;
    const offer = (id, options) => {
      const list = fill(byId(id), options.map(([value, text]) => html('option', { value }, text)));
      list.selectedIndex = Math.max(options.findIndex(([value]) => value === work.recall(id)), 0);
      list.addEventListener('change', () => work.remember(id, list.value));
    };
    offer('format', setup.formats.map(({ name, label }) => [name, label]));
    offer('frame', [
      ['', 'usual altitudes'],
      ...setup.frames.map((name) => [name, `above ${name}`]),
    ]);
    const onClick = (id, act) => byId(id).addEventListener('click', act);
    onClick('download', () =>
      this.download('export', {
        id: this.outcome.answer.id,
        route: String(this.plan.route.index),
        format: byId('format').value,
        frame: byId('frame').value,
      }));
    onClick('briefing', () => {
      const { id } = this.outcome.answer;
      this.download('briefing', { id, route: String(this.plan.route.index) });
    });
    onClick('scenario', () => this.download('scenario', work.request().body));
    onClick('repair', () => answers.repair());
    onClick('download-repaired', () => saveAnswerFile(this.outcome.answer.file));
  }

  async download(action, body) {
    try {
      const { file, summary, warnings = [] } = await callServer(action, body);
      saveAnswerFile(file);
      this.showNotes([`Saved ${file.name}.`, summary, ...warnings].filter(Boolean));
    } catch ({ message, status }) {
      if (status === HTTP.gone) this.answers.renew();
      this.showStatus('bad', message);
    }
  }

  update() {
    const { latest, isCurrent, wanted } = this.answers;
    if (latest !== this.outcome) this.take(latest);
    const { answer, refusal } = isCurrent ? latest : {};
    const state = answer ? 'current' : refusal ? 'refused' : wanted ? 'waiting' : 'empty';
    document.body.dataset.state = state;
    byId('result').setAttribute('aria-busy', state === 'waiting');
    byId('scenario').disabled = !wanted;
    byId('briefing').disabled = !(answer && this.plan);
    byId('download').disabled = !(answer && this.plan?.route.verified);
    const repairHadFocus = document.activeElement === byId('repair');
    byId('repair').disabled = !(answer?.verdict?.violations.length > 0);
    byId('repair').hidden = Boolean(answer?.file);
    byId('download-repaired').hidden = !answer?.file;
    if (repairHadFocus && byId('repair').disabled) byId('status').focus();
    fill(byId('placeholder'), refusal?.message ?? PLACEHOLDERS[this.work.data.mode]);
    this.showStatus(...this.status(state));
  }

  status(state) {
    const checks = this.work.data.mode === 'check';
    if (state === 'empty') return ['idle', checks ? 'No mission yet' : 'No route yet'];
    if (state === 'waiting') return ['idle', WORKING[JSON.parse(this.answers.wanted).action]];
    if (state === 'refused') return ['bad', checks ? 'Not checked' : 'No route'];
    if (checks) return missionStatus(this.outcome.answer);
    const { route } = this.plan;
    return route.verified
      ? ['good', `${this.plan.nameOf(route)} holds every limit.`]
      : ['bad', 'Do not fly this route: it breaks a limit between its samples.'];
  }

  showStatus(tone, text) {
    if (byId('status').textContent !== text) fill(byId('status'), text);
    byId('status').className = tone;
  }

  take(outcome) {
    const answer = outcome?.answer;
    this.outcome = outcome;
    this.plan = answer?.report?.flights?.length > 0 ? new Plan(answer.report) : null;
    byId('result').classList.toggle('blank', !this.plan);
    const isMission = answer && outcome.action !== 'plan';
    fill(
      byId('findings'),
      isMission ? findingLists(answer, (place) => this.map.showPlace(place)) : [],
    );
    this.showNotes([]);
    this.map.show('probe', () => null);
    if (!this.plan) {
      this.map.show('route-marks', () => null);
      this.profile.show(null);
    } else if (isMission) {
      this.showRoute();
    } else {
      this.offerFront();
    }
  }

  /** A new front keeps the role that was picked, and the same front the very route. */
  offerFront() {
    const { plan, work, outcome: { request } } = this;
    if (String(this.front?.objectives) !== String(plan.objectives)) {
      this.front = new FrontChart(byId('front'), byId('front-controls'), plan.objectives);
    }
    const { flight } = plan.route;
    const before = work.recall('pick') ?? {};
    const same = before.request === request &&
      flight.routes.find(({ index }) => index === before.index);
    plan.pick(same || Plan.routeAs(flight, before.role) || plan.route);
    let role = before.role;
    plan.follow(({ index, roles }) => {
      if (!roles.includes(role)) role = roles.includes('knee') ? 'knee' : roles[0];
      work.remember('pick', { request, index, role });
      keepingFocus(byId('roles'), () => fill(byId('roles'), roleButtons(plan)));
      this.front.show(frontPoints(plan));
      this.showRoute();
      this.update();
    });
  }

  showRoute() {
    const { plan, map } = this;
    // The objectives have no units, and the front shows them.
    fill(byId('figures'), routeFigures({ ...plan, objectives: [] }));
    this.profile.show(plan);
    const place = map.placeIn(plan);
    map.show('route-marks', () => [
      ...routeMarks(plan, place),
      ...waypointMarks(plan.route, ({ at }) => place(at)),
      ...violationMarks(plan, place),
    ]);
  }

  /** The answer's warnings, which are folded away unless there is `news` to put before them. */
  showNotes(news) {
    const { warnings = [], verdict, repair } = this.outcome?.answer ?? {};
    const { notes = [], warnings: more = [] } = verdict ?? repair?.after ?? {};
    const all = [...new Set([...news, ...warnings, ...more, ...notes])];
    const box = byId('notes');
    box.hidden = all.length === 0;
    box.open = news.length > 0;
    fill(box.firstElementChild, counted(all.length, 'note'), html('span', {}, `: ${all[0]}`));
    fill(box.lastElementChild, all.map((text) => html('li', {}, text)));
  }
}
