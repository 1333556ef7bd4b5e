"""Multi-objective 3-D drone route planning. Metres, degrees and seconds; x east, y north, z up."""

from pathfront import _core
from pathfront._engine import Engine
from pathfront._errors import InputError, NoRouteError, UnsafeRouteError
from pathfront._history import History, Population
from pathfront._indicators import (
    Friedman,
    Significance,
    friedman_test,
    holm,
    hypervolume,
    igd,
    igd_plus,
    pure_diversity,
    rank_sum_test,
    signed_rank_test,
    solution_distribution,
    spacing,
    vargha_delaney,
)
from pathfront._long_runs import Generation
from pathfront._minimize import Minimum, minimize
from pathfront._missions import Verdict, verify
from pathfront._planning import EngineError, Interrupted, Progress, plan
from pathfront._problems import Problem, ProblemScores
from pathfront._repair import Change, Repair, RepairError, repair
from pathfront._result import Front, Plan
from pathfront._scenario import Scenario, Scores
from pathfront._study import study
from pathfront._study_result import Study

__version__: str = _core.version

__all__ = [
    "Change",
    "Engine",
    "EngineError",
    "Friedman",
    "Front",
    "Generation",
    "History",
    "InputError",
    "Interrupted",
    "Minimum",
    "NoRouteError",
    "Plan",
    "Population",
    "Problem",
    "ProblemScores",
    "Progress",
    "Repair",
    "RepairError",
    "Scenario",
    "Scores",
    "Significance",
    "Study",
    "UnsafeRouteError",
    "Verdict",
    "friedman_test",
    "holm",
    "hypervolume",
    "igd",
    "igd_plus",
    "minimize",
    "plan",
    "pure_diversity",
    "rank_sum_test",
    "repair",
    "signed_rank_test",
    "solution_distribution",
    "spacing",
    "study",
    "vargha_delaney",
    "verify",
]
