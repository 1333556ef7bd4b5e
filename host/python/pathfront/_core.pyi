"""The extension module. Arrays are flat buffers of doubles unless a comment says otherwise."""

from collections.abc import Callable
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Options: TypeAlias = dict[str, str]
_Callback: TypeAlias = Callable[[bytearray, int], object]  # Points and a count of paths, to values.
# Passed, least clearance, length, breaches, unjudged, notes, greatest height, the height that a
# return needs, warnings.
_Verdict: TypeAlias = tuple[
    bool,
    float,
    float,
    list[str],
    list[str],
    list[str],
    float,
    float | None,
    list[str],
    float | None,
    float | None,
    float | None,
]
# Back end, objectives, violation, failures as C ints, each limit's violation, genes out of bounds
# as C ints.
_Scores: TypeAlias = tuple[str, bytearray, bytearray, bytearray, bytearray, bytearray]

version: str

@final
class FunctionAlgorithm:
    # The numeric parameters, and whether each is whole. `search` gets the scenario's name, their
    # values, and the arguments of `pathfront.Engine`.
    def __init__(
        self, name: str, parameters: dict[str, bool], search: Callable[..., object], /
    ) -> None: ...

@final
class FunctionEngine:
    def left(self) -> int: ...
    def draw(self, count: int, /) -> bytearray: ...
    def breed(
        self,
        parents: NDArray[np.float64],
        matings: NDArray[np.int32],
        crossover: int,
        numbers: dict[str, float],
        /,
    ) -> bytearray: ...
    def evaluate(self, genes: NDArray[np.float64], /) -> _Scores | None: ...

@final
class Scenario: ...

@final
class Engine: ...

@final
class Plan: ...

def load(name: bytes, text: str | None, dems: list[bytes], overrides: list[str], /) -> Scenario: ...
def load_between(
    dems: list[bytes],
    options: _Options,
    no_fly: list[bytes],
    overrides: list[str],
    costs: list[bytes],
    via: list[str],
    /,
) -> Scenario: ...
def with_objective(scenario: Scenario, name: str, function: _Callback, /) -> Scenario: ...
def with_constraint(scenario: Scenario, name: str, function: _Callback, /) -> Scenario: ...
def vehicle_assignment(name_or_file: bytes, /) -> str: ...
def speed_assignment(speed: str, /) -> str: ...
def wind_assignments(wind_or_file: bytes, /) -> list[str]: ...
def load_around(
    mission: bytes,
    dems: list[bytes],
    options: _Options,
    no_fly: list[bytes],
    overrides: list[str],
    /,
) -> Scenario: ...
def limit_keys() -> list[str]: ...

# Objectives, limits, the number of flights, the name, warnings.
def describe(scenario: Scenario, /) -> tuple[list[str], list[str], int, str, list[str]]: ...
def bounds(scenario: Scenario, options: _Options, /) -> tuple[bytearray, bytearray]: ...
def draw(scenario: Scenario, options: _Options, /) -> bytearray: ...

# The samples of a path, and those of all paths.
def trace(
    scenario: Scenario, genes: NDArray[np.float64], options: _Options, /
) -> tuple[int, bytearray]: ...
def open_engine(scenario: Scenario, options: _Options, /) -> Engine: ...
def evaluate(engine: Engine, genes: NDArray[np.float64], options: _Options, /) -> _Scores: ...
def search(
    scenario: Scenario,
    options: _Options,
    progress: Callable[[int, int, float], object] | None,
    long_run: dict[str, object],
    function: FunctionAlgorithm | None,
    parameters: dict[str, float],
    /,
) -> Plan: ...

# Genes, objectives and violation. Flights count from 0.
def final_population(plan: Plan, flight: int, /) -> tuple[bytearray, bytearray, bytearray]: ...

