"""Data frames. pandas is imported only when one is asked for."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from numpy.typing import ArrayLike, NDArray

DataFrame: TypeAlias = Any  # Naming the class would need pandas.
Column: TypeAlias = tuple[str, ArrayLike]


def numbered(prefix: str, table: NDArray[Any]) -> list[Column]:
    """The columns of a table as prefix1, prefix2 and so on."""
    return [(f"{prefix}{number}", column) for number, column in enumerate(table.T, 1)]


def data_frame(columns: Iterable[Column]) -> DataFrame:
    """Users name some of the columns, so a name that is taken gets an underscore more."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("a data frame needs pandas: pip install pandas") from error
    named: dict[str, ArrayLike] = {}
    for name, values in columns:
        while name in named:
            name += "_"
        named[name] = values
    return pandas.DataFrame(named)
