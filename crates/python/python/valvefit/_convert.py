"""Arrays, frames and paths in; frames and warnings out."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import UsageError

Array = NDArray[np.float64]
Path = str | os.PathLike[str]
Library = Literal["pandas", "polars"]

Columns = Mapping[str, Array | list[Any]]

_MOST_NAMED = 10
_FIRST_INEXACT = 2.0**53


class ValvefitWarning(UserWarning):
    """Something was assumed, passed over or failed while the rest of the work went on."""


def warn(messages: Iterable[str], depth: int = 1) -> None:
    """Raises one warning for all the messages, at the caller of the public function that is `depth` calls up."""
    distinct = list(dict.fromkeys(messages))
    if distinct:
        more = [f"and {len(distinct) - _MOST_NAMED} more"] if len(distinct) > _MOST_NAMED else []
        warnings.warn("\n".join(distinct[:_MOST_NAMED] + more), ValvefitWarning, stacklevel=2 + depth)


def array(values: ArrayLike, dimensions: int | None = None) -> Array:
    """A contiguous array of floats, which a masked entry enters as NaN."""
    try:
        converted = np.asarray(values, dtype=np.float64, order="C")
        # Looking for masks takes longer than a small fit. A list of rows may have them in any row.
        may_be_masked = np.ma.isMaskedArray(values) or (converted.ndim > 1 and not isinstance(values, np.ndarray))
        if may_be_masked or not converted.flags.aligned:
            converted = np.require(np.ma.asarray(values, dtype=np.float64).filled(np.nan), requirements=["C", "A"])
    except (TypeError, ValueError) as cause:
        raise UsageError(f"not an array of numbers: {cause}") from cause
    if dimensions is not None and converted.ndim != dimensions:
        raise UsageError(f"the array has {converted.ndim} dimension(s), and needs {dimensions}")
    return converted


def elementwise(function: Callable[[Array], ArrayLike], values: ArrayLike) -> Array:
    """Applies a function of a flat array to an array of any shape."""
    given = array(values)
    return np.reshape(np.asarray(function(given.ravel()), dtype=np.float64), given.shape)[()]


def _is_gap(cell: Any) -> bool:
    return cell is None or str(cell) in ("nan", "<NA>", "NaT")


def _as_arrow(cells: Any) -> bytes | None:
    """A column of text as an Arrow stream, if it is held in Arrow already. No Python object is then made for a cell."""
    kind = getattr(cells, "dtype", None)
    if type(cells).__module__.startswith("polars") and type(kind).__name__ in ("String", "Categorical", "Enum"):
        return bytes(cells.cast(str).to_frame().write_ipc_stream(None).getvalue())
    if getattr(kind, "storage", None) == "pyarrow" and getattr(kind, "type", None) is str:
        import pyarrow

        table, stream = pyarrow.table({"cells": pyarrow.array(cells)}), pyarrow.BufferOutputStream()
        with pyarrow.ipc.new_stream(stream, table.schema) as writer:
            writer.write_table(table)
        return bytes(stream.getvalue())
    return None


def _column(cells: Any) -> Array | bytes | list[str]:
    if stream := _as_arrow(cells):
        return stream
    values = np.asarray(cells) if hasattr(cells, "dtype") else np.array(list(cells), dtype=object)
    if values.dtype == np.float32:
        # Its shortest decimal is what was typed; widening the bits would add false digits.
        values = values.astype(str).astype(np.float64)
    # An article number may have more digits than a float holds. A column with gaps has become floats by now.
    if "int" in str(getattr(cells, "dtype", "")).lower() and values.dtype.kind in "fiu":
        is_too_long = np.any(np.abs(values.astype(np.float64)) >= _FIRST_INEXACT)
        values = np.array(list(cells), dtype=object) if is_too_long else values
    if values.dtype.kind in "fiu":
        return np.ascontiguousarray(values, dtype=np.float64)
    return ["" if _is_gap(cell) else str(cell) for cell in values]


def _index(index: Any) -> list[tuple[Any, Any]]:
    """The columns that a pandas index stands for. The reader judges one of numbers that has no name."""
    if any(index.names) or index.dtype.kind == "O":
        return [(name or "", index.get_level_values(level)) for level, name in enumerate(index.names)]
    counts_rows = index.dtype.kind not in "fiu" or np.array_equal(index, np.arange(len(index)))
    return [] if counts_rows else [("__index_level_0__", index)]


def _columns(frame: Any) -> list[tuple[str, Array | bytes | list[str]]]:
    if hasattr(frame, "get_columns"):
        pairs = [(column.name, column) for column in frame.get_columns()]
    elif hasattr(frame, "index") and hasattr(frame, "items"):
        frame = frame.to_frame() if frame.ndim == 1 else frame
        pairs = [*_index(frame.index), *frame.items()]
    elif isinstance(frame, Mapping) and len({len(column) for column in frame.values()}) == 1:
        pairs = list(frame.items())
    else:
        raise UsageError("give a path, a list of paths, a pandas or polars frame, or a mapping of equal columns")
    return [(" ".join(map(str, key)) if isinstance(key, tuple) else str(key), _column(cells)) for key, cells in pairs]


def _settings(name: str, value: Any) -> list[Any]:
    if value is None:
        return []
    if isinstance(value, os.PathLike):
        return [os.fspath(value)]
    if name == "window" and isinstance(value, list | tuple):
        return ["..".join(map(str, value))]
    if isinstance(value, list | tuple | range | np.ndarray):
        return [setting for own in value for setting in _settings(name, own)]
    if isinstance(getattr(value, "_core", None), _core.Catalogue | _core.Valve):
        return [value._core]
    if isinstance(value, Mapping) and all(np.isscalar(own) for own in value.values()):
        return [f"{key}={own}" for key, own in value.items()]
    is_table = isinstance(value, Mapping) or hasattr(value, "columns") or hasattr(value, "to_frame")
    is_source = name in ("input", "inputs") and not isinstance(value, str)
    return [_columns(value) if is_table or is_source else str(value)]


def keywords(options: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """A pair for each value of each option. Frames become columns, whose text has a decimal point."""
    pairs = [(name, setting) for name, value in options.items() for setting in _settings(name, value)]
    has_only_frames = {isinstance(own, list) for name, own in pairs if name in ("input", "inputs")} == {True}
    return [*pairs, ("decimal", "point")] if has_only_frames and not options.get("decimal") else pairs


def frame(columns: Columns, library: Library) -> Any:
    """A frame of the library that is asked for, which is imported only now."""
    if library == "polars":
        import polars

        return polars.DataFrame(dict(columns), nan_to_null=True, strict=False)
    if library == "pandas":
        import pandas

        return pandas.DataFrame(dict(columns))
    raise UsageError(f'the library is "pandas" or "polars", not {library!r}')
