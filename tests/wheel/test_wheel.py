"""What a self-contained wheel must do. `.ci/wheel-check` runs this in a root with only Python."""

import importlib.metadata
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

HELENS = Path("/data/dems/SainteHelens.dem")
HELENS_ENDS = ("46.1404808,-122.1904438,80", "46.2403577,-122.1870304,80")
EGM96_AT_ORIGIN = 17.16  # Metres of sea level above the ellipsoid, at latitude and longitude 0.

# Plans over level ground that is 100 m above the ellipsoid, and prints the ground's altitude.
PLAN = """
import pathfront
scenario = pathfront.Scenario.between("level.vrt", (-0.003, -0.003, 50), (0.003, 0.003, 50))
front = pathfront.plan(scenario, evaluations=2000).fronts[0]
assert front.verified.all()
print(scenario.trace(front.genes[0])[0, 2] - 50)
"""

# Needs rasterio's own drivers and its own PROJ database. UTM zone 31 has 3 E at 500 km.
USE_RASTERIO = """
import rasterio, rasterio.warp
with rasterio.open("level.vrt") as file:
    assert (file.read(1) == 100).all()
x, y = rasterio.warp.transform("EPSG:4326", "EPSG:32631", [3], [0])
assert abs(x[0] - 500_000) < 1e-3 and abs(y[0]) < 1e-3
"""


@pytest.fixture(autouse=True)
def level_map(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    header = "ncols 21\nnrows 21\nxllcenter -0.005\nyllcenter -0.005\ncellsize 0.0005\n"
    Path("level.asc").write_text(header + ("100 " * 21 + "\n") * 21)
    Path("level.vrt").write_text("""<VRTDataset rasterXSize="21" rasterYSize="21">
      <SRS dataAxisToSRSAxisMapping="2,1,3">EPSG:4979</SRS>
      <GeoTransform>-0.00525, 0.0005, 0, 0.00525, 0, -0.0005</GeoTransform>
      <VRTRasterBand dataType="Float32" band="1">
        <SimpleSource><SourceFilename relativeToVRT="1">level.asc</SourceFilename></SimpleSource>
      </VRTRasterBand>
    </VRTDataset>""")


def run(*command, **environment):
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def assert_plans(code, **environment):
    ground = float(run(sys.executable, "-W", "ignore", "-c", code, **environment))
    assert ground == pytest.approx(100 - EGM96_AT_ORIGIN, abs=0.05)


def test_the_root_has_no_gdal():
    assert not [*Path("/usr").rglob("*gdal*"), *Path("/lib").rglob("*gdal*")]
    assert not Path("/usr/share/proj").exists()


def test_the_module_finds_the_geoid():
    assert_plans(PLAN)


def test_the_program_finds_the_geoid():
    ends = ("--from=-0.003,-0.003,50", "--to=0.003,0.003,50")
    printed = run("pathfront", "plan", "--dem", "level.vrt", *ends, "--evaluations", "2000")
    assert "EGM96 geoid, which adds -17.2" in printed


def test_the_data_of_another_proj_is_not_taken(tmp_path):
    Path("proj.db").write_text("of another version")
    assert_plans(PLAN, PROJ_DATA=str(tmp_path), PROJ_LIB=str(tmp_path), GDAL_DATA=str(tmp_path))


def test_every_bundled_library_has_its_licence():
    package = importlib.metadata.distribution("pathfront")
    listed = package.read_text("licenses/bundled/libraries.txt").splitlines()
    owners = dict(reversed(line.split()) for line in listed)
    libraries = [file.name for file in package.files if str(file.parent) == "pathfront.libs"]
    assert any(name.startswith("libgdal") for name in libraries)
    for name in libraries:
        owner = owners[re.sub(r"-[0-9a-f]{8}\.", ".", name)]
        assert package.read_text(f"licenses/bundled/{owner}.txt")


@pytest.mark.skipif(not HELENS.exists(), reason="PATHFRONT_DATA has no dems/SainteHelens.dem")
def test_a_real_mission_is_planned_exported_and_verified():
    limits = ("--dem", HELENS, "--clearance", "50", "--ceiling", "1700")
    ends = ("--from", HELENS_ENDS[0], "--to", HELENS_ENDS[1])
    run("pathfront", "plan", *limits, *ends, "--max-climb", "20", "--out", "helens")
    run("pathfront", "export", "helens", "--route", "shortest", "--output", "helens.waypoints")
    run("pathfront", "verify", "helens.waypoints", *limits)

    import pathfront

    scenario = pathfront.Scenario.between(
        HELENS, *HELENS_ENDS, clearance=50, ceiling=1700, max_climb=20
    )
    verdict = pathfront.plan(scenario).export("helens.plan", route="shortest")
    assert verdict.passed
    assert 11_100 < verdict.length < 13_500  # The ends are 11.1 km apart, with the peak between.


@pytest.mark.parametrize(
    "steps",
    [
        (USE_RASTERIO, PLAN, USE_RASTERIO),
        (PLAN, USE_RASTERIO),
        ("import pathfront", USE_RASTERIO, PLAN),
        ("import rasterio", PLAN, USE_RASTERIO),
    ],
    ids=["used before", "used after", "imported after", "imported before"],
)
def test_it_works_beside_rasterio(steps):
    assert_plans("\n".join(steps))


def test_the_settings_of_rasterio_stay_as_they_were():
    settings = """[rasterio.env.get_gdal_config(name) for name in ("GDAL_DATA", "GDAL_DRIVER_PATH",
        "PROJ_DATA", "PROJ_LIB")] + rasterio._env.get_proj_data_search_paths()"""
    assert_plans(f"import rasterio\nbefore = {settings}\n{PLAN}\nassert before == {settings}")
