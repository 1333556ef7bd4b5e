"""The exceptions that the extension module raises, with the command line's messages."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathfront._planning import Plan


class InputError(ValueError):
    """Bad input or an unavailable back end. The message names the place and the value."""


class NoRouteError(RuntimeError):
    """A search ended without a feasible route."""


class UnsafeRouteError(NoRouteError):
    """A route was not exported, because it does not hold its limits along every leg."""


class EngineError(RuntimeError):
    """A device failed. `plan` holds the routes found before that, if there are any."""

    plan: "Plan | None" = None
