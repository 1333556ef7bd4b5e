"""Functions and pymoo algorithms in `plan`."""

import json
import signal
import threading

import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from small_scenarios import flat, random_search

import pathfront
from pathfront import InputError

STRAIGHT = [400, 500, 100, 600, 500, 100]
TOO_HIGH = [400, 500, 250, 600, 500, 250]


def plan(algorithm, scenario=None, **options):
    options = {"population": 20, "evaluations": 200, "threads": 1} | options
    return pathfront.plan(scenario or flat(), algorithm=algorithm, **options)


def test_the_front_is_that_of_the_returned_genes_in_double(tmp_path):
    returned = []
    result = plan(lambda engine: returned.append(random_search(engine)) or returned[0])
    exact = flat().evaluate(returned[0], backend="reference").objectives
    best = [a for a in exact if not any((b <= a).all() and (b < a).any() for b in exact)]
    np.testing.assert_array_equal(result.fronts[0].objectives, np.unique(best, axis=0))
    assert (result.algorithm, result.evaluations) == ("lambda", 200)
    assert result.fronts[0].verified.all()
    result.save(tmp_path)


def test_the_engine_describes_the_search_in_the_scenarios_coordinates():
    west, south = 500_000, 5_000_000
    scenario = pathfront.Scenario.from_heights(
        np.zeros((11, 11)),
        (west + 100, south + 500, 100),
        (west + 900, south + 500, 100),
        extent=(west, south, west + 1100, south + 1100),
        crs="EPSG:32610",
        overrides={"limits.max_height": 110},
    )

    def look(engine):
        assert (engine.population, engine.seed, engine.left) == (20, 7, 200)
        np.testing.assert_array_equal([engine.lower, engine.upper], scenario.bounds())
        genes = engine.draw(30)
        np.testing.assert_array_equal(genes, scenario.draw(30, seed=7))
        assert engine.left == 200
        ours, theirs = engine.evaluate(genes), scenario.evaluate(genes, backend="cpu")
        np.testing.assert_allclose(ours.objectives, theirs.objectives, rtol=1e-6)
        assert engine.left == 170
        ends = [west + 100, south + 500, 100], [west + 900, south + 500, 100]
        return np.linspace(*ends, scenario.genes // 3 + 2)[1:-1].ravel()

    result = plan(look, scenario, seed=7)
    assert result.fronts[0].objectives[0, 0] == pytest.approx(800, rel=1e-3)
    assert result.evaluations == 31


def test_a_seed_repeats_the_result():
    first, again, other = (plan(random_search, seed=seed).fronts[0].genes for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)


def test_breeding_is_free_and_follows_its_matings():
    def breed(engine):
        parents = engine.draw(4)
        copies = engine.breed(parents, [3, 0], crossover="none", mutation_rate=0)
        np.testing.assert_array_equal(copies, parents[[3, 0]])
        child = engine.breed(
            parents, [[0, 1, 2, 3]], crossover="de", gene_rate=1, scale=0.25, mutation_rate=0
        )
        expected = (parents[1] + (parents[2] - parents[3]) / 4).clip(engine.lower, engine.upper)
        np.testing.assert_allclose(child[0], expected, atol=1e-3)
        children = engine.breed(parents, 50)
        assert children.shape == (50, 6) and engine.left == 200
        assert (children >= engine.lower).all() and (children <= engine.upper).all()
        return STRAIGHT

    plan(breed)


def test_a_function_cannot_overspend():
    seen = []

    def greedy(engine):
        while True:
            try:
                seen.append(engine.evaluate(np.tile(STRAIGHT, (150, 1))).feasible.sum())
            except Exception:
                pytest.fail("the end of a search must pass an ordinary handler")

    result = plan(greedy)
    assert seen == [150, 50]
    assert result.evaluations == 200 and result.fronts[0].genes.tolist() == [STRAIGHT]


def test_genes_that_were_never_evaluated_are_not_free():
    def late(engine):
        crooked = [400, 600, 100, 600, 600, 100]
        engine.evaluate(np.tile(crooked, (engine.left, 1)))
        return [crooked, STRAIGHT]

    assert STRAIGHT not in plan(late).fronts[0].genes.tolist()
    with pytest.raises(InputError, match="evaluated none of the 1 candidates"):
        plan(lambda engine: late(engine)[1:])


def test_genes_out_of_bounds_never_win():
    scores = flat().evaluate([STRAIGHT, TOO_HIGH])
    assert scores.feasible.all() and scores.out_of_bounds.tolist() == [0, 2]

    def unclipped(engine):
        assert engine.evaluate([STRAIGHT, TOO_HIGH]).feasible.tolist() == [True, False]
        return [STRAIGHT, TOO_HIGH]

    assert scores.objectives[1, 1] < scores.objectives[0, 1]  # It would be on the front.
    assert plan(unclipped).fronts[0].genes.tolist() == [STRAIGHT]
    with pytest.raises(pathfront.NoRouteError, match="within the bounds"):
        plan(lambda engine: [TOO_HIGH])


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda engine: None, "returned nothing"),
        (lambda engine: [[1, 2]], r"shape \(N, 6\); got \(1, 2\)"),
        (lambda engine: "best", "array of numbers"),
        (lambda engine: [[np.nan] * 6], "gene 1 of candidate 1"),
        (lambda engine: engine.evaluate([[np.inf] * 6]), "gene 1 of candidate 1"),
        (lambda engine: engine.draw(-1), "count must be"),
        (lambda engine: engine.breed([STRAIGHT], [[0, 1]]), "names parent 1"),
        (lambda engine: engine.breed([STRAIGHT], [STRAIGHT]), "indices of parents"),
        (lambda engine: engine.breed([STRAIGHT], mutation_rate=2), "mutation_rate must be"),
        (lambda: None, "cannot be called with an engine"),
    ],
)
def test_mistakes_are_named(function, message):
    with pytest.raises(InputError, match=message):
        plan(function)


