"""Reads exported missions and samples them densely, with no code of pathfront's.

Positions are metres east and north of ORIGIN, and metres above sea level.
"""

import csv
import json
import math
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

ORIGIN = (46.0, 8.0)
METRES_A_DEGREE = (111_151.3, 77_463.3)  # North and east, on WGS 84 at the origin.
TAKE_OFFS, LANDINGS, CIRCLES = (22, 84), (21, 85), (19, 31)


def lat_lon(x, y):
    return ORIGIN[0] + y / METRES_A_DEGREE[0], ORIGIN[1] + x / METRES_A_DEGREE[1]


def east_north(latitude, longitude):
    return (longitude - ORIGIN[1]) * METRES_A_DEGREE[1], (latitude - ORIGIN[0]) * METRES_A_DEGREE[0]


@dataclass
class Point:
    """A corner of the track, and how the vehicle gets there."""

    at: np.ndarray
    hold: float = 0
    on_ground: bool = False
    follows_ground: bool = False
    circle: float = 0  # Its radius.
    speed: float | None = None


@dataclass
class Track:
    """Built from MAVLink's commands, as a vehicle that cuts no corners would fly them."""

    ground: object
    hovers: bool = True
    points: list[Point] = field(default_factory=list)
    speed: float | None = None

    def add(self, x, y, z, **how):
        self.points.append(Point(np.array([x, y, z]), speed=self.speed, **how))

    def stand(self, x, y):
        self.add(x, y, self.ground(x, y), on_ground=True)

    def carry_out(self, command, frame, parameters):
        first, second, third, _, latitude, longitude, altitude = parameters
        if command == 93:
            self.points[-1].hold += first
        elif command == 178:
            self.speed = second
        elif command not in (189, 3000):
            x, y = east_north(latitude, longitude)
            z = altitude + {0: 0, 3: self.points[0].at[2], 10: self.ground(x, y)}[frame]
            last = self.points[-1].at
            if command in TAKE_OFFS:
                self.add(*(last[:2] if self.hovers else (x, y)), z)
            elif command in LANDINGS:
                assert abs(z - self.ground(x, y)) < 1, "the landing's altitude is not the ground's"
                if self.hovers:
                    self.add(x, y, last[2])
                self.stand(x, y)
            elif command in CIRCLES:
                self.add(x, y, last[2] if command == 31 else z)
                hold, radius = (0, second) if command == 31 else (first, third)
                self.add(x, y, z, hold=hold, circle=abs(radius))
            else:
                assert command == 16
                self.add(x, y, z, hold=first, follows_ground=frame == 10)


def mavlink_rows(file: Path):
    """Home's latitude and longitude, and each item's command, frame and seven parameters."""
    if file.suffix == ".plan":
        mission = json.loads(file.read_text())["mission"]
        items = [(item["command"], item["frame"], item["params"]) for item in mission["items"]]
        return mission["plannedHomePosition"][:2], items
    home, *rows = (
        [float(cell) for cell in row.split()] for row in file.read_text().splitlines()[1:]
    )
    return home[8:10], [(int(row[3]), int(row[2]), row[4:11]) for row in rows]


def litchi_rows(file: Path):
    for row in csv.DictReader(file.read_text().splitlines()):
        stays = (row[f"actionparam{i}"] for i in range(1, 16) if row[f"actiontype{i}"] == "0")
        place = (float(row[key]) for key in ("latitude", "longitude", "altitude(m)"))
        yield 16, 3, [sum(map(float, stays)) / 1000, 0, 0, 0, *place]


def dji_rows(file: Path):
    """From the template, whose heights need no geoid."""
    with zipfile.ZipFile(file) as archive:
        root = ElementTree.fromstring(archive.read("wpmz/template.kml"))
    frame = {"EGM96": 0, "relativeToStartPoint": 3}[root.findtext(".//{*}heightMode", "")]
    for mark in root.iterfind(".//{*}Placemark"):
        longitude, latitude = map(float, mark.findtext(".//{*}coordinates", "").split(","))
        hold, height = (
            float(mark.findtext(f".//{{*}}{key}", "0")) for key in ("hoverTime", "height")
        )
        yield 16, frame, [hold, 0, 0, 0, latitude, longitude, height]


def line_of(file: Path):
    """Longitude, latitude and altitude."""
    if file.suffix == ".geojson":
        document = json.loads(file.read_text())
        return document.get("features", [document])[0]["geometry"]["coordinates"]
    if file.suffix == ".kml":
        text = ElementTree.parse(file).findtext(".//{*}coordinates", "")
        return [list(map(float, corner.split(","))) for corner in text.split()]
    return np.loadtxt(file, delimiter=",", skiprows=1)[:, [1, 0, 2]]


def read_track(file: Path, form: str, ground, hovers: bool) -> list[Point]:
    track = Track(ground, hovers)
    if form in ("kml", "geojson", "csv"):
        for longitude, latitude, z in line_of(file):
            x, y = east_north(latitude, longitude)
            track.add(x, y, z, on_ground=z - ground(x, y) < 1)
        return track.points
    if form in ("dji", "litchi"):
        rows = list(dji_rows(file) if form == "dji" else litchi_rows(file))
        home = rows[0][2][4:6]
    else:
        home, rows = mavlink_rows(file)
    track.stand(*east_north(*home))
    for row in rows:
        track.carry_out(*row)
    return track.points


def samples_between(start: Point, end: Point, ground) -> np.ndarray:
    """A row for every 2 m or less of each way in which the leg may be flown."""
    line = np.linspace(start.at, end.at, 2 + int(math.dist(start.at, end.at) / 2))
    ways = [line]
    if end.follows_ground:
        below = ground(line[:, 0], line[:, 1])
        ways.append(line.copy())
        ways[-1][:, 2] += below - np.linspace(below[0], below[-1], len(below))
    if end.circle:
        angles = np.linspace(0, 2 * np.pi, 200)
        rim = end.circle * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
        ways += [start.at + rim, end.at + rim]
    return np.concatenate(ways)


def timetable(points: list[Point], speed, climb_rate, descent_rate):
    """The seconds and the places at which a multicopter reaches and leaves each point."""
    times, places = [0.0, points[0].hold], [points[0].at] * 2
    for point in points[1:]:
        east, north, rise = point.at - places[-1]
        level = math.hypot(east, north) / (point.speed or speed)
        arrival = times[-1] + max(level, rise / climb_rate, -rise / descent_rate)
        times += [arrival, arrival + point.hold]
        places += [point.at] * 2
    return np.array(times), np.array(places)
