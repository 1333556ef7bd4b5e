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
      const heading = html('h3', {}, name, sense);
      const save = this.saveButton(name, this.boxFrames[i]);
      byId('boxes').append(
        html('div', {}, html('div', { class: 'row spread' }, heading, save), this.boxFrames[i]),
      );
    });
    for (const name of ['front', 'convergence']) {
      fill(byId(`save-${name}`), this.saveButton(name, byId(name), true));
    }
    const names = study.scenarios.map(({ name }) => name);
    fill(byId('scenario'), chooser('Scenario', names, 0, (i) => this.open(study.scenarios[i])));
    this.open(study.scenarios[0]);
    onResize(byId('convergence'), () => this.draw());
  }

  saveButton(name, frame, withLegend = false) {
    const onclick = () => {
      const legend = [...this.colours].map(([i, colour]) => [this.study.algorithms[i], colour]);
      const text = svgText(frame, withLegend ? legend : []);
      saveFile(`${this.scenario.name}.${name}.svg`, text, 'image/svg+xml');
    };
    return html('button', { class: 'save', title: 'Save this chart as SVG', onclick }, 'SVG');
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
      hypervolume: [...unpack(runs.hypervolume)], // Three quartiles for each point of the budget.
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
    this.drawConvergence(series);
    this.boxFrames.forEach((frame, indicator) =>
      drawBoxPlot(
        frame,
        this.ranking(indicator).map(({ algorithm, box }) => ({ ...series[algorithm], box })),
      )
    );
  }

  drawConvergence(series) {
    const { budget, budget_unit } = this.scenario;
    const chart = new Chart(
      byId('convergence'),
      { label: budget_unit, range: [0, budget.at(-1)] },
      { label: 'hypervolume', range: padded(extent(series.flatMap((one) => one.hypervolume))) },
    );
    const points = ({ hypervolume }, ...quartiles) =>
      budget.map((spent, i) => [spent, ...quartiles.map((which) => hypervolume[3 * i + which])]);
    for (const one of series.filter(({ faint }) => !faint)) {
      chart.area(points(one, 0, 2), { class: 'band inert', fill: one.colour, opacity: 0.15 });
    }
    for (const one of [...series].sort((a, b) => b.faint - a.faint)) {
      chart.line(
        points(one, 1),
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
