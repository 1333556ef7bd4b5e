"""Turns the `algorithm` and `parameters` arguments into what the core runs."""

import functools
import inspect
from collections.abc import Callable, Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pathfront import _core
from pathfront._arguments import Doubles
from pathfront._engine import Engine, SearchOver
from pathfront._errors import InputError

# A built-in algorithm's name, a function of an `Engine`, or a pymoo algorithm or its class.
Algorithm: TypeAlias = str | Callable[..., ArrayLike] | Any
Parameters: TypeAlias = Mapping[str, object]


def named_values(parameters: Parameters | None) -> dict[str, object]:
    if not isinstance(parameters, Mapping | None):
        raise TypeError(f"parameters must be like {{'mutation_rate': 0.1}}; got {parameters!r}")
    return {str(name): value for name, value in (parameters or {}).items()}


def built_in_parameters(parameters: Parameters | None) -> dict[str, float]:
    numbers = {}
    for name, value in named_values(parameters).items():
        if not isinstance(value, Real):
            raise InputError(f"the parameter {name} must be a number; got {value!r}")
        numbers[name] = float(value)
    return numbers


def _is_pymoo(algorithm: object) -> bool:
    kind = algorithm if isinstance(algorithm, type) else type(algorithm)
    return any(base.__module__ == "pymoo.core.algorithm" for base in kind.__mro__)


def _is_number(value: object) -> bool:
    """Whether the core can hold it exactly."""
    if isinstance(value, Integral):
        return not isinstance(value, bool) and abs(int(value)) < 2**53
    return isinstance(value, float | np.floating) and bool(np.isfinite(value))


def name_of(function: object) -> str:
    while isinstance(function, functools.partial) and not hasattr(function, "__name__"):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


class OwnAlgorithm:
    """A function or a pymoo algorithm, with its parameters.

    Numbers go through the core, which records them and, with `sweeps`, expands lists of them.
    Any other parameter is handed straight to the function.
    """

    def __init__(
        self, algorithm: Algorithm, parameters: Parameters | None, *, sweeps: bool = False
    ) -> None:
        self.name = name_of(algorithm)
        self.population: int | None = None  # If the algorithm has been given one of its own.
        if _is_pymoo(algorithm):
            from pathfront.pymoo import as_function

            self.population = getattr(algorithm, "pop_size", None)
            algorithm = as_function(algorithm)
        if not callable(algorithm):
            raise TypeError(
                f"an algorithm is a name, a function or a pymoo algorithm; got {algorithm!r}"
            )
        self.function = algorithm
        self.numbers: dict[str, Any] = {}
        self.others = named_values(parameters)
        self._require_signature()
        self._whole: dict[str, bool] = {}
        for name, value in list(self.others.items()):
            values = value if sweeps and isinstance(value, list) else [value]
            if values and all(map(_is_number, values)):
                self.numbers[name] = self.others.pop(name)
                self._whole[name] = all(isinstance(each, Integral) for each in values)

    def core(self) -> _core.FunctionAlgorithm:
        return _core.FunctionAlgorithm(self.name, self._whole, self._search)

    def _require_signature(self) -> None:
        try:
            inspect.signature(self.function).bind(None, **self.others)
        except ValueError:
            pass  # Compiled functions do not tell.
        except TypeError as error:
            raise InputError(
                f"{self.name} cannot be called with an engine and its parameters: {error}"
            ) from None

    def _search(
        self, scenario: str, numbers: dict[str, float], *description: Any
    ) -> Doubles | None:
        engine = Engine(*description)
        chosen = {name: int(x) if self._whole[name] else x for name, x in numbers.items()}
        try:
            genes = self.function(engine, **chosen, **self.others)
            if genes is None:
                raise InputError(
                    f"{self.name} returned nothing; an algorithm must return the genes from which "
                    "the front is taken"
                )
            return engine._candidates(f"what {self.name} returns", genes)
        except SearchOver:
            return None
        except Exception as error:
            error.add_note(f"raised in {self.name}, on {scenario} with seed {engine.seed}")
            raise


def chosen_algorithm(
    algorithm: Algorithm | None, parameters: Parameters | None, population: int | None
) -> tuple[str | None, int | None, _core.FunctionAlgorithm | None, dict[str, float]]:
    """For one search: a built-in name, the population, a function, and the numeric parameters."""
    if isinstance(algorithm, str | None):
        return algorithm, population, None, built_in_parameters(parameters)
    own = OwnAlgorithm(algorithm, parameters)
    return None, own.population or population, own.core(), own.numbers
