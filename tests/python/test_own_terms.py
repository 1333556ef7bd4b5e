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

    assert len(plain.with_objective("noise", broken).draw(3)) == 3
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


def flat_raster(file, side, value):
    """Covers 8 to 8.2 degrees east and 46 to 46.2 north."""
    header = f"ncols {side}\nnrows {side}\nxllcorner 8\nyllcorner 46\ncellsize {0.2 / side}\n"
    file.write_text(header + f"{value} " * side**2)
    file.with_suffix(".prj").write_text(
        'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
        'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]'
    )
    return file


def test_a_cost_raster_is_an_objective_of_a_mission(tmp_path):
    dem = flat_raster(tmp_path / "map.asc", 20, 0)
    people = flat_raster(tmp_path / "Bevölkerung 2020.asc", 2, 7)
    mission = Scenario.between(dem, (46.04, 8.04), (46.16, 8.16), cost=people)
    assert mission.objectives == ("length", "terrain_risk", "bevölkerung_2020")
    genes = mission.draw(1)
    over_ground = length(mission.trace(genes[0])[None, :, :2])
    np.testing.assert_allclose(mission.evaluate(genes).objectives[:, 2], 7 * over_ground, rtol=1e-5)


def test_a_callback_is_not_lost_when_a_mission_leaves_the_corridor(tmp_path):
    dem = flat_raster(tmp_path / "map.asc", 200, 0)
    narrow = Scenario.between(
        dem, (46.02, 8.02), (46.03, 8.03), overrides={"terrain.corridor": 300}
    )
    mission = tmp_path / "far.csv"
    mission.write_text("lat,lon,alt\n46.18,8.18,100\n46.18,8.19,100\n")
    assert pathfront.verify(mission, narrow).passed
    assert "'low'" in pathfront.verify(mission, narrow.with_constraint("low", top)).unjudged[0]
