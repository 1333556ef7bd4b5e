"""A small paper from end to end: a new objective, a new limit, a new algorithm, and a study.

    python quiet_routes.py [FOLDER]

A drone crosses hills, and should keep its noise away from two villages without outflying its
battery. The tables and figures go into FOLDER.
"""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import pathfront

Array = NDArray[np.float64]

VILLAGES = np.array([[700.0, 800.0, 20.0], [1350.0, 1250.0, 20.0]])
RANGE = 3000  # Metres.


def hills() -> pathfront.Scenario:
    """2 km x 2 km, with length and climb as objectives."""
    y, x = np.mgrid[2000:-1:-20, 0:2001:20]
    heights = 40 + 30 * np.sin(x / 170) * np.cos(y / 230)
    model = {
        "objective": [{"terms": {"length": 1}}, {"terms": {"total_climb": 1}}],
        "path.points": 4,
        "path.samples": 41,
        "limits.clearance": 30,
        "limits.altitude": [50, 200],
    }
    return pathfront.Scenario.from_heights(
        heights, (100, 100, 120), (1900, 1900, 120), cell_size=20, overrides=model
    )


def leg_lengths(paths: Array) -> Array:
    return np.asarray(np.linalg.norm(np.diff(paths, axis=1), axis=2))


def noise(paths: Array) -> Array:
    """The sound exposure of the villages, in dB: intensity falls with the square of distance."""
    middles = (paths[:, 1:] + paths[:, :-1]) / 2
    intensity = (1 / ((middles[:, :, None] - VILLAGES) ** 2).sum(axis=3)).sum(axis=2)
    return np.asarray(80 + 10 * np.log10((intensity * leg_lengths(paths)).sum(axis=1)))


def beyond_range(paths: Array) -> Array:
    return np.asarray(leg_lengths(paths).sum(axis=1) / RANGE - 1)


def weighted_climbers(engine: pathfront.Engine, step: float = 0.1) -> Array:
    """A hill climber for each of many weightings of the objectives, with steps that shrink."""
    budget = engine.left
    weights = engine.random.dirichlet([0.5] * engine.objectives, engine.population)
    genes = engine.draw(engine.population)
    scores = engine.evaluate(genes)
    objectives, violation = scores.objectives, scores.violation
    while engine.left:
        spread = step * engine.left / budget * (engine.upper - engine.lower)
        moved = engine.random.random(genes.shape) < 0.3
        children = engine.random.normal(genes, spread * moved).clip(engine.lower, engine.upper)
        new = engine.evaluate(children)
        gain = (objectives - new.objectives) / (np.ptp(objectives, axis=0) + 1e-9)
        no_worse = (new.violation == violation) & ((gain * weights).sum(axis=1) > 0)
        won = (new.violation < violation) | no_worse
        genes[won], objectives[won] = children[won], new.objectives[won]
        violation[won] = new.violation[won]
    return genes


def main(folder: Path) -> None:
    scenario = hills().with_objective("noise", noise).with_constraint("range", beyond_range)
    result = pathfront.study(
        {"villages": scenario},
        ["nsga2", "moead", weighted_climbers],  # The others are tested against the last.
        runs=10,
        population=20,
        evaluations=2000,
        indicators=["hypervolume", "igd_plus"],
        title="Quiet routes",
        out=folder,
    )
    print(result)
    print("Figures:", *result.save_figures(folder / "figures"), sep="\n  ")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "quiet-routes"))
