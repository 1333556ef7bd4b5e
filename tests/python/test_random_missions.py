"""Seeded random missions, with every feature mixed, from `plan` through `export` to `repair`.

Each file must pass `verify`, and also dense sampling over the formula from which the map was made.
PATHFRONT_RANDOM_MISSIONS sets how many there are.
"""

import itertools
import json
import math
import os
import random
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from flown_missions import Point, east_north, lat_lon, read_track, samples_between, timetable

COUNT = int(os.environ.get("PATHFRONT_RANDOM_MISSIONS", "12"))
KINDS = ("multicopter", "plane", "multicopter", "vtol", "multicopter")
NO_ROUTE = 3
TOLERANCE = 0.5  # Metres, between the formula and the map that is interpolated from it.
SEPARATION, MARGIN = 20, 10
POWER, RESERVE, CLIMB_RATE, DESCENT_RATE = 300, 0.2, 2.5, 1.5
EXTENSIONS = {"dji": "kmz", "litchi": "csv"}
FOR_AUTOPILOTS = list(itertools.product(("plan", "waypoints"), ("sea", "home", "terrain")))
FOR_DJI = [("dji", "sea"), ("dji", "home"), ("litchi", "home")]
LINES = [("kml", "sea"), ("geojson", "sea"), ("csv", "sea")]


def pathfront(folder: Path, *arguments: object) -> subprocess.CompletedProcess[str]:
    program = Path(os.environ["PATHFRONT_PROGRAM"]).resolve()
    command = [program, *map(str, arguments)]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert run.returncode in (0, NO_ROUTE), run.stderr
    return run


@dataclass
class Stop:
    at: tuple[float, float]
    hold: int = 0
    lands: bool = False


def position(at: tuple[float, float]) -> str:
    return "{:.9f},{:.9f}".format(*lat_lon(*at))


class Mission:
    """The vehicle, the autopilot, radio and fleets take turns. The rest is left to chance."""

    def __init__(self, seed: int, folder: Path):
        self.folder = folder
        self.rng = rng = random.Random(seed)
        self.kind = KINDS[seed % len(KINDS)]
        self.winged = self.kind != "multicopter"
        self.autopilot = ("ardupilot", "px4")[seed % 2]
        self.waves = [
            [rng.uniform(-1, 1) / 350, rng.uniform(-1, 1) / 350, rng.uniform(0, 7)]
            for _ in range(4)
        ]
        self.amplitude = rng.uniform(4, 12) if self.winged else rng.uniform(15, 40)
        self.clearance = rng.choice([30, 40])
        self.max_height = rng.choice([None, 120, 150])
        self.max_climb = None if self.winged else rng.choice([None, None, 25])
        self.turn_radius = None if self.winged else rng.choice([None, None, 20])
        self.wind = rng.choice([None, (rng.randrange(360), rng.uniform(1, 6))])
        self.battery = rng.choice([None, 200, 400])
        self.lands = self.winged or rng.random() < 0.7
        self.returns = rng.random() < 0.5
        self.base = (rng.uniform(-300, 300), rng.uniform(-300, 300))
        self.station = (self.base[0] + 50, self.base[1], 30) if seed % 4 == 1 else None
        self.bearing = rng.uniform(0, 2 * math.pi)
        self.flights = [self.random_stops() for _ in range(2 if seed % 3 == 2 else 1)]
        # On the straight way to the first stop.
        self.zone = (np.add(self.base, self.flights[0][0].at) / 2, rng.uniform(30, 120))

    def ground(self, x, y):
        return 500 + self.amplitude * sum(np.sin(a * x + b * y + c) for a, b, c in self.waves)

    def random_stops(self) -> list[Stop]:
        """The last is the goal."""
        stops = []
        for _ in range(self.rng.randint(1, 3)):
            self.bearing += self.rng.uniform(0.6, 1.0)
            reach = self.rng.uniform(1800, 2300) if self.winged else self.rng.uniform(600, 1500)
            at = np.add(
                self.base, reach * np.array([math.cos(self.bearing), math.sin(self.bearing)])
            )
            lands = self.kind != "plane" and self.rng.random() < 0.25
            stops.append(Stop(tuple(at), self.rng.choice([0, 0, 20]), lands))
        if not self.returns:
            stops[-1] = Stop(stops[-1].at)
        return stops

    def write_map(self) -> None:
        latitudes, longitudes = 46.035 - 0.0005 * np.arange(141), 7.95 + 0.0005 * np.arange(201)
        heights = self.ground(*east_north(latitudes[:, None], longitudes[None, :]))
        header = "ncols 201\nnrows 141\nxllcenter 7.95\nyllcenter 45.965\ncellsize 0.0005"
        np.savetxt(self.folder / "map.asc", heights, fmt="%.3f", header=header, comments="")

    def write_zone(self, name: str, centre, radius: float) -> None:
        point = {"type": "Point", "coordinates": lat_lon(*centre)[::-1]}
        feature = {"type": "Feature", "properties": {"radius": radius}, "geometry": point}
        (self.folder / name).write_text(json.dumps(feature))

    def write_scenario(self) -> None:
        self.write_map()
        self.write_zone("zone.geojson", *self.zone)
        keys = {
            "model": "route",
            "terrain.file": "map.asc",
            "terrain.crs": "EPSG:4326",
            "vehicle.kind": self.kind,
            "vehicle.autopilot": self.autopilot,
            "limits.clearance": self.clearance,
            "limits.margin": MARGIN,
            "limits.no_fly": "zone.geojson",
            "limits.max_height": self.max_height,
            "limits.max_climb": self.max_climb,
            "limits.min_turn_radius": self.turn_radius,
        }
        if self.station:
            keys["limits.radio"] = [f"{position(self.station[:2])},{self.station[2]}"]
        if self.wind:
            keys |= {"wind.from": self.wind[0], "wind.speed": self.wind[1]}
        if self.battery:
            keys |= {"vehicle.battery": self.battery, "vehicle.mass": 2.5}
            keys |= {"vehicle.cruise_power": POWER, "vehicle.hover_power": POWER}
        if len(self.flights) > 1:
            keys |= {"limits.separation": SEPARATION, "limits.separation_time": 5}
        lines = [f"{key} = {json.dumps(value)}" for key, value in keys.items() if value]
        for stops in self.flights:
            via = [
                position(s.at) + f",hold={s.hold}" * (s.hold > 0) + ",land" * s.lands for s in stops
            ]
            flight = {"start": position(self.base), "goal": via.pop(), "via": via}
            flight |= {"return": self.returns, "land": self.lands}
            lines += [
                "[[flight]]",
                *(f"{key} = {json.dumps(value)}" for key, value in flight.items()),
            ]
        (self.folder / "scenario.toml").write_text("\n".join(lines) + "\n")

    def random_formats(self, flight: int) -> list[tuple[str, str]]:
        """One for the autopilot first, and one of each other kind that can hold the flight."""
        frames = [
            pair for pair in FOR_AUTOPILOTS if (pair[1], self.autopilot) != ("terrain", "px4")
        ]
        suits_dji = not self.winged and not any(stop.lands for stop in self.flights[flight])
        return [self.rng.choice(frames), self.rng.choice(FOR_DJI if suits_dji else LINES)]


