"""The arguments of `plan` for long searches: checkpoints, warm starts and the callback."""

import os
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from numpy.typing import ArrayLike

from pathfront._arguments import PathName, candidates, flights_genes, options
from pathfront._errors import InputError
from pathfront._history import Population, population_of
from pathfront._result import Plan
from pathfront._scenario import Scenario, core_of

WarmStart: TypeAlias = Plan | PathName | ArrayLike | Sequence[ArrayLike]


class Generation(NamedTuple):
    """What a callback sees."""

    flight: int  # From 1.
    evaluations: int  # Of all flights so far.
    share: float  # The fraction of the whole plan that is done.
    front: Population  # The flight's feasible, non-dominated individuals; empty at first.


def long_run_options(
    scenario: Scenario,
    *,
    stall: int | None,
    warm_start: WarmStart | None,
    callback: Callable[[Generation], object] | None,
    checkpoint_every: float | None,
    checkpoint_folder: PathName | None,
    resume: PathName | None,
    save_population: bool,
    save_history: bool,
) -> dict[str, object]:
    """What `add_long_run_options` in long_runs.cc reads."""
    core_of(scenario)  # Refuses anything but a scenario.
    genes, objectives = len(scenario.lower), len(scenario.objectives)
    chosen: dict[str, object] = {
        **options(stall=stall, checkpoint_every=checkpoint_every),
        "resume": resume is not None,
        "save_population": bool(save_population),
        "save_history": bool(save_history),
        "warm_start": [],
    }
    folders = [os.fsencode(name) for name in (resume, checkpoint_folder) if name is not None]
    if len(set(map(os.path.abspath, folders))) > 1:
        raise InputError("a resumed plan keeps its folder, so checkpoint_folder cannot be another")
    if folders:
        chosen["checkpoint_folder"] = folders[0]
    if isinstance(warm_start, str | bytes | os.PathLike):
        chosen["warm_start_file"] = os.fsencode(warm_start)
    elif isinstance(warm_start, Plan):
        fronts = warm_start.fronts
        chosen["warm_start"] = [candidates("warm_start", front.genes, genes) for front in fronts]
    elif warm_start is not None:
        chosen["warm_start"] = flights_genes("warm_start", warm_start, genes)
    if callback is not None:
        chosen["callback"] = lambda flight, evaluations, share, front: bool(
            callback(
                Generation(flight, evaluations, share, population_of(front, genes, objectives))
            )
        )
    return chosen
