"""Plans from one's own genes, pickling, data frames and the view in a notebook."""

import multiprocessing
import pickle
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from html.parser import HTMLParser

import numpy as np
import pytest

import pathfront
from pathfront import InputError, NoRouteError, Plan, Scenario

pytestmark = pytest.mark.filterwarnings("ignore:.*threat radius")

HEIGHTS = np.zeros((11, 11))
HEIGHTS[5:, 2] = 60  # A wall across the southern half, at x = 20.
LIMITS = {"clearance": 10, "altitude": [0, 100], "max_turn": 179, "max_climb": 89}


def over_the_wall():
    """Three samples, of which the middle one is halfway from the straight line to the point."""
    overrides = {"path": {"points": 1, "samples": 3}, "limits": LIMITS}
    return Scenario.from_heights(
        HEIGHTS, (0, 20, 50), (100, 20, 50), cell_size=10, model="aawa", overrides=overrides
    )


def crossing_flights(folder):
    rows = "\n".join(["0 " * 11] * 11)
    header = "ncols 11\nnrows 11\nxllcenter 0\nyllcenter 0\ncellsize 10\n"
    (folder / "flat.asc").write_text(f"{header}{rows}\n")
    (folder / "fleet.toml").write_text("""
        model = "aawa"
        terrain.file = "flat.asc"
        path = { points = 1, samples = 3 }
        flight = [{ start = [0, 50, 30], goal = [100, 50, 30] },
                  { start = [50, 0, 30], goal = [50, 100, 30] }]
        [limits]
        clearance = 10
        altitude = [0, 100]
        max_turn = 179
        max_climb = 89
        separation = 10
        separation_time = 5
    """)
    return Scenario.load(folder / "fleet.toml")


def top(paths):
    return paths[:, :, 2].max(axis=1)


def search(scenario, seed=1):
    return pathfront.plan(scenario, algorithm="nsga2", population=10, evaluations=200, seed=seed)


def test_own_genes_are_scored_and_checked_along_every_leg(tmp_path):
    scenario = over_the_wall()
    straight, too_low, too_high = [50, 20.1, 50], [50, 100, 0], [50, 20, 101]
    assert scenario.evaluate([too_high]).feasible[0]
    with pytest.warns(UserWarning, match="1 with genes out of bounds and 0 that break"):
        plan = Plan.from_genes(scenario, [too_high, straight])
    front = plan.fronts[0]
    assert front.genes.tolist() == [straight]  # To the last bit.
    assert front.objectives[0, 0] == pytest.approx(2 * np.hypot(50, 0.05), rel=1e-12)
    assert front.verified.tolist() == [False]  # Its samples miss the wall.
    with pytest.raises(pathfront.UnsafeRouteError):
        plan.export(tmp_path / "route.csv")
    assert tmp_path / "result.json" in plan.save(tmp_path)
    with pytest.raises(NoRouteError, match="1 with genes out of bounds"):
        Plan.from_genes(scenario, too_high)
    low = scenario.with_constraint("high", lambda paths: 40 - paths[:, 1, 2])
    with pytest.raises(NoRouteError, match="1 that break a limit"):
        Plan.from_genes(low, too_low)
    with pytest.raises(InputError, match="gene 2 of candidate 1"):
        Plan.from_genes(scenario, [50, np.nan, 50])


def test_a_plans_own_genes_give_it_back():
    plan = pathfront.plan(Scenario.load("aawa-urban"), algorithm="nsga2", evaluations=400)
    front = plan.fronts[0]
    again = Plan.from_genes(plan.scenario, front.genes[::-1]).fronts[0]
    for member in ("genes", "objectives", "verified", "knee"):
        assert np.array_equal(getattr(again, member), getattr(front, member))


