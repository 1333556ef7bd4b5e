"""Compares algorithms, by writing the study file that the arguments describe."""

import contextlib
import os
import re
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

from pathfront import _core
from pathfront._algorithms import Algorithm, OwnAlgorithm, Parameters, name_of, named_values
from pathfront._arguments import (
    Backend,
    PathName,
    assignments,
    device_list,
    options,
    required,
    toml,
)
from pathfront._errors import InputError
from pathfront._fingerprint import fingerprint, keep_fingerprint
from pathfront._problems import Problem
from pathfront._scenario import Scenario
from pathfront._study_result import Study

Entry: TypeAlias = dict[str, Any]  # An item of a list in a study file, as a table.
ScenarioItem: TypeAlias = PathName | Scenario | Problem | Mapping[str, object]

_DEFAULT_RUNS = 30


def _entry_of(item: object) -> Entry:
    entry: Entry = dict(item) if isinstance(item, Mapping) else {"name": item}
    if isinstance(entry.get("name"), os.PathLike):
        entry["name"] = os.fspath(entry["name"])
    if isinstance(entry.get("set"), Mapping):
        entry["set"] = assignments(entry["set"])
    return entry


def _entries_of(items: object) -> list[Entry]:
    """From one item, several, or a mapping from labels to items."""
    if isinstance(items, Mapping):
        return [_entry_of(item) | {"label": label} for label, item in items.items()]
    several = isinstance(items, Iterable) and not isinstance(items, str)
    return [_entry_of(item) for item in (items if several else [items])]  # type: ignore[attr-defined]


class _OwnParts:
    """The objects that a study file cannot hold, each under a name that stands for it there."""

    def __init__(self) -> None:
        self.scenarios: dict[str, tuple[_core.Scenario, str]] = {}
        self.problems: dict[str, tuple[_core.Problem, str]] = {}
        self.algorithms: dict[str, tuple[_core.FunctionAlgorithm, str]] = {}
        self._versions: list[tuple[object, str]] = []

    def add_scenario(self, entry: Entry) -> Entry:
        if isinstance(problem := entry.get("name"), Problem):
            name = f"<problem {len(self.problems) + 1}>"
            parts = problem._function or problem.name, problem.lower, problem.upper
            self.problems[name] = problem._core, self._version_of(parts)
            return {"label": problem.name} | entry | {"name": name}
        if not isinstance(scenario := entry.get("name"), Scenario):
            return entry
        name = f"<scenario {len(self.scenarios) + 1}>"
        self.scenarios[name] = scenario._core, self._version_of(scenario._callbacks)
        return {"label": scenario.name} | entry | {"name": name}

    def add_algorithm(self, entry: Entry, parameters: dict[str, Any]) -> Entry | str:
        """Takes its own out of `parameters`."""
        given = entry.get("name", "")
        name = given if isinstance(given, str) else name_of(given)
        chosen = named_values(entry.get("parameters"))
        chosen |= named_values(parameters.pop(entry.get("label", name), None))
        if isinstance(given, str):
            if chosen:
                return entry | {"parameters": chosen}
            return given if entry.keys() == {"name"} else entry  # "all" must stand alone.
        own = OwnAlgorithm(given, chosen, sweeps=True)
        key = f"<{name} {len(self.algorithms) + 1}>"
        self.algorithms[key] = own.core(), self._version_of((given, own.others))
        size = {} if own.population is None else {"population": own.population}
        return {"label": name} | entry | size | {"name": key, "parameters": own.numbers}

    def keep_versions(self) -> None:
        for thing, version in self._versions:
            keep_fingerprint(thing, version)

    def _version_of(self, thing: object) -> str:
        self._versions.append((thing, fingerprint(thing)))
        return self._versions[-1][1]


def _study_text(
    scenarios: object, algorithms: object, settings: dict[str, Any], own: _OwnParts
) -> str:
    parameters = named_values(settings.pop("parameters", None))
    lists = {
        "scenarios": [own.add_scenario(entry) for entry in _entries_of(scenarios)],
        "algorithms": [own.add_algorithm(entry, parameters) for entry in _entries_of(algorithms)],
    }
    if parameters:
        raise InputError(
            f"parameters names {next(iter(parameters))!r}, which is not one of the algorithms; "
            "it must be like {'nsga2': {'mutation_rate': 0.1}}"
        )
    return "".join(f"{toml(key)} = {toml(value)}\n" for key, value in (lists | settings).items())


@contextlib.contextmanager
def _folder_for(out: PathName | None) -> Iterator[Path]:
    if out is not None:
        yield Path(out)
        return
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


def study(
    scenarios: ScenarioItem | Sequence[ScenarioItem] | Mapping[str, ScenarioItem],
    algorithms: Algorithm | Sequence[Algorithm] | Mapping[str, Algorithm] | None = None,
    *,
    runs: int | None = None,
    population: int | None = None,
    evaluations: int | None = None,
    parameters: Mapping[str, Parameters] | None = None,
    out: PathName | None = None,
    backend: Backend = "auto",
    threads: int = 0,
    device: int | Sequence[int] | Literal["all"] = 0,
    progress: Callable[[int, int], object] | None = None,
    **settings: object,
) -> Study:
    """Runs every algorithm on every scenario, 30 times unless `runs` is given, and compares them.

    Each list may be a mapping from labels, and each item a table of a study file, as a dict.
    `parameters` is by label, and `settings` takes the file's other keys. Without `algorithms`,
    the first argument is a study file or a built-in study.

    With `out`, runs are saved as they end, and the same call goes on after Ctrl-C or an exception.
    `progress` gets the number of runs that are done, and of all that there are to do.
    """
    settings |= {"population": population, "evaluations": evaluations, "parameters": parameters}
    settings = {key: value for key, value in settings.items() if value is not None}
    choice = required(backend=backend, threads=threads, device=device_list(device))
    own = _OwnParts()
    if algorithms is not None:
        name = b"study"
        choice["text"] = _study_text(scenarios, algorithms, {"runs": _DEFAULT_RUNS} | settings, own)
    elif not isinstance(scenarios, str | os.PathLike):
        raise TypeError("study needs algorithms, unless it is given a study file")
    elif settings:
        raise InputError(f"a study file has its own settings, so {min(settings)} cannot be given")
    else:
        name = os.fsencode(scenarios)

    with _folder_for(out) as folder:
        try:
            reused, names, remarks = _core.study(
                name,
                bytes(folder),
                choice | options(runs=runs),
                own.scenarios,
                own.problems,
                own.algorithms,
                progress,
            )
        except InputError as error:
            if algorithms is not None:  # The lines of the text are not the user's.
                error.args = (re.sub(r"^study(:\d+)?: ", "", str(error)),)
            raise
        finally:
            own.keep_versions()
        files = {file: (folder / file).read_bytes() for file in names}
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    return Study(None if out is None else folder, reused, files)
