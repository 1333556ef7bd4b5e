"""`pathfront.study`, with functions, scenario objects and imported fronts."""

import runpy
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from small_scenarios import flat, random_search

import pathfront
from pathfront import InputError

SMALL = {"runs": 3, "population": 10, "evaluations": 100}


def study(algorithms, scenario=None, **options):
    return pathfront.study({"flat": scenario or flat()}, algorithms, **SMALL | options)


def front_of(result, algorithm, seed):
    rows = result.fronts[
        (result.fronts["algorithm"] == algorithm) & (result.fronts["seed"] == seed)
    ]
    return np.column_stack([rows["objective1"], rows["objective2"]])


def test_each_run_is_the_plan_of_its_seed():
    algorithms = {"random_search": random_search, "NSGA2": NSGA2, "nsga2": "nsga2"}
    result = study(list(algorithms.values()))
    assert result.runs["algorithm"].tolist() == np.repeat(list(algorithms), 3).tolist()
    assert (result.runs["evaluations"] == 100).all() and (result.runs["verified_share"] == 1).all()
    for label, algorithm in algorithms.items():
        alone = pathfront.plan(
            flat(), algorithm=algorithm, population=10, evaluations=100, routes=10, seed=2
        )
        np.testing.assert_array_equal(front_of(result, label, 2), alone.fronts[0].objectives)


def test_the_result_has_tables_and_figures(tmp_path):
    result = study({"=1": random_search, "2": "nsga2"})
    assert "hypervolume" in str(result) and result.folder is None
    assert result.to_frame().groupby("algorithm").size().to_dict() == {"=1": 3, "2": 3}
    paths = result.save_figures(tmp_path)
    assert paths and all(ElementTree.parse(path).getroot().tag.endswith("svg") for path in paths)