def assert_holds_limits(mission: Mission, points: list[Point], zones) -> None:
    legs = [samples_between(*leg, mission.ground) for leg in itertools.pairwise(points)]
    samples = np.concatenate(legs)
    height = samples[:, 2] - mission.ground(samples[:, 0], samples[:, 1])
    from_pad = np.full(len(samples), np.inf)
    for pad in (point.at for point in points if point.on_ground):
        from_pad = np.minimum(from_pad, np.linalg.norm(samples[:, :2] - pad[:2], axis=1))
    # A plane's glide stays above 1 in 100, less 3 m. All others leave the ground straight up.
    floor = from_pad / 100 - 3 if mission.kind == "plane" else np.where(from_pad < 0.1, 0, np.inf)
    assert (height >= np.clip(floor, 0, mission.clearance) - TOLERANCE).all()
    assert height.max() <= (mission.max_height or np.inf) + TOLERANCE
    for centre, radius in zones:
        distance = np.linalg.norm(samples[:, :2] - centre, axis=1)
        assert distance.min() >= radius + MARGIN - TOLERANCE
    if mission.station:
        x, y, mast = mission.station
        antenna = np.array([x, y, mission.ground(x, y) + mast])
        rays = np.linspace(antenna, samples[height >= mission.clearance][::5], 200)
        assert (rays[..., 2] >= mission.ground(rays[..., 0], rays[..., 1]) - TOLERANCE).all()


def assert_legs_are_sane(mission: Mission, points: list[Point]) -> None:
    has_stops = mission.returns or all(len(stops) > 1 for stops in mission.flights)
    is_plain = not (has_stops or mission.lands or mission.wind or mission.battery)
    steepest = mission.max_climb or (90 if is_plain else 60)
    for start, end in itertools.pairwise(points):
        run, rise = math.dist(start.at[:2], end.at[:2]), abs(end.at[2] - start.at[2])
        if start.on_ground or end.on_ground or end.circle or math.hypot(run, rise) < 1e-3:
            continue
        assert math.hypot(run, rise) >= 0.6
        assert math.degrees(math.atan2(rise, run)) <= steepest + 0.5


def assert_visits_stops(mission: Mission, flight: int, points: list[Point]) -> None:
    ahead = points
    for stop in mission.flights[flight]:
        there = [i for i, point in enumerate(ahead) if math.dist(point.at[:2], stop.at) < 0.1]
        assert there, f"{stop} is missed"
        assert sum(ahead[i].hold for i in there) >= stop.hold
        assert not stop.lands or any(ahead[i].on_ground for i in there)
        ahead = ahead[there[-1] :]
    end = mission.base if mission.returns else mission.flights[flight][-1].at
    assert math.dist(points[-1].at[:2], end) < 0.1


