// A study's page. Nobody can tell dozens of colours apart, so a few algorithms have one at a time.
'use strict';

class StudyCharts {
  constructor(study) {
    this.study = study;
    this.colours = new Map(); // By algorithm, oldest first.
    this.chosenByReader = false;
    this.boxFrames = study.indicators.map(() => html('div', { class: 'frame' }));
    study.indicators.forEach(({ name, higher_is_better }, i) => {
      const sense = html('span', { class: 'note' }, higher_is_better ? ' ↑' : ' ↓');
      byId('boxes').append(html('div', {}, html('h3', {}, name, sense), this.boxFrames[i]));
    });
    const names = study.scenarios.map(({ name }) => name);
    fill(byId('scenario'), chooser('Scenario', names, 0, (i) => this.open(study.scenarios[i])));
    this.open(study.scenarios[0]);
    onResize(byId('convergence'), () => this.draw());
  }

  /** The algorithms with their boxes for an indicator, by the best median and then mean. */
  ranking(indicator) {
    const sign = this.study.indicators[indicator]?.higher_is_better ? -1 : 1;
    const key = ({ box }, figure) => box ? sign * box[figure] : Infinity;
    return this.scenario.runs
      .map(({ values }, algorithm) => ({ algorithm, box: boxOf(values[indicator] ?? []) }))
      .sort((a, b) => key(a, 'median') - key(b, 'median') || key(a, 'mean') - key(b, 'mean') || 0);
  }

  open(scenario) {
    this.scenario = scenario;
    if (!this.chosenByReader) {
      const all = indices(scenario.runs.length);
      const coloured = all.length <= PALETTE.length
        ? all
        : this.ranking(0).slice(0, 5).map(({ algorithm }) => algorithm);
      this.colours = new Map(coloured.map((algorithm, i) => [algorithm, PALETTE[i]]));
    }
    this.front = new FrontChart(byId('front'), byId('front-controls'), scenario.objectives);
    this.draw();
  }

  toggle(algorithm) {
    const { colours } = this;
    this.chosenByReader = true;
    if (!colours.delete(algorithm)) {
      if (colours.size === PALETTE.length) colours.delete(colours.keys().next().value);
      colours.set(algorithm, PALETTE.find((colour) => ![...colours.values()].includes(colour)));
    }
    this.draw();
  }

  draw() {
    const series = this.scenario.runs.map((runs, algorithm) => ({
      front: runs.front.map(unpack),
      evaluations: [...unpack(runs.evaluations)],
      hypervolume: [...unpack(runs.hypervolume)],
      name: this.study.algorithms[algorithm],
      colour: this.colours.get(algorithm) ?? MUTED,
      faint: !this.colours.has(algorithm),
      onPick: () => this.toggle(algorithm),
    }));
    fill(
      byId('algorithms'),
      series.map(({ name, colour, faint, onPick }) =>
        html('button', { 'aria-pressed': !faint, onclick: onPick }, swatch(colour), name)
      ),
    );
    this.front.show(series.flatMap(({ front, name, colour, faint }) =>
      Array.from(
        front[0] ?? [],
        (_, i) => ({ values: front.map((axis) => axis[i]), colour, faint, title: name }),
      )
    ));
    StudyCharts.drawConvergence(series);
    this.boxFrames.forEach((frame, indicator) =>
      drawBoxPlot(
        frame,
        this.ranking(indicator).map(({ algorithm, box }) => ({ ...series[algorithm], box })),
      )
    );
  }

  static drawConvergence(series) {
    const span = (key) => extent(series.flatMap((one) => one[key]));
    const chart = new Chart(byId('convergence'), {
      label: 'evaluations',
      range: [0, span('evaluations')[1]],
    }, { label: 'mean hypervolume', range: padded(span('hypervolume')) });
    for (const one of [...series].sort((a, b) => b.faint - a.faint)) {
      chart.line(
        one.evaluations.map((evaluations, i) => [evaluations, one.hypervolume[i]]),
        one.colour,
        one.faint ? 1.1 : 2.2,
        { class: 'line pickable', onclick: one.onPick },
        tooltip(one.name),
      );
    }
  }
}

{
  const study = pageData();
  document.title = `${study.title} · pathfront`;
  fill(byId('title'), study.title);
  fill(byId('summary'), study.summary);
  fill(byId('tables'), study.tables.map(tableCard));
  if (study.scenarios.length) new StudyCharts(study);
  else byId('charts').hidden = true;
}
