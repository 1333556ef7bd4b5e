"""Times moocore's non-dominated sort beside ours, on 100,000 uniform points.

Usage: python bench/sorting_peer.py build/release/pathfront_bench
"""

import json
import subprocess
import sys
import timeit
from functools import partial

import moocore
import numpy as np


def our_milliseconds(program: str, objectives: int) -> float:
    flags = [f"--benchmark_filter=sort_uniform_points/{objectives}", "--benchmark_format=json"]
    report = subprocess.run([program, *flags], capture_output=True, check=True).stdout
    return float(json.loads(report)["benchmarks"][0]["real_time"])


def main() -> None:
    print("objectives  moocore ms  ours ms  ratio")
    for objectives in (2, 3, 4):
        points = np.random.default_rng(1).random((100_000, objectives))
        theirs = 1e3 * min(timeit.repeat(partial(moocore.pareto_rank, points), number=1, repeat=2))
        ours = our_milliseconds(sys.argv[1], objectives)
        print(f"{objectives:10}  {theirs:10.1f}  {ours:7.1f}  {theirs / ours:5.2f}")


if __name__ == "__main__":
    main()
