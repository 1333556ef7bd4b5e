"""Times long missions over huge maps of 5 m cells, which it generates.

Usage: huge_map.py PROGRAM FOLDER [KILOMETRES:BEARING]... [-- OPTIONS FOR PLAN]

FOLDER gets a rugged map of 20,000 x 20,000 cells as a compressed GeoTIFF of about 1 GB, and a VRT
mosaic of 4 x 4 copies for missions of over 80 km. They are kept for the next run. Each mission is
planned with --time-limit 1, exported and verified, and the CPU seconds and peak memory of each step
are printed. It needs GDAL's command-line tools.
"""

import math
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

CELL = 5
SIDE = 20_000
COPIES = 4
CRS = "EPSG:32632"
MIDDLE = (500_000, 5_100_000)
# The ground repeats after this many cells. It is a sum of smoothed random grids, each given by its
# spacing in cells and its range of heights in metres.
PERIOD = 4000
OCTAVES = ((1000, 1200), (250, 400), (50, 70), (10, 8))
USUAL_MISSIONS = ("80:90", "80:45", "80:160", "150:45", "300:90", "300:45")


def source(file: Path, first: int, cells: int, column: int, row: int, size: int) -> str:
    """A square of a file's cells, stretched to `size` cells of a VRT."""
    method = "near" if cells == size else "cubicspline"
    return (
        f"<SimpleSource resampling='{method}'>"
        f"<SourceFilename relativeToVRT='1'>{file.name}</SourceFilename>"
        f"<SrcRect xOff='{first}' yOff='{first}' xSize='{cells}' ySize='{cells}'/>"
        f"<DstRect xOff='{column}' yOff='{row}' xSize='{size}' ySize='{size}'/></SimpleSource>"
    )


def write_vrt(file: Path, side: int, band: str, kind: str = "VRTSourcedRasterBand") -> Path:
    west, north = MIDDLE[0] - side * CELL / 2, MIDDLE[1] + side * CELL / 2
    file.write_text(
        f"<VRTDataset rasterXSize='{side}' rasterYSize='{side}'><SRS>{CRS}</SRS>"
        f"<GeoTransform>{west},{CELL},0,{north},0,{-CELL}</GeoTransform>"
        f"<VRTRasterBand dataType='Float32' band='1' subClass='{kind}'>{band}</VRTRasterBand>"
        "</VRTDataset>"
    )
    return file


def write_mosaic(file: Path, tile: Path, side: int, copies: int) -> Path:
    starts = range(0, copies * side, side)
    sources = (source(tile, 0, side, column, row, side) for row in starts for column in starts)
    return write_vrt(file, copies * side, "".join(sources))


def translate(vrt: Path, *options: str) -> Path:
    tiff = vrt.with_suffix(".tif")
    creation = [word for option in ("TILED=YES", *options) for word in ("-co", option)]
    subprocess.run(["gdal_translate", "-q", *creation, vrt, tiff], check=True)
    return tiff


def octave(folder: Path, spacing: int, height: float) -> str:
    """Random heights that wrap round, so that copies join without a step."""
    rng = random.Random(spacing)
    count, rim = PERIOD // spacing, 3
    heights = [[rng.uniform(0, height) for _ in range(count)] for _ in range(count)]
    wrapped = [i % count for i in range(count + 2 * rim)]
    rows = (" ".join(f"{heights[j][i]:.2f}" for i in wrapped) for j in wrapped)
    file = folder / f"octave-{spacing}.asc"
    header = f"ncols {len(wrapped)}\nnrows {len(wrapped)}\nxllcorner 0\nyllcorner 0\ncellsize 1\n"
    file.write_text(header + "\n".join(rows))
    return source(file, rim, count, 0, 0, PERIOD)


def make_maps(folder: Path) -> None:
    if (folder / "mosaic.vrt").exists():
        return
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as name:
        work = Path(name)
        band = "<PixelFunctionType>sum</PixelFunctionType>"
        band += "".join(octave(work, *each) for each in OCTAVES)
        tile = translate(write_vrt(work / "tile.vrt", PERIOD, band, "VRTDerivedRasterBand"))
        copies = write_mosaic(work / "map.vrt", tile, PERIOD, SIDE // PERIOD)
        translate(copies, "COMPRESS=DEFLATE", "ZLEVEL=1", "PREDICTOR=3").rename(folder / "map.tif")
    write_mosaic(folder / "mosaic.vrt", folder / "map.tif", SIDE, COPIES)


def ends_of(kilometres: float, bearing: float) -> list[str]:
    """Latitudes and longitudes to either side of the map's middle."""
    east, north = (500 * kilometres * f(math.radians(bearing)) for f in (math.sin, math.cos))
    points = "".join(f"{MIDDLE[0] + s * east} {MIDDLE[1] + s * north}\n" for s in (-1, 1))
    command = ["gdaltransform", "-s_srs", CRS, "-t_srs", "EPSG:4326", "-output_xy"]
    lines = subprocess.check_output(command, input=points, text=True).splitlines()
    return [",".join(reversed(line.split())) for line in lines]


def cost_of(*command: str | Path) -> str:
    """Runs a command, and gives its CPU time and peak memory, or else its last words."""
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        output.seek(0)
        cost = f"{usage.ru_utime + usage.ru_stime:5.1f} s {usage.ru_maxrss / 1024:5.0f} MiB"
        return cost if status == 0 else f"{cost}, FAILED: {output.readlines()[-1].strip()}"


def main(program: str, folder: str, *rest: str) -> None:
    split = rest.index("--") if "--" in rest else len(rest)
    options = rest[split + 1 :]
    make_maps(Path(folder))
    for mission in rest[:split] or USUAL_MISSIONS:
        kilometres, bearing = map(float, mission.split(":"))
        dem = Path(folder) / ("map.tif" if kilometres <= 80 else "mosaic.vrt")
        start, goal = ends_of(kilometres, bearing)
        with tempfile.TemporaryDirectory() as out:
            file = Path(out) / "route.waypoints"
            flight = ("--dem", dem, "--from", start, "--to", goal, "--time-limit", "1")
            costs = {"plan": cost_of(program, "plan", *flight, "--out", out, *options)}
            if "FAILED" not in costs["plan"]:
                costs["export"] = cost_of(program, "export", out, "--output", file)
                costs["verify"] = cost_of(program, "verify", file, "--dem", dem)
        steps = "   ".join(f"{step} {cost}" for step, cost in costs.items())
        print(f"{kilometres:4.0f} km at {bearing:3.0f}°   {steps}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
