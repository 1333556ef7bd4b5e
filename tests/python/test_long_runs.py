import csv

import numpy as np
import pytest

import pathfront

SMALL = {"algorithm": "nsga2", "population": 20, "evaluations": 2000, "backend": "cpu"}


@pytest.fixture(scope="module")
def scenario():
    return pathfront.Scenario.load("aawa-c3")


@pytest.fixture(scope="module")
def unbroken(scenario):
    return pathfront.plan(scenario, **SMALL)


def test_a_callback_sees_the_front_and_stops_the_run(scenario):
    seen = []

    def enough(now):
        seen.append(now)
        return now.evaluations >= 1000

    plan = pathfront.plan(scenario, **SMALL, callback=enough)
    assert plan.stopped
    assert plan.evaluations == 1000
    assert [now.evaluations for now in seen] == list(range(20, 1001, 20))
    front = seen[-1].front
    assert front.feasible.all()
    np.testing.assert_allclose(front.objectives, plan.fronts[0].objectives, rtol=1e-4)
    np.testing.assert_array_equal(front.genes, plan.fronts[0].genes)


def test_a_plan_that_was_stopped_before_any_route_is_not_saved(tmp_path):
    urban = pathfront.Scenario.load("aawa-urban")
    plan = pathfront.plan(urban, algorithm="nsga2", population=4, callback=lambda now: True)
    assert len(plan.fronts[0].genes) == 0
    assert plan.populations[0].feasible.tolist() == [False] * 4
    with pytest.raises(pathfront.NoRouteError, match="nothing to save"):
        plan.save(tmp_path)


def test_a_run_that_raised_resumes_to_the_same_result(scenario, unbroken, tmp_path):
    def fail(now):
        if now.evaluations >= 1000:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        pathfront.plan(
            scenario, **SMALL, callback=fail, checkpoint_every=1e-9, checkpoint_folder=tmp_path
        )
    with pytest.raises(pathfront.InputError, match="made with population 20, not 30"):
        pathfront.plan(scenario, resume=tmp_path, population=30)
    seen = []
    plan = pathfront.plan(scenario, resume=tmp_path, progress=seen.append)
    assert seen[0].evaluations == 1000
    assert not plan.stopped
    np.testing.assert_array_equal(plan.fronts[0].genes, unbroken.fronts[0].genes)
    np.testing.assert_array_equal(plan.populations[0].genes, unbroken.populations[0].genes)
    np.testing.assert_array_equal(plan.histories[0].best, unbroken.histories[0].best)


def test_a_warm_start_may_be_a_plan_its_genes_or_its_folder(scenario, unbroken, tmp_path):
    unbroken.save(tmp_path)
    genes = unbroken.fronts[0].genes
    for given in (unbroken, genes, genes.tolist(), [genes], tmp_path, tmp_path / "front.csv"):
        plan = pathfront.plan(scenario, **SMALL | {"evaluations": 20}, warm_start=given)
        np.testing.assert_array_equal(plan.fronts[0].genes, genes)


def test_the_population_and_history_are_saved_on_request(scenario, tmp_path):
    plan = pathfront.plan(scenario, **SMALL, stall=3, save_population=True, save_history=True)
    assert plan.stalled == (True,)
    assert plan.histories[0].evaluations[-1] == plan.evaluations < 2000
    population = plan.populations[0]
    scores = scenario.evaluate(population.genes, backend="cpu")
    np.testing.assert_allclose(population.objectives, scores.objectives, rtol=1e-5)
    plan.save(tmp_path)
    for name, rows in (("population", 20), ("history", len(plan.histories[0].seconds))):
        assert len(list(csv.DictReader((tmp_path / f"{name}.csv").open()))) == rows


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"stall": 0}, "stall"),
        ({"checkpoint_every": 1}, "needs a checkpoint_folder"),
        ({"checkpoint_folder": "unused"}, "needs checkpoint_every"),
        ({"resume": "absent"}, "no checkpoint to resume"),
        ({"warm_start": np.zeros((2, 4))}, r"got shape \(2, 4\)"),
        ({"warm_start": []}, "holds no candidates"),
    ],
)
def test_bad_arguments_are_named(scenario, arguments, message):
    with pytest.raises(pathfront.InputError, match=message):
        pathfront.plan(scenario, **SMALL, **arguments)
