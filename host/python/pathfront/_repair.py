"""The repair of a mission file."""

import json
import os
import warnings
from dataclasses import dataclass
from typing import Any, Literal, Unpack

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
    condition_keys,
    options,
    required,
    vehicle_keys,
)
from pathfront._errors import UnsafeRouteError
from pathfront._missions import Verdict, scenario_for
from pathfront._scenario import Scenario, core_of


@dataclass(frozen=True)
class Change:
    """A waypoint that was moved up or down, or those that were added to one leg."""

    kind: Literal["moved", "added"]
    item: int  # In the given mission: the one that was moved, or that the new ones follow.
    waypoints: list[dict[str, Any]]  # Each has item, latitude, longitude, altitude and frame.
    message: str
    old_altitude: float | None = None


@dataclass(frozen=True)
class Repair:
    """What a repair did. There are no changes if the mission passed as it was."""

    before: Verdict
    after: Verdict
    changes: list[Change]
    unmended: list[str]


class RepairError(UnsafeRouteError):
    """A mission could not be made to pass, so nothing was written."""

    repair: Repair  # As far as it got.


def repair(
    mission: PathName,
    scenario: Scenario | None = None,
    *,
    output: PathName,
    dem: PathNames | None = None,
    overrides: Overrides | None = None,
    vehicle: Vehicle | None = None,
    autopilot: Autopilot | None = None,
    speed: Quantity | None = None,
    wind: Wind | None = None,
    return_height: Quantity | None = None,
    seed: int = 1,
    evaluations: int | None = None,
    report: PathName | None = None,
    **limits: Unpack[Limits],
) -> Repair:
    """Writes a copy of a mission in which the legs that fail are planned again.

    It takes the map and the limits as `verify` does. Raises `RepairError` if no copy passes.
    `report` is a file for the briefing, which is written in either case.
    """
    file = os.fsencode(mission)
    scenario = scenario_for("repair", file, scenario, dem, overrides, limits)
    keys = condition_keys(vehicle, speed, wind) + vehicle_keys(
        autopilot=autopilot, return_height=return_height
    )
    search = required(seed=seed) | options(evaluations=evaluations)
    page = None if report is None else os.fsencode(report)
    before, after, text, about_report = _core.repair(
        file, core_of(scenario), os.fsencode(output), keys, search, page
    )
    for warning in about_report:
        warnings.warn(warning, stacklevel=2)
    found = json.loads(text)
    result = Repair(
        Verdict(*before),
        Verdict(*after),
        [Change(**change) for change in found["changes"]],
        [fault["message"] for fault in found["unmended"]],
    )
    if not found["passed"]:
        error = RepairError("\n".join(f"cannot mend {fault}" for fault in result.unmended))
        error.repair = result
        raise error
    for warning in found["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return result