def test_a_study_file(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text("runs = 9\nevaluations = 40\nscenarios = 'aawa-urban'\nalgorithms = 'nsga2'")
    assert pathfront.study(file, runs=2).runs["seed"].tolist() == [1, 2]
    with pytest.raises(InputError, match="population cannot be given"):
        pathfront.study(file, population=5)


def test_parameters_reach_functions_and_lists_sweep():
    seen = set()

    def tuned(engine, size, kind):
        seen.add((size, kind))
        return random_search(engine)

    result = study([tuned], parameters={"tuned": {"size": [1, 2], "kind": "a"}})
    assert seen == {(1, "a"), (2, "a")} and len(set(result.runs["algorithm"])) == 2
    with pytest.raises(InputError, match="nsga2 has no parameter 'size'"):
        study(["nsga2"], parameters={"nsga2": {"size": 1}})
    with pytest.raises(InputError, match="'nsga3', which is not one of the algorithms"):
        study(["nsga2"], parameters={"nsga3": {}})


def test_only_a_changed_function_runs_again(tmp_path):
    calls = []

    def with_share(share):
        def search(engine):
            calls.append(engine.seed)
            return random_search(engine)[::share]

        return search

    assert study([with_share(1), "nsga2"], out=tmp_path).reused == 0
    assert study([with_share(1), "nsga2"], out=tmp_path).reused == 6
    assert study([with_share(2), "nsga2"], out=tmp_path).reused == 3
    assert calls == [1, 2, 3] * 2


def test_another_process_resumes_until_a_helper_changes(tmp_path):
    script = """import pathfront, helper
from pymoo.algorithms.moo.nsga2 import NSGA2
def search(engine):
    return helper.draw(engine) if "a" in {"a", "b", "c"} else None
algorithms = [search, NSGA2(pop_size=5)]
print(pathfront.study("flat.toml", algorithms, runs=1, evaluations=10, out="out").reused)
"""

    (tmp_path / "flat.toml").write_text(
        "model = 'route'\nterrain.size = 100\nflight = [{ start = [9, 9, 60], goal = [90, 9, 60] }]"
    )

    def reused(count):
        (tmp_path / "helper.py").write_text(f"def draw(engine): return engine.draw({count})")
        return int(subprocess.check_output([sys.executable, "-Bc", script], cwd=tmp_path))

    assert [reused(5), reused(5), reused(6)] == [0, 2, 1]


def test_a_function_that_cannot_be_read_is_never_resumed(tmp_path):
    unreadable = iter(x for x in range(9))
    for _ in range(2):
        assert (
            study([lambda engine: unreadable and random_search(engine)], out=tmp_path).reused == 0
        )


def test_a_changed_callback_runs_again(tmp_path):
    def reused(axis):
        scenario = flat().with_objective("mine", lambda paths: paths[:, :, axis].max(axis=1))
        return study(["nsga2"], scenario, out=tmp_path).reused

    assert [reused(1), reused(1), reused(2)] == [0, 3, 0]


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_ends_the_study_and_keeps_its_runs(tmp_path, error):
    errors = [error]

    def fragile(engine):
        if engine.seed == 3 and errors:
            raise errors.pop()
        return random_search(engine)

    with pytest.raises(error):
        study([fragile], out=tmp_path)
    assert study([fragile], out=tmp_path).reused == 2


def test_a_callbacks_exception_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        study(["nsga2"], flat().with_objective("mine", lambda paths: 1 / 0))


def test_ctrl_c_ends_built_in_runs():
    with pytest.raises(KeyboardInterrupt):
        study(["nsga2"], evaluations=10**12, progress=lambda *_: signal.raise_signal(signal.SIGINT))


@pytest.mark.parametrize("kind", ["genes", "objectives"])
def test_a_studys_own_files_import_as_they_were(tmp_path, kind):
    first = study(["nsga2", "spea2"], out=tmp_path, keep_genes=True)
    file = tmp_path / ("genes.csv" if kind == "genes" else "fronts.csv")
    second = study([{"name": "nsga2", kind: file}, "spea2"])
    np.testing.assert_array_equal(second.fronts, first.fronts)
    np.testing.assert_array_equal(second.runs["hypervolume"], first.runs["hypervolume"])


def test_imported_genes_are_judged(tmp_path):
    straight, too_high = "400,500,100,600,500,100\n", "400,500,250,600,500,250\n"
    too_low = "400,500,1,600,500,1\n"
    for seed, text in enumerate([straight + too_high + too_low, too_high, straight], 1):
        (tmp_path / f"flat-{seed}.csv").write_text(text)
    with pytest.warns(match="of 5 rows, 2 with genes out of bounds and 1 that break a limit"):
        result = study({"theirs": {"genes": tmp_path / "{scenario}-{seed}.csv"}})
    assert result.runs["routes"].tolist() == [1, 0, 1]
    assert result.fronts["objective1"] == pytest.approx([800, 800])


def test_imported_objectives_are_found_by_name(tmp_path):
    (tmp_path / "f.csv").write_text("terrain_threat;seed;length\n2;1;900\n3;1;950\n1;3;850\n")
    with pytest.warns(match="seed 2 has no rows"):
        result = study({"theirs": {"objectives": tmp_path / "f.csv"}})
    assert [front_of(result, "theirs", seed).tolist() for seed in (1, 3)] == [
        [[900, 2]],
        [[850, 1]],
    ]


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("objectives", "900,2\n", "needs a column 'seed'"),
        ("objectives", "seed,a,b\n7,900,2\n", "no row of theirs for seeds 1 to 3"),
        ("objectives", "seed,a,b\n1,900,nan\n", "f.csv:2: column 3"),
        ("objectives", "seed,a,b\n1.5,900,2\n", "f.csv:2: seed must be a whole number"),
        ("objectives", "seed,a,length\n1,2,900\n", "the scenario needs 2"),
        ("objectives", "0,1\n900,2\n", "f.csv:1: this could be a route or the numbers"),
        ("genes", "1,2,3\n", "f.csv:1: 3 columns"),
        ("genes", "seed,x1,y1,z1,x2,y2,z2,x3,y3,z3\n1,1,2,3,4,5,6,7,8,9\n", "scenario needs 6"),
    ],
)
def test_bad_imports_are_refused_before_any_run(tmp_path, kind, text, message):
    (tmp_path / "f.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        study({"theirs": {kind: tmp_path / "f.csv"}, "ours": "nsga2"}, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_example(tmp_path, capsys):
    example = runpy.run_path(str(Path(__file__).parents[2] / "examples/quiet_routes.py"))
    example["main"](tmp_path)
    assert "weighted_climbers" in capsys.readouterr().out
    lengths = np.genfromtxt(tmp_path / "fronts.csv", delimiter=",", names=True)["objective1"]
    assert 1800 * 2**0.5 <= lengths.min() < lengths.max() <= example["RANGE"]
    assert any("noise" in figure.read_text() for figure in (tmp_path / "figures").iterdir())
