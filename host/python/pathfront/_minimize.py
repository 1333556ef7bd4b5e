"""The search of a problem that is not a path."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pathfront import _core
from pathfront._algorithms import Algorithm, Parameters, chosen_algorithm
from pathfront._arguments import Doubles, options, required
from pathfront._frames import DataFrame, data_frame, numbered
from pathfront._planning import Progress
from pathfront._problems import Problem


@dataclass(frozen=True, eq=False)
class Minimum:
    """A row for each point of a front: feasible, non-dominated, sorted by the first objective."""

    genes: Doubles
    objectives: Doubles
    constraints: Doubles
    algorithm: str
    evaluations: int
    seconds: float

    def to_frame(self) -> DataFrame:
        """The same rows, for pandas."""
        return data_frame(
            numbered("objective", self.objectives)
            + numbered("constraint", self.constraints)
            + numbered("gene", self.genes)
        )


def minimize(
    problem: Problem | str,
    *,
    algorithm: Algorithm | None = None,
    parameters: Parameters | None = None,
    population: int | None = None,
    evaluations: int | None = None,
    time_limit: float | None = None,
    stall: int | None = None,
    seed: int = 1,
    points: int = 100,
    threads: int = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Minimum:
    """Searches a `Problem`, or a built-in one by its name. The options are those of `plan`.

    By default it runs `nsga2` for 25,000 evaluations. At most `points` of the front are kept.
    """
    if isinstance(problem, str):
        problem = Problem.load(problem)
    if not isinstance(problem, Problem):
        raise TypeError(f"expected a name or Problem(function, lower, upper); got {problem!r}")
    name, population, function, numbers = chosen_algorithm(algorithm, parameters, population)
    choice = required(seed=seed, routes=points, backend="auto", device=0) | options(
        algorithm=name,
        population=population,
        evaluations=evaluations,
        time_limit=time_limit,
        stall=stall,
        threads=threads,
    )
    observer = None if progress is None else lambda *now: progress(Progress(*now))
    genes, objectives, constraints, used, spent, seconds = _core.minimize(
        problem._core, problem.name, choice, observer, function, numbers
    )
    rows = np.frombuffer(genes).reshape(-1, problem.genes)
    if len(rows) == 0:
        warnings.warn(f"no feasible point was found in {spent} evaluations", stacklevel=2)
    return Minimum(
        rows,
        np.frombuffer(objectives).reshape(len(rows), problem.objectives),
        np.frombuffer(constraints).reshape(len(rows), problem.constraints),
        used,
        spent,
        seconds,
    )
