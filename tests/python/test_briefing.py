"""The briefing of a mission that was planned, verified or repaired, in a browser."""

import json
import subprocess
from pathlib import Path
from typing import Any

import pytest
from browser import HOSTILE, PROGRAM, needs_browser, printed_pages, run_in_page, write_report

import pathfront

pytestmark = needs_browser

READ = """
const pairs = (selector) => Object.fromEntries(all(`${selector} dt`).map(
    (name) => [name.textContent, name.nextSibling.textContent]));
const read = () => ({
  verdict: texts('#verdict')[0],
  passes: all('#verdict.good').length > 0,
  summary: texts('#summary')[0],
  figures: pairs('#briefing-figures'),
  facts: pairs('#briefing-facts'),
  rows: all('#waypoints tbody tr').map((row) => [...row.cells].map((cell) => cell.textContent)),
  lists: Object.fromEntries(all('.findings > :is(ol, ul)').map(
      (list) => [list.className, [...list.children].map((item) => item.textContent)])),
  marks: ['briefing-map', 'briefing-profile', 'former-profile'].map(
      (id) => texts(`#${id} .violation text`).map(Number)),
});
"""
TAKE_OFF, WAYPOINT, LAND = 22, 16, 21


def briefing(report: Path) -> Any:
    return run_in_page(report, READ + "return read();")


def run(*arguments: Any) -> subprocess.CompletedProcess[str]:
    command = [PROGRAM, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120)


@pytest.fixture
def dem(tmp_path: Path) -> Path:
    """A plain at 100 m about 60.015 N, with a wall of 200 m from north to south at 10.0305 E.

    A thousandth of a degree is 55.8 m to the east and 111.4 m to the north.
    """
    file = tmp_path / "wall.asc"
    row = " ".join("200" if column == 30 else "100" for column in range(60))
    file.write_text(
        "ncols 60\nnrows 30\nxllcorner 10\nyllcorner 60\ncellsize 0.001\n" + f"{row}\n" * 30
    )
    file.with_suffix(".prj").write_text(
        'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
        'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]'
    )
    return file


def write_mission(file: Path, *items: tuple[int, float, float, float]) -> Path:
    """Each item is a command, a latitude, a longitude and metres above home."""
    lines = ["QGC WPL 110", "0\t1\t0\t16\t0\t0\t0\t0\t60.015\t10.01\t100\t1"]
    for number, (command, *place) in enumerate(items, 1):
        lines.append("\t".join(map(str, [number, 0, 3, command, 0, 0, 0, 0, *place, 1])))
    file.write_text("\n".join(lines) + "\n")
    return file


@pytest.fixture
def through_the_wall(tmp_path: Path) -> Path:
    return write_mission(
        tmp_path / "given.waypoints",
        (TAKE_OFF, 60.015, 10.01, 50),
        (WAYPOINT, 60.015, 10.02, 50),
        (WAYPOINT, 60.015, 10.04, 50),
        (LAND, 60.015, 10.04, 0),
    )


