"""`pathfront serve` gives what the other commands give."""

import json
import shutil
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from served import (
    BUDGET,
    WORK,
    needs_program,
    run_program,
    save_download,
    serving,
    write_hill,
    write_map,
)

pytestmark = needs_program

QUAD = 'kind = "multicopter"\nairspeed = 12\nmass = 2.4\ncruise_power = 310\nbattery = 130\n'
MAST = {
    "type": "Feature",
    "properties": {"name": "mast", "radius": 60},
    "geometry": {"type": "Point", "coordinates": [8.014, 46.008]},
}
FIELD = {"name": "field", "ring": [[46.011, 8.003], [46.011, 8.007], [46.014, 8.007]]}
# 60 m above the plain, and so through the hill.
THROUGH_THE_HILL = (
    "QGC WPL 110\n0 1 0 16 0 0 0 0 46.004 8.004 500 1\n1 0 3 22 0 0 0 0 46.004 8.004 60 1\n"
    "2 0 3 16 0 0 0 0 46.016 8.016 60 1\n"
)


@pytest.fixture(scope="module")
def hill(tmp_path_factory):
    return write_hill(tmp_path_factory.mktemp("serve"))


@pytest.fixture(scope="module")
def server(hill):
    with serving("--dem", hill, "--port", 0, *BUDGET) as running:
        yield running


@pytest.fixture(scope="module")
def planned(server):
    return server.post("plan", WORK)


def fronts(answer, folder):
    """The objectives of the page's routes, and of those in a result."""
    result = json.loads((folder / "out/result.json").read_text())
    return [
        [route["objectives"] for route in document["flights"][0]["routes"]]
        for document in (answer["report"], result)
    ]


def test_the_routes_are_those_of_plan(planned, hill, tmp_path):
    run_program(
        tmp_path, "plan", "--dem", hill, "--from", WORK["from"], "--to", WORK["to"], *BUDGET
    )
    served, saved = fronts(planned, tmp_path)
    assert served == saved
    assert planned["places"]["to"] == [46.016, 8.016, 70]


def test_every_format_is_what_export_writes(server, planned, hill, tmp_path):
    run_program(
        tmp_path, "plan", "--dem", hill, "--from", WORK["from"], "--to", WORK["to"], *BUDGET
    )
    formats = json.loads(server.request("api/setup").body)["formats"]
    assert len(formats) == 7
    for name in (entry["name"] for entry in formats):
        answer = server.post("export", {"id": planned["id"], "route": "safest", "format": name})
        file = save_download(answer, tmp_path)
        own = f"own{file.suffix}"
        run = run_program(
            tmp_path, "export", "out", "--route", "safest", "--format", name, "--output", own
        )
        assert run.stdout.startswith(answer["summary"])
        assert file.read_bytes() == (tmp_path / own).read_bytes()


def test_the_briefing_is_a_report(server, planned, tmp_path):
    page = save_download(server.post("briefing", {"id": planned["id"]}), tmp_path).read_text()
    assert "Routes over hill.bil" in page
    assert server.root not in page


def test_a_saved_scenario_repeats_the_plan_once_the_server_has_gone(hill, tmp_path):
    with serving("--dem", hill, "--nodata", 480, *BUDGET) as server:
        ids = [server.upload("zones", "drawn.geojson", json.dumps(MAST))["id"]]
        work = WORK | {
            "via": ["46.015,8.010,60,hold=5s"],
            "land": True,
            "max_height": "900ft",
            "vehicle_file": server.upload("vehicle", "scenario.toml", QUAD)["id"],
            "speed": "20kt",
            "wind": "270,3",
            "no_fly": ids,
            "zones": [FIELD, {"center": [46.005, 8.008], "radius": "50", "height": "100ft"}],
        }
        answer = server.post("plan", work)
        archive = save_download(server.post("scenario", work), tmp_path)
    assert len(answer["report"]["obstacles"]) == 3
    zipfile.ZipFile(archive).extractall(tmp_path / "unpacked")
    assert "nodata = 480" in (tmp_path / "unpacked/scenario.toml").read_text()
    run_program(tmp_path, "plan", "unpacked/scenario.toml").check_returncode()
    served, saved = fronts(answer, tmp_path)
    assert served == saved


