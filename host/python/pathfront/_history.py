"""What a search leaves besides its routes: its final population and its history."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathfront._arguments import Doubles


@dataclass(frozen=True, eq=False)
class Population:
    """A row for each individual, with the search's own scores. None has had the exact check."""

    genes: Doubles
    objectives: Doubles
    violation: Doubles

    @property
    def feasible(self) -> NDArray[np.bool_]:
        return np.asarray(self.violation == 0)


@dataclass(frozen=True, eq=False)
class History:
    """A row for each snapshot of a flight's search: about one for each hundredth of its budget."""

    evaluations: NDArray[np.int64]
    seconds: Doubles
    feasible_share: Doubles
    best: Doubles  # Of each objective among the feasible; NaN while there are none.


def population_of(
    buffers: tuple[bytearray, bytearray, bytearray], genes: int, objectives: int
) -> Population:
    all_genes, scores, violation = (np.frombuffer(buffer) for buffer in buffers)
    return Population(all_genes.reshape(-1, genes), scores.reshape(-1, objectives), violation)


def history_of(snapshots: list[dict[str, Any]], objectives: int) -> History:
    best = [snapshot["best"] or [np.nan] * objectives for snapshot in snapshots]
    return History(
        np.array([snapshot["evaluations"] for snapshot in snapshots], np.int64),
        np.array([snapshot["seconds"] for snapshot in snapshots], np.float64),
        np.array([snapshot["feasible_share"] for snapshot in snapshots], np.float64),
        np.array(best, np.float64).reshape(-1, objectives),
    )
