"""A study's report, in a browser."""

import csv
import json
import statistics
from pathlib import Path
from xml.etree import ElementTree

import pytest
from browser import HOSTILE, needs_browser, run_in_page, write_report

pytestmark = needs_browser


def test_the_charts_follow_the_scenario_and_agree_with_the_runs(tmp_path: Path) -> None:
    algorithms = ["nsga2", "spea2", "mopso"]
    study = tmp_path / "study.toml"
    study.write_text(
        f"""format = 1
        title = {json.dumps(HOSTILE)}
        scenarios = ["aawa-c1", "aawa-c2"]
        algorithms = {json.dumps(algorithms)}
        runs = 5
        population = 20
        evaluations = 2000
        """
    )
    report = write_report(tmp_path / "out", "study", str(study))
    seen = run_in_page(
        report,
        """
        const list = all('#scenario select')[0];
        list.selectedIndex = 1;
        list.dispatchEvent(new Event('change'));
        click(all('#algorithms button')[0]);
        return {
          title: texts('h1'),
          boxes: texts('#boxes > :first-child .box title'),
          grey: all('#convergence path[stroke]')
              .filter((line) => line.getAttribute('stroke') === MUTED)
              .map((line) => line.textContent),
          fronts: [...new Set(texts('#front circle title'))],
          tables: all('#tables table').length,
        };""",
    )
    assert seen["title"] == [HOSTILE]
    assert seen["grey"] == ["nsga2"]
    assert sorted(seen["fronts"]) == sorted(algorithms)
    assert seen["tables"] > 0

    with report.with_name("runs.csv").open(encoding="utf-8") as file:
        runs = [run for run in csv.DictReader(file) if run["scenario"] == "aawa-c2"]
    medians = {
        name: statistics.median(
            float(run["hypervolume"]) for run in runs if run["algorithm"] == name
        )
        for name in algorithms
    }
    shown = {box.split(":")[0]: float(box.split()[2]) for box in seen["boxes"]}
    assert shown == pytest.approx(medians, rel=1e-4)
    assert list(shown.values()) == sorted(shown.values(), reverse=True)


def test_equal_medians_are_ranked_by_the_mean(tmp_path: Path) -> None:
    study = tmp_path / "study.toml"
    study.write_text('scenarios = "c11"\nalgorithms = "nsga2"\nruns = 1\nevaluations = 40')
    order = run_in_page(
        write_report(tmp_path / "out", "study", str(study)),
        """
        const study = {indicators: [{higher_is_better: true}]};
        const scenario = {runs: [{values: [[0, 1, 1]]}, {values: [[]]}, {values: [[1, 1, 1]]}]};
        return StudyCharts.prototype.ranking.call({study, scenario}, 0)
            .map(({algorithm}) => algorithm);""",
    )
    assert order == [2, 0, 1]


def test_every_chart_is_an_svg_file_and_can_be_saved_from_the_page(tmp_path: Path) -> None:
    study = tmp_path / "study.toml"
    study.write_text(
        f"""scenarios = "aawa-c1"
        algorithms = [{{ name = "mopso", label = {json.dumps(HOSTILE)} }}, "nsga2"]
        indicators = "hypervolume"
        runs = 4
        evaluations = 200
        """
    )
    report = write_report(tmp_path / "out", "study", str(study))
    saved = run_in_page(
        report,
        """
        const files = {};
        saveFile = (name, text) => files[name] = text;
        all('button.save').forEach(click);
        return files;""",
    )
    written = {file.name: file.read_text() for file in (report.parent / "charts").iterdir()}
    charts = ["convergence", "front", "hypervolume", "seconds"]
    assert sorted(saved) == sorted(written) == [f"aawa-c1.{chart}.svg" for chart in charts]
    for text in [*saved.values(), *written.values()]:
        texts = ElementTree.fromstring(text).iter("{http://www.w3.org/2000/svg}text")
        assert any((node.text or "").startswith(HOSTILE[:15]) for node in texts)
    assert saved["aawa-c1.convergence.svg"].count('class="band') == 2

    with report.with_name("convergence.csv").open(encoding="utf-8") as file:
        last = [row["hypervolume"] for row in csv.DictReader(file) if row["evaluations"] == "200"]
    with report.with_name("runs.csv").open(encoding="utf-8") as file:
        assert last == [run["hypervolume"] for run in csv.DictReader(file)]
