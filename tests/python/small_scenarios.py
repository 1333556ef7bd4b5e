"""A scenario that is searched in milliseconds, and the simplest algorithm."""

import numpy as np

import pathfront


def flat(overrides=None):
    """800 m over level ground, with two free points. Flying higher is safer."""
    model = {"path.points": 2, "path.samples": 11, "limits.clearance": 30}
    model |= {"limits.altitude": [0, 200], "limits.max_turn": 170, "limits.max_climb": 80}
    return pathfront.Scenario.from_heights(
        np.zeros((41, 41)),
        (100, 500, 100),
        (900, 500, 100),
        cell_size=25,
        model="aawa",
        overrides=model | (overrides or {}),
    )


def random_search(engine):
    genes = engine.draw(engine.left)
    return genes[engine.evaluate(genes).feasible]