def test_an_empty_result_is_no_route():
    with pytest.raises(pathfront.NoRouteError):
        plan(lambda engine: random_search(engine)[:0])


def test_exceptions_reach_the_caller():
    with pytest.raises(ZeroDivisionError) as raised:
        plan(lambda engine: 1 / 0, seed=3)
    assert "with seed 3" in raised.value.__notes__[0]

    def careless(engine):
        try:
            return random_search(engine)
        except BaseException:
            return [STRAIGHT]

    with pytest.raises(KeyError):
        plan(careless, progress=lambda now: {}[0])


def test_ctrl_c_keeps_the_best_so_far():
    def endless(engine):
        engine.evaluate([STRAIGHT])
        signal.raise_signal(signal.SIGINT)
        while True:
            pass

    with pytest.raises(pathfront.Interrupted) as raised:
        plan(endless)
    assert raised.value.plan.fronts[0].genes.tolist() == [STRAIGHT]


def test_a_time_limit_ends_the_function():
    def steady(engine):
        assert threading.current_thread() is threading.main_thread()
        while engine.left:
            engine.evaluate([STRAIGHT])
        return [STRAIGHT]

    assert plan(steady, evaluations=None, time_limit=0.05).evaluations > 0


def test_an_engine_ends_with_its_search():
    kept = []
    plan(lambda engine: kept.append(engine) or [STRAIGHT])
    with pytest.raises(InputError, match="after its search"):
        kept[0].draw(1)


def test_parameters(tmp_path):
    def tuned(engine, steps, rate, kind):
        assert (type(steps), steps, rate, kind) == (int, 3, 0.5, "wide")
        return [STRAIGHT]

    plan(tuned, parameters={"steps": 3, "rate": 0.5, "kind": "wide"}).save(tmp_path)
    assert (
        json.loads((tmp_path / "result.json").read_text())["settings"]["parameters"]["rate"] == 0.5
    )

    given = plan("nsga2", parameters={"mutation_rate": 0.9}).fronts[0].genes
    stated = plan("nsga2", flat({"algorithm.mutation_rate": 0.9})).fronts[0].genes
    assert np.array_equal(given, stated)
    assert not np.array_equal(given, plan("nsga2").fronts[0].genes)
    with pytest.raises(InputError, match="did you mean 'mutation_rate'"):
        plan("nsga2", parameters={"mutation_rat": 0.9})


def test_pymoo_algorithms():
    by_class = plan(NSGA2, evaluations=210, seed=4)
    instance = NSGA2(pop_size=20)
    for _ in range(2):
        by_instance = plan(instance, evaluations=210, seed=4)
        np.testing.assert_array_equal(by_class.fronts[0].genes, by_instance.fronts[0].genes)
    assert (by_class.algorithm, by_class.evaluations) == ("NSGA2", 210)
