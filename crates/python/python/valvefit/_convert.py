"""Arrays, frames and paths in; frames and warnings out."""

import csv
import io
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import UsageError

Array = NDArray[np.float64]
Path = str | os.PathLike[str]
Library = Literal["pandas", "polars"]

_MOST_NAMED = 5


class ValvefitWarning(UserWarning):
    """Something was assumed, passed over or failed while the rest of the work went on."""


def warn(messages: Iterable[str]) -> None:
    """Raises one warning for all the messages, at the caller of a public function."""
    distinct = list(dict.fromkeys(messages))
    if distinct:
        more = [f"and {len(distinct) - _MOST_NAMED} more"] if len(distinct) > _MOST_NAMED else []
        warnings.warn("\n".join(distinct[:_MOST_NAMED] + more), ValvefitWarning, stacklevel=3)


def array(values: ArrayLike, dimensions: int | None = None) -> Array:
    """A contiguous array of floats, which a masked entry enters as NaN."""
    try:
        converted = np.require(np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan), requirements=["C", "A"])
    except (TypeError, ValueError) as cause:
        raise UsageError(f"not an array of numbers: {cause}") from cause
    if dimensions is not None and converted.ndim != dimensions:
        raise UsageError(f"the array has {converted.ndim} dimension(s), and needs {dimensions}")
    return converted


def elementwise(function: Callable[[Array], ArrayLike], values: ArrayLike) -> Array:
    """Applies a function of a flat array to an array of any shape."""
    given = array(values)
    return np.reshape(np.asarray(function(given.ravel()), dtype=np.float64), given.shape)[()]


def source(given: Any, keywords: dict[str, Any]) -> list[Path] | bytes:
    """Paths as a list. A frame or a mapping of columns becomes CSV, with its dialect put in `keywords`."""
    if isinstance(given, str | os.PathLike):
        return [given]
    if isinstance(given, list | tuple) and all(isinstance(path, str | os.PathLike) for path in given):
        return list(given)
    if hasattr(given, "write_csv"):
        text = given.write_csv()
    elif hasattr(given, "to_csv"):
        # An index holds data if it has a name or is text; otherwise it only counts rows.
        text = given.to_csv(index=any(given.index.names) or given.index.dtype.kind == "O")
    elif isinstance(given, Mapping) and len({len(column) for column in given.values()}) == 1:
        buffer = io.StringIO()
        csv.writer(buffer).writerows([given.keys(), *zip(*given.values(), strict=True)])
        text = buffer.getvalue()
    else:
        raise UsageError("give a path, a list of paths, a pandas or polars frame, or a mapping of equal columns")
    keywords.update(delimiter=",", decimal=keywords.get("decimal") or "point")
    return str(text).encode()


def frame(columns: Sequence[str], rows: Sequence[Sequence[Any]], library: Library) -> Any:
    """A frame of the library that is asked for, which is imported only now."""
    if library == "polars":
        import polars

        return polars.DataFrame(rows, schema=list(columns), orient="row", infer_schema_length=None)
    if library == "pandas":
        import pandas

        return pandas.DataFrame(rows, columns=list(columns))
    raise UsageError(f'the library is "pandas" or "polars", not {library!r}')
