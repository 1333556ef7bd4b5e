"""Lets any pymoo algorithm score on pathfront's engines. Needs the `pymoo` extra."""

from typing import Any

from pymoo.core.problem import Problem

from pathfront._arguments import Backend, Doubles
from pathfront._scenario import Scenario

__all__ = ["RouteProblem"]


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
        scores = self.scenario.evaluate(x, **self._engine)
        out["F"] = scores.objectives
        out["G"] = scores.violation[:, None]
