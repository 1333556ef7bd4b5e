"""The result of a study: its tables and figures."""

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pathfront._arguments import PathName
from pathfront._errors import InputError

if TYPE_CHECKING:
    import pandas

Table: TypeAlias = NDArray[np.void]  # A structured array, with the columns of its CSV file.

_NAME_COLUMNS = {"scenario", "algorithm", "objective", "version"}
_COUNT_COLUMNS = {"seed", "flight", "routes", "evaluations", "failed", "verified", "values", "runs"}


def _column_of(title: str, cells: list[str]) -> NDArray[Any]:
    if title not in _NAME_COLUMNS:
        for kind in (np.int64, np.float64) if title in _COUNT_COLUMNS else (np.float64,):
            try:
                return np.array([cell or "nan" for cell in cells], str).astype(kind)
            except (ValueError, OverflowError):
                continue
    # The files have an apostrophe before text that a spreadsheet would run.
    formulas = tuple(f"'{sign}" for sign in "=+-@")
    return np.array([cell[1:] if cell.startswith(formulas) else cell for cell in cells], str)


def _table_of(content: bytes) -> Table:
    header, *rows = csv.reader(io.StringIO(content.decode(errors="replace"), newline=""))
    columns = {title: _column_of(title, [row[i] for row in rows]) for i, title in enumerate(header)}
    table = np.empty(len(rows), [(title, column.dtype) for title, column in columns.items()])
    for title, column in columns.items():
        table[title] = column
    return table


class Study:
    """What `study` returns. It prints as the summary tables."""

    folder: Path | None  # Where it was saved, if it was.
    reused: int  # How many runs were in the folder already.
    tables: dict[str, Table]  # One for each CSV file, by its name without the extension.
    figures: dict[str, str]  # The SVG text of each chart, likewise.

    def __init__(self, folder: Path | None, reused: int, files: Mapping[str, bytes]) -> None:
        self.folder, self.reused, self._files = folder, reused, dict(files)
        self.tables = {name: _table_of(content) for name, content in self._of_kind(".csv").items()}
        self.figures = {name: content.decode() for name, content in self._of_kind(".svg").items()}

    @property
    def runs(self) -> Table:
        """A row for each run, with every indicator."""
        return self.tables["runs"]

    @property
    def summary(self) -> Table:
        """A row for each indicator, scenario and algorithm, with its rank and significance."""
        return self.tables["summary"]

    @property
    def fronts(self) -> Table:
        """A row for each route of each run, with its objectives."""
        return self.tables["fronts"]

    def to_frame(self, table: str = "runs") -> "pandas.DataFrame":
        """One of `tables`, for pandas."""
        import pandas

        if table not in self.tables:
            raise InputError(f"a study has the tables {', '.join(self.tables)}; got {table!r}")
        return pandas.DataFrame(self.tables[table])

    def save_figures(self, folder: PathName) -> list[Path]:
        """Writes every chart as an SVG file."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        paths = [Path(folder, f"{name}.svg") for name in self.figures]
        for path, figure in zip(paths, self.figures.values(), strict=True):
            path.write_text(figure, encoding="utf-8")
        return paths

    def __str__(self) -> str:
        return re.sub(r"\\(\W|_)", r"\1", self._repr_markdown_())  # Without Markdown's escapes.

    def __repr__(self) -> str:
        scenarios, algorithms = (len(set(self.runs[key])) for key in ("scenario", "algorithm"))
        return f"<Study: {algorithms} algorithms on {scenarios} scenarios, {len(self.runs)} runs>"

    def _repr_markdown_(self) -> str:
        return self._files["summary.md"].decode(errors="replace")

    def _of_kind(self, suffix: str) -> dict[str, bytes]:
        paths = {Path(name): content for name, content in self._files.items()}
        return {path.stem: content for path, content in paths.items() if path.suffix == suffix}
