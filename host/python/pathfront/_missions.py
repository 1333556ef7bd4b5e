"""The exact check of a mission file."""

import math
import os
import warnings
from dataclasses import dataclass, field
from typing import Unpack

from pathfront import _core
from pathfront._arguments import (
    Autopilot,
    Limits,
    Overrides,
    PathName,
    PathNames,
    Quantity,
    Vehicle,
    Wind,
    assignments,
    condition_keys,
    limit_options,
    map_paths,
    vehicle_keys,
)
from pathfront._errors import InputError
from pathfront._scenario import Scenario, core_of


@dataclass(frozen=True)
class Verdict:
    """How a mission fares along every leg. It is true only if the mission passed."""

    passed: bool  # No breach, and nothing that could not be judged.
    least_clearance: float
    length: float
    breaches: list[str]
    unjudged: list[str]
    notes: list[str]  # What had to be assumed or ignored.
    greatest_height: float = -math.inf
    needed_return_height: float | None = None  # Above home, if there is a return to launch.
    warnings: list[str] = field(default_factory=list)  # Such as an item that PX4 would reject.
    time: float | None = None  # In seconds, unless a part cannot be timed.
    energy: float | None = None  # In Wh, if the vehicle's power is known too.
    energy_left: float | None = None  # In the battery, with its reserve.

    def __bool__(self) -> bool:
        return self.passed


def scenario_for(
    caller: str,
    mission: bytes,
    scenario: Scenario | None,
    dem: PathNames | None,
    overrides: Overrides | None,
    limits: Limits,
) -> Scenario:
    """The scenario that was given, or else the part of a map that a mission needs."""
    numbers, no_fly = limit_options(limits)
    if scenario is not None:
        if dem is not None or overrides or numbers or no_fly:
            raise InputError(
                "a scenario has its own map and limits; give either it or dem and limits"
            )
        return scenario
    if dem is None:
        raise InputError(f"{caller} needs a map: give a scenario, or dem and the limits")
    keys = assignments(overrides)
    return Scenario(_core.load_around(mission, map_paths(dem), numbers, no_fly, keys))


def verify(
    mission: PathName,
    scenario: Scenario | None = None,
    *,
    dem: PathNames | None = None,
    overrides: Overrides | None = None,
    vehicle: Vehicle | None = None,
    autopilot: Autopilot | None = None,
    speed: Quantity | None = None,
    wind: Wind | None = None,
    return_height: float | None = None,
    report: PathName | None = None,
    **limits: Unpack[Limits],
) -> Verdict:
    """Checks a mission against a scenario, or against an elevation file and limits.

    `report` is a file for its briefing, a page on which each violation is marked.
    """
    file = os.fsencode(mission)
    scenario = scenario_for("verify", file, scenario, dem, overrides, limits)
    keys = condition_keys(vehicle, speed, wind) + vehicle_keys(
        autopilot=autopilot, return_height=return_height
    )
    page = None if report is None else os.fsencode(report)
    verdict, about_report = _core.verify(file, core_of(scenario), keys, page)
    for warning in about_report:
        warnings.warn(warning, stacklevel=2)
    return Verdict(*verdict)
