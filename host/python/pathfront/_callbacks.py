"""A user's function of paths, in the form that the core calls."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from pathfront import _core
from pathfront._arguments import Doubles, doubles
from pathfront._errors import InputError

PathFunction = Callable[[Doubles], ArrayLike]


@dataclass(frozen=True)
class Callback:
    kind: Literal["objective", "constraint"]
    name: str
    function: PathFunction

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not callable(self.function):
            raise TypeError(
                f"with_{self.kind} takes a name and a function; "
                f"got {self.name!r} and {self.function!r}"
            )

    def added_to(self, scenario: _core.Scenario) -> _core.Scenario:
        add = _core.with_objective if self.kind == "objective" else _core.with_constraint
        return add(scenario, self.name, self)

    def __call__(self, points: bytearray, count: int) -> Doubles:
        what = f"the {self.kind} '{self.name}'"
        try:
            returned = self.function(np.frombuffer(points).reshape(count, -1, 3))
        except Exception as error:
            error.add_note(f"raised in {what}")
            raise
        if returned is None or (isinstance(returned, np.ndarray) and np.iscomplexobj(returned)):
            raise InputError(f"{what} must return real numbers; got {returned!r:.80}")
        values = doubles(f"the result of {what}", returned)
        if np.shape(returned) not in {(count,), (count, 1)}:
            raise InputError(
                f"{what} must return one value for each of {count} paths; "
                f"got shape {np.shape(returned)}"
            )
        return values
