"""The pages of a benchmark and of a comparison, in a browser."""

import json
import math
import subprocess
from pathlib import Path

import pytest
from browser import HOSTILE, PROGRAM, needs_browser, run_in_page

pytestmark = needs_browser

FIRST_RELEASE = Path(__file__).parents[1] / "stored" / "bench.json"


def bench(*arguments: str | Path) -> None:
    subprocess.run([PROGRAM, "bench", *arguments], check=True, timeout=120)


@pytest.fixture(scope="module")
def saved(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("bench")
    flags = "--backend cpu --populations 10,20,80 --algorithms nsga2 --repeats 3 --seconds 1e-6"
    bench(*flags.split(), "--label", HOSTILE, "--out", folder)
    return folder


def test_the_charts_agree_with_the_json(saved: Path) -> None:
    seen = run_in_page(
        saved / "bench.html",
        """
        const dots = all('#charts > :first-child circle');
        return {
          title: texts('h1'),
          dots: dots.map((dot) => dot.textContent),
          across: dots.map((dot) => dot.cx.baseVal.value),
          shares: all('#charts > :last-child rect').map((bar) => bar.width.baseVal.value),
        };""",
    )
    assert seen["title"] == [HOSTILE]
    result = json.loads((saved / "bench.json").read_text(encoding="utf-8"))
    cases = [case for case in result["measurements"] if case["threads"] == result["threads"]]
    shown = [dot.replace(",", "").split(": ") for dot in seen["dots"]]
    assert {name: float(rate) for name, rate in shown} == pytest.approx(
        {f"{case['workload']} cpu at {case['population']}": case["median"] for case in cases},
        rel=1e-3,
    )
    ten, twenty, eighty = seen["across"][:3]
    assert (eighty - twenty) / (twenty - ten) == pytest.approx(math.log(4) / math.log(2), rel=1e-3)
    engine, host = seen["shares"][-2:]
    last = cases[-1]
    assert engine / host == pytest.approx(last["engine_seconds"] / last["host_seconds"], rel=1e-3)


def test_a_comparison_draws_only_what_is_comparable(saved: Path, tmp_path: Path) -> None:
    other = json.loads((saved / "bench.json").read_text(encoding="utf-8"))
    other |= {"label": "", "scenario": HOSTILE, "signature": [1]}
    file = tmp_path / "<img id=injected>.json"
    file.write_text(json.dumps(other), encoding="utf-8")
    old = tmp_path / "old.json"
    old.write_bytes(FIRST_RELEASE.read_bytes())
    bench("--compare", saved, old, file, "--out", tmp_path)
    seen = run_in_page(
        tmp_path / "comparison.html",
        """
        return {
          curves: texts('#charts > :first-child .legend > span'),
          warnings: texts('.notice p'),
          best: texts('#tables > :first-child tbody tr:first-child td'),
        };""",
    )
    assert seen["curves"] == [f"{HOSTILE}, cpu", "old, cpu", "old, reference"]
    assert any("<img id=injected>: not comparable" in text for text in seen["warnings"])
    assert seen["best"][5].endswith("x")
    assert seen["best"][8] == "not comparable"
