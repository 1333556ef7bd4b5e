"""A plan's report, in a browser."""

import json
from pathlib import Path
from typing import Any

import pytest
from browser import HOSTILE, needs_browser, run_in_page, write_report

pytestmark = needs_browser

# Which route each view says that it shows.
SHOWN = """
const shown = () => ({
  ...Object.fromEntries(all('[data-picked]').map(
      (node) => [node.closest('[id]').id, node.dataset.picked])),
  table: all('tr[aria-selected=true]').map((row) => row.dataset.id).join(),
});
"""


def everywhere(route: str, *more_views: str) -> dict[str, str]:
    return dict.fromkeys(["map", "front", "profile", "table", *more_views], route)


def result_beside(report: Path) -> Any:
    return json.loads(report.with_name("result.json").read_text(encoding="utf-8"))


def test_picking_a_route_shows_it_in_every_view(tmp_path: Path) -> None:
    report = write_report(tmp_path, "plan", "aawa-mountains", "--set", "terrain.cell_size=4000")
    flight = result_beside(report)["flights"][0]
    last = len(flight["routes"]) - 1
    seen = run_in_page(
        report,
        SHOWN
        + """
        const picture = () => all('#scene canvas')[0].toDataURL();
        const seen = {first: shown()};
        click(all('#routes tbody tr').at(-1));
        const before = picture();
        seen.row = shown();
        click(all('#front circle[data-id="1/0"]')[0]);
        seen.point = shown();
        seen.redrawn = picture() !== before;
        dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowRight'}));
        seen.key = shown();
        seen.verified = texts('#routes tbody td:last-child').map((text) => text.includes('yes'));
        return seen;
        """,
        webgl=True,
    )
    assert seen["first"] == everywhere(f"1/{flight['knee']}", "scene")
    assert seen["row"] == everywhere(f"1/{last}", "scene")
    assert seen["point"] == everywhere("1/0", "scene")
    assert seen["key"] == everywhere("1/1", "scene")
    assert seen["redrawn"]
    assert seen["verified"] == [route["verified"] for route in flight["routes"]]


def test_a_fleet_warns_of_routes_that_were_not_chosen(tmp_path: Path) -> None:
    report = write_report(tmp_path, "plan", "tskac-1")
    chosen = result_beside(report)["fleet"]
    seen = run_in_page(
        report,
        SHOWN
        + """
        click(all('#flights button')[2]);
        const seen = {third: shown(), before: texts('#caution')[0]};
        click(all('#routes tbody tr[aria-selected=false]')[0]);
        return {...seen, after: texts('#caution')[0], scene: texts('#scene')[0]};
        """,
    )
    assert seen["third"] == everywhere(f"3/{chosen[2]}")
    assert "against each other" not in seen["before"]
    assert "against each other" in seen["after"]
    assert "needs WebGL" in seen["scene"]


def test_four_objectives_with_hostile_names_stay_text(tmp_path: Path) -> None:
    terms = ["length", "total_climb", "bending", "ground_threat"]
    names = [HOSTILE + term for term in terms]
    objectives = "".join(
        f"[[objective]]\nname = {json.dumps(HOSTILE + term)}\nterms = {{ {term} = 1 }}\n"
        for term in terms
    )
    scenario = tmp_path / "hostile.toml"
    scenario.write_text(
        f"""format = 1
        title = {json.dumps(HOSTILE)}
        model = "aawa"
        terrain = {{ kind = "flat", size = [1000, 1000], cell_size = 20 }}
        flight = [{{ start = [100, 500, 50], goal = [900, 500, 50] }}]
        zone = [{{ shape = "sphere", center = [500, 500, 50], radius = 80 }}]
        path = {{ points = 2, samples = 21 }}
        limits = {{ clearance = 30, max_turn = 45, max_climb = 45, altitude = [0, 400] }}
        algorithm = {{ name = "nsga2", population = 40, evaluations = 2000 }}
        {objectives}""",
        encoding="utf-8",
    )
    report = write_report(tmp_path, "plan", str(scenario))
    seen = run_in_page(
        report,
        """return {
          title: texts('h1'),
          columns: texts('#routes th'),
          choices: texts('#front-controls select:first-child option'),
          lines: all('#front path[data-id]').length,
        };""",
    )
    assert seen["title"] == [HOSTILE]
    assert seen["columns"][1:5] == names
    assert seen["choices"] == names
    assert seen["lines"] == len(result_beside(report)["flights"][0]["routes"])


def square(west: float, south: float, side: float) -> list[list[float]]:
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    return [[west + i * side, south + j * side] for i, j in corners]


def test_a_mission_shows_its_places_voids_polygons_and_limits(tmp_path: Path) -> None:
    # At 60 degrees north, these cells are about 56 m wide and 111 m deep.
    rows = [
        [-9999 if row < 5 and column < 5 else 100 + row for column in range(60)]
        for row in range(30)
    ]
    dem = tmp_path / "slope.asc"
    dem.write_text(
        "ncols 60\nnrows 30\nxllcorner 10\nyllcorner 60\ncellsize 0.001\nnodata_value -9999\n"
        + "".join(" ".join(map(str, row)) + "\n" for row in rows)
    )
    dem.with_suffix(".prj").write_text(
        'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
        'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]'
    )
    name = "</script><img id=injected>"
    rings = [square(10.027, 60.012, 0.006), square(10.029, 60.014, 0.002)]
    geometry = {"type": "Polygon", "coordinates": rings}
    zones = tmp_path / "zones.geojson"
    zones.write_text(
        json.dumps({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
    )
    report = write_report(
        tmp_path,
        *["plan", "--dem", str(dem), "--no-fly", str(zones)],
        *["--from", "60.015,10.005,70", "--to", "60.015,10.055,70"],
        *["--clearance", "40", "--max-height", "120", "--ceiling", "220"],
    )
    seen = run_in_page(
        report,
        """
        const [zone, bar] = ['#briefing-map .zone', '#briefing-map .scale-bar'].map(
            (selector) => all(selector)[0].getBoundingClientRect());
        return {
          text: texts('#summary, #briefing-map-legend, #briefing-profile-legend').join(' '),
          zone: texts('#briefing-map .zone title')[0],
          sides: [zone.width / bar.width, zone.height / bar.width],
          bar: texts('#briefing-map .scale-bar + text')[0],
        };""",
    )
    for words in [
        "60.0150°, 10.0050° to 60.0150°, 10.0550°",
        "no data",
        "40 to 120 m above ground",
        "ceiling 220 m",
    ]:
        assert words in seen["text"]
    assert name in seen["zone"]
    number, unit = seen["bar"].split()
    metres = float(number) * {"m": 1, "km": 1000}[unit]
    assert [side * metres for side in seen["sides"]] == pytest.approx([335, 668], rel=0.05)
