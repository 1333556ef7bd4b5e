"""Repeats the figures of docs/published-results.md: each paper's scenarios, on their defaults.

Usage: published_results.py PROGRAM SCENARIO... [-- OPTIONS FOR PLAN]
"""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

SEEDS = range(1, 11)
NO_FEASIBLE_ROUTE = 3


def plan(command: list[str]) -> dict[str, float] | None:
    """The figures of one run, or None if it finds no feasible route."""
    with tempfile.TemporaryDirectory() as folder:
        run = subprocess.run(
            [*command, "--out", folder], capture_output=True, text=True, check=False
        )
        if run.returncode == NO_FEASIBLE_ROUTE:
            return None
        if run.returncode != 0:
            sys.exit(run.stderr)
        result = json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))

    names, flights = result["objectives"], result["flights"]
    figures = {"seconds": result["seconds"]}
    if len(flights) > 1:
        chosen = [
            flight["routes"][route]["objectives"][0]
            for flight, route in zip(flights, result["fleet"], strict=True)
        ]
        figures[f"total {names[0]}"] = sum(chosen)
        figures |= {f"{names[0]} of flight {n}": value for n, value in enumerate(chosen, 1)}
    else:
        for index, name in enumerate(names):
            figures[f"least {name}"] = min(r["objectives"][index] for r in flights[0]["routes"])
    return figures


def report(program: str, scenario: str, options: list[str]) -> None:
    runs = [plan([program, "plan", scenario, "--seed", str(seed), *options]) for seed in SEEDS]
    feasible = [run for run in runs if run is not None]
    print(f"{scenario}: {len(feasible)} of {len(runs)} runs feasible")
    for name in feasible[0] if feasible else ():
        values = [run[name] for run in feasible]
        print(
            f"  {name:24} best {min(values):<10.6g} median {statistics.median(values):<10.6g}"
            f" mean {statistics.mean(values):<10.6g} worst {max(values):.6g}"
        )


def main(arguments: list[str]) -> None:
    split = arguments.index("--") if "--" in arguments else len(arguments)
    if split < 2:
        sys.exit(__doc__)
    for scenario in arguments[1:split]:
        report(arguments[0], scenario, arguments[split + 1 :])


if __name__ == "__main__":
    main(sys.argv[1:])
