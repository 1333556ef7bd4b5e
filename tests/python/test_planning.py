"""Planning, saving, exporting and verifying from Python."""

import json
import os
import signal
import subprocess
import threading
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import pathfront
from pathfront import InputError, Scenario

START, GOAL = "46.004, 8.004, 60", "46.016, 8.016, 70"


def run_program(*arguments: object) -> None:
    subprocess.run([os.environ["PATHFRONT_PROGRAM"], *map(str, arguments)], check=True)


@pytest.fixture(scope="module")
def urban() -> Scenario:
    return Scenario.load("aawa-urban")


@pytest.fixture(scope="module")
def round_a_hill() -> pathfront.Plan:
    y, x = np.mgrid[-20:21, -20:21]
    scenario = Scenario.from_heights(
        500 + np.maximum(0, 150 - 20 * np.hypot(x, y)),
        START,
        GOAL,
        extent=(8, 46, 8.02, 46.02),
        crs="EPSG:4326",
        overrides={"limits.clearance": 40},
    )
    return pathfront.plan(scenario, evaluations=20_000)


def test_plans_as_the_command_does(urban: Scenario, tmp_path: Path) -> None:
    run_program("plan", "aawa-urban", "--seed", 7, "--routes", 9, "--out", tmp_path)
    expected = json.loads((tmp_path / "result.json").read_text())["flights"][0]
    (front,) = pathfront.plan(urban, seed=7, routes=9).fronts
    assert front.genes.tolist() == [route["genes"] for route in expected["routes"]]
    assert front.knee == expected["knee"]
    assert [front.shortest, front.safest] == front.objectives.argmin(axis=0).tolist()
    assert front.greatest_height.tolist() == [r["greatest_height"] for r in expected["routes"]]
    np.testing.assert_allclose(
        urban.trace(front.genes[0]), expected["routes"][0]["path"], atol=1e-2
    )
    scores = urban.evaluate(front.genes, backend="reference")
    np.testing.assert_allclose(scores.objectives, front.objectives, rtol=1e-9)


def test_progress_runs_to_the_end(urban: Scenario) -> None:
    seen: list[pathfront.Progress] = []
    plan = pathfront.plan(urban, evaluations=10_000, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[0].evaluations < 1000
    assert seen[-1] == (1, plan.evaluations, 1) == (1, 10_000, 1)


def test_an_error_in_the_callback_reaches_the_caller(urban: Scenario) -> None:
    with pytest.raises(ZeroDivisionError):
        pathfront.plan(urban, progress=lambda now: now.share / 0)


def test_an_interruption_keeps_the_routes(urban: Scenario, tmp_path: Path) -> None:
    def press_ctrl_c(now: pathfront.Progress) -> None:
        if now.evaluations >= 10_000:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(pathfront.Interrupted) as caught:
        pathfront.plan(urban, algorithm="nsga2", evaluations=10**7, progress=press_ctrl_c)
    assert caught.value.plan is not None
    assert caught.value.plan.evaluations == 10_000
    caught.value.plan.save(tmp_path)
    assert json.loads((tmp_path / "result.json").read_text())["outcome"] == "interrupted"


def test_ctrl_c_works_without_a_callback(urban: Scenario) -> None:
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(pathfront.Interrupted):
        pathfront.plan(urban, time_limit=60)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "nsga"}, "nsga2"),
        ({"population": -5}, "population must be a whole number .* got '-5'"),
        ({"evaluations": 10**30}, "evaluations must be a whole number"),
        ({"time_limit": float("nan")}, "time_limit must be a number above 0"),
        ({"seed": None}, "seed must be a whole number"),
    ],
)
def test_bad_options(urban: Scenario, options: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message):
        pathfront.plan(urban, **options)


@pytest.mark.parametrize("device", [5000, [2, 0], "all"])
def test_any_devices_may_be_named_for_the_cpu(urban: Scenario, device: Any) -> None:
    plan = pathfront.plan(urban, backend="cpu", device=device, evaluations=10_000)
    assert plan.backend == "cpu"


def test_a_device_may_be_named_only_once(urban: Scenario) -> None:
    with pytest.raises(InputError, match="device names device 1 twice"):
        pathfront.plan(urban, device=(1, 1))


