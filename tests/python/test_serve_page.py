"""The page of `pathfront serve`, as an operator uses it. The map is a plain with one hill."""

import json
import re
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from browser import CHROMIUM, HOSTILE, needs_browser
from served import BUDGET, run_program, serving, write_hill, write_map

pytest.importorskip("playwright")

from planning_page import PlanningPage, numbers_in
from playwright.sync_api import expect, sync_playwright

pytestmark = needs_browser

WEST, EAST, NORTH, HILL = (46.004, 8.003), (46.004, 8.017), (46.016, 8.012), (46.01, 8.01)
SQUARE = [(46.002, 8.009), (46.002, 8.011), (46.006, 8.011), (46.006, 8.009)]  # On the way east.
ENDS = {"from": "46.004, 8.003", "to": "46.016, 8.017"}  # The hill is between them.
TWO_PIXELS = 2e-4  # Degrees.

THROUGH_THE_HILL = "lat,lon,alt\n46.01,8.002,560\n46.01,8.018,560\n"


def near(place):
    return pytest.approx(place, abs=TWO_PIXELS)


def zone_file(file, corners, name="square"):
    ring = [[longitude, latitude] for latitude, longitude in [*corners, corners[0]]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    file.write_text(
        json.dumps({"type": "Feature", "properties": {"name": name}, "geometry": shape})
    )
    return file


@pytest.fixture(scope="module")
def dem(tmp_path_factory):
    return write_hill(tmp_path_factory.mktemp("map"))


@pytest.fixture(scope="module")
def server(dem):
    with serving("--dem", dem, *BUDGET) as started:
        yield started


@pytest.fixture(scope="module")
def chromium():
    flags = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture
def tab(chromium):
    with chromium.new_context(viewport={"width": 1280, "height": 800}) as context:
        yield context.new_page()


@pytest.fixture
def page(tab, server, tmp_path):
    opened = PlanningPage(tab, server.link, tmp_path)
    yield opened
    assert opened.faults == []
    assert opened("#injected").count() == 0
    assert not re.search(r'="[^"]*(NaN|Infinity)', opened("main").inner_html())


@pytest.fixture
def verify(dem, tmp_path):
    return lambda file, *flags: run_program(tmp_path, "verify", file, "--dem", dem, *flags)


def waypoints_of(file):
    """Latitude, longitude and altitude along a GeoJSON file's line."""
    features = json.loads(file.read_text())["features"]
    line = next(one["geometry"] for one in features if one["geometry"]["type"] == "LineString")
    return [(latitude, longitude, z) for longitude, latitude, z in line["coordinates"]]


def test_click_drag_draw_and_download(page, verify, tmp_path):
    expect(page("#map .leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
    *place, height = page.readout_at(*page.centre_of("#map"))
    assert (place, height) == (near(HILL), pytest.approx(650, abs=8))
    # Five cells north of the top, the cone is 100 m lower.
    assert page.readout_at(*page.pixel_of((46.0125, 8.01)))[2] == pytest.approx(550, abs=4)

    expect(page("#hint")).to_contain_text("start")
    page.click_at(WEST, NORTH)
    page.wait_for()
    assert (page.value("from"), page.value("to")) == (near(WEST), near(NORTH))

    before = page("#map [data-picked]").get_attribute("d")
    page.pick_up("Goal", EAST)
    expect(page("#map [data-picked]")).not_to_have_attribute("d", before)  # Before the drop.
    page.mouse.up()
    page.wait_for()
    assert page.value("to") == near(EAST)
    page("#roles >> text=shortest").click()
    straight = shutil.move(page.download("#download"), tmp_path / "straight.plan")

    page("#draw-polygon").click()
    page.click_at(*SQUARE, SQUARE[0])
    page.enter(clearance="45")
    page.wait_for()
    expect(page("#roles >> text=shortest")).to_have_attribute("aria-pressed", "true")
    limits = ["--no-fly", zone_file(tmp_path / "zone.json", shrunk(SQUARE)), "--clearance", 45]
    assert "inside" in verify(straight, *limits).stdout
    formats = page("#format option").count()
    assert formats >= 7
    for index in range(formats):
        page("#format").select_option(index=index)
        checked = verify(page.download("#download"), *limits)
        assert checked.returncode == 0, checked.stdout + checked.stderr
    assert "Zone 1" in page.download("#briefing").read_text()

    page("#zones-0-remove").click()
    expect(page("#map .zone")).to_have_count(0)
    page.keyboard.press("Control+z")
    expect(page("#map .zone")).to_have_count(1)


def shrunk(corners):
    """By what a click may be off."""
    middle = [sum(axis) / len(corners) for axis in zip(*corners, strict=True)]
    return [
        [at + (TWO_PIXELS if at < mid else -TWO_PIXELS) for at, mid in zip(c, middle, strict=True)]
        for c in corners
    ]


def test_a_whole_mission_survives_a_reload_and_plan_repeats_it(page, tmp_path):
    page.click_at(WEST, NORTH, EAST)
    page("#via-0-land").check()
    page("#return").check()
    page("#land").check()
    page("#vehicle-section summary").click()
    page.enter(via__0__hold="2min", to__hold="15", speed="20kt", wind_from="270", wind_speed="3")
    page("#draw-circle").click()
    page.click_at((46.016, 8.004), (46.016, 8.006))
    page.enter(zones__0__radius="300ft")
    page.drop(zone_file(tmp_path / "site.geojson", SQUARE), "zones")
    expect(page("#map .zone")).to_have_count(2)
    page.wait_for()
    page("#roles >> text=safest").click()
    picked, figures = page.picked(), page("#figures").inner_text()

    page.page.reload()
    page.wait_for()
    assert (page.picked(), page("#figures").inner_text()) == (picked, figures)
    assert page.value("via-0") == near(EAST)
    expect(page("#map .zone")).to_have_count(2)
    mission = page.download("#download")
    items = json.loads(mission.read_text())["mission"]["items"]
    commands = [item["command"] for item in items]
    assert (commands.count(22), commands.count(21)) == (2, 2)  # Take-offs and landings.
    assert {120, 15} <= {item["params"][0] for item in items}

    shutil.unpack_archive(page.download("#scenario"), tmp_path / "saved")
    export = ["export", "out", "--route", picked, "--output", "again.plan"]
    for command in (["plan", "scenario.toml"], export):
        done = run_program(tmp_path / "saved", *command)
        assert done.returncode == 0, done.stderr
    assert json.loads((tmp_path / "saved/again.plan").read_text())["mission"]["items"] == items


def test_a_late_answer_never_replaces_a_newer_one(page):
    page.enter(**ENDS)
    page.wait_for()
    held = []
    page.page.route("**/api/plan", lambda route: held.append(route), times=1)
    with page.page.expect_request("**/api/plan"):
        page.enter(clearance="31")
    expect(page("#status")).to_have_text("Planning…")
    expect(page("#download")).to_be_disabled()
    expect(page("#briefing")).to_be_disabled()
    expect(page("#route-marks")).to_have_css("filter", "grayscale(1)")
    late = held[0].fetch()

    page.enter(clearance="80")
    page.wait_for()
    with page.page.expect_request_finished(lambda request: request == held[0].request):
        held[0].fulfill(response=late)
    page("#format").select_option("geojson")
    assert waypoints_of(page.download("#download"))[0][2] >= 580
    expect(page("#profile-legend")).to_contain_text("at least 80 m")


def test_bad_input_shows_the_commands_message_beside_its_field(page, dem, tmp_path):
    page.enter(**ENDS)
    page("#vehicle-section summary").click()
    flags = {"--from": ENDS["from"], "--to": ENDS["to"]}
    for field, text in [("clearance", "-5"), ("speed", "fast"), ("to", "47, 9"), ("from", "hut")]:
        given = [word for pair in (flags | {f"--{field}": text}).items() for word in pair]
        printed = run_program(tmp_path, "plan", "--dem", dem, *given).stderr
        page.enter(**{field: text})
        page.wait_for("refused")
        expect(page(".message:visible")).to_have_id(f"{field}-message")
        assert printed.strip() == "pathfront: " + page(".message:visible").text_content()
        expect(page(f"#{field}")).to_have_attribute("aria-invalid", "true")
        expect(page("#download")).to_be_disabled()
        expect(page("#map [data-picked]")).to_have_count(0)
        page.enter(**{field: ENDS.get(field, "")})

    # An empty stop is not sent, and a goal from which the flight returns is sent as a stop.
    page("#add-stop").click()
    page("#return").check()
    page.enter(to__hold="long")
    page.wait_for("refused")
    expect(page(".message:visible")).to_have_id("to-message")


def test_a_typed_position_moves_its_pin_and_a_drag_keeps_its_height(page):
    page.enter(**{"from": "46 00 14.4 N 8 00 10.8 E, 200ft"})
    start = page("#map [aria-label=Start]")
    expect(start).to_be_visible()
    assert page.centre_of("#map [aria-label=Start]") == pytest.approx(page.pixel_of(WEST), abs=2)
    page.pick_up("Start", EAST)
    page.mouse.up()
    assert page.value("from") == near(EAST)
    assert page.value("from-height") == pytest.approx([60.96])


def test_a_dropped_mission_is_checked_and_repaired(page, verify, tmp_path):
    mission = tmp_path / "theirs.csv"
    mission.write_text(THROUGH_THE_HILL)
    page.drop(mission, "mission")
    expect(page("#status")).to_contain_text("fails")
    violations = json.loads(verify(mission, "--json").stdout)["violations"]
    expect(page(".violations li")).to_have_text([one["message"] for one in violations])
    expect(page("#map .violation")).to_have_count(len(violations))
    expect(page("#profile .violation")).to_have_count(len(violations))

    page("#repair").click()
    expect(page("#status")).to_contain_text("Repaired")
    expect(page("#findings .mended li")).to_have_count(len(violations))
    expect(page("#map .violation:not(.mended)")).to_have_count(0)
    assert verify(page.download("#download-repaired")).returncode == 0
    page.enter(clearance="35")
    expect(page("#download-repaired")).to_be_hidden()

    mission.write_text("no mission")
    page.choose_file("#choose-mission", mission)
    expect(page("#mission-message")).to_contain_text("theirs.csv")
    page.wait_for("empty")


def test_hostile_names_stay_text(page, tmp_path):
    markup = "<img id=injected src=x>"
    page.choose_file("#choose-zones", zone_file(tmp_path / f"{markup}.json", SQUARE, HOSTILE))
    expect(page("#map .zone title")).to_contain_text(HOSTILE[:20])
    expect(page("#zones .file")).to_contain_text("img id=injected")
    page("#draw-circle").click()
    page.click_at(NORTH, (46.016, 8.014))
    page.enter(zones__0=markup, to=markup, **{"from": ENDS["from"]})
    page.wait_for("refused")
    expect(page("#to-message")).to_contain_text(markup)
    page.enter(to="46.016, 8.012")
    page.wait_for("refused")
    expect(page("#to-message")).to_contain_text(markup)  # The goal is in that zone.
    page(f"#map [aria-label='Centre of {markup}']").hover(force=True)
    assert page("img").count() == 0


def test_the_keyboard_alone_is_enough(page, verify):
    def move_map(key, steps):
        for _ in range(steps):
            page.keyboard.press(key)
            expect(page("#map .leaflet-pan-anim")).to_have_count(0)

    page.tab_to("#from")
    page.keyboard.type(ENDS["from"])
    page.tab_to("#map")
    move_map("ArrowUp", 3)
    page.keyboard.press("Enter")
    latitude, longitude = page.value("to")
    assert latitude > HILL[0] + 0.003
    assert longitude == near(HILL[1])
    page.tab_to("#map [aria-label=Goal]")
    page.keyboard.press("Shift+ArrowRight")
    assert page.value("to")[0] == near(latitude)
    assert page.value("to")[1] > longitude + 0.001

    page.tab_to("#draw-circle", "Shift+Tab")
    page.keyboard.press("Enter")
    move_map("ArrowLeft", 2)
    page.keyboard.press("Enter")
    move_map("ArrowLeft", 1)
    page.keyboard.press("Enter")
    expect(page("#map .zone")).to_have_count(1)

    page.wait_for()
    page.tab_to("#roles button:first-child")
    page.keyboard.press("Enter")
    assert page.picked() == 0
    page.keyboard.press("ArrowRight")
    assert page.picked() == 1
    page.tab_to("#download", "Shift+Tab")
    file = page.download(None)
    assert file.name == "route-1.plan"
    assert verify(file).returncode == 0


def test_a_radio_station_is_placed_by_a_click(page):
    page.enter(**ENDS, max_height="60")
    page("#radio-section summary").click()
    page("#add-station").click()
    page.click_at((46.003, 8.002))
    page.wait_for("refused")  # The hill hides the goal.
    assert page.value("radio-0") == near((46.003, 8.002))
    page.pick_up("Station 1", HILL)
    page.mouse.up()
    assert page.value("radio-0") == near(HILL)
    page.enter(radio__0__height="30")
    page.wait_for()


def test_stops_are_reordered_and_removed(page):
    page.click_at(WEST, EAST, (46.002, 8.013), (46.002, 8.007))
    assert page.value("via-0") == near((46.002, 8.007))  # It is nearer to the start.
    page("#via-0-later").click()
    assert page.value("via-0") == near((46.002, 8.013))
    page("#map [aria-label='Stop 1']").click()
    page.keyboard.press("Delete")
    assert page.value("via-0") == near((46.002, 8.007))
    page("#clear").click()
    page.wait_for("empty")
    expect(page("#map .handle")).to_have_count(0)
    page("#undo").click()
    page.wait_for()
    expect(page("#map .handle")).to_have_count(3)


def test_a_vehicle_file_brings_its_battery(page, tmp_path):
    page.enter(**ENDS)
    page("#vehicle-section summary").click()
    vehicle = tmp_path / "quad.toml"
    vehicle.write_text("mass = 2.4\ncruise_power = 310\nbatery = 130\n")
    page.choose_file("#choose-vehicle", vehicle)
    expect(page("#vehicle_file-message")).to_contain_text("batery")
    vehicle.write_text("mass = 2.4\ncruise_power = 310\nbattery = 130\n")
    page.choose_file("#choose-vehicle", vehicle)
    expect(page("#figures")).to_contain_text("energy left")
    expect(page(".message:visible")).to_have_count(0)


def test_a_planes_distance_includes_its_climb_out_and_approach(tab, tmp_path):
    dem = write_map(tmp_path / "plain.bil", np.full((41, 41), 200), cell=0.002)
    with serving("--dem", dem, *BUDGET) as server:
        page = PlanningPage(tab, server.link, tmp_path)
        page("#vehicle-section summary").click()
        page("#vehicle").select_option("plane")
        page("#land").check()
        page.enter(**{"from": "46.01, 8.04", "to": "46.07, 8.04"})
        page.wait_for()
    page("#roles >> text=shortest").click()
    flown = page("#figures div:has-text('distance flown') dd").inner_text()
    # A degree of latitude is 111.15 km here.
    assert numbers_in(flown.replace(",", "")) == pytest.approx([0.06 * 111_150], rel=0.02)


def test_a_map_may_cross_180_degrees(tab, tmp_path):
    dem = write_map(tmp_path / "pacific.bil", np.full((41, 41), 200), west=179.99)
    with serving("--dem", dem, *BUDGET) as server:
        page = PlanningPage(tab, server.link, tmp_path)
        expect(page("#map .leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
        x, y = page.centre_of("#map")
        for side in (-100, 100):
            assert page.readout_at(x + side, y)[2] == 200
            page.mouse.click(x + side, y)
        page.wait_for()
    assert page.value("from")[1] > 179.99
    assert page.value("to")[1] < -179.99
    route = page("#map [data-picked]").bounding_box()
    assert (route["x"], route["width"]) == pytest.approx((x - 100, 200), abs=15)


def test_a_basemap_is_off_until_it_is_ticked(tab, dem, tmp_path):
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append((self.path, self.headers["Referer"]))
            self.send_response(200)
            self.send_header("Content-Type", "image/svg+xml")
            self.end_headers()
            self.wfile.write(b'<svg xmlns="http://www.w3.org/2000/svg"/>')

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as tiles:
        threading.Thread(target=tiles.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{tiles.server_port}/{{z}}/{{x}}/{{y}}.png"
        with serving("--dem", dem, "--basemap", address, "--basemap-credit", HOSTILE) as server:
            page = PlanningPage(tab, server.link, tmp_path)
            expect(page("#map .leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
            assert asked == []
            with tab.expect_response(re.compile(r"/\d+/\d+/\d+\.png$")):
                page("#basemap").check()
            expect(page(".credit")).to_have_text(HOSTILE)
        tiles.shutdown()
    assert asked
    assert server.root not in str(asked)
    assert page.faults == []
