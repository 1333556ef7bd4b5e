"""What an algorithm that is a Python function works with."""

from numbers import Integral, Real
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pathfront import _core
from pathfront._arguments import Doubles, doubles
from pathfront._errors import InputError
from pathfront._scenario import Scores, scores_of

# The core's number for each crossover, and its parents.
_CROSSOVERS = {"none": (0, 1), "sbx": (1, 2), "de": (2, 4)}
_LARGEST_BATCH = 100_000_000


class SearchOver(BaseException):
    """Ends a function that evaluates after its search is over. `except Exception` lets it by."""


class Engine:
    """One search of one flight. Genes are (N, genes) arrays, and only `evaluate` costs anything."""

    lower: Doubles  # The range of each gene. A candidate that leaves it is infeasible.
    upper: Doubles
    objectives: int  # How many there are.
    population: int  # The size that was asked for, which an algorithm is free to interpret.
    seed: int
    random: np.random.Generator  # Seeded by `seed`.

    def __init__(
        self,
        core: _core.FunctionEngine,
        bounds: bytearray,
        objectives: int,
        limits: int,
        population: int,
        seed: int,
    ) -> None:
        self._core, self._limits = core, limits
        self.lower, self.upper = np.frombuffer(bytes(bounds)).reshape(2, -1)
        self.objectives, self.population, self.seed = objectives, population, seed
        self.random = np.random.default_rng(seed)

    @property
    def left(self) -> int:
        """The evaluations to come; 0 once the search is over. Under a time limit, an estimate."""
        return self._core.left()

    def draw(self, count: int) -> Doubles:
        """Random candidates, like those that the built-in algorithms start with."""
        return self._rows(self._core.draw(_batch_size("count", count)))

    def breed(
        self,
        parents: ArrayLike,
        matings: ArrayLike | None = None,
        *,
        crossover: Literal["sbx", "de", "none"] = "sbx",
        crossover_rate: float = 1,
        gene_rate: float = 0.5,
        crossover_index: float = 20,
        scale: float = 0.5,
        mutation_rate: float | None = None,
        mutation_index: float = 20,
    ) -> Doubles:
        """Children by a crossover and then polynomial mutation, within the bounds.

        `matings` has a row of indices into `parents` for each child: two for "sbx", one for
        "none", and for "de" the target, the base, and the two whose difference is added. A number
        in its place asks for that many children of random parents; the default is one for each
        parent. Genes mutate at the rate 1 / genes unless you give another.
        """
        if crossover not in _CROSSOVERS:
            raise InputError(f"crossover must be one of {list(_CROSSOVERS)}; got {crossover!r}")
        kind, each = _CROSSOVERS[crossover]
        genes = self._candidates("parents", parents)
        rates = {
            "crossover_rate": crossover_rate,
            "gene_rate": gene_rate,
            "mutation_rate": 1 / len(self.lower) if mutation_rate is None else mutation_rate,
        }
        sizes = {"crossover_index": crossover_index, "mutation_index": mutation_index}
        numbers = rates | sizes | {"scale": scale}
        for name, value in numbers.items():
            most = 1 if name in rates else 10_000
            if not isinstance(value, Real) or not 0 <= value <= most:
                raise InputError(f"{name} must be a number from 0 to {most}; got {value!r}")
        indices = self._matings(matings, len(genes), each).astype(np.int32, order="C")
        return self._rows(self._core.breed(genes, indices, kind, numbers))

    def evaluate(self, genes: ArrayLike) -> Scores:
        """Scores candidates, for one evaluation each, without holding the GIL.

        Those beyond the budget come back infeasible, with a violation of 1e30. A call when nothing
        is `left` ends the function, and the front is then taken from all that it has evaluated.
        """
        scores = self._core.evaluate(self._candidates("genes", genes))
        if scores is None:
            raise SearchOver
        return scores_of(scores, self.objectives, self._limits)

    def _candidates(self, name: str, genes: ArrayLike) -> Doubles:
        """`genes` as an (N, genes) array, or an `InputError` that calls them `name`."""
        batch = doubles(name, genes)
        if batch.shape in {(0,), self.lower.shape}:
            batch = batch.reshape(-1, len(self.lower))
        if batch.ndim != 2 or batch.shape[1] != len(self.lower):
            raise InputError(f"{name} must have shape (N, {len(self.lower)}); got {batch.shape}")
        return batch

    def _rows(self, genes: bytearray) -> Doubles:
        return np.frombuffer(genes).reshape(-1, len(self.lower))

    def _matings(self, matings: ArrayLike | None, parents: int, each: int) -> np.ndarray:
        if matings is None or isinstance(matings, Integral):
            children = parents if matings is None else _batch_size("matings", matings)
            if children > 0 and parents == 0:
                raise InputError("there are no parents to breed from")
            return self.random.integers(max(parents, 1), size=(children, each))
        indices = np.asarray(matings)
        if each == 1 and indices.ndim == 1:
            indices = indices[:, None]
        if indices.dtype.kind not in "iu" or indices.shape[1:] != (each,):
            raise InputError(
                f"matings must be indices of parents, of shape (N, {each}); "
                f"got {indices.dtype} of shape {indices.shape}"
            )
        if (strays := indices[(indices < 0) | (indices >= parents)]).size:
            raise InputError(f"a mating names parent {strays[0]}, but there are {parents}")
        return indices


def _batch_size(name: str, count: object) -> int:
    if not isinstance(count, Integral) or not 0 <= int(count) <= _LARGEST_BATCH:
        raise InputError(f"{name} must be a whole number from 0 to {_LARGEST_BATCH}; got {count!r}")
    return int(count)
