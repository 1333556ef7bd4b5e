import math

import moocore
import numpy as np
import pytest
from scipy import stats

import pathfront

RANDOM = np.random.default_rng(5)
FRONT, TARGETS = RANDOM.random((40, 3)), RANDOM.random((25, 3))
FIRST, SECOND = RANDOM.integers(0, 9, 20), RANDOM.integers(2, 11, 20)


def test_indicators_agree_with_moocore():
    assert pathfront.hypervolume(FRONT, [1, 1.1, 0.9]) == pytest.approx(
        moocore.hypervolume(FRONT, ref=[1, 1.1, 0.9])
    )
    assert pathfront.igd(FRONT, TARGETS) == pytest.approx(moocore.igd(FRONT, TARGETS))
    assert pathfront.igd_plus(FRONT, TARGETS) == pytest.approx(moocore.igd_plus(FRONT, TARGETS))


def test_indicators_of_spread():
    points = [[0, 8], [3, 4], [9, -4]]  # The nearest are 5, 5 and 10 away, or 7, 7 and 14.
    assert pathfront.spacing(points, "euclidean") == pytest.approx(5 / math.sqrt(3))
    assert pathfront.spacing(points) == pytest.approx(7 / math.sqrt(3))
    assert pathfront.solution_distribution([*points, [0, 8]]) == pytest.approx(4 / 3)
    assert pathfront.pure_diversity([[0, 0], [1, 1]]) == pytest.approx(2**10)


def test_an_empty_front_is_the_worst():
    assert pathfront.hypervolume([], [1, 1]) == 0
    assert pathfront.igd([], TARGETS) == pathfront.igd_plus([], TARGETS) == math.inf
    assert pathfront.spacing([]) == pathfront.solution_distribution([]) == math.inf
    assert pathfront.pure_diversity([]) == 0


def test_tests_agree_with_scipy():
    u = stats.mannwhitneyu(FIRST, SECOND, method="asymptotic")
    assert pathfront.rank_sum_test(FIRST, SECOND) == (pytest.approx(u.pvalue), True)
    assert pathfront.vargha_delaney(FIRST, SECOND) == pytest.approx(u.statistic / 400)
    paired = stats.wilcoxon(FIRST, SECOND, correction=True, method="approx")
    assert pathfront.signed_rank_test(FIRST, SECOND).p == pytest.approx(paired.pvalue)
    friedman = pathfront.friedman_test(FRONT)
    assert (friedman.statistic, friedman.p) == pytest.approx(stats.friedmanchisquare(*FRONT.T))
    assert friedman.mean_ranks == pytest.approx(stats.rankdata(FRONT, axis=1).mean(axis=0))
    assert pathfront.holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (pathfront.hypervolume, (FRONT, [1, 1]), r"front must have shape \(N, 2\); got \(40, 3\)"),
        (pathfront.hypervolume, (FRONT, [1, 1, math.inf]), r"reference\[2\] is inf"),
        (pathfront.igd, ([[0, 1], [1, math.nan]], [[0, 0]]), r"front\[1, 1\] is nan"),
        (pathfront.igd, (FRONT, []), "true_front has no point"),
        (pathfront.spacing, (FRONT, "l1"), "got 'l1'"),
        (pathfront.rank_sum_test, ([1, math.nan], [1]), r"first\[1\] is nan"),
        (pathfront.rank_sum_test, ([1], []), "second must be"),
        (pathfront.signed_rank_test, ([1, 2], [1]), "got 2 and 1 values"),
        (pathfront.friedman_test, ([[1, 2], [1]],), "array of numbers"),
        (pathfront.holm, ([0.5, 2],), r"p_values\[1\] is 2.0"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(pathfront.InputError, match=message):
        function(*arguments)
