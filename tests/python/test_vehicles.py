"""Vehicle files, speeds and wind."""

import pickle

import numpy as np
import pytest

import pathfront
from pathfront import InputError, Scenario, UnsafeRouteError

# 0.012 degrees of latitude at 46 north.
DISTANCE = 0.012 * 111_152
QUAD = "mass = 3.6\ncruise_power = 360\nhover_power = 720\nbattery = 60\n"


def northwards(**overrides):
    return Scenario.from_heights(
        np.full((21, 21), 100),
        "46.004, 8.01, 60",
        "46.016, 8.01, 60",
        extent=(8, 46, 8.02, 46.02),
        crs="EPSG:4326",
        overrides={"path.points": 3, "algorithm.population": 20, "algorithm.evaluations": 400}
        | {"limits.max_height": 100}
        | overrides,
    )


def test_routes_have_a_time_even_without_a_vehicle():
    plan = pathfront.plan(northwards())
    front = plan.fronts[0]
    assert front.time[front.shortest] == pytest.approx(24 + DISTANCE / 10, abs=0.05)
    assert front.energy is None
    assert "time" in plan._repr_html_()


def test_export_and_verify_take_other_conditions(tmp_path):
    quad = tmp_path / "quad.toml"
    quad.write_text(QUAD)
    scenario = northwards()
    plan = pathfront.plan(scenario)
    mission = tmp_path / "mission.plan"

    exported = plan.export(mission, route="shortest", vehicle=quad, wind=(180, "18km/h"))
    assert exported.time == pytest.approx(24 + DISTANCE / 15, abs=0.1)
    lift = 3.6 * 9.80665 * 60 / 0.5 / 3600
    assert exported.energy_left == pytest.approx(60 - 4.8 - lift - DISTANCE / 150, abs=0.02)

    against = pathfront.verify(mission, scenario, vehicle=quad, wind="0,9")
    assert not against
    assert "needs a battery of" in against.breaches[0]
    with pytest.raises(UnsafeRouteError, match="needs a battery of"):
        plan.export(mission, vehicle=quad, wind=(0, 8))
    with pytest.raises(InputError, match="FROM_DEGREES"):
        plan.export(mission, wind=270)


def test_a_pickled_plan_keeps_its_vehicle(tmp_path):
    quad = tmp_path / "quad.toml"
    quad.write_text(QUAD)
    plan = pathfront.plan(northwards(**{"vehicle.file": quad}))
    assert plan.scenario.objectives[0] == "energy"
    stored = pickle.dumps(plan)
    quad.unlink()
    verdict = pickle.loads(stored).export(tmp_path / "mission.plan", route=0)
    assert verdict.energy_left == pytest.approx(plan.fronts[0].energy_left[0], abs=0.05)