def test_no_route() -> None:
    heights = np.zeros((5, 7))
    heights[:, 3] = 900
    walled = Scenario.from_heights(
        heights, (0, 0, 50), (600, 0, 50), cell_size=100, overrides={"limits.ceiling": 200}
    )
    with pytest.raises(pathfront.NoRouteError, match="no pass below 200 m"):
        pathfront.plan(walled, evaluations=500)


def test_a_fleet_has_a_front_for_each_flight() -> None:
    plan = pathfront.plan(Scenario.load("tskac-1"), evaluations=20_000)
    assert len(plan.fronts) == len(plan.fleet) == 3


def test_exports_and_verifies(round_a_hill: pathfront.Plan, tmp_path: Path) -> None:
    mission = tmp_path / "route.plan"
    written = round_a_hill.export(mission, route="shortest")
    assert written.passed
    assert written.least_clearance > 40
    assert written.length > 1620  # The straight line: 1334 m north and 929 m east.
    assert pathfront.verify(mission, round_a_hill.scenario)
    with pytest.raises(InputError, match="xyz"):
        round_a_hill.export(tmp_path / "route.xyz")


def test_a_result_from_an_array_stands_alone(round_a_hill: pathfront.Plan, tmp_path: Path) -> None:
    files = round_a_hill.save(tmp_path / "out")
    assert sorted(files) == sorted((tmp_path / "out").iterdir())
    mission = tmp_path / "route.waypoints"
    run_program("export", tmp_path / "out", "--route", "knee", "--output", mission)

    (dem,) = (file for file in files if file.suffix == ".tif")
    place = {"terrain.extent": (8, 46, 8.02, 46.02), "terrain.crs": "EPSG:4326"}
    assert pathfront.verify(mission, dem=dem, overrides=place, clearance=40)
    stricter = pathfront.verify(mission, dem=dem, overrides=place, clearance=75)  # The goal: 70.
    assert not stricter
    assert "clearance" in stricter.breaches[0]

    again = Scenario.between(dem, (46.004, 8.004, 60), GOAL, overrides=place, clearance=40)
    front = round_a_hill.fronts[0]
    scores = again.evaluate(front.genes, backend="reference")
    np.testing.assert_allclose(scores.objectives, front.objectives, rtol=1e-6)


def test_limits_are_never_ignored(urban: Scenario) -> None:
    with pytest.raises(TypeError, match="'clearence'"):
        Scenario.between("map.tif", START, GOAL, clearence=40)  # type: ignore[call-arg]
    with pytest.raises(InputError, match="has its own map and limits"):
        pathfront.verify("route.plan", urban, clearance=40)


def test_an_unsafe_route_is_not_exported(tmp_path: Path) -> None:
    """The ridge lies between the samples of the shortest route."""
    heights = np.zeros((3, 101))
    heights[:, 50] = 900
    overrides = {"path.points": 1, "limits.clearance": 10, "limits.altitude": [20, 80]}
    scenario = Scenario.from_heights(
        heights, (0, 10, 50), (1000, 10, 50), cell_size=10, model="aawa", overrides=overrides
    )
    plan = pathfront.plan(scenario, evaluations=400)
    assert not plan.fronts[0].verified.any()
    with pytest.raises(pathfront.UnsafeRouteError):
        plan.export(tmp_path / "route.csv")
    assert not list(tmp_path.iterdir())
    with pytest.warns(UserWarning):
        assert not plan.export(tmp_path / "route.csv", force=True)


def test_a_round_trip_with_a_landing() -> None:
    dem = Path(__file__).parents[1] / "cases" / "jump" / "map.tif"
    home = (47.005, 8.005)
    scenario = Scenario.between(
        dem, home, via=["47.01,8.01,land,hold=5s"], returns=True, land=True, ceiling=510
    )
    front = pathfront.plan(scenario, evaluations=1000, routes=3).fronts[0]
    assert front.verified.all()
    path = scenario.trace(front.genes[0])
    assert np.array_equal(path[0], path[-1])
    assert scenario.evaluate(front.genes).objectives == pytest.approx(front.objectives, 1e-3)

    searched = []

    def random_search(engine):
        searched.append(len(engine.lower))
        return engine.draw(engine.left)

    pathfront.plan(scenario, algorithm=random_search, evaluations=100, routes=3)
    assert len(searched) == 2
    assert sum(searched) + 3 == scenario.genes
    with pytest.raises(InputError, match="needs a goal, or else via and returns=True"):
        Scenario.between(dem, home, via=[(47.01, 8.01)])
