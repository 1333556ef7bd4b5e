"""Problems that are not paths: any function of genes within bounds, and the standard ones."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pathfront import _core
from pathfront._arguments import Doubles, doubles, required
from pathfront._errors import InputError

Function: TypeAlias = Callable[[Doubles], ArrayLike | tuple[ArrayLike, ArrayLike]]


class ProblemScores(NamedTuple):
    """A row for each candidate."""

    objectives: Doubles
    constraints: Doubles  # Each holds where it is 0 or less.


def _table(kind: str, values: ArrayLike, count: int, columns: int) -> Doubles:
    table = doubles(f"the function's {kind}", values)
    if table.shape != (count, columns) and (columns != 1 or table.shape != (count,)):
        raise InputError(
            f"the function gave {kind} of shape {table.shape} for {count} candidates; "
            f"with {kind}={columns} they must have shape ({count}, {columns})"
        )
    return table.reshape(count, columns)


def _call(
    function: Function, genes: int, objectives: int, constraints: int, numbers: bytearray
) -> tuple[Doubles, Doubles]:
    batch = np.frombuffer(numbers).reshape(-1, genes)
    count = len(batch)
    given = function(batch)
    if constraints == 0:
        if isinstance(given, tuple):
            raise InputError(
                "the function gave a tuple, but the problem has no constraints; "
                "return one array of objectives, or set constraints="
            )
        return _table("objectives", given, count, objectives), np.empty((count, 0))
    if not isinstance(given, tuple) or len(given) != 2:
        raise InputError("with constraints, the function must return (objectives, constraints)")
    return (
        _table("objectives", given[0], count, objectives),
        _table("constraints", given[1], count, constraints),
    )


class Problem:
    """A function to minimise, with the bounds of each gene.

    `function` maps an (N, genes) array to an (N, objectives) one. With constraints it returns a
    pair, whose second array is (N, constraints); a constraint holds where it is 0 or less.
    """

    name: str
    lower: Doubles
    upper: Doubles
    objectives: int
    constraints: int
    true_front: Doubles | None  # Points spread over the Pareto front, if it is known.

    def __init__(
        self,
        function: Function,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        objectives: int = 1,
        constraints: int = 0,
        true_front: ArrayLike | None = None,
        name: str | None = None,
    ) -> None:
        if not callable(function):
            raise TypeError(f"expected a function; got {function!r}. Problem.load takes a name")
        low, high = doubles("lower", lower), doubles("upper", upper)
        if low.ndim != 1 or high.ndim != 1:
            raise InputError("lower and upper must each be a list with a number for each gene")
        front = np.empty((0, 0)) if true_front is None else doubles("true_front", true_front)
        if front.ndim != 2:
            raise InputError(f"true_front must have a row for each point; got shape {front.shape}")
        self.name = name or str(getattr(function, "__name__", type(function).__name__))
        self._function: Function | None = function
        # The core calls this, and does not keep it alive.
        self._call = partial(_call, function, len(low), objectives, constraints)
        sizes = required(objectives=objectives, constraints=constraints)
        self._adopt(_core.function_problem(self._call, low[None], high[None], front, sizes))

    @classmethod
    def load(cls, name: str) -> Self:
        """A built-in test problem, such as "zdt1". `pathfront list problems` names them."""
        problem = cls.__new__(cls)
        problem.name, problem._function = name, None
        problem._adopt(_core.test_problem(name))
        return problem

    def _adopt(self, core: _core.Problem) -> None:
        self._core = core
        lower, upper, self.objectives, self.constraints, front = _core.describe_problem(core)
        self.lower, self.upper = np.frombuffer(bytes(lower)), np.frombuffer(bytes(upper))
        points = np.frombuffer(bytes(front)).reshape(-1, self.objectives)
        self.true_front = points if len(points) else None

    @property
    def genes(self) -> int:
        return len(self.lower)

    def evaluate(self, genes: ArrayLike) -> ProblemScores:
        """Scores an (N, genes) array, which must be within the bounds."""
        batch = doubles("genes", genes)
        if batch.ndim != 2 or batch.shape[1] != self.genes:
            raise InputError(f"genes must have shape (N, {self.genes}); got {batch.shape}")
        for row, gene in np.argwhere(~((batch >= self.lower) & (batch <= self.upper)))[:1]:
            raise InputError(
                f"gene {gene + 1} of candidate {row + 1} is {batch[row, gene]}, "
                f"but must be from {self.lower[gene]} to {self.upper[gene]}"
            )
        objectives, constraints = _core.score_problem(self._core, batch)
        return ProblemScores(
            np.frombuffer(objectives).reshape(len(batch), self.objectives),
            np.frombuffer(constraints).reshape(len(batch), self.constraints),
        )

    def __repr__(self) -> str:
        sizes = f"genes={self.genes}, objectives={self.objectives}, constraints={self.constraints}"
        return f"<Problem {self.name!r}: {sizes}>"

    def __reduce__(self) -> tuple[Callable[..., Self], tuple[object, ...]]:
        if self._function is None:
            return type(self).load, (self.name,)
        make = partial(
            type(self),
            objectives=self.objectives,
            constraints=self.constraints,
            true_front=self.true_front,
            name=self.name,
        )
        return make, (self._function, self.lower, self.upper)
