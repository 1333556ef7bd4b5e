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

VILLAGES = [(700, 800), (1350, 1250)]
RANGE = 2900  # Metres.


def villages(folder: Path) -> pathfront.Scenario:
    """2 km x 2 km of hills. Noise is a raster of people, who hear less of a higher flight."""
    y, x = np.mgrid[2000:-1:-20, 0:2001:20]
    heights = 40 + 30 * np.sin(x / 170) * np.cos(y / 230)
    people = sum(np.exp(-((x - east) ** 2 + (y - north) ** 2) / 400**2) for east, north in VILLAGES)
    raster = folder / "people.asc"
    header = "ncols 101\nnrows 101\nxllcenter 0\nyllcenter 0\ncellsize 20"
    np.savetxt(raster, people, fmt="%.5f", header=header, comments="")
    model = {
        "objective": [{"terms": {"length": 1}}],
        "layer": [{"name": "noise", "file": raster, "half_height": 150, "objective": True}],
        "path.points": 4,
        "limits.clearance": 30,
        "limits.altitude": [50, 200],
    }
    return pathfront.Scenario.from_heights(
        heights, (100, 100, 120), (1900, 1900, 120), cell_size=20, overrides=model
    )


def beyond_range(paths: Array) -> Array:
    """A limit as a function of (N, samples, 3) paths. `with_objective` takes the same kind."""
    lengths = np.linalg.norm(np.diff(paths, axis=1), axis=2).sum(axis=1)
    return np.asarray(lengths / RANGE - 1)


def weighted_climbers(engine: pathfront.Engine, step: float = 0.1) -> Array:
    """A hill climber for each weighting of the two objectives, with steps that shrink."""
    budget = engine.left
    weights = np.linspace([1, 0], [0, 1], engine.population)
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
    folder.mkdir(parents=True, exist_ok=True)
    scenario = villages(folder).with_constraint("range", beyond_range)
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
