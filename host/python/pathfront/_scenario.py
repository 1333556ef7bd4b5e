"""Scenarios, and the scoring of candidates."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pathfront import _core
from pathfront._arguments import (
    Autopilot,
    Backend,
    Doubles,
    Limits,
    Overrides,
    PathName,
    PathNames,
    Quantity,
    Vehicle,
    Wind,
    assignments,
    condition_keys,
    doubles,
    encoded_paths,
    limit_options,
    map_paths,
    options,
    position_text,
    required,
    toml,
    vehicle_keys,
)
from pathfront._callbacks import Callback, PathFunction
from pathfront._errors import InputError
from pathfront._frames import DataFrame, data_frame
from pathfront._heights import HeightFile, height_file


@dataclass(frozen=True, eq=False)
class Scores:
    """A row for each candidate."""

    objectives: Doubles  # A column for each of `Scenario.objectives`.
    violation: Doubles  # 0 exactly for a feasible candidate.
    failures: NDArray[np.intc]  # Failed checks, a column for each of `Scenario.limits`.
    backend: str
    # Each limit's part of `violation`, in the columns of `failures`.
    violations: Doubles = field(default_factory=lambda: np.empty((0, 0)))
    # How many genes lie outside `lower` and `upper`. No plan or study accepts such a candidate.
    out_of_bounds: NDArray[np.intc] = field(default_factory=lambda: np.empty(0, np.intc))

    @property
    def feasible(self) -> NDArray[np.bool_]:
        return np.equal(self.violation, 0)

    def to_frame(self, scenario: "Scenario") -> DataFrame:
        """The same rows for pandas, under the names of the scenario's objectives and limits."""
        return data_frame(
            [
                ("feasible", self.feasible),
                ("violation", self.violation),
                ("out_of_bounds", self.out_of_bounds),
                *zip(scenario.objectives, self.objectives.T, strict=True),
                *zip((f"{n}_violation" for n in scenario.limits), self.violations.T, strict=True),
            ]
        )


def scores_of(scores: "_core._Scores", objectives: int, limits: int) -> Scores:
    backend, values, violation, failures, violations, out_of_bounds = scores
    total = np.frombuffer(violation)
    return Scores(
        np.frombuffer(values).reshape(len(total), objectives),
        total,
        np.frombuffer(failures, np.intc).reshape(len(total), limits),
        backend,
        np.frombuffer(violations).reshape(len(total), limits),
        np.frombuffer(out_of_bounds, np.intc),
    )


