"""pymavlink and MAVSDK, two independent readers, load the missions that the program exports."""

import csv
import json
import math
import os
import socket
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw import MissionRaw
from pymavlink import mavwp  # type: ignore[import-untyped]

from pathfront import Scenario, plan

START = (46.004, 8.004)
GOAL = (46.016, 8.016)
GROUND = 500


def pathfront(folder: Path, arguments: str) -> None:
    program = Path(os.environ["PATHFRONT_PROGRAM"]).resolve()
    subprocess.run([program, *arguments.split()], cwd=folder, check=True)


@pytest.fixture(scope="module")
def planned(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A folder with a plan round a hill, on a map in degrees."""
    folder = tmp_path_factory.mktemp("mission")
    lines = ["ncols 41", "nrows 41", "xllcenter 8", "yllcenter 46", "cellsize 0.0005"]
    for row in range(41):
        distances = (math.hypot(row - 20, column - 20) for column in range(41))
        lines.append(" ".join(str(GROUND + max(0, 150 - 20 * away)) for away in distances))
    (folder / "hill.asc").write_text("\n".join(lines) + "\n")
    (folder / "hill.prj").write_text(
        'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],'
        'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]'
    )
    ends = f"--from {START[0]},{START[1]},60 --to {GOAL[0]},{GOAL[1]},70"
    pathfront(folder, f"plan --dem hill.asc {ends} --clearance 40 --evaluations 20000")
    return folder


@pytest.mark.parametrize(("name", "frame", "zero"), [("sea", 0, 0), ("home", 3, GROUND)])
def test_loads_the_waypoints(planned: Path, name: str, frame: int, zero: int) -> None:
    pathfront(planned, f"export out --route knee --frame {name} --output route.waypoints")
    loader = mavwp.MAVWPLoader()
    loader.load(str(planned / "route.waypoints"))
    home, take_off, *waypoints = (loader.wp(index) for index in range(loader.count()))

    assert (home.x, home.y, home.z) == pytest.approx((*START, GROUND), abs=1e-7)
    assert take_off.command == 22
    assert {(item.command, item.frame) for item in waypoints} == {(16, frame)}
    assert all(math.isnan(item.param4) for item in waypoints)
    positions = [(item.x, item.y, item.z + zero) for item in waypoints]
    assert positions[0] == pytest.approx((*START, GROUND + 60), abs=1e-7)
    assert positions[-1] == pytest.approx((*GOAL, GROUND + 70), abs=1e-7)

    items = json.loads((planned / "out/mission.plan").read_text())["mission"]["items"]
    for position, item in zip(positions, items[1:], strict=True):
        assert position == pytest.approx(item["params"][4:], abs=1e-7)
    pathfront(planned, "verify route.waypoints --dem hill.asc --clearance 40")


@pytest.fixture(scope="module")
def mavsdk_importer():
    """MAVSDK imports only for a vehicle, so a second MAVSDK plays one on the loopback interface."""
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    with (
        Mavsdk(Configuration.create_with_component_type(ComponentType.GROUND_STATION)) as station,
        Mavsdk(Configuration.create_with_component_type(ComponentType.AUTOPILOT)) as vehicle,
    ):
        station.add_any_connection(f"udpin://127.0.0.1:{port}")
        vehicle.add_any_connection(f"udpout://127.0.0.1:{port}")
        importer = MissionRaw(station.first_autopilot(30.0))
        yield importer
        importer.destroy()


@pytest.mark.parametrize("name", ["px4.plan", "px4.waypoints"])
def test_mavsdk_imports_the_mission(planned: Path, mavsdk_importer, name: str) -> None:
    pathfront(planned, f"export out --route shortest --autopilot px4 --output {name}")
    if name.endswith(".plan"):
        items = mavsdk_importer.import_qgroundcontrol_mission(str(planned / name)).mission_items
    else:  # It keeps the home row.
        items = mavsdk_importer.import_mission_planner_mission(str(planned / name)).mission_items[
            1:
        ]
    take_off, *waypoints = items

    assert take_off.command == 22
    assert {item.command for item in waypoints} == {16}
    assert all(math.isnan(item.param4) for item in waypoints)
    positions = [(item.x / 1e7, item.y / 1e7, item.z) for item in waypoints]
    assert positions[0] == pytest.approx((*START, GROUND + 60), abs=1e-6)
    assert positions[-1] == pytest.approx((*GOAL, GROUND + 70), abs=1e-6)


@pytest.fixture(scope="module")
def delivery(planned: Path) -> Path:
    """The same folder, with a round trip that holds, lands on the way and passes a zone."""
    corners = [[8.008, 46.001], [8.009, 46.001], [8.009, 46.002], [8.008, 46.002], [8.008, 46.001]]
    (planned / "zone.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [corners]}))
    pathfront(
        planned,
        f"plan --dem hill.asc --from {START[0]},{START[1]},60 --via 46.004,8.012,60,hold=20"
        " --via 46.007,8.016,60,land,hold=45 --return --land --no-fly zone.geojson"
        " --evaluations 3000 --out delivery",
    )
    return planned


def assert_delivers(items, frame: int, *, px4: bool = False) -> None:
    commands = [(item.command, item.frame) for item in items if item.command != 16]
    take_off, speed, land = (22, frame), (178, 2), (21, frame)
    again = [] if px4 else [take_off]  # PX4 rejects a second one, and takes off by itself.
    assert commands == [take_off, speed, land, (93, 2), *again, speed, land]
    assert [item.param1 for item in items if item.command in (16, 93) and item.param1] == [20, 45]
    assert {(item.param1, item.param2) for item in items if item.command == 178} == {(1, 10)}


@pytest.mark.parametrize(("name", "frame"), [("sea", 0), ("terrain", 10)])
def test_pymavlink_loads_a_delivery(delivery: Path, name: str, frame: int) -> None:
    pathfront(delivery, f"export delivery --frame {name} --output delivery.waypoints")
    loader = mavwp.MAVWPLoader()
    loader.load(str(delivery / "delivery.waypoints"))
    _, *items = (loader.wp(index) for index in range(loader.count()))

    assert_delivers(items, frame)
    ground = GROUND if name == "sea" else 0
    assert (items[-1].x, items[-1].y, items[-1].z) == pytest.approx((*START, ground), abs=1e-7)


def test_mavsdk_imports_a_delivery_with_its_fence(delivery: Path, mavsdk_importer) -> None:
    pathfront(delivery, "export delivery --autopilot px4 --output delivery.plan")
    imported = mavsdk_importer.import_qgroundcontrol_mission(str(delivery / "delivery.plan"))

    assert_delivers(imported.mission_items, 0, px4=True)
    fence = imported.geofence_items
    assert [(item.command, item.param1) for item in fence] == [(5002, 4)] * 4
    corners = sorted((round(item.x / 1e4), round(item.y / 1e4)) for item in fence)
    assert corners == [(46001, 8008), (46001, 8009), (46002, 8008), (46002, 8009)]


def test_writes_dji_and_litchi_files_from_python(planned: Path) -> None:
    scenario = Scenario.between(
        planned / "hill.asc", (*START, 60), (46.004, 8.012, 70), max_height=120
    )
    found = plan(scenario, evaluations=500)
    assert found.export(planned / "dji.kmz", frame="home", drone="m350", fence=False).passed
    with zipfile.ZipFile(planned / "dji.kmz") as archive:
        assert archive.namelist() == ["wpmz/template.kml", "wpmz/waylines.wpml"]
        waylines = ElementTree.fromstring(archive.read("wpmz/waylines.wpml"))
    dji = {"": "http://www.dji.com/wpmz/1.0.2"}
    assert waylines.findtext(".//droneEnumValue", namespaces=dji) == "89"
    heights = [float(height.text or "") for height in waylines.iterfind(".//executeHeight", dji)]
    assert (heights[0], heights[-1]) == (60, 70)

    with pytest.warns(UserWarning, match="Straight Lines"):
        found.export(planned / "litchi.csv", format="litchi")
    rows = list(csv.DictReader((planned / "litchi.csv").read_text().splitlines()))
    assert [float(row["altitude(m)"]) for row in rows] == heights
    assert {(len(row), row["altitudemode"], row["speed(m/s)"]) for row in rows} == {(46, "0", "10")}