def test_work_without_files_is_saved_as_one(server, planned, tmp_path):
    run_program(tmp_path, "plan", save_download(server.post("scenario", WORK), tmp_path))
    served, saved = fronts(planned, tmp_path)
    assert served == saved


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("from", "the hut"),
        ("from", "47,8"),
        ("to", "46.016,8.016,5"),
        ("clearance", "-3"),
        ("max_height", "high"),
        ("max_climb", "100"),
        ("vehicle", "airship"),
        ("autopilot", "none of them"),
        ("speed", "fast"),
        ("speed", "0"),
        ("wind", "270,-4"),
        ("via", ["46.008,8.004", "46.012,8.004,hold=long"]),
        ("radio", ["46.01,8.01,10", "46.01,9,10"]),
    ],
)
def test_bad_input_gets_the_commands_message_and_its_field(server, hill, tmp_path, field, text):
    error = server.post("plan", WORK | {field: text}, 400)
    flags = [
        f"--{key.replace('_', '-')}={item}"
        for key, value in (WORK | {field: text}).items()
        for item in (value if isinstance(value, list) else [value])
    ]
    printed = run_program(tmp_path, "plan", "--dem", hill, *flags).stderr
    assert printed == f"pathfront: {error['error']}\n"
    assert (error["field"], error.get("index")) == (field, 1 if isinstance(text, list) else None)


@pytest.mark.parametrize(
    "zone",
    [
        {"ring": [[46, 8], [46, 8.1]]},
        {"ring": [[46, 8], [46, 8.1], "46,8"]},
        {"center": [96, 8], "radius": "5"},
        {"center": [46, 8], "radius": "-5"},
        FIELD | {"height": "tall"},
        7,
    ],
)
def test_a_bad_drawn_zone_is_named(server, zone):
    error = server.post("plan", WORK | {"zones": [FIELD, zone]}, 400)
    assert (error["field"], error["index"]) == ("zones", 1)


@pytest.mark.parametrize(
    ("kind", "field"), [("zones", "no_fly"), ("vehicle", "vehicle_file"), ("mission", "mission")]
)
def test_a_bad_upload_is_called_by_its_own_name(server, kind, field):
    error = server.upload(kind, "notes.txt", "buy milk", 400)
    assert error["field"] == field
    assert error["error"].startswith("notes.txt")


def test_uploaded_zones_can_be_drawn_again_after_a_reload(server):
    preview = server.upload("zones", "mast.geojson", json.dumps(MAST))
    assert np.mean(preview["outlines"][0]["rings"][0], axis=0) == pytest.approx(
        [46.008, 8.014], abs=5e-5
    )
    assert json.loads(server.request(f"api/upload?id={preview['id']}").body) == preview


def test_typed_places_are_read(server):
    places = server.post("places", {"from": "46 00 36 N 8 00 18 E", "via": ["?", "46,8,land"]})
    assert places["from"] == pytest.approx([46.01, 8.005])
    assert (places["to"], places["via"]) == (None, [None, [46, 8]])
    assert server.post("places", {"zones": [{"radius": "100ft"}, FIELD]})["radii"] == [
        pytest.approx(30.48),
        None,
    ]


def test_a_mission_gets_the_verdict_of_verify(server, hill, tmp_path):
    (tmp_path / "low.waypoints").write_text(THROUGH_THE_HILL)
    mission = server.upload("mission", "low.waypoints", THROUGH_THE_HILL)["id"]
    answer = server.post("verify", {"mission": mission, "clearance": "40"})
    flags = ["--dem", hill, "--clearance", 40, "--json"]
    assert answer["verdict"] == json.loads(
        run_program(tmp_path, "verify", "low.waypoints", *flags).stdout
    )
    assert answer["verdict"]["least_clearance"] == pytest.approx(-90, abs=1)
    page = save_download(server.post("briefing", {"id": answer["id"]}), tmp_path).read_text()
    assert "low.waypoints" in page
    assert "/low.waypoints" not in page