def assert_keep_apart(tracks: list[list[Point]]) -> None:
    """Whenever both are in the air."""
    tables = [timetable(points, 10, CLIMB_RATE, DESCENT_RATE) for points in tracks]
    launch, end = max(times[1] for times, _ in tables), min(times[-1] for times, _ in tables)
    moments = np.arange(launch, end, 0.1)
    one, other = (np.array([np.interp(moments, t, axis) for axis in at.T]) for t, at in tables)
    assert np.linalg.norm(one - other, axis=0).min(initial=np.inf) >= SEPARATION - TOLERANCE


def checked_track(mission: Mission, file: str, form: str, zones, *flags: str) -> list[Point]:
    run = pathfront(mission.folder, "verify", file, "--scenario=scenario.toml", "--json", *flags)
    verdict = json.loads(run.stdout)
    assert verdict["passed"], verdict
    assert not [warning for warning in verdict["warnings"] if "rejects" in warning]
    points = read_track(mission.folder / file, form, mission.ground, mission.kind != "plane")
    assert_holds_limits(mission, points, zones)
    if mission.battery and not mission.winged and form in ("plan", "waypoints"):
        times, _ = timetable(points, 10, CLIMB_RATE, DESCENT_RATE)
        in_the_air = times[-1] - sum(point.hold for point in points if point.on_ground)
        assert POWER * in_the_air / 3600 <= verdict["energy"] <= (1 - RESERVE) * mission.battery
    return points


def export_flight(mission: Mission, flight: int) -> tuple[str, str, list[Point]]:
    """Returns the name, the format and the track of the file for the autopilot."""
    route = (
        mission.rng.choice(["shortest", "knee", "safest"])
        if len(mission.flights) == 1
        else "chosen"
    )
    written = []
    for form, frame in mission.random_formats(flight):
        file = f"{flight + 1}-{form}.{EXTENSIONS.get(form, form)}"
        flags = f"--flight={flight + 1} --route={route} --format={form} --frame={frame}"
        run = pathfront(mission.folder, "export", "out", "--output", file, *flags.split())
        assert run.returncode == 0, run.stderr
        points = checked_track(mission, file, form, [mission.zone])
        if (form, frame) not in LINES:
            assert_legs_are_sane(mission, points)
            assert_visits_stops(mission, flight, points)
        written.append((file, form, points))
    assert written[0][2][-1].on_ground == mission.lands
    return written[0]


def repairs_round_a_new_zone(mission: Mission, file: str, form: str, points: list[Point]) -> bool:
    """The zone lies on the longest leg of the route. It may be too near a waypoint to mend."""
    ends = min(4, len(points) // 2 - 1) if mission.winged else 0  # The climb-out and the approach.
    cruise = points[ends : len(points) - ends]
    start, end = max(
        itertools.pairwise(cruise), key=lambda leg: math.dist(*(p.at[:2] for p in leg))
    )
    zone = ((start.at[:2] + end.at[:2]) / 2, 5)
    mission.write_zone("new.geojson", *zone)
    flags = ['--set=limits.no_fly=["zone.geojson", "new.geojson"]']
    output = f"mended-{file}"
    run = pathfront(
        mission.folder,
        "repair",
        file,
        "--evaluations=1000",
        "--scenario=scenario.toml",
        "--output",
        output,
        *flags,
    )
    if run.returncode == NO_ROUTE:
        assert not (mission.folder / output).exists()
        return False
    mended = checked_track(mission, output, form, [mission.zone, zone], *flags)
    assert_visits_stops(mission, 0, mended)
    assert_legs_are_sane(mission, mended)
    return True


def outcome_of(mission: Mission) -> str:
    mission.write_scenario()
    run = pathfront(mission.folder, "plan", "scenario.toml", "--routes=3", "--evaluations=3000")
    if run.returncode == NO_ROUTE:
        return run.stderr
    flights = json.loads((mission.folder / "out/result.json").read_text())["flights"]
    assert all(route["verified"] for flight in flights for route in flight["routes"])
    exported = [export_flight(mission, flight) for flight in range(len(flights))]
    if len(exported) > 1 and not mission.winged:
        assert_keep_apart([points for _, _, points in exported])
    return "repaired" if repairs_round_a_new_zone(mission, *exported[0]) else "planned"


@pytest.fixture(scope="module")
def outcomes() -> dict[int, str]:
    return {}


@pytest.mark.parametrize("seed", range(COUNT))
def test_what_is_written_holds(seed: int, tmp_path: Path, outcomes: dict[int, str]) -> None:
    outcomes[seed] = outcome_of(Mission(seed, tmp_path))


def test_most_are_planned_and_repaired(tmp_path_factory, outcomes: dict[int, str]) -> None:
    for seed in set(range(COUNT)) - outcomes.keys():
        outcomes[seed] = outcome_of(Mission(seed, tmp_path_factory.mktemp("mission")))
    found = list(outcomes.values())
    assert found.count("planned") + found.count("repaired") >= 0.85 * COUNT, outcomes
    assert found.count("repaired") >= 0.7 * COUNT, outcomes
