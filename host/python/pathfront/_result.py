"""The result of a search: its routes, and the files that can be written from them."""

import os
import warnings
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pathfront import _core
from pathfront._arguments import (
    Autopilot,
    Doubles,
    PathName,
    VehicleKind,
    options,
    required,
    vehicle_keys,
)
from pathfront._history import History, Population, history_of, population_of
from pathfront._missions import Verdict
from pathfront._scenario import Scenario


@dataclass(frozen=True, eq=False)
class Front:
    """A row for each route of a flight: feasible, non-dominated, sorted by the first objective."""

    objectives: Doubles
    genes: Doubles
    verified: NDArray[np.bool_]  # Whether the limits hold along every leg, not only at samples.
    knee: int
    shortest: int = 0  # The least cost of travel, whichever objective that is.
    safest: int = 0  # The least risk.
    greatest_height: Doubles = field(default_factory=lambda: np.empty(0))  # Above ground.


def _front_of(flight: dict[str, Any]) -> Front:
    objectives, genes, verified, greatest_height = (
        np.array([route[key] for route in flight["routes"]])
        for key in ("objectives", "genes", "verified", "greatest_height")
    )
    knee, shortest, safest = (flight.get(key) or 0 for key in ("knee", "shortest", "safest"))
    return Front(objectives, genes, verified, knee, shortest, safest, greatest_height)


class Plan:
    """What `plan` returns."""

    scenario: Scenario
    fronts: tuple[Front, ...]  # One for each flight.
    fleet: tuple[int, ...]  # With several flights, a route of each such that none conflict.
    algorithm: str
    backend: str
    gpu_passed_over: str  # Why a GPU that is present or was named went unused, or "".
    evaluations: int
    seconds: float  # Of the search alone.
    warnings: tuple[str, ...]  # What a pilot should know about the routes.
    histories: tuple[History, ...]  # One for each flight.
    stalled: tuple[bool, ...]  # For each flight, whether `stall` ended its search.
    stopped: bool  # Whether the callback ended the plan. A front may then be empty.

    def __init__(self, scenario: Scenario, core: _core.Plan, result: dict[str, Any]) -> None:
        self._core = core
        self.scenario = scenario
        self.fronts = tuple(map(_front_of, result["flights"]))
        self.fleet = tuple(result.get("fleet") or ())
        self.algorithm, self.backend = result["algorithm"], result["backend"]
        self.gpu_passed_over = result.get("gpu_passed_over", "")
        self.evaluations, self.seconds = result["evaluations"], result["seconds"]
        self.warnings = tuple(result["warnings"])
        flights, objectives = result["flights"], len(result["objectives"])
        self.histories = tuple(history_of(flight["history"], objectives) for flight in flights)
        self.stalled = tuple("stalled" in flight for flight in flights)
        self.stopped = result["outcome"] == "stopped"

    @cached_property
    def populations(self) -> tuple[Population, ...]:
        """The final population of each flight's search."""
        sizes = len(self.scenario.lower), len(self.scenario.objectives)
        return tuple(
            population_of(_core.final_population(self._core, flight), *sizes)
            for flight in range(len(self.fronts))
        )

    def save(self, folder: PathName) -> list[Path]:
        """Writes what `pathfront plan` writes, and a map that came from an array."""
        scenario = self.scenario
        names, remarks = _core.save(
            self._core, scenario._core, os.fsencode(folder), scenario._heights
        )
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
        return [Path(folder, name) for name in names]

    def export(
        self,
        file: PathName,
        *,
        route: Literal["knee", "shortest", "safest", "chosen"] | int | None = None,
        flight: int = 1,
        frame: Literal["sea", "home"] = "sea",
        force: bool = False,
        vehicle: VehicleKind | None = None,
        autopilot: Autopilot | None = None,
    ) -> Verdict:
        """Writes a route in the format of the file's extension, and checks it as written.

        The default route is the knee, or a fleet's chosen one. Raises `UnsafeRouteError` for a
        route that fails the check, unless `force` is set.
        """
        choice = options(route=route) | required(flight=flight, frame=frame)
        keys = vehicle_keys(kind=vehicle, autopilot=autopilot)
        verdict, remarks = _core.export_mission(
            self._core, self.scenario._core, os.fsencode(file), choice, force, keys
        )
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
        return Verdict(*verdict)
