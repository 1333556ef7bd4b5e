"""Loading scenarios and scoring candidates from Python."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import pathfront
from pathfront import InputError, Scenario
from pathfront._arguments import Limits

VECTORS = Path(__file__).parents[1] / "vectors"


@pytest.fixture(scope="module")
def urban() -> Scenario:
    return Scenario.load("aawa-urban")


def over(heights: Any, **overrides: object) -> Scenario:
    """One free point on the way from (0, 0) to (60, 0), over cells of 10 m."""
    overrides = {"path.points": 1, "limits.clearance": 10, **overrides}
    return Scenario.from_heights(
        heights, (0, 0, 50), (60, 0, 50), cell_size=10, model="aawa", overrides=overrides
    )


@pytest.mark.parametrize(("backend", "tolerance"), [("reference", 1e-6), ("cpu", 5e-3)])
def test_scores_match_the_stored_vectors(urban: Scenario, backend: Any, tolerance: float) -> None:
    genes = np.loadtxt(VECTORS / "aawa-urban.genes.csv", delimiter=",")
    expected = np.loadtxt(VECTORS / "aawa-urban.scores.csv", delimiter=",", skiprows=1)
    scores = urban.evaluate(genes, backend=backend)
    assert urban.objectives == ("length", "terrain_threat")
    assert scores.backend == backend
    np.testing.assert_allclose(scores.objectives, expected[:, :2], rtol=tolerance)
    np.testing.assert_array_equal(scores.feasible, expected[:, 2])


def test_the_first_row_of_an_array_is_north() -> None:
    heights = np.zeros((5, 7), dtype=np.int16)
    heights[0] = 100
    scenario = over(heights)
    scores = scenario.evaluate([[30, 40, 50], [30, 0, 90]])
    np.testing.assert_allclose(scores.objectives[:, 0], 100)  # Two legs of 30, 40, 50.
    assert scores.feasible.tolist() == [False, True]
    assert scores.failures[:, scenario.limits.index("clearance")].tolist() == [1, 0]
    assert scenario.trace([30, 0, 90]).tolist() == [[0, 0, 50], [30, 0, 90], [60, 0, 50]]
    assert (scenario.lower[:2].tolist(), scenario.upper[:2].tolist()) == ([0, 0], [60, 40])


def test_masked_heights_are_not_flown_over() -> None:
    heights = np.ma.zeros((5, 7))
    heights[0, 3] = np.ma.masked
    assert over(heights).evaluate([[30, 40, 50], [30, 10, 50]]).feasible.tolist() == [False, True]


def test_any_layout_of_genes_scores_the_same(urban: Scenario) -> None:
    genes = urban.draw(9).round()
    expected = urban.evaluate(genes).objectives
    for form in (np.asfortranarray(genes), genes.astype(">f4"), genes.astype(int), genes.tolist()):
        np.testing.assert_array_equal(urban.evaluate(form).objectives, expected)
    np.testing.assert_array_equal(urban.evaluate(genes[::-2]).objectives, expected[::-2])
    assert urban.evaluate(genes[:0]).objectives.shape == (0, 2)


def test_threads_share_a_scenario(urban: Scenario) -> None:
    batches = [urban.draw(200, seed=seed) for seed in range(32)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(urban.evaluate, batches))
    for batch, scores in zip(batches, together, strict=True):
        np.testing.assert_array_equal(scores.objectives, urban.evaluate(batch).objectives)


def test_the_engine_is_reused(monkeypatch: pytest.MonkeyPatch) -> None:
    scenario = over(np.zeros((5, 7)))
    scenario.evaluate([[1, 2, 30]], backend="cpu")
    monkeypatch.delattr(pathfront._core, "open_engine")
    assert scenario.evaluate([[1, 2, 30]] * 50, backend="cpu").feasible.all()


def test_python_runs_during_an_evaluation(urban: Scenario) -> None:
    genes = urban.draw(2000)
    urban.evaluate(genes[:1], backend="reference")
    finished: list[object] = []
    worker = threading.Thread(
        target=lambda: finished.append(urban.evaluate(genes, backend="reference"))
    )
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # The worker now keeps the GIL until it lets go by itself.
    try:
        worker.start()
        overlapped = not finished
        worker.join()
    finally:
        sys.setswitchinterval(interval)
    assert overlapped
    assert finished


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("aawa-urbn", "limits.clearance", 30),
        ("aawa-urban", "limits.clearence", 30),
        ("aawa-urban", "limits.clearance", -1),
    ],
)
def test_messages_are_the_command_lines(name: str, key: str, value: int, tmp_path: Path) -> None:
    with pytest.raises(InputError) as caught:
        Scenario.load(name, overrides={key: value})
    command = [os.environ["PATHFRONT_PROGRAM"], "plan", name, "--set", f"{key}={value}"]
    run = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert str(caught.value) in run.stderr


@pytest.mark.parametrize(
    ("genes", "options", "message"),
    [
        ([1, 2, 3], {}, r"shape \(N, 3\); got \(3,\)"),
        ([[1, 2, 3], [4]], {}, "array of numbers"),
        ([[1, 2, 3], [4, np.nan, 6]], {}, "gene 2 of candidate 2"),
        ([[1, 2, 3]], {"backend": "gpu"}, "unknown back end 'gpu'"),
        ([[1, 2, 3]], {"threads": -1}, "threads must be a whole number"),
    ],
)
def test_bad_candidates(genes: Any, options: dict[str, Any], message: str) -> None:
    with pytest.raises(InputError, match=message):
        over(np.zeros((5, 7))).evaluate(genes, **options)


def test_bad_heights() -> None:
    with pytest.raises(InputError, match=r"got shape \(7,\)"):
        over(np.zeros(7))
    with pytest.raises(InputError, match=r"^heights: none of its cells"):
        over(np.full((5, 7), np.nan))
    with pytest.raises(InputError, match="under the ground"):
        over(np.full((5, 7), 80))


def test_a_name_need_not_be_utf8(tmp_path: Path) -> None:
    with pytest.raises(InputError, match="caf"):
        Scenario.load(tmp_path / os.fsdecode(b"caf\xe9.toml"))


def test_warnings_are_python_warnings() -> None:
    with pytest.warns(UserWarning, match="under one cell"):
        over(np.zeros((5, 7)), **{"limits.clearance": np.float32(2)})


def test_a_map_may_be_several_files(tmp_path: Path) -> None:
    for name, west in (("west.asc", 8.0), ("east.asc", 8.02)):
        header = f"ncols 2\nnrows 2\nxllcorner {west}\nyllcorner 47\ncellsize 0.01\n"
        (tmp_path / name).write_text(header + "100 100\n100 100\n")
    mission = tmp_path / "m.csv"
    mission.write_text("lat,lon,alt\n47.01,8.01,150\n47.01,8.03,150\n")
    for dem in (tmp_path, [tmp_path / "west.asc", str(tmp_path / "east.asc")]):
        verdict = pathfront.verify(mission, dem=dem, overrides={"terrain.crs": "EPSG:4326"})
        assert verdict.passed
        assert verdict.least_clearance == pytest.approx(50)
    with pytest.raises(pathfront.InputError, match="at least one"):
        pathfront.verify(mission, dem=[])


def test_the_typed_limit_arguments_are_those_of_the_catalog():
    assert set(Limits.__annotations__) == set(pathfront._core.limit_keys())


def test_a_batch_is_traced_like_its_candidates():
    scenario = pathfront.Scenario.load("aawa-urban")
    genes = scenario.draw(130)
    assert np.array_equal(scenario.trace(genes), [scenario.trace(row) for row in genes])
    samples = len(scenario.trace(genes[0]))
    assert scenario.trace(genes[:1]).shape == (samples, 3)
    assert scenario.trace(genes[:1], batch=True).shape == (1, samples, 3)
    assert scenario.trace(genes[:0]).shape == (0, samples, 3)
    with pytest.raises(pathfront.InputError, match="must have shape"):
        scenario.trace(genes.T)


@pytest.mark.filterwarnings("ignore:.*two.toml")
@pytest.mark.parametrize("backend", ["cpu", "reference"])
def test_each_flight_and_limit_is_scored(tmp_path, backend):
    (tmp_path / "two.toml").write_text("""
        model = "aawa"
        path = { points = 1, samples = 3 }  # The middle sample is halfway to the point.
        limits = { clearance = 10, altitude = [-50, 200], max_turn = 100, max_climb = 89 }
        flight = [{ start = [0, 0, 50], goal = [60, 0, 50] },
                  { start = [0, 80, 50], goal = [60, 80, 50] }]
    """)
    (tmp_path / "flat.asc").write_text(
        "ncols 2\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 100\n0 0\n0 0\n"
    )
    scenario = pathfront.Scenario.load(tmp_path / "two.toml", dem=tmp_path / "flat.asc")
    genes = [[30, 80, 50], [30, 80, -40]]
    first, second = (scenario.evaluate(genes, flight=n, backend=backend) for n in (1, 2))
    assert second.objectives[0, 0] == pytest.approx(60)
    assert first.objectives[0, 0] == pytest.approx(2 * np.hypot(30, 40))
    broken = [[scenario.limits[k] for k in np.flatnonzero(row)] for row in first.violations]
    assert broken == [["turn"], ["clearance", "turn"]]
    assert not second.violations[0].any()
    assert first.violations.sum(axis=1) == pytest.approx(first.violation)
    with pytest.raises(pathfront.InputError, match="flight"):
        scenario.evaluate(genes, flight=3)
