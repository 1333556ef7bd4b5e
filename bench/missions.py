"""Plans real missions with the program, and prints the shortest route and the time of each.

Usage: missions.py PROGRAM MAPS MISSIONS.toml [OPTIONS FOR PLAN]
       missions.py PROGRAM MAPS COUNT [OPTIONS FOR PLAN]

MAPS is a folder of elevation files. Each [[mission]] of the file has a name, dem, from and to, any
of clearance, max_height, ceiling and max_climb, and perhaps an ompl_length to compare with. A count
asks for that many seeded random missions over the maps, which needs GDAL's command-line tools.
"""

import json
import math
import random
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Mission = dict[str, Any]
LIMITS = ("clearance", "max_height", "ceiling", "max_climb", "min_turn_radius")
NO_ROUTE = 3


def output_of(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def outline_of(dem: Path) -> list[list[float]]:
    """The corners as longitude and latitude; none if the file has no place on the Earth."""
    info = json.loads(output_of("gdalinfo", "-json", str(dem)) or "{}")
    rings: list[list[list[float]]] = info.get("wgs84Extent", {}).get("coordinates") or [[]]
    return rings[0]


def ground_at(dem: Path, place: list[float]) -> float | None:
    where = (str(place[1]), str(place[0]))
    value = output_of("gdallocationinfo", "-valonly", "-wgs84", str(dem), *where).strip()
    return float(value) if value and abs(float(value)) < 9000 else None


def random_mission(dem: Path, outline: list[list[float]], rng: random.Random) -> Mission | None:
    """Two places up to some 45 km apart, under a height band or a ceiling; None over a void."""
    longitudes, latitudes = zip(*outline, strict=True)
    start, far = (
        [rng.uniform(min(axis), max(axis)) for axis in (latitudes, longitudes)] for _ in range(2)
    )
    share = min(1.0, rng.uniform(0.05, 0.4) / math.dist(start, far))
    goal = [a + share * (b - a) for a, b in zip(start, far, strict=True)]
    first, last = ground_at(dem, start), ground_at(dem, goal)
    if first is None or last is None:
        return None
    mission: Mission = {"dem": dem.name, "from": [*start, 90], "to": [*goal, 90], "clearance": 50}
    mission["max_climb"] = rng.choice([8, 12, 20, 30])
    if rng.random() < 0.6:
        mission["max_height"] = 120
    else:
        mission["ceiling"] = round(max(first, last) + rng.uniform(100, 400))
    if rng.random() < 0.25:
        mission["min_turn_radius"] = rng.choice([30, 80, 200])
    return mission


def random_missions(maps: Path, count: int) -> Iterator[Mission]:
    outlines = {dem: outline for dem in sorted(maps.iterdir()) if (outline := outline_of(dem))}
    if not outlines:
        sys.exit(f"{maps} has no elevation file with a place on the Earth")
    for seed in range(count):
        rng = random.Random(seed)
        mission = None
        while mission is None:
            mission = random_mission(*rng.choice(list(outlines.items())), rng)
        yield mission | {"name": f"random-{seed}"}


def flags_of(mission: Mission, maps: Path) -> list[str]:
    flags = [f"--dem={maps / mission['dem']}"]
    flags += [f"--{end}=" + ",".join(f"{v:.7f}" for v in mission[end]) for end in ("from", "to")]
    return flags + [f"--{key.replace('_', '-')}={mission[key]}" for key in LIMITS if key in mission]


def plan(program: str, mission: Mission, flags: list[str]) -> tuple[str, str]:
    """The kind of outcome, and a line about it."""
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "plan", *flags, "--out", folder]
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        if run.returncode != 0:
            kind = "proved impossible" if "no route exists" in run.stderr else "none found"
            details = f"{run.stderr.strip()}\n    {' '.join(flags)}"
            return (kind if run.returncode == NO_ROUTE else "refused"), details
        result = json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))
    routes = result["flights"][0]["routes"]
    verified = sum(route["verified"] for route in routes)
    shortest = min(route["objectives"][0] for route in routes)
    line = f"shortest {shortest:.0f} m, {verified} of {len(routes)} routes verified"
    if "ompl_length" in mission:
        line += f", {shortest / mission['ompl_length']:.4f} of OMPL's length"
    return ("planned" if verified == len(routes) else "not all verified"), line


def main(arguments: list[str]) -> None:
    if len(arguments) < 3:
        sys.exit(__doc__)
    program, folder, source, *options = arguments
    maps = Path(folder)
    if source.isdigit():
        missions = list(random_missions(maps, int(source)))
    else:
        missions = tomllib.loads(Path(source).read_text(encoding="utf-8"))["mission"]
    outcomes: Counter[str] = Counter()
    for mission in missions:
        begun = time.monotonic()
        kind, line = plan(program, mission, flags_of(mission, maps) + options)
        outcomes[kind] += 1
        print(f"{mission['name']:16} {time.monotonic() - begun:5.1f} s  {line}", flush=True)
    print(", ".join(f"{count} {kind}" for kind, count in outcomes.most_common()))


if __name__ == "__main__":
    main(sys.argv[1:])
