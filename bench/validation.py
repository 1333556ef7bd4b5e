"""Sets the IGD of pathfront's algorithms beside pymoo's, on test problems with known fronts.

Both sides get the same population, budget and operators' settings. Exits with 1 if one of
pathfront's is worse by a rank-sum test at 5%, after Holm's correction over the whole table.
"""

import argparse
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pymoo
import pymoo.optimize
from numpy.typing import NDArray
from pymoo.algorithms.moo.ctaea import CTAEA
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import pathfront

Doubles = NDArray[np.float64]

PROBLEMS = ("zdt1", "zdt2", "zdt3", "dtlz1", "dtlz2", "mw1", "mw2", "mw3")
ALGORITHMS = ("nsga2", "nsga3", "spea2", "moead", "c-taea")


class Case(NamedTuple):
    problem: str
    algorithm: str
    evaluations: int


def cases(options: argparse.Namespace) -> Iterator[Case]:
    for problem in options.problems:
        for algorithm in options.algorithms:
            if not (algorithm == "moead" and problem.startswith("mw")):  # pymoo's takes no limits.
                yield Case(problem, algorithm, options.evaluations)


def directions(objectives: int) -> Doubles:
    """100 for two objectives, and 91 for three. The population has one member for each."""
    partitions = 99 if objectives == 2 else 12
    return np.asarray(get_reference_directions("das-dennis", objectives, n_partitions=partitions))


def pymoo_algorithm(name: str, objectives: int, genes: int) -> Any:
    """With the settings that are pathfront's defaults."""
    lines = directions(objectives)
    operators = {"crossover": SBX(prob=1, eta=20), "mutation": PM(1, 20, prob_var=1 / genes)}
    if name == "moead":
        return MOEAD(lines, 10, Tchebicheff(), prob_neighbor_mating=1, **operators)
    if name in ("nsga3", "c-taea"):
        return {"nsga3": NSGA3, "c-taea": CTAEA}[name](lines, **operators)
    return {"nsga2": NSGA2, "spea2": SPEA2}[name](len(lines), **operators)


def pymoo_front(case: Case, seed: int, folder: Path) -> Doubles:
    """The non-dominated, feasible members of the last population. It is run only once."""
    file = folder / ("-".join(map(str, (pymoo.__version__, *case, seed))) + ".npy")
    if not file.exists():
        problem = get_problem(case.problem, **({"n_var": 12} if case.problem == "dtlz2" else {}))
        algorithm = pymoo_algorithm(case.algorithm, problem.n_obj, problem.n_var)
        budget = ("n_eval", case.evaluations)
        last = pymoo.optimize.minimize(problem, algorithm, budget, seed=seed).pop
        points = last.get("F")[last.get("CV")[:, 0] <= 0]
        beats = (points[:, None] <= points).all(2) & (points[:, None] < points).any(2)
        folder.mkdir(parents=True, exist_ok=True)
        np.save(file, points[~beats.any(0)])
    return np.asarray(np.load(file))


def own_front(case: Case, seed: int) -> Doubles:
    problem = pathfront.Problem.load(case.problem)
    return pathfront.minimize(
        problem,
        algorithm=case.algorithm,
        parameters={"scaled": 0} if case.algorithm == "moead" else None,  # As in pymoo's.
        population=len(directions(problem.objectives)),
        evaluations=case.evaluations,
        seed=seed,
        threads=1,
    ).objectives


def igds(case: Case, fronts: list[Doubles]) -> list[float]:
    """As in a study, the ranges of the true front are the units."""
    true_front = pathfront.Problem.load(case.problem).true_front
    assert true_front is not None
    ranges = np.ptp(true_front, axis=0)
    return [pathfront.igd(front / ranges, true_front / ranges) for front in fronts]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=PROBLEMS)
    parser.add_argument("--algorithms", nargs="+", choices=ALGORITHMS, default=ALGORITHMS)
    parser.add_argument("--evaluations", type=int, default=10_000)
    parser.add_argument("--runs", type=int, default=30, help="of pathfront")
    parser.add_argument("--pymoo-runs", type=int, default=5, help="fewer, since they take long")
    parser.add_argument(
        "--keep", type=Path, default=Path("build/pymoo-fronts"), help="folder for pymoo's fronts"
    )
    options = parser.parse_args()
    warnings.filterwarnings("ignore", "no feasible point")  # Such a run has an infinite IGD.

    rows = []
    for case in cases(options):
        ours = igds(case, [own_front(case, seed + 1) for seed in range(options.runs)])
        seeds = range(1, options.pymoo_runs + 1)
        theirs = igds(case, [pymoo_front(case, seed, options.keep) for seed in seeds])
        rows.append(
            (case, np.median(ours), np.median(theirs), pathfront.rank_sum_test(ours, theirs))
        )

    print("| Problem | Algorithm | pathfront | pymoo | p | Corrected | pathfront is |")
    print("|---|---|---|---|---|---|---|")
    worse = False
    corrected = pathfront.holm([test.p for *_, test in rows])
    for (case, own, other, test), p in zip(rows, corrected, strict=True):
        verdict = "" if p >= 0.05 else "better" if test.first_is_lower else "worse"
        worse |= verdict == "worse"
        print(
            f"| {case.problem} | {case.algorithm} | {own:.4f} | {other:.4f} "
            f"| {test.p:.2g} | {p:.2g} | {verdict} |"
        )
    return int(worse)


if __name__ == "__main__":
    sys.exit(main())