# The runs that were reused, the names of the files, and warnings. Own parts come with a version.
def study(
    name: bytes,
    folder: bytes,
    options: _Options,
    scenarios: dict[str, tuple[Scenario, str]],
    problems: dict[str, tuple[Problem, str]],
    functions: dict[str, tuple[FunctionAlgorithm, str]],
    progress: Callable[[int, int], object] | None,
    /,
) -> tuple[int, list[str], list[str]]: ...

# result.json; whether it has routes, was interrupted, lost its engine; the engine's message.
def describe_plan(plan: Plan, /) -> tuple[bytes, bool, bool, bool, str]: ...

# The names of the files, and warnings.
def save(
    plan: Plan, scenario: Scenario, folder: bytes, map: tuple[str, bytes] | None, /
) -> tuple[list[str], list[str]]: ...

# The verdict on the file as written, and warnings.
def export_mission(
    plan: Plan,
    scenario: Scenario,
    file: bytes,
    options: _Options,
    force: bool,
    fence: bool,
    vehicle: list[str],
    /,
) -> tuple[_Verdict, list[str]]: ...
def repair(
    mission: bytes,
    scenario: Scenario,
    output: bytes,
    vehicle: list[str],
    options: dict[str, str],
    report: bytes | None,
    /,
) -> tuple[_Verdict, _Verdict, str, list[str]]: ...
def verify(
    mission: bytes, scenario: Scenario, vehicle: list[str], report: bytes | None, /
) -> tuple[_Verdict, list[str]]: ...

# Indicators take tables with a row for each point.
_Table: TypeAlias = NDArray[np.float64]

def hypervolume(front: _Table, reference: _Table, /) -> float: ...
def igd(front: _Table, targets: _Table, /) -> float: ...
def igd_plus(front: _Table, targets: _Table, /) -> float: ...
def pure_diversity(front: _Table, /) -> float: ...
def manhattan_spacing(front: _Table, /) -> float: ...
def euclidean_spacing(front: _Table, /) -> float: ...
def solution_distribution(front: _Table, /) -> float: ...
def rank_sum_test(first: list[float], second: list[float], /) -> tuple[float, bool]: ...
def signed_rank_test(first: list[float], second: list[float], /) -> tuple[float, bool]: ...
def friedman_test(
    blocks: list[list[float]], /
) -> tuple[float, float, list[float], list[float]]: ...
def vargha_delaney(first: list[float], second: list[float], /) -> float: ...
def holm(p_values: list[float], /) -> list[float]: ...
def plan_from_genes(scenario: Scenario, genes: list[_Table], /) -> Plan: ...
def report(plan: Plan, scenario: Scenario, /) -> str: ...
def pickle_scenario(scenario: Scenario, /) -> object: ...
def unpickle_scenario(pickled: object, dem: bytes | None, /) -> Scenario: ...
def pickle_plan(plan: Plan, /) -> tuple[bytes, bytes]: ...
def unpickle_plan(result: bytes, rest: bytes, scenario: Scenario, /) -> Plan: ...

@final
class Problem: ...

def function_problem(
    function: Callable[[bytearray], tuple[_Table, _Table]],
    lower: _Table,
    upper: _Table,
    true_front: _Table,
    sizes: _Options,
    /,
) -> Problem: ...
def test_problem(name: str, /) -> Problem: ...

# Lower and upper bounds, the numbers of objectives and constraints, the true front.
def describe_problem(problem: Problem, /) -> tuple[bytearray, bytearray, int, int, bytearray]: ...
def score_problem(problem: Problem, genes: _Table, /) -> tuple[bytearray, bytearray]: ...

# Genes, objectives, constraints, the algorithm, evaluations, seconds.
def minimize(
    problem: Problem,
    name: str,
    options: _Options,
    progress: Callable[[int, int, float], object] | None,
    function: FunctionAlgorithm | None,
    parameters: dict[str, float],
    /,
) -> tuple[bytearray, bytearray, bytearray, str, int, float]: ...
