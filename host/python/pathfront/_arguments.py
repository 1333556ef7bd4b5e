"""Turns Python values into the text that the command line would get."""

import json
import os
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pathfront._core import limit_keys, speed_assignment, vehicle_assignment, wind_assignments
from pathfront._errors import InputError

Backend: TypeAlias = Literal["auto", "cuda", "cpu", "reference"]
Autopilot: TypeAlias = Literal["ardupilot", "px4"]
VehicleKind: TypeAlias = Literal["multicopter", "plane", "vtol"]
Doubles: TypeAlias = NDArray[np.float64]
Overrides: TypeAlias = Mapping[str, object]
PathName: TypeAlias = str | os.PathLike[str]
PathNames: TypeAlias = PathName | Sequence[PathName]
# A number in metres and seconds, or text with a unit, such as "400ft" or "25kt".
Quantity: TypeAlias = float | str
Vehicle: TypeAlias = VehicleKind | PathName  # A built-in one, or a TOML file.
Wind: TypeAlias = tuple[float, Quantity] | PathName  # (from degrees, speed), or a raster file.
# (latitude, longitude[, height above ground]), or the same as text.
Place: TypeAlias = str | Sequence[float]


class Limits(TypedDict, total=False):
    """The limit flags of the command line, for type checkers. None leaves the default."""

    clearance: Quantity | None
    max_height: Quantity | None
    ceiling: Quantity | None
    max_climb: float | None
    min_turn_radius: Quantity | None
    margin: Quantity | None
    no_fly: PathNames
    radio: Place | Sequence[Place] | None


def options(**values: object) -> dict[str, str]:
    return {name: str(value) for name, value in values.items() if value is not None}


def required(**values: object) -> dict[str, str]:
    """Options for which None is one more bad value."""
    return {name: str(value) for name, value in values.items()}


def device_list(device: object) -> str:
    """What --device would get."""
    if isinstance(device, Sequence) and not isinstance(device, str):
        return ",".join(map(str, device))
    return str(device)


def position_text(place: str | Sequence[float]) -> str:
    """What --from, --via or --to would get."""
    try:
        return place if isinstance(place, str) else ",".join(f"{x:.12f}" for x in place)
    except TypeError:
        raise TypeError(f"a position is (latitude, longitude[, height]); got {place!r}") from None


def encoded_paths(paths: PathNames) -> list[bytes]:
    """One path or several."""
    if isinstance(paths, str | bytes | os.PathLike):
        return [os.fsencode(paths)]
    return [os.fsencode(path) for path in paths]


def map_paths(dem: PathNames) -> list[bytes]:
    """What --dem would get."""
    if not (paths := encoded_paths(dem)):
        raise InputError("dem must name at least one file or folder")
    return paths


def station_options(radio: Any) -> dict[str, str]:
    """One radio station or several."""
    if radio is None:
        return {}
    lone = isinstance(radio, str) or any(isinstance(item, Real) for item in radio)
    return {
        f"radio[{i}]": position_text(place) for i, place in enumerate([radio] if lone else radio)
    }


def limit_options(limits: Limits) -> tuple[dict[str, str], list[bytes]]:
    """The numbers and the radio stations, and the no-fly files."""
    for name in limits.keys() - limit_keys():
        known = ", ".join(limit_keys())
        raise TypeError(f"unexpected keyword argument '{name}'; the limits are {known}")
    numbers = options(**{**limits, "no_fly": None, "radio": None})
    return numbers | station_options(limits.get("radio")), encoded_paths(limits.get("no_fly") or ())


def toml(value: object) -> str:
    """A value as TOML, on one line."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.path.abspath(value)
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{toml(key)} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, Sequence):
        return "[" + ", ".join(map(toml, value)) + "]"
    raise TypeError(f"a scenario cannot hold {value!r}")


def assignments(overrides: Overrides | None) -> list[str]:
    """What --set would get. None removes a key."""
    if not isinstance(overrides, Mapping | None):
        raise TypeError(f"overrides must be like {{'limits.clearance': 30}}; got {overrides!r}")
    return [
        f"{key}={'none' if value is None else toml(value)}"
        for key, value in (overrides or {}).items()
    ]


def vehicle_keys(**values: object) -> list[str]:
    """Assignments to the keys of `[vehicle]` that are not None."""
    return assignments(
        {f"vehicle.{key}": value for key, value in values.items() if value is not None}
    )


def condition_keys(vehicle: Vehicle | None, speed: Quantity | None, wind: Wind | None) -> list[str]:
    """The assignments that --vehicle, --speed and --wind stand for."""
    keys = [] if vehicle is None else [vehicle_assignment(os.fsencode(vehicle))]
    if speed is not None:
        keys.append(speed_assignment(str(speed)))
    if wind is None:
        return keys
    if not isinstance(wind, str | os.PathLike):
        wind = ",".join(map(str, np.atleast_1d(wind)))
    return keys + wind_assignments(os.fsencode(wind))


def doubles(name: str, values: ArrayLike) -> Doubles:
    """A contiguous, aligned array, in which masked values are NaN. Copies only where it must."""
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        return np.require(values, np.float64, ["C", "A", "E"])
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None


def candidates(name: str, given: ArrayLike, genes: int) -> Doubles:
    """One candidate or several, as an (N, genes) array."""
    array = doubles(name, given)
    if array.size > 0 and (array.ndim not in (1, 2) or array.shape[-1] != genes):
        raise InputError(
            f"{name} needs a row of {genes} genes for each candidate; got shape {array.shape}"
        )
    return array.reshape(-1, genes)


def flights_genes(name: str, given: Any, genes: int) -> list[Doubles]:
    """A fleet has an array for each flight: a list of them, or one of three dimensions."""
    if isinstance(given, Sequence) and given and doubles(name, given[0]).ndim == 2:
        return [candidates(name, part, genes) for part in given]
    array = doubles(name, given)
    return [candidates(name, part, genes) for part in (array if array.ndim == 3 else [array])]
