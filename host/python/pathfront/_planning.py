"""The search for routes."""

import json
import warnings
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from pathfront import _core
from pathfront._arguments import Backend, device_list, options, required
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
    algorithm: str | None = None,
    population: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    seed: int = 1,
    routes: int = 100,
    backend: Backend = "auto",
    threads: int = 0,
    device: int | Sequence[int] | Literal["all"] = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Plan:
    """Searches every flight, without holding the GIL. The options are those of `pathfront plan`.

    `progress` is called after each generation; what it raises ends the search and reaches the
    caller. Raises `InputError`, `NoRouteError`, `Interrupted` and `EngineError`.
    """
    devices = device_list(device)
    choice = required(seed=seed, routes=routes, backend=backend, device=devices) | options(
        algorithm=algorithm,
        population=population,
        evaluations=evaluations,
        time_limit=time_limit,
        threads=threads,
    )
    observer = None if progress is None else lambda *now: progress(Progress(*now))
    core = _core.search(core_of(scenario), choice, observer)
    text, has_routes, interrupted, failed, failure = _core.describe_plan(core)
    result = Plan(scenario, core, json.loads(text))
    if interrupted or failed:
        error = Interrupted() if interrupted else EngineError(f"the engine failed: {failure}")
        error.plan = result if has_routes else None
        raise error
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=2)
    return result