def test_a_repaired_mission_passes_verify(server, hill, tmp_path):
    mission = server.upload("mission", "low.waypoints", THROUGH_THE_HILL)["id"]
    file = save_download(server.post("repair", {"mission": mission, "clearance": "40"}), tmp_path)
    assert file.name == "low-repaired.waypoints"
    run_program(tmp_path, "verify", file, "--dem", hill, "--clearance", 40).check_returncode()
    assert server.post("repair", {"mission": mission, "ceiling": "510"})["file"] is None


def test_a_new_request_cancels_the_old(hill):
    with ThreadPoolExecutor() as pool, serving("--dem", hill, "--evaluations", "1e12") as server:
        old = pool.submit(server.post, "plan", WORK, 409)
        while not old.done():  # One that arrives before the long plan cancels nothing.
            time.sleep(0.05)
            server.request("api/plan", b"{}")
        assert "cancelled" in old.result()["error"]


def test_what_is_not_kept_is_gone(server):
    server.post("export", {"id": 999, "format": "plan"}, 410)
    assert server.post("plan", WORK | {"no_fly": ["abc"]}, 410)["field"] == "no_fly"


def slope(latitudes, longitudes):
    return 300 + 2000 * (latitudes - 46) + 5000 * (longitudes - 8)


def write_slope(file, side, west=8, cell=0.0005):
    rows, columns = np.indices((side, side)) * cell
    return write_map(file, slope(46 + rows, west + columns), west, cell)


def test_tiles_have_the_planners_unit_and_voids(tmp_path):
    heights = np.full((41, 41), 1000.0)
    heights[18:23, 18:23] = -1000
    file = write_map(tmp_path / "feet.bil", heights)
    with serving("--dem", file, "--height-unit", "ft") as server:
        setup = json.loads(server.request("api/setup").body)
        latitudes, longitudes, tile = server.tile(46.01, 8.01, 13)
        assert server.request("tiles/13/0/0").status == 204
        for address in ["13/8192/0", "25/0/0", "1/-1/0", "1/0.5/0", "1/0"]:
            assert server.request(f"tiles/{address}").status == 404
    assert np.array(setup["bounds"]) == pytest.approx(np.array([[46, 8], [46.02, 8.02]]))
    assert setup["warnings"] == []
    away = np.maximum(abs(latitudes - 46.01), abs(longitudes - 8.01))
    assert np.array_equal(np.isnan(tile), (away < 0.0015) | (away > 0.01))
    assert tile[~np.isnan(tile)] == pytest.approx(304.8)


def test_a_folder_of_large_tiles_is_one_map_at_every_zoom(tmp_path):
    side, cell = 1701, 0.0001  # Together, more than is kept at full size.
    for name, west in [("west", 8), ("east", 8 + side * cell)]:
        write_slope(tmp_path / f"{name}.bil", side, west, cell)
    with serving("--dem", tmp_path) as server:
        for zoom, tolerance in [(3, 1.5), (9, 1.5), (13, 1.5), (16, 0.01), (24, 0.01)]:
            latitudes, longitudes, tile = server.tile(46.1025, 8.17, zoom)
            inside = (abs(latitudes - 46.085) < 0.085) & (abs(longitudes - 8.17005) < 0.17005)
            assert np.array_equal(np.isnan(tile), ~inside)
            assert tile[inside] == pytest.approx(
                slope(latitudes, longitudes)[inside], abs=tolerance
            )


def test_a_map_that_cannot_be_served_is_refused(hill, tmp_path):
    shutil.copy(hill, tmp_path / "headless.bil")
    for flags, message in [
        ([], "--dem is required"),
        (["--dem", "headless.bil"], "headless.bil: "),
        (["--dem", hill, "--cell-size", 30], "no known place on the Earth"),
        (["--dem", hill, "--height-unit", "ell"], '--height-unit "ell"'),
    ]:
        run = run_program(tmp_path, "serve", "--no-browser", *flags)
        assert (run.returncode, run.stdout) == (2, "")
        assert message in run.stderr
