import pickle

import numpy as np
import pytest
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions

import pathfront
from pathfront import InputError, Problem, minimize

NAMES = ("zdt1", "zdt2", "zdt3", "dtlz1", "dtlz2", "mw1", "mw2", "mw3")


def constr(x):
    """CONSTR of Deb 2001. Its front is f2 = max(7 - 9 f1, 1) / f1, from f1 = 7 / 18."""
    a, b = x.T
    return np.column_stack([a, (1 + b) / a]), np.column_stack([6 - b - 9 * a, 1 + b - 9 * a])


CONSTR = Problem(constr, [0.1, 0], [1, 5], objectives=2, constraints=2)


def random_search(engine):
    genes = engine.draw(engine.left)
    return genes[engine.evaluate(genes).feasible]


@pytest.mark.parametrize("name", NAMES)
def test_built_in_problems_are_pymoos(name):
    ours = Problem.load(name)
    theirs = get_problem(name, n_var=ours.genes)
    genes = np.random.default_rng(1).random((200, ours.genes))
    genes[:2] = ours.lower, ours.upper
    expected = theirs.evaluate(genes, return_values_of=["F", "G"])
    for actual, wanted in zip(ours.evaluate(genes), expected, strict=True):
        np.testing.assert_allclose(actual, wanted, rtol=1e-9, atol=1e-9)

    lattice = [get_reference_directions("das-dennis", 3, n_partitions=43)]
    front = theirs.pareto_front(*(lattice if ours.objectives == 3 else []))
    # pymoo has only 100 points of a curve.
    assert pathfront.igd(ours.true_front, front) < 0.002
    assert pathfront.igd(front, ours.true_front) < 0.01


@pytest.mark.parametrize("algorithm", [None, "spea2", "guided", random_search])
def test_a_function_with_constraints_is_minimised(algorithm):
    found = minimize(CONSTR, algorithm=algorithm, population=30, evaluations=1500)
    assert found.evaluations == 1500
    objectives, constraints = constr(found.genes)
    assert np.array_equal(found.objectives, objectives)
    assert np.array_equal(found.constraints, constraints)
    assert (constraints <= 0).all()
    assert (np.diff(objectives, axis=0) * [1, -1] > 0).all()
    f1 = np.linspace(7 / 18, 1, 50)
    true_front = np.column_stack([f1, np.maximum(7 - 9 * f1, 1) / f1])
    assert pathfront.igd(objectives / [0.6, 8], true_front / [0.6, 8]) < 0.06


def test_the_function_stays_within_its_bounds_and_its_budget():
    batches = []

    def height(x):
        batches.append(x.copy())
        return x.sum(axis=1)

    problem = Problem(height, [0.1, -0.7, 0.3], [0.2, 0.7, 0.3])  # None is a float.
    found = minimize(problem, algorithm="de", population=20, evaluations=1010)
    seen = np.vstack(batches)
    assert len(seen) == 1010 + 1
    assert ((seen >= problem.lower) & (seen <= problem.upper)).all()
    assert found.genes[0] == pytest.approx([0.1, -0.7, 0.3], abs=1e-6)


def test_genes_out_of_bounds_never_win():
    def forgets_to_clip(engine):
        genes = np.array([[-5.0], [0.5]])
        engine.evaluate(genes)
        return genes

    found = minimize(Problem(lambda x: x, [0], [1]), algorithm=forgets_to_clip)
    assert found.genes.tolist() == [[0.5]]


def test_the_least_violation_is_still_one():
    problem = Problem(lambda x: (x, np.full(len(x), 1e-300)), [0], [1], constraints=1)
    with pytest.warns(UserWarning, match="no feasible point"):
        assert minimize(problem, evaluations=200).genes.shape == (0, 1)


def test_options_reach_the_search():
    def genes(**options):
        return minimize(CONSTR, **{"population": 10, "evaluations": 200, **options}).genes.tolist()

    shares = []
    assert genes(progress=lambda now: shares.append(now.share)) == genes()
    assert shares == pytest.approx(np.arange(1, 21) / 20)
    assert genes(seed=2) != genes() != genes(parameters={"mutation_index": 1})
    assert len(genes(points=3)) == 3


def test_the_functions_exception_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        minimize(Problem(lambda x: 1 / 0, [0], [1]))


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (lambda x: x * np.nan, {}, r"objective 1 is nan for the genes \(0\.\d+\)"),
        (lambda x: x + np.inf, {}, "objective 1 is inf"),
        (lambda x: (x, x * np.nan), {"constraints": 1}, "constraint 1 is nan"),
        (lambda x: x, {"objectives": 2}, r"must have shape \(100, 2\)"),
        (lambda x: x, {"constraints": 1}, r"must return \(objectives, constraints\)"),
        (lambda x: (x, x), {}, "has no constraints"),
        (lambda x: x, {"objectives": 0}, "objectives"),
        (lambda x: x, {"upper": [1, 1]}, "got 1 lower and 2 upper"),
        (lambda x: x, {"upper": [-1]}, "gene 1 are 0 and -1"),
        (lambda x: x, {"upper": [np.inf]}, "gene 1 are 0 and inf"),
        (lambda x: x, {"lower": [1e9], "upper": [1e9 + 1]}, "single precision"),
    ],
)
def test_bad_problems_are_named(function, options, message):
    with pytest.raises(InputError, match=message):
        minimize(Problem(function, **{"lower": [0], "upper": [1], **options}))


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match="'dtlz22'; did you mean 'dtlz2'"):
        Problem.load("dtlz22")


@pytest.mark.parametrize("problem", [CONSTR, Problem.load("mw3")])
def test_problems_pickle(problem):
    genes = [problem.upper / 2]
    copy = pickle.loads(pickle.dumps(problem))
    assert np.array_equal(copy.evaluate(genes).constraints, problem.evaluate(genes).constraints)


def test_a_study_measures_from_the_true_front():
    found = pathfront.study(
        ["zdt3", CONSTR], [random_search, "nsga2"], runs=2, population=10, evaluations=300
    )
    zdt3 = Problem.load("zdt3")
    front = minimize(zdt3, population=10, evaluations=300, seed=2).objectives
    ranges = np.ptp(zdt3.true_front, axis=0)
    assert found.runs["igd"][3] == pytest.approx(
        pathfront.igd(front / ranges, zdt3.true_front / ranges)
    )
    assert list(found.runs["scenario"][4:]) == ["constr"] * 4
    assert all(found.runs["feasible"] == 1)
