"""The result of a search: its routes, and the files that can be written from them."""

import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pathfront import _core
from pathfront._arguments import (
    Autopilot,
    Doubles,
    PathName,
    Quantity,
    Vehicle,
    Wind,
    condition_keys,
    flights_genes,
    options,
    required,
    vehicle_keys,
)
from pathfront._frames import DataFrame, data_frame, numbered
from pathfront._history import History, Population, history_of, population_of
from pathfront._missions import Verdict
from pathfront._notebook import framed, paragraph, table
from pathfront._scenario import Scenario, core_of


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
    # From take-off to the end, in seconds and Wh. Each is None where it is not known.
    time: Doubles | None = None
    energy: Doubles | None = None
    energy_left: Doubles | None = None  # In the battery, with its reserve.
    take_off_heading: float | None = None  # Of a plane or a VTOL, in degrees from true north.
    landing_heading: float | None = None


def _costs_of(routes: list[dict[str, Any]]) -> dict[str, Doubles]:
    known = [key for key in ("time", "energy", "energy_left") if routes and key in routes[0]]
    return {key: np.array([route[key] for route in routes]) for key in known}


def _front_of(flight: dict[str, Any]) -> Front:
    objectives, genes, verified, greatest_height = (
        np.array([route[key] for route in flight["routes"]])
        for key in ("objectives", "genes", "verified", "greatest_height")
    )
    knee, shortest, safest = (flight.get(key) or 0 for key in ("knee", "shortest", "safest"))
    known: dict[str, Any] = _costs_of(flight["routes"])
    known |= {key: flight.get(key) for key in ("take_off_heading", "landing_heading")}
    return Front(objectives, genes, verified, knee, shortest, safest, greatest_height, **known)


class Plan:
    """What `plan` returns."""

    scenario: Scenario
    fronts: tuple[Front, ...]  # One for each flight.
    fleet: tuple[int, ...]  # With several flights, a route of each such that none conflict.
    launch_delays: tuple[float, ...]  # For each flight, the seconds that it waits on the ground.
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
        self.launch_delays = tuple(flight.get("launch_delay", 0.0) for flight in flights)
        self.stalled = tuple("stalled" in flight for flight in flights)
        self.stopped = result["outcome"] == "stopped"

    @classmethod
    def from_genes(cls, scenario: Scenario, genes: ArrayLike | Sequence[ArrayLike]) -> Self:
        """A plan from candidates of your own: an (N, genes) array, or one for each flight.

        They are scored in double precision and checked along every leg. Those that are out of
        bounds, infeasible or dominated are left out. Raises `NoRouteError` if none is left.
        """
        loaded = core_of(scenario)
        core = _core.plan_from_genes(loaded, flights_genes("genes", genes, scenario.genes))
        plan = cls(scenario, core, json.loads(_core.describe_plan(core)[0]))
        for warning in plan.warnings:
            warnings.warn(warning, stacklevel=2)
        return plan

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
        frame: Literal["sea", "home", "terrain"] = "sea",
        force: bool = False,
        vehicle: Vehicle | None = None,
        autopilot: Autopilot | None = None,
        speed: Quantity | None = None,
        wind: Wind | None = None,
        format: Literal["plan", "waypoints", "dji", "litchi", "kml", "geojson", "csv"]
        | None = None,
        drone: str | None = None,
        fence: bool = True,
    ) -> Verdict:
        """Writes a route in `format`, or that of the file's extension, and checks it as written.

        The default route is the knee, or a fleet's chosen one. Raises `UnsafeRouteError` for a
        route that fails the check, unless `force` is set.
        """
        choice = options(route=route, format=format) | required(flight=flight, frame=frame)
        keys = condition_keys(vehicle, speed, wind) + vehicle_keys(autopilot=autopilot, drone=drone)
        verdict, remarks = _core.export_mission(
            self._core, self.scenario._core, os.fsencode(file), choice, force, fence, keys
        )
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
        return Verdict(*verdict)

    def to_frame(self) -> DataFrame:
        """A row for each route of each flight, for pandas."""
        fronts = [(number, front) for number, front in enumerate(self.fronts) if len(front.genes)]
        places = [(flight, route) for flight, front in fronts for route in range(len(front.genes))]
        roles = [" ".join(self._roles(flight, route)) for flight, route in places]

        def joined(member: str, *width: int) -> NDArray[Any]:
            parts = [getattr(front, member) for _, front in fronts]
            return np.concatenate(parts) if parts else np.empty((0, *width))

        names = self.scenario.objectives
        return data_frame(
            [
                ("flight", [flight + 1 for flight, _ in places]),
                ("route", [route for _, route in places]),
                ("roles", roles),
                ("verified", joined("verified")),
                ("greatest_height", joined("greatest_height")),
                *((name, joined(name)) for name in self._costs()),
                *zip(names, joined("objectives", len(names)).T, strict=True),
                *numbered("gene", joined("genes", self.scenario.genes)),
            ]
        )

    def _costs(self) -> list[str]:
        """The members of a front on time and energy that are known, and are no objective."""
        return [
            name
            for name in ("time", "energy", "energy_left")
            if name not in self.scenario.objectives
            and any(getattr(front, name) is not None for front in self.fronts)
        ]

    def _roles(self, flight: int, route: int) -> list[str]:
        front = self.fronts[flight]
        named = {"shortest": front.shortest, "knee": front.knee, "safest": front.safest}
        chosen = {"chosen": self.fleet[flight]} if self.fleet else {}
        return [role for role, place in (chosen | named).items() if place == route]

    def _summary(self) -> str:
        verified = [passed for front in self.fronts for passed in front.verified]
        return (
            f"{self.scenario.name} ({self.algorithm}, {self.evaluations} evaluations): "
            f"{sum(verified)} of {len(verified)} routes verified"
        )

    def __repr__(self) -> str:
        return f"<Plan of {self._summary()}>"

    def _repr_html_(self) -> str:
        """The notable routes, which any viewer shows, and then the whole report."""
        rows = [
            (
                flight + 1,
                route,
                ", ".join(roles),
                "yes" if verified else "NO",
                *objectives,
                *(getattr(front, name)[route] for name in self._costs()),
            )
            for flight, front in enumerate(self.fronts)
            for route, (objectives, verified) in enumerate(
                zip(front.objectives, front.verified, strict=True)
            )
            if (roles := self._roles(flight, route))
        ]
        parts = [paragraph(text) for text in (f"Plan of {self._summary()}.", *self.warnings)]
        if rows:
            header = (
                "flight",
                "route",
                "roles",
                "verified",
                *self.scenario.objectives,
                *self._costs(),
            )
            parts += [table(header, rows), framed(_core.report(self._core, self.scenario._core))]
        return "".join(parts)

    def __getstate__(self) -> dict[str, Any]:
        state = dict(vars(self))
        if core := state.pop("_core", None):
            state["_pickled"] = _core.pickle_plan(core)
        return state

    _pickled: tuple[bytes, bytes]

    @cached_property
    def _core(self) -> "_core.Plan":
        """After pickling, it is made only when needed, since that loads the scenario."""
        return _core.unpickle_plan(*self._pickled, self.scenario._core)
