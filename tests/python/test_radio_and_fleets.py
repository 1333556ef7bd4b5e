import numpy as np
import pytest

import pathfront

SMALL = {"path.points": 6, "limits.max_height": 110}


@pytest.fixture
def plain(tmp_path):
    """A plain near 47 N, 8 E, with a wall of 40 m along 8.01 E."""
    heights = np.zeros((21, 21))
    heights[:, 10] = 40
    dem = tmp_path / "plain.asc"
    header = "ncols 21\nnrows 21\nxllcenter 8\nyllcenter 47\ncellsize 0.001"
    np.savetxt(dem, heights, header=header, comments="")
    return dem


def test_a_route_planned_for_a_station_is_in_its_sight(plain, tmp_path):
    station, overrides = (47.01, 8.002, 5), {"terrain.crs": "EPSG:4326"}
    scenario = pathfront.Scenario.between(
        plain, (47.01, 8.002), (47.01, 8.018, 90), radio=station, overrides=overrides | SMALL
    )
    plan = pathfront.plan(scenario, population=20, evaluations=100, routes=2)
    mission = tmp_path / "mission.plan"
    plan.export(mission, route="shortest")

    assert pathfront.verify(mission, dem=plain, overrides=overrides, radio=[station])
    behind = pathfront.verify(mission, dem=plain, overrides=overrides, radio="47.01,8.012,2")
    assert any("radio" in line and "higher" in line for line in behind.breaches)
    with pytest.raises(pathfront.InputError, match="antenna's height"):
        pathfront.verify(mission, dem=plain, overrides=overrides, radio=(47.01, 8.002))


def test_flights_from_one_base_have_launch_delays(plain, tmp_path):
    flights = "".join(
        f'[[flight]]\nstart = "47.01,8.004"\ngoal = "{latitude},8.004"\n'
        for latitude in (47.005, 47.015)
    )
    file = tmp_path / "fleet.toml"
    file.write_text(f'model = "route"\n[limits]\nseparation = 20\n{flights}')
    scenario = pathfront.Scenario.load(
        file, dem=plain, overrides={"terrain.crs": "EPSG:4326"} | SMALL
    )
    plan = pathfront.plan(scenario, population=20, evaluations=100, routes=2)
    # 24.5 m at 2.5 m/s, and 5.5 s.
    assert plan.launch_delays == (0, 16)