def test_a_fleet_from_own_genes_keeps_its_separation(tmp_path):
    scenario = crossing_flights(tmp_path)
    level, above = [50, 50, 30], [50, 50, 100]
    with pytest.raises(NoRouteError, match="keep flight 1 and flight 2 apart"):
        Plan.from_genes(scenario, [[level], [level]])
    plan = Plan.from_genes(scenario, [[level], [level, above]])
    assert plan.fronts[1].genes[plan.fleet[1]].tolist() == above
    with pytest.raises(InputError, match="2 flights"):
        Plan.from_genes(scenario, [level])


@pytest.mark.parametrize("start", ["fork", "spawn"])
@pytest.mark.filterwarnings("ignore:.*fork")
def test_scenarios_and_plans_cross_processes(start, tmp_path):
    scenario = over_the_wall().with_objective("top", top)
    here = search(scenario, 2)
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        options = {"algorithm": "nsga2", "population": 10, "evaluations": 200, "seed": 2}
        sent = scenario if start == "fork" else over_the_wall()  # Only a fork knows this module.
        there = pool.submit(pathfront.plan, sent, **options).result(60)
    expected = here if start == "fork" else search(sent, 2)
    assert np.array_equal(there.fronts[0].objectives, expected.fronts[0].objectives)
    assert np.array_equal(there.populations[0].genes, expected.populations[0].genes)
    there.save(tmp_path / "there")
    expected.save(tmp_path / "here")
    assert (tmp_path / "there/front.csv").read_text() == (tmp_path / "here/front.csv").read_text()


def test_a_pickle_notices_that_its_map_has_changed(tmp_path):
    plan = Plan.from_genes(crossing_flights(tmp_path), [[[50, 50, 30]], [[50, 50, 100]]])
    pickled = pickle.dumps(pickle.loads(pickle.dumps(plan)))
    assert pickle.loads(pickled).export(tmp_path / "route.csv", flight=2)
    (tmp_path / "flat.asc").write_text((tmp_path / "flat.asc").read_text()[:-3] + "1\n")
    with pytest.raises(InputError, match="has changed since it was pickled"):
        pickle.loads(pickled).export(tmp_path / "route.csv")
    shutil.rmtree(tmp_path)
    assert pickle.loads(pickled).fronts[1].genes.tolist() == [[50, 50, 100]]


def test_data_frames_have_a_row_for_each_route(monkeypatch):
    scenario = over_the_wall().with_objective("roles", top)
    plan = search(scenario)
    front, frame = plan.fronts[0], plan.to_frame()
    assert np.array_equal(frame[["length", "terrain_threat", "roles_"]], front.objectives)
    assert np.array_equal(frame[["gene1", "gene2", "gene3"]], front.genes)
    assert "knee" in frame["roles"][front.knee]
    scores = scenario.evaluate([[20, 20, 0], [50, 20, 500]]).to_frame(scenario)
    assert scores["out_of_bounds"].tolist() == [0, 1]
    assert scores["clearance_violation"].tolist() == scores["violation"].tolist()
    found = pathfront.minimize("zdt1", population=10, evaluations=100)
    assert np.array_equal(found.to_frame()[["objective1", "objective2"]], found.objectives)
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        plan.to_frame()


def test_a_notebook_shows_users_text_as_text(tmp_path):
    name = "<img src=x onerror=alert(1)>\"'&amp;"
    crossing_flights(tmp_path)
    scenario = Scenario.load((tmp_path / "fleet.toml").rename(tmp_path / f"{name}.toml"))
    view = Plan.from_genes(scenario, [[[50, 50, 30]], [[50, 50, 100]]])._repr_html_()
    tags, texts = {}, []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.update({tag: dict(attributes)})
    parser.handle_data = texts.append
    parser.feed(view)
    assert tags.keys() == {"p", "table", "thead", "tbody", "tr", "th", "td", "iframe"}
    assert name in texts[0]
    assert "allow-same-origin" not in tags["iframe"]["sandbox"]
    assert tags["iframe"]["srcdoc"].rstrip().endswith("</html>")