class Scenario:
    """A map, flights and limits that have passed every check. Any thread may use it.

    Make one with `load`, `between` or `from_heights`, which raise `InputError`.
    """

    name: str
    flights: int  # How many there are.
    objectives: tuple[str, ...]
    limits: tuple[str, ...]
    lower: Doubles  # The range in which each gene of the first flight is searched.
    upper: Doubles

    def __init__(self, core: _core.Scenario, heights: HeightFile | None = None) -> None:
        if not isinstance(core, _core.Scenario):
            raise TypeError("use Scenario.load, Scenario.between or Scenario.from_heights")
        self._core = core
        self._heights = heights
        self._callbacks: tuple[Callback, ...] = ()
        self._idle_engines: dict[tuple[str, int, int, int], list[_core.Engine]] = {}
        objectives, limits, self.flights, self.name, remarks = _core.describe(core)
        self.objectives, self.limits = tuple(objectives), tuple(limits)
        self.lower, self.upper = self.bounds()
        for remark in remarks:
            warnings.warn(remark, stacklevel=3)

    @classmethod
    def load(
        cls, name: PathName, *, dem: PathNames | None = None, overrides: Overrides | None = None
    ) -> Self:
        """A TOML file or a built-in scenario. `overrides` is like {"limits.clearance": 30}."""
        dems = [] if dem is None else map_paths(dem)
        return cls(_core.load(os.fsencode(name), None, dems, assignments(overrides)))

    @classmethod
    def between(
        cls,
        dem: PathNames,
        start: str | Sequence[float],
        goal: str | Sequence[float] | None = None,
        *,
        via: Sequence[str | Sequence[float]] = (),
        returns: bool = False,
        land: bool = False,
        overrides: Overrides | None = None,
        vehicle: Vehicle | None = None,
        autopilot: Autopilot | None = None,
        speed: Quantity | None = None,
        wind: Wind | None = None,
        cost: PathNames | None = None,
        take_off_heading: float | None = None,
        landing_heading: float | None = None,
        **limits: Unpack[Limits],
    ) -> Self:
        """The `route` model between two (latitude, longitude[, height above ground]).

        `via` lists stops in order. As text, one may end in ",hold=30s" or ",land". With `returns`
        the flight goes back to the start, and needs no goal. With `land` it lands at its end.
        Each raster of `cost` adds an objective: the integral of its value along the ground track.
        """
        numbers, no_fly = limit_options(limits)
        if goal is None and not (returns and len(via) > 0):
            raise InputError("a flight needs a goal, or else via and returns=True")
        numbers["start"] = position_text(start)
        if goal is not None:
            numbers["goal"] = position_text(goal)
        numbers |= options(returns=returns or None, land=land or None)
        stops = [position_text(stop) for stop in ([via] if isinstance(via, str) else via)]
        keys = (
            assignments(overrides)
            + condition_keys(vehicle, speed, wind)
            + vehicle_keys(autopilot=autopilot)
        )
        headings = {"take_off_heading": take_off_heading, "landing_heading": landing_heading}
        keys += assignments({f"flight.{k}": v for k, v in headings.items() if v is not None})
        costs = encoded_paths(cost or ())
        return cls(_core.load_between(map_paths(dem), numbers, no_fly, keys, costs, stops))

    @classmethod
    def from_heights(
        cls,
        heights: ArrayLike,
        start: str | Sequence[float] | Mapping[str, object],
        goal: str | Sequence[float] | Mapping[str, object],
        *,
        cell_size: float | Sequence[float] | None = None,
        extent: Sequence[float] | None = None,
        crs: str | None = None,
        model: str = "route",
        overrides: Overrides | None = None,
    ) -> Self:
        """A flight over a grid of heights whose first row is the northern one; NaN is missing.

        With `cell_size`, the south-west node is (0, 0). With `extent` (the outer west, south, east
        and north edges) and `crs`, the map has a place on the Earth. The ends are as in a scenario
        file: (x, y, z), "latitude, longitude[, height]" or a table.
        """
        if (cell_size is None) == (extent is None):
            raise InputError("heights need either a cell_size, or an extent and a crs")
        place = {"cell_size": cell_size, "extent": extent, "crs": crs}
        lines = [f"model = {toml(model)}", "[terrain]"]
        lines += [f"{key} = {toml(value)}" for key, value in place.items() if value is not None]
        lines += ["[[flight]]", f"start = {toml(start)}", f"goal = {toml(goal)}", ""]
        file = height_file(heights)
        with file.written() as dem:
            core = _core.load(b"heights", "\n".join(lines), [dem], assignments(overrides))
        return cls(core, file)

    def with_objective(self, name: str, function: PathFunction) -> Self:
        """A copy with one more objective to minimise.

        `function` maps an (N, samples, 3) array of paths, as `trace` gives them, to N values.
        """
        return self._with(Callback("objective", name, function))

    def with_constraint(self, name: str, function: PathFunction) -> Self:
        """A copy with one more limit, which holds where `function` (as above) is 0 or less."""
        return self._with(Callback("constraint", name, function))

    def _with(self, callback: Callback) -> Self:
        added = object.__new__(type(self))
        vars(added).update(vars(self), _idle_engines={})
        added._core = callback.added_to(self._core)
        added._callbacks = (*self._callbacks, callback)
        added.objectives, added.limits = map(tuple, _core.describe(added._core)[:2])
        return added

    @property
    def genes(self) -> int:
        """The length of a candidate: x, y, z (or length, climb, turn) of each free point."""
        return len(self.lower)

    def bounds(self, flight: int = 1) -> tuple[Doubles, Doubles]:
        """`lower` and `upper`, for any flight. Flights count from 1."""
        lower, upper = _core.bounds(self._core, required(flight=flight))
        return np.frombuffer(bytes(lower)), np.frombuffer(bytes(upper))

    def evaluate(
        self,
        genes: ArrayLike,
        *,
        flight: int = 1,
        backend: Backend = "auto",
        threads: int = 0,
        device: int = 0,
    ) -> Scores:
        """Scores an (N, genes) array for one flight, without holding the GIL."""
        batch = doubles("genes", genes)
        self._require_batch(batch)
        count = len(batch)
        # `auto` chooses by the size of the batch. Each call takes an engine for itself.
        size_class = count.bit_length() if backend == "auto" else 0
        idle = self._idle_engines.setdefault((backend, device, flight, size_class), [])
        try:
            engine = idle.pop()
        except IndexError:
            choice = required(backend=backend, batch=count, device=device, flight=flight)
            engine = _core.open_engine(self._core, choice)
        scores = _core.evaluate(engine, batch, options(threads=threads))
        idle.append(engine)
        return scores_of(scores, len(self.objectives), len(self.limits))

    def draw(self, count: int, *, seed: int = 1, flight: int = 1) -> Doubles:
        """Random candidates, as a search starts with: smooth curves where points are many."""
        genes = _core.draw(self._core, required(count=count, seed=seed, flight=flight))
        return np.frombuffer(genes).reshape(-1, self.genes)

    def trace(self, genes: ArrayLike, *, flight: int = 1, batch: bool = False) -> Doubles:
        """The x, y, z of each sample of a candidate's path: (samples, 3).

        An (N, genes) array gives (N, samples, 3), unless N is 1 and `batch` is not set.
        """
        rows = doubles("genes", genes)
        if batch or (rows.size != self.genes and rows.ndim > 1):
            self._require_batch(rows)
        elif rows.size != self.genes:
            raise InputError(f"a candidate has {self.genes} genes; got {rows.size}")
        samples, numbers = _core.trace(self._core, rows, required(flight=flight))
        paths = np.frombuffer(numbers).reshape(-1, samples, 3)
        return paths if batch or len(paths) != 1 else paths[0]

    def _require_batch(self, genes: Doubles) -> None:
        if genes.ndim != 2 or genes.shape[1] != self.genes:
            raise InputError(f"genes must have shape (N, {self.genes}); got {genes.shape}")

    def __repr__(self) -> str:
        sizes = f"flights={self.flights}, genes={self.genes}"
        return f"<Scenario {self.name!r}: {sizes}, objectives={self.objectives}>"

    def __getstate__(self) -> dict[str, Any]:
        """Keeps how to load it again, and not the map."""
        state = {**vars(self), "_source": self._source, "_idle_engines": {}}
        state.pop("_core", None)
        return state

    @cached_property
    def _source(self) -> object:
        return _core.pickle_scenario(self._core)

    @cached_property
    def _core(self) -> "_core.Scenario":
        """After pickling, it is loaded on first use. An error in unpickling would hang a pool."""
        if self._heights is None:
            core = _core.unpickle_scenario(self._source, None)
        else:
            with self._heights.written() as dem:
                core = _core.unpickle_scenario(self._source, dem)
        for callback in self._callbacks:
            core = callback.added_to(core)
        return core

    def __deepcopy__(self, memo: object) -> Self:
        return self  # It never changes. pymoo copies a problem for each generation of a history.


def core_of(scenario: Scenario) -> _core.Scenario:
    if not isinstance(scenario, Scenario):
        raise TypeError(f"expected a Scenario, as from Scenario.load; got {scenario!r}")
    return scenario._core
