"""Draws NSGA-II's throughput against its population, from the benchmarks' own figures.

Usage: python bench/throughput_chart.py build/release/pathfront_bench docs/images/throughput.png
"""

import json
import subprocess
import sys

from matplotlib.figure import Figure


def main() -> None:
    flags = ["--benchmark_filter=host_against_reference_scoring/nsga2", "--benchmark_format=json"]
    report = subprocess.run([sys.argv[1], *flags], capture_output=True, check=True).stdout
    runs = json.loads(report)["benchmarks"]
    populations = [int(run["name"].split("/")[2]) for run in runs]
    print("population  engine us  host us  reference us")
    for size, run in zip(populations, runs, strict=True):
        engine, host, reference = run["engine_us"], run["subject_us"], run["baseline_us"]
        print(f"{size:10}  {engine:9.2f}  {host:7.2f}  {reference:12.1f}")

    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    lines = {
        "host selection alone: a GPU's ceiling (derived)": [run["subject_us"] for run in runs],
        "whole run, cpu, one thread": [run["engine_us"] + run["subject_us"] for run in runs],
        "reference, scoring alone": [run["baseline_us"] for run in runs],
    }
    for label, microseconds in lines.items():
        rates = [1e6 / each for each in microseconds]
        axes.loglog(populations, rates, "o--" if "derived" in label else "o-", label=label)
    axes.set(xlabel="population", ylabel="evaluations a second", title="NSGA-II on aawa-island")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(sys.argv[2], dpi=100)


if __name__ == "__main__":
    main()
