"""Whole missions of planes and VTOLs."""

import json

import numpy as np
import pytest

import pathfront
from pathfront import InputError, Scenario


def test_a_plane_lands_on_the_given_heading_and_only_as_a_plane(tmp_path):
    scenario = Scenario.from_heights(
        np.full((31, 31), 100),
        "46.010, 8.02",
        "46.030, 8.02",
        extent=(8, 46, 8.04, 46.04),
        crs="EPSG:4326",
        overrides={"path.points": 8, "algorithm.population": 20, "algorithm.evaluations": 200}
        | {"vehicle.kind": "plane", "limits.max_height": 120}
        | {"flight.land": True, "flight.landing_heading": 90},
    )
    plan = pathfront.plan(scenario, routes=2)
    assert plan.fronts[0].landing_heading == 90

    file = tmp_path / "mission.plan"
    assert plan.export(file, autopilot="px4").passed
    mission = json.loads(file.read_text())["mission"]
    assert mission["vehicleType"] == 1
    take_off, *_, final, landing = (item["params"] for item in mission["items"])
    assert take_off[0] == 10
    assert landing[4:] == pytest.approx([46.03, 8.02, 100])
    assert final[4] == pytest.approx(46.03, abs=1e-5)  # Due west of the landing.
    assert final[5] < 8.02
    with pytest.raises(InputError, match="plan it again with --vehicle vtol"):
        plan.export(file, vehicle="vtol")
