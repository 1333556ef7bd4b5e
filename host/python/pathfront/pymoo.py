"""Lets any pymoo algorithm score on pathfront's engines. Needs the `pymoo` extra."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np
from pymoo.core.problem import Problem
from pymoo.operators.sampling.rnd import FloatRandomSampling
from pymoo.termination.max_eval import MaximumFunctionCallTermination

from pathfront._arguments import Backend, Doubles
from pathfront._engine import Engine
from pathfront._errors import InputError
from pathfront._scenario import Scenario, Scores

__all__ = ["RouteProblem", "as_function"]


def _report(scores: Scores, out: dict[str, Any]) -> None:
    out["F"] = scores.objectives
    out["G"] = scores.violation[:, None]


class RouteProblem(Problem):  # type: ignore[misc]
    """The first flight of a scenario. Its one constraint is the violation of all limits."""

    def __init__(
        self,
        scenario: Scenario,
        *,
        backend: Backend = "auto",
        threads: int = 0,
        device: int = 0,
    ) -> None:
        super().__init__(
            n_var=scenario.genes,
            n_obj=len(scenario.objectives),
            n_ieq_constr=1,
            xl=scenario.lower.copy(),
            xu=scenario.upper.copy(),
        )
        self.scenario = scenario
        self._engine: dict[str, Any] = {"backend": backend, "threads": threads, "device": device}

    def _evaluate(self, x: Doubles, out: dict[str, Any], *args: object, **kwargs: object) -> None:
        _report(self.scenario.evaluate(x, **self._engine), out)


class _SearchProblem(Problem):  # type: ignore[misc]
    def __init__(self, engine: Engine) -> None:
        super().__init__(
            n_var=len(engine.lower),
            n_obj=engine.objectives,
            n_ieq_constr=1,
            xl=engine.lower.copy(),
            xu=engine.upper.copy(),
        )
        # pymoo's deep copies share a plain function, where they would copy the engine.
        self._evaluate_genes: Callable[[Doubles], Scores] = lambda genes: engine.evaluate(genes)

    def _evaluate(self, x: Doubles, out: dict[str, Any], *args: object, **kwargs: object) -> None:
        _report(self._evaluate_genes(x), out)


def as_function(algorithm: Any) -> Callable[..., Doubles]:
    """A pymoo algorithm as one for `plan` and `study`, which call this for you.

    An instance is copied for each search. A class, or any function that returns an instance, is
    called with `pop_size` and the parameters.
    """

    def search(engine: Engine, **parameters: object) -> Doubles:
        if callable(algorithm):
            own = algorithm(**{"pop_size": engine.population, **parameters})
        elif parameters:
            raise InputError(f"to set {min(parameters)}, give the algorithm's class")
        else:
            own = copy.deepcopy(algorithm)
        start = getattr(own, "initialization", None)
        if start is not None and type(start.sampling) is FloatRandomSampling:
            start.sampling = engine.draw(own.pop_size)  # Uniform points break any turn limit.
        end = own.termination = MaximumFunctionCallTermination(engine.left + 1)
        own.setup(_SearchProblem(engine), termination=end, seed=engine.seed % 2**32)
        while engine.left and own.has_next():
            # The engine ends the search, and under a time limit its estimate changes.
            end.n_max_evals = own.evaluator.n_eval + engine.left + 1
            own.next()
        return np.vstack([kept.get("X") for kept in (own.pop, own.opt) if kept is not None])

    search.__name__ = getattr(algorithm, "__name__", type(algorithm).__name__)
    return search
