"""Plans real missions with the program, and prints the shortest route and the time of each.

Usage: missions.py PROGRAM MAPS MISSIONS [--instant | --against OTHER | --stops N] [PLAN OPTIONS]

MAPS is a folder of elevation files. MISSIONS is a TOML file, in which each [[mission]] has a name,
dem, from and to, any of clearance, max_height, ceiling and max_climb, and perhaps an ompl_length to
compare with. Or it is a count of seeded random missions over the maps, which needs GDAL's
command-line tools.

The time is that of the whole command. Three options compare each plan with a second one:

--instant        Searches for 0.04 s, and compares with a search on the default budget.
--against OTHER  Compares with another program, such as an earlier build, on the same options.
--stops N        Puts N stops along the mission's shortest route, and compares with no stops.
"""

import argparse
import bisect
import itertools
import json
import math
import random
import resource
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Mission = dict[str, Any]
LIMITS = ("clearance", "max_height", "ceiling", "max_climb", "min_turn_radius")
NO_ROUTE = 3
INSTANT = "--time-limit=0.04"


@dataclass
class Plan:
    outcome: str
    seconds: float
    message: str = ""
    front: list[list[float]] = field(default_factory=list)  # Length and risk of verified routes.
    cpu_seconds: float = 0

    @property
    def shortest(self) -> float:
        return min(self.front)[0]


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


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def stops_along(program: str, flags: list[str], count: int) -> list[str]:
    """--set for stops at equal steps along the shortest route, so that its length stays."""
    with tempfile.TemporaryDirectory() as folder:
        output_of(program, "plan", *flags, "--out", folder)
        if not (file := Path(folder, "result.json")).exists():
            return []
        flight = json.loads(file.read_text(encoding="utf-8"))["flights"][0]
    path = flight["routes"][flight["shortest"]]["path"]
    along = [0.0, *itertools.accumulate(map(math.dist, path, path[1:]))]
    stops = []
    for stop in range(1, count + 1):
        distance = along[-1] * stop / (count + 1)
        leg = bisect.bisect(along, distance) - 1
        share = (distance - along[leg]) / (along[leg + 1] - along[leg])
        stops.append([a + share * (b - a) for a, b in zip(path[leg], path[leg + 1], strict=True)])
    return [f"--set=flight.0.via={stops}"]


def plan(program: str, flags: list[str]) -> Plan:
    with tempfile.TemporaryDirectory() as folder:
        command = [program, "plan", *flags, "--out", folder]
        begun, cpu_before = time.monotonic(), cpu_seconds_of_children()
        run = subprocess.run(command, capture_output=True, text=True, check=False)
        seconds = time.monotonic() - begun
        cpu_seconds = cpu_seconds_of_children() - cpu_before
        if run.returncode != 0:
            outcome = "proved impossible" if "no route exists" in run.stderr else "none found"
            message = f"{run.stderr.strip()}\n    {' '.join(flags)}"
            return Plan(outcome if run.returncode == NO_ROUTE else "refused", seconds, message)
        result = json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))
    routes = result["flights"][0]["routes"]
    front = [route["objectives"] for route in routes if route["verified"]]
    outcome = "planned" if len(front) == len(routes) else "not all verified"
    message = f"{len(front)} of {len(routes)} routes verified"
    return Plan(outcome, seconds, message, front, cpu_seconds)


def hypervolume(front: list[list[float]], corner: list[float]) -> float:
    """The area that a front dominates, as far as the corner."""
    area, top = 0.0, corner[1]
    for length, risk in sorted(front):
        if length < corner[0] and risk < top:
            area += (corner[0] - length) * (top - risk)
            top = risk
    return area


def comparison(ours: Plan, other: Plan) -> str:
    """The hypervolumes reach a tenth of the other front's range beyond its worst values."""
    if not other.front:
        return f"the other: {other.outcome}"
    corner = [1.1 * max(axis) - 0.1 * min(axis) + 1e-3 for axis in zip(*other.front, strict=True)]
    volume = hypervolume(ours.front, corner) / hypervolume(other.front, corner)
    return (
        f"against the other: length {ours.shortest / other.shortest:.4f}, "
        f"hypervolume {volume:.3f}, time {ours.seconds / other.seconds:.2f}, "
        f"CPU time {ours.cpu_seconds / other.cpu_seconds:.2f}"
    )


def describe(mission: Mission, ours: Plan, other: Plan | None) -> str:
    parts = [ours.message]
    if ours.front:
        parts.append(f"shortest {ours.shortest:.0f} m")
        if "ompl_length" in mission:
            parts.append(f"{ours.shortest / mission['ompl_length']:.4f} of OMPL's")
        if other:
            parts.append(comparison(ours, other))
    return f"{mission['name']:16} {ours.seconds:5.2f} s  {', '.join(parts)}"


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    for name in ("program", "maps", "missions"):
        parser.add_argument(name)
    second = parser.add_mutually_exclusive_group()
    second.add_argument("--instant", action="store_true")
    second.add_argument("--against")
    second.add_argument("--stops", type=int)
    arguments, options = parser.parse_known_args()
    maps = Path(arguments.maps)
    if arguments.missions.isdigit():
        missions = list(random_missions(maps, int(arguments.missions)))
    else:
        missions = tomllib.loads(Path(arguments.missions).read_text(encoding="utf-8"))["mission"]
    other_program = arguments.program if arguments.instant or arguments.stops else arguments.against
    outcomes: Counter[str] = Counter()
    for mission in missions:
        flags = flags_of(mission, maps) + options
        own_flags = [INSTANT] if arguments.instant else []
        if arguments.stops:
            own_flags = stops_along(arguments.program, flags, arguments.stops)
        ours = plan(arguments.program, flags + own_flags)
        other = plan(other_program, flags) if other_program else None
        outcomes[ours.outcome] += 1
        print(describe(mission, ours, other), flush=True)
    print(", ".join(f"{count} {outcome}" for outcome, count in outcomes.most_common()))


if __name__ == "__main__":
    main()
