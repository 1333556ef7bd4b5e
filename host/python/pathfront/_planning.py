"""The search for routes."""

import json
import warnings
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from pathfront import _core
from pathfront._algorithms import Algorithm, Parameters, chosen_algorithm
from pathfront._arguments import Backend, PathName, device_list, options, required
from pathfront._long_runs import Generation, WarmStart, long_run_options
from pathfront._result import Plan
from pathfront._scenario import Scenario, core_of


class Progress(NamedTuple):
    flight: int  # From 1.
    evaluations: int  # Of all flights so far.
    share: float  # The fraction of the whole plan that is done.


class EngineError(RuntimeError):
    """A device failed. `plan` holds the routes found before that, if there are any."""

    plan: Plan | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a search. `plan` holds the best routes so far, if there are any."""

    plan: Plan | None = None


def plan(
    scenario: Scenario,
    *,
    algorithm: Algorithm | None = None,
    parameters: Parameters | None = None,
    population: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    routes: int = 100,
    backend: Backend = "auto",
    threads: int = 0,
    device: int | Sequence[int] | Literal["all"] = 0,
    progress: Callable[[Progress], object] | None = None,
    stall: int | None = None,
    warm_start: WarmStart | None = None,
    callback: Callable[[Generation], object] | None = None,
    checkpoint_every: float | None = None,
    checkpoint_folder: PathName | None = None,
    resume: PathName | None = None,
    save_population: bool = False,
    save_history: bool = False,
) -> Plan:
    """Searches every flight, without holding the GIL. The options are those of `pathfront plan`.

    `algorithm` is a name, a function of an `Engine`, or a pymoo algorithm.

    `warm_start` is a `Plan`, a result's folder, a CSV file, or genes. `callback` sees the front
    after each generation, and stops the plan by returning true. `resume` names the
    `checkpoint_folder` of an earlier call.

    `progress` is called after each generation; what it raises ends the search and reaches the
    caller. Raises `InputError`, `NoRouteError`, `Interrupted` and `EngineError`.
    """
    name, population, function, numbers = chosen_algorithm(algorithm, parameters, population)
    devices = device_list(device)
    choice = required(seed=seed, routes=routes, backend=backend, device=devices) | options(
        algorithm=name,
        population=population,
        evaluations=evaluations,
        time_limit=time_limit,
        threads=threads,
    )
    observer = None if progress is None else lambda *now: progress(Progress(*now))
    long_run = long_run_options(
        scenario,
        stall=stall,
        warm_start=warm_start,
        callback=callback,
        checkpoint_every=checkpoint_every,
        checkpoint_folder=checkpoint_folder,
        resume=resume,
        save_population=save_population,
        save_history=save_history,
    )
    core = _core.search(core_of(scenario), choice, observer, long_run, function, numbers)
    text, has_routes, interrupted, failed, failure = _core.describe_plan(core)
    result = Plan(scenario, core, json.loads(text))
    if interrupted or failed:
        error = Interrupted() if interrupted else EngineError(f"the engine failed: {failure}")
        error.plan = result if has_routes else None
        raise error
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=2)
    return result
