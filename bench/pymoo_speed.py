"""Times one pymoo run twice: scored by pathfront, and by the same model in vectorised NumPy.

Usage: python bench/pymoo_speed.py [POPULATION [GENERATIONS]]
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from scipy.interpolate import BSpline

import pathfront
from pathfront.pymoo import RouteProblem

Floats = NDArray[Any]

# The real-terrain setting of Xiao et al., on made-up hills: about 50 nodes a sample.
NODES, CELL, CLEARANCE, MOST_ANGLE, POINTS, SAMPLES = 901, 5.0, 20.0, 45.0, 4, 151
START, GOAL = (200.0, 200.0, 260.0), (4300.0, 4300.0, 260.0)


def hills() -> Floats:
    """Heights by row from the south."""
    y, x = np.mgrid[:NODES, :NODES] * CELL
    heights: Floats = 140 + 70 * np.sin(x / 400) * np.cos(y / 530) + 25 * np.sin((x + y) / 170)
    return heights.astype(np.float32)


def scenario_on(heights: Floats) -> pathfront.Scenario:
    limits = {"clearance": CLEARANCE, "max_turn": MOST_ANGLE, "max_climb": MOST_ANGLE}
    overrides = {
        "path": {"points": POINTS, "samples": SAMPLES},
        "limits": {**limits, "altitude": [50, 500]},
    }
    return pathfront.Scenario.from_heights(
        heights[::-1], START, GOAL, cell_size=CELL, model="aawa", overrides=overrides
    )


class NumpyScorer:
    """The aawa model for whole batches, in single precision like pathfront's engines."""

    PATHS_IN_CACHE = 16  # Larger blocks of the threat sum are slower.

    def __init__(self, heights: Floats) -> None:
        knots = np.clip(np.arange(POINTS + 6) - 3, 0, POINTS - 1).astype(float)
        along = np.linspace(0, POINTS - 1, SAMPLES)
        self.basis = BSpline.design_matrix(along, knots, 3).toarray()
        self.heights = heights
        self.side = round(2 * CLEARANCE / CELL)
        padded = np.pad(heights, self.side, constant_values=np.inf)
        self.windows = sliding_window_view(padded, (self.side, self.side))

    def __call__(self, genes: Floats) -> tuple[Floats, Floats]:
        """The objectives and the violation."""
        controls = np.empty((len(genes), POINTS + 2, 3))
        controls[:, 0], controls[:, 1:-1], controls[:, -1] = (
            START,
            genes.reshape(-1, POINTS, 3),
            GOAL,
        )
        samples = (controls.transpose(2, 0, 1) @ self.basis.T).astype(np.float32)
        dx, dy, dz = np.diff(samples)
        level = np.sqrt(dx * dx + dy * dy)
        length = np.sqrt(level * level + dz * dz).sum(axis=1)
        blocks = np.array_split(samples, -(-len(genes) // self.PATHS_IN_CACHE), axis=1)
        threat = np.concatenate([self.threat(*block) for block in blocks])

        most = float(np.radians(MOST_ANGLE))
        onward = dx[:, 1:] * dx[:, :-1] + dy[:, 1:] * dy[:, :-1]
        too_sharp = onward < np.float32(np.cos(most)) * level[:, 1:] * level[:, :-1]
        too_steep = np.abs(dz) > np.float32(np.tan(most)) * level
        too_low = samples[2] - self.ground(samples[0], samples[1]) <= CLEARANCE
        violation = too_sharp.mean(axis=1) + too_steep.mean(axis=1) + too_low.mean(axis=1)
        return np.column_stack([length, threat]), violation

    def ground(self, x: Floats, y: Floats) -> Floats:
        west, south = (np.clip(np.floor(at / CELL), 0, NODES - 2) for at in (x, y))
        east, north = x / CELL - west, y / CELL - south
        first, flat = (south * NODES + west).astype(np.intp), self.heights.ravel()
        near = flat[first] * (1 - east) + flat[first + 1] * east
        far = flat[first + NODES] * (1 - east) + flat[first + NODES + 1] * east
        ground: Floats = near + (far - near) * north
        return ground

    def threat(self, x: Floats, y: Floats, z: Floats) -> Floats:
        west, south = (np.floor((at - CLEARANCE) / CELL) + 1 for at in (x, y))
        steps = np.arange(self.side, dtype=np.float32)
        across = ((west[..., None] + steps) * CELL - x[..., None]) ** 2
        along = ((south[..., None] + steps) * CELL - y[..., None]) ** 2
        over_ground = along[..., :, None] + across[..., None, :]
        squared = self.windows[south.astype(np.intp) + self.side, west.astype(np.intp) + self.side]
        squared -= z[..., None, None]
        squared *= squared
        squared += over_ground
        np.maximum(squared, 1e-6 * CLEARANCE**2, out=squared)
        np.divide(over_ground < CLEARANCE**2, squared, out=squared)
        threat: Floats = CLEARANCE**2 * squared.reshape(len(x), -1).sum(axis=1)
        return threat


def check_agreement(scenario: pathfront.Scenario, scorer: NumpyScorer) -> None:
    """Rounding may move a node across the rim of the threat's disc, or a sample across a limit."""
    genes = scenario.draw(200)
    exact = scenario.evaluate(genes, backend="reference")
    objectives, violation = scorer(genes)
    np.testing.assert_allclose(objectives, exact.objectives, rtol=5e-3)
    np.testing.assert_array_less(np.median(abs(objectives / exact.objectives - 1), axis=0), 1e-5)
    np.testing.assert_allclose(violation, exact.violation, atol=1.5 / SAMPLES)
    np.testing.assert_array_less(np.mean(abs(violation - exact.violation) > 1e-9), 0.02)


def timed_run(problem: Any, population: int, generations: int) -> tuple[float, float]:
    """The seconds of the whole run, and of its scoring."""
    evaluate: Callable[..., None] = problem._evaluate
    scoring = 0.0

    def timed(*args: object, **kwargs: object) -> None:
        nonlocal scoring
        begun = time.perf_counter()
        evaluate(*args, **kwargs)
        scoring += time.perf_counter() - begun

    problem._evaluate = timed
    begun = time.perf_counter()
    minimize(problem, NSGA2(pop_size=population), ("n_gen", generations), seed=1)
    return time.perf_counter() - begun, scoring


class NumpyProblem(RouteProblem):
    def __init__(self, scenario: pathfront.Scenario, scorer: NumpyScorer) -> None:
        super().__init__(scenario)
        self.scorer = scorer

    def _evaluate(self, x: Floats, out: dict[str, Any], *args: object, **kwargs: object) -> None:
        out["F"], out["G"] = self.scorer(x)


def main(population: int = 100, generations: int = 100) -> None:
    heights = hills()
    scenario, scorer = scenario_on(heights), NumpyScorer(heights)
    check_agreement(scenario, scorer)
    problems: dict[str, Callable[[], RouteProblem]] = {
        "NumPy": lambda: NumpyProblem(scenario, scorer),
        "pathfront, 1 thread": lambda: RouteProblem(scenario, backend="cpu", threads=1),
    }
    print(f"NSGA-II, population {population}, {generations} generations; the best of 3 runs")
    print(f"{'scorer':20} {'run s':>7} {'scoring s':>10}")
    times = []
    for name, make in problems.items():
        times.append(min(timed_run(make(), population, generations) for _ in range(3)))
        print(f"{name:20} {times[-1][0]:7.3f} {times[-1][1]:10.3f}")
    print(f"{'ratio':20} {times[0][0] / times[1][0]:7.1f} {times[0][1] / times[1][1]:10.1f}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
