"""The quality indicators and significance tests of studies, for arrays of one's own.

A front has a row for each point. Objectives are minimised, and nothing here scales them.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pathfront import _core
from pathfront._arguments import Doubles, doubles
from pathfront._errors import InputError


def _require(name: str, values: Doubles, sound: ArrayLike, what: str) -> None:
    for place in np.argwhere(np.logical_not(sound))[:1]:
        raise InputError(f"{name}{place.tolist()} is {values[tuple(place)]}, but must be {what}")


def _points(name: str, values: ArrayLike, objectives: int | None = None) -> Doubles:
    points = doubles(name, values)
    if points.shape == (0,):
        points = points.reshape(0, objectives or 1)
    if points.ndim != 2 or points.shape[1] == 0 or objectives not in (None, points.shape[1]):
        shape = f"(N, {objectives or 'objectives'})"
        raise InputError(f"{name} must have shape {shape}; got {points.shape}")
    _require(name, points, np.isfinite(points), "finite")
    return points


def _front_and_targets(front: ArrayLike, true_front: ArrayLike) -> tuple[Doubles, Doubles]:
    targets = _points("true_front", true_front)
    if len(targets) == 0:
        raise InputError("true_front has no point")
    return _points("front", front, targets.shape[1]), targets


def _sample(name: str, values: ArrayLike, dimensions: int = 1) -> Doubles:
    sample = doubles(name, values)
    if sample.ndim != dimensions or sample.size == 0:
        raise InputError(
            f"{name} must be a {dimensions}-D array that is not empty; got shape {sample.shape}"
        )
    _require(name, sample, ~np.isnan(sample), "a number (inf can stand for a failed run)")
    return sample


def hypervolume(front: ArrayLike, reference: ArrayLike) -> float:
    """The exact volume that the points dominate, up to the reference point."""
    corner = _sample("reference", reference)
    _require("reference", corner, np.isfinite(corner), "finite")
    return _core.hypervolume(_points("front", front, len(corner)), corner[None])


def igd(front: ArrayLike, true_front: ArrayLike) -> float:
    """The mean distance from a point of `true_front` to the nearest of `front`; inf without one."""
    return _core.igd(*_front_and_targets(front, true_front))


def igd_plus(front: ArrayLike, true_front: ArrayLike) -> float:
    """Like `igd`, but it counts only the objectives in which a point of `front` is worse."""
    return _core.igd_plus(*_front_and_targets(front, true_front))


def spacing(front: ArrayLike, metric: Literal["manhattan", "euclidean"] = "manhattan") -> float:
    """The deviation of the distances to the nearest point; inf for fewer than two points."""
    measures = {"manhattan": _core.manhattan_spacing, "euclidean": _core.euclidean_spacing}
    if metric not in measures:
        raise InputError(f"metric must be 'manhattan' or 'euclidean'; got {metric!r}")
    return measures[metric](_points("front", front))


def pure_diversity(front: ArrayLike) -> float:
    """How unlike one another the points are (Wang, Jin and Yao 2017). Takes O(N^2) memory."""
    return _core.pure_diversity(_points("front", front))


def solution_distribution(front: ArrayLike) -> float:
    """The points for each occupied cell of a grid over them; inf for fewer than two points."""
    return _core.solution_distribution(_points("front", front))


class Significance(NamedTuple):
    p: float  # Two-sided, by the normal approximation, corrected for ties and for continuity.
    first_is_lower: bool


class Friedman(NamedTuple):
    p: float
    statistic: float
    mean_ranks: Doubles  # Of each algorithm, from 1 for the least values.
    p_against_last: Doubles  # Of each mean rank against the last one, not yet corrected.


def rank_sum_test(first: ArrayLike, second: ArrayLike) -> Significance:
    """Wilcoxon's test for independent samples, also known as the Mann-Whitney U test."""
    one, other = _sample("first", first), _sample("second", second)
    return Significance(*_core.rank_sum_test(one.tolist(), other.tolist()))


def signed_rank_test(first: ArrayLike, second: ArrayLike) -> Significance:
    """Wilcoxon's test for pairs. Pairs of equal values are dropped."""
    one, other = _sample("first", first), _sample("second", second)
    if len(one) != len(other):
        raise InputError(f"pairs need samples of one size; got {len(one)} and {len(other)} values")
    return Significance(*_core.signed_rank_test(one.tolist(), other.tolist()))


def friedman_test(values: ArrayLike) -> Friedman:
    """Whether algorithms differ, given a row for each problem and a column for each algorithm."""
    table = _sample("values", values, dimensions=2)
    p, statistic, ranks, against_last = _core.friedman_test(table.tolist())
    return Friedman(p, statistic, np.array(ranks), np.array(against_last))


def vargha_delaney(first: ArrayLike, second: ArrayLike) -> float:
    """The effect size A12: the chance that a value of `first` is greater, with ties as half."""
    return _core.vargha_delaney(
        _sample("first", first).tolist(), _sample("second", second).tolist()
    )


def holm(p_values: ArrayLike) -> Doubles:
    """The p-values of a family of tests after Holm's correction, in the same order."""
    family = _sample("p_values", p_values)
    _require("p_values", family, (family >= 0) & (family <= 1), "from 0 to 1")
    return np.array(_core.holm(family.tolist()))
