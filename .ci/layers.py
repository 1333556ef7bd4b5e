"""Checks that includes and imports point only downwards in LAYERS, so that there is no cycle."""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the bottom up. A file may use its own part and the lines above it in this list; parts on one
# line may not use each other. A part is a folder, or a file without its extension. "host/*" is the
# files that are directly in host/, and "host/scenario/data" the SCENARIO_DATA.
LAYERS = """
kernels
algorithms/algorithm
algorithms/selection algorithms/geometry
algorithms/variation algorithms/indicators
algorithms/published algorithms/baselines algorithms/guided algorithms/problems
algorithms/driver algorithms/registry
host/io
host/*
host/terrain host/verification
host/zones
host/scenario/data
host/flight
host/scenario
host/fleet
host/planning
host/missions
host/repair
host/report
host/results
host/serve host/study host/throughput
host/api host/cli host/python
"""

# What a loaded scenario is. The code that loads one uses host/flight, which needs only these.
SCENARIO_DATA = {Path("host/scenario/scenario.h"), Path("host/scenario/vehicle.h")}

# The modules of the Python package, in the same form.
PYTHON_LAYERS = """
_core _errors
_arguments
_callbacks _fingerprint _frames _history _heights _indicators _notebook _problems _study_result
_scenario
_engine _missions
pymoo _repair _result
_algorithms
_long_runs
_planning _study
_minimize
__init__
"""

ROOT = Path(__file__).resolve().parents[1]


def levels_of(layers: str) -> dict[str, int]:
    return {part: level for level, line in enumerate(layers.splitlines()) for part in line.split()}


def part_of(file: Path) -> str:
    if file.parts[0] == "kernels":
        return "kernels"
    if file in SCENARIO_DATA:
        return "host/scenario/data"
    return "host/*" if file.parent == Path("host") else "/".join(file.with_suffix("").parts[:2])


def includes() -> Iterator[tuple[Path, str, str]]:
    """Yields each file with its own part and a part that it uses."""
    for folder in ("kernels", "algorithms", "host"):
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix in (".h", ".cc", ".cu"):
                file = path.relative_to(ROOT)
                for header in re.findall(r'#include "(.+?)"', path.read_text()):
                    yield file, part_of(file), part_of(Path(header))


def imports() -> Iterator[tuple[Path, str, str]]:
    """The same for the Python package. Imports for type checking count too."""
    for path in sorted((ROOT / "host/python/pathfront").glob("*.py*")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                origin = ("pathfront." if node.level else "") + (node.module or "")
                names = [f"{origin.rstrip('.')}.{alias.name}" for alias in node.names]
            else:
                names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for package, module, *_ in (f"{name}.__init__".split(".") for name in names):
                if package == "pathfront":
                    yield path.relative_to(ROOT), path.stem, module


def faults(uses: Iterator[tuple[Path, str, str]], levels: dict[str, int]) -> Iterator[str]:
    for file, own, used in uses:
        if unknown := {own, used} - levels.keys():
            yield f"{file}: {min(unknown)} is not a layer in .ci/layers.py"
        elif own != used and levels[used] >= levels[own]:
            yield f"{file}: {own} may not use {used}; .ci/layers.py has the order"


if __name__ == "__main__":
    found = [*faults(includes(), levels_of(LAYERS)), *faults(imports(), levels_of(PYTHON_LAYERS))]
    sys.exit("\n".join(dict.fromkeys(found)) or None)
