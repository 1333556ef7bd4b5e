"""Objectives and constraints that are Python functions, and rasters as costs."""

import os
import signal
import subprocess

import numpy as np
import pytest

import pathfront
from pathfront import InputError, Scenario


def top(paths):
    return paths[:, :, 2].max(axis=1)


def length(paths):
    return np.linalg.norm(np.diff(paths, axis=1), axis=2).sum(axis=1)


@pytest.fixture(scope="module")
def plain():
    return Scenario.from_heights(
        np.zeros((21, 21)),
        "46.004, 8.004, 60",
        "46.016, 8.016, 60",
        extent=(8, 46, 8.02, 46.02),
        crs="EPSG:4326",
        overrides={"path.points": 3, "algorithm.population": 20, "algorithm.evaluations": 400},
    )


@pytest.mark.parametrize("backend", ["cpu", "reference"])
def test_callbacks_add_columns_to_the_scores(plain, backend):
    own = plain.with_objective("top", top).with_constraint("range", lambda p: length(p) - 3000)
    assert own.objectives == (*plain.objectives, "top")
    assert own.limits == (*plain.limits, "range")
    genes = plain.draw(30)
    paths = np.array([plain.trace(one) for one in genes])
    scores = own.evaluate(genes, backend=backend)
    np.testing.assert_allclose(scores.objectives[:, 2], top(paths), rtol=1e-6)
    np.testing.assert_array_equal(scores.failures[:, -1], length(paths) > 3000)
    assert 0 < scores.failures[:, -1].sum() < 30
    assert plain.evaluate(genes, backend=backend).objectives.shape == (30, 2)


def test_a_plan_holds_its_callbacks_and_exports_without_them(plain, tmp_path):
    own = plain.with_objective("top", top).with_constraint("low", lambda p: top(p) - 90)
    plan = pathfront.plan(own)
    front = plan.fronts[0]
    tops = top(np.array([own.trace(one) for one in front.genes]))
    np.testing.assert_allclose(front.objectives[:, 2], tops)
    assert 80 < tops.max() <= 90
    assert plan.export(tmp_path / "live.plan").passed
    assert "'low'" in pathfront.verify(tmp_path / "live.plan", own).unjudged[0]
    plan.save(tmp_path / "out")
    command = [os.environ["PATHFRONT_PROGRAM"], "export", "out", "--output", "saved.plan"]
    subprocess.run(command, cwd=tmp_path, check=True)


def test_an_exception_reaches_the_caller_with_the_name(plain):
    def broken(paths):
        raise KeyError("decibels")

    with pytest.raises(KeyError, match="decibels") as raised:
        pathfront.plan(plain.with_objective("noise", broken))
    assert raised.value.__notes__ == ["raised in the objective 'noise'"]
    assert raised.traceback[-1].name == "broken"


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda p: top(p) * np.nan, "got NaN"),
        (lambda p: top(p) * np.inf, "got inf"),
        (lambda p: 1.0, r"got shape \(\)"),
        (lambda p: p[:, :, 2], r"got shape \(20, 5\)"),
        (lambda p: None, "got None"),
        (lambda p: ["x"] * len(p), "array of numbers"),
    ],
)
def test_unusable_values_are_refused_by_name(plain, function, message):
    with pytest.raises(InputError, match=f"the objective 'noise' .*{message}"):
        pathfront.plan(plain.with_objective("noise", function), algorithm="nsga2")


def test_ctrl_c_in_a_callback_keeps_the_routes(plain):
    calls = []

    def interrupted(paths):
        calls.append(1)
        if len(calls) == 10:
            signal.raise_signal(signal.SIGINT)
        return top(paths)

    with pytest.raises(pathfront.Interrupted) as raised:
        pathfront.plan(plain.with_objective("top", interrupted), evaluations=10**9)
    assert len(raised.value.plan.fronts[0].objectives) > 0


def test_a_cost_raster_is_an_objective_of_a_mission(tmp_path):
    wgs84 = (
        'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
        'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]'
    )
    for name, side, value in (("map", 20, 0), ("people", 2, 7)):
        header = f"ncols {side}\nnrows {side}\nxllcorner 8\nyllcorner 46\ncellsize {0.02 / side}\n"
        (tmp_path / f"{name}.asc").write_text(header + f"{value} " * side**2)
        (tmp_path / f"{name}.prj").write_text(wgs84)
    mission = Scenario.between(
        tmp_path / "map.asc", (46.004, 8.004), (46.016, 8.016), cost=tmp_path / "people.asc"
    )
    assert mission.objectives == ("length", "terrain_risk", "people")
    genes = mission.draw(1)
    over_ground = length(mission.trace(genes[0])[None, :, :2])
    np.testing.assert_allclose(mission.evaluate(genes).objectives[:, 2], 7 * over_ground, rtol=1e-5)