def test_a_plan_is_briefed_as_exported_whatever_is_picked_below(
    tmp_path: Path, dem: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    vehicle = tmp_path / "quad.toml"
    vehicle.write_text("mass = 2\ncruise_power = 300\nhover_power = 350\nbattery = 200\n")
    conditions = ["--dem", str(dem), "--vehicle", str(vehicle), "--wind", "270,4"]
    conditions += ["--max-height", "250", "--radio", "60.02,10.0305,600"]
    report = write_report(
        tmp_path / "out",
        *["plan", *conditions, "--from", "60.015,10.01", "--via", "60.015,10.045,land"],
        *["--return", "--land", "--evaluations", "400"],
    )
    seen = run_in_page(
        report,
        READ
        + """
        const first = read();
        const fold = all('#choices')[0];
        const folded = !fold.open;
        fold.open = true;
        fold.dispatchEvent(new Event('toggle'));
        const picked = () => all('#map [data-picked]')[0].dataset.picked;
        const knee = picked();
        click(all('#routes tbody tr[aria-selected=false]')[0]);
        const sizes = all('#choices .frame > :is(svg, canvas)').map((node) => node.clientWidth);
        return {...first, folded, repicked: picked() !== knee, after: read(), sizes};
        """,
        webgl=True,
    )
    mission = report.with_name("mission.plan")
    verdict = json.loads(run("verify", mission, *conditions, "--json").stdout)
    assert seen["passes"]
    assert "2023-11-14" in seen["summary"]
    minutes, seconds = divmod(round(verdict["time"]), 60)
    assert seen["figures"] == {
        "flight time": f"{minutes} min {seconds:02} s",
        "energy left": f"{verdict['energy_left']:.1f} Wh ({int(verdict['energy_left'] / 2)}%)",
        "distance flown": f"{verdict['length']:,.0f} m",
        "least clearance": f"{verdict['least_clearance']:.1f} m",
        "greatest height": f"{verdict['greatest_height']:.1f} m",
        "energy used": f"{verdict['energy']:.1f} Wh",
    }
    items = enumerate(json.loads(mission.read_text())["mission"]["items"], 1)
    moves = [(i, item) for i, item in items if item["command"] in (TAKE_OFF, WAYPOINT, LAND)]
    assert [int(row[0]) for row in seen["rows"]] == [number for number, _ in moves]
    for row, (_, item) in zip(seen["rows"], moves, strict=True):
        assert [float(cell) for cell in row[2:4]] == pytest.approx(item["params"][4:6], abs=1e-6)
        assert float(row[4]) == pytest.approx(item["params"][6], abs=0.051)
        assert row[5] and row[6]
    assert [row[5] for row in seen["rows"] if row[1] == "land"] == ["0.0", "0.0"]
    for name, words in {
        "vehicle": "quad.toml",
        "wind": "from 270° true at 4.0 m/s",
        "max height": "250 m above ground",
        "radio": "60.020000, 10.030500 (600.0 m up)",
        "battery": "200 Wh, with a reserve of 20%",
        "source": "wall.asc",
        "system": "WGS 84",
        "height datum": "not stated",
    }.items():
        assert words in seen["facts"][name]
    assert seen["folded"] and seen["repicked"]
    assert seen["after"] == {key: seen[key] for key in seen["after"]}
    assert len(seen["sizes"]) >= 7 and min(seen["sizes"]) > 200


def test_a_route_that_cannot_be_exported_has_no_figures(tmp_path: Path, dem: Path) -> None:
    scenario = tmp_path / "sampled.toml"
    scenario.write_text(
        f"""format = 1
        model = "aawa"
        terrain = {{ file = "{dem.name}" }}
        flight = [{{ start = [300, 1500, 150], goal = [3000, 1500, 150] }}]
        path = {{ points = 2, samples = 6 }}
        limits = {{ clearance = 30, max_turn = 90, max_climb = 45, altitude = [130, 170] }}
        algorithm = {{ name = "nsga2", population = 20, evaluations = 200 }}"""
    )
    seen = briefing(write_report(tmp_path / "out", "plan", str(scenario)))
    assert not seen["passes"]
    assert "cannot be exported" in seen["verdict"]
    assert "is not verified" in seen["lists"]["refusal"][0]
    assert (seen["figures"], seen["rows"]) == ({}, [])


def test_each_flight_of_a_fleet_has_its_own_briefing(tmp_path: Path) -> None:
    scenario = tmp_path / "fleet.toml"
    scenario.write_text(
        f"""format = 1
        model = "route"
        terrain = {{ kind = "flat", size = [1000, 1000], cell_size = 20 }}
        flight = [{{ start = [100, 200, 50], goal = [900, 200, 50] }},
                  {{ start = [100, 800, 50], goal = [400, 800, 50] }}]
        limits = {{ separation = 40, separation_time = 10 }}
        constraint = [{{ name = {json.dumps(HOSTILE)}, terms = {{ length = 2 }}, max = 5000 }}]
        algorithm = {{ evaluations = 200 }}"""
    )
    first, second = run_in_page(
        write_report(tmp_path / "out", "plan", str(scenario)),
        READ + "const first = read(); click(all('#briefing-flights button')[1]);"
        "return [first, read()];",
    )
    for seen, goal, length in [(first, [900, 200], 800), (second, [400, 800], 300)]:
        assert seen["passes"]
        assert [float(cell) for cell in seen["rows"][-1][2:4]] == goal
        assert length <= float(seen["figures"]["distance flown"][:-2]) < 1.2 * length
        assert seen["facts"]["separation"].startswith("40 m or 10 s")
        assert seen["facts"][HOSTILE] == "2 × length at most 5000"  # noqa: RUF001


def test_verify_marks_a_violation_where_it_is(dem: Path, through_the_wall: Path) -> None:
    report = dem.with_name("verified.html")
    on_map = ["--dem", dem, "--crs", "EPSG:4326+5773"]
    done = run("verify", through_the_wall, *on_map, "--json", "--report", report)
    assert done.returncode == 3
    seen = run_in_page(
        report,
        READ
        + """
        const across = (id) => all(`#${id} .waypoint, #${id} .violation circle[r="3"]`).map(
            (node) => node.cx.baseVal.value);
        return {...read(), across: [across('briefing-map'), across('briefing-profile')]};
        """,
    )
    assert (seen["verdict"], seen["passes"]) == ("FAILED: 1 violation", False)
    assert seen["lists"]["violations"] == [json.loads(done.stdout)["violations"][0]["message"]]
    assert seen["marks"] == [[1], [1], []]
    assert seen["figures"]["least clearance"] == "-50.0 m"
    assert seen["facts"]["height datum"] == "EGM96 geoid"
    assert [row[1:2] + row[4:] for row in seen["rows"]] == [
        ["take off", "50.0", "50.0", "0"],
        ["waypoint", "50.0", "50.0", "558"],
        ["waypoint · violation 1", "50.0", "50.0", "1673"],
        ["land", "0.0", "0.0", "1673"],
    ]
    for *waypoints, mark in seen["across"]:  # The wall is 0.0205 degrees along, of 0.03.
        west, east = min(waypoints), max(waypoints)
        assert (mark - west) / (east - west) == pytest.approx(0.0205 / 0.03, abs=0.005)


@pytest.mark.parametrize("drawn", [0, 2])
def test_what_cannot_be_judged_is_named_and_never_passes(dem: Path, drawn: int) -> None:
    before = [(TAKE_OFF, 60.015, 10.01, 50), (WAYPOINT, 60.015, 10.02, 50)][:drawn]
    after = [(WAYPOINT, 60.02, 10.02, 50), (WAYPOINT, 60.02, 10.01, 50)][:drawn]
    mission = write_mission(
        dem.with_name("<img id=injected>.waypoints"),
        *[*before, (999, 0, 0, 0), *after, (WAYPOINT, 61, 10, 50)],
    )
    report = dem.with_name("verified.html")
    assert not pathfront.verify(mission, dem=dem, ceiling=400, report=report)
    seen = briefing(report)
    assert seen["verdict"].startswith("NOT VERIFIED") and not seen["passes"]
    assert seen["lists"]["unjudged"] == [
        f"item {drawn + 1}: command 999",
        f"item {2 * drawn + 2}: off the map",
    ]
    unjudged = [int(row[0]) for row in seen["rows"] if "NOT JUDGED" in row[1]]
    assert unjudged == [drawn + 1, 2 * drawn + 2]


def test_repair_shows_both_tracks_and_the_changes(dem: Path, through_the_wall: Path) -> None:
    report, output = dem.with_name("repaired.html"), dem.with_name("new.waypoints")
    done = pathfront.repair(
        through_the_wall, dem=dem, max_height=250, output=output, evaluations=200, report=report
    )
    seen = run_in_page(report, READ + "return {...read(), old: all('.former').length};")
    assert seen["verdict"].startswith("REPAIRED") and seen["passes"]
    assert seen["lists"]["mended"] == done.before.breaches
    assert seen["lists"]["changes"] == [change.message for change in done.changes]
    assert (seen["marks"], seen["old"]) == ([[1], [], [1]], 1)
    assert len(seen["rows"]) == len(output.read_text().splitlines()) - 2
    added = [int(row[0]) for row in seen["rows"] if "added" in row[1]]
    assert added == [point["item"] for point in done.changes[0].waypoints]


def test_a_repair_that_fails_says_so(dem: Path, through_the_wall: Path) -> None:
    report, output = dem.with_name("repaired.html"), dem.with_name("new.waypoints")
    done = run(
        *["repair", through_the_wall, "--dem", dem, "--ceiling", 180, "--evaluations", 200],
        *["--output", output, "--report", report],
    )
    assert done.returncode == 3 and not output.exists()
    seen = briefing(report)
    assert (seen["verdict"], seen["passes"]) == ("NOT REPAIRED", False)
    assert seen["lists"]["unmended"]
    assert seen["marks"] == [[1], [1], []]


def test_a_report_loses_no_file(dem: Path, through_the_wall: Path) -> None:
    link = dem.with_name("link.html")
    link.symlink_to(through_the_wall)
    output = dem.with_name("new.waypoints")
    inputs = {file: file.read_bytes() for file in (through_the_wall, dem)}
    for report in [through_the_wall, link, dem, dem.parent / "no" / ".." / dem.name]:
        assert run("verify", through_the_wall, "--dem", dem, "--report", report).returncode == 2
    with pytest.raises(pathfront.InputError, match="would overwrite the mission"):
        pathfront.repair(through_the_wall, dem=dem, output=output, report=output)
    assert inputs == {file: file.read_bytes() for file in inputs}
    assert not output.exists()

    own = dem.with_name("own.html")
    own.write_text("my notes")
    with pytest.warns(UserWarning, match="own"):
        pathfront.verify(through_the_wall, dem=dem, report=own)
    assert "my notes" in [file.read_text() for file in dem.parent.glob("own*")]
    assert own.read_text().startswith("<!DOCTYPE html>")


def test_a_hundred_waypoints_print_on_three_pages(dem: Path) -> None:
    lawn = [
        (WAYPOINT, 60.005 + i // 2 * 4e-4, 10.01 + (i + 1) // 2 % 2 / 100, 50) for i in range(98)
    ]
    mission = write_mission(
        dem.with_name("survey.waypoints"),
        *[(TAKE_OFF, 60.015, 10.01, 50), *lawn, (LAND, 60.015, 10.01, 0)],
    )
    report = dem.with_name("survey.html")
    assert pathfront.verify(mission, dem=dem, report=report)
    assert printed_pages(report) in (2, 3)
    on_screen, on_paper, afterwards = run_in_page(
        report,
        """
        const width = () => all('#briefing-profile .axis')[0].getBBox().width;
        return ['resize', 'beforeprint', 'afterprint'].map(
            (name) => dispatchEvent(new Event(name)) && width());
        """,
    )
    assert on_paper < 690 < on_screen == afterwards
