"""Fitted valves and catalogues of them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _convert, _core
from ._convert import Array, Library, Path, array, elementwise, warn
from ._results import lists_keywords, run

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from . import _options


class Valve:
    """A fitted and classified valve. Call it with openings to get its values, both in the table's own units."""

    def __init__(self, core: _core.Valve) -> None:
        self._core = core

    @cached_property
    def _record(self) -> dict[str, Any]:
        return self.to_dict()

    def to_dict(self) -> dict[str, Any]:
        """The valve's entry in a saved catalogue."""
        return dict(json.loads(self._core.to_json()))

    @property
    def name(self) -> str:
        """The valve's name."""
        return str(self._record["name"])

    @property
    def maker(self) -> str | None:
        """Who makes it; None if that is not known."""
        return None if self._record["maker"] is None else str(self._record["maker"])

    @property
    def series(self) -> str | None:
        """The series of sizes that it belongs to; None if that is not known."""
        return None if self._record["series"] is None else str(self._record["series"])

    @property
    def dn(self) -> float | None:
        """Its nominal size; None if that is not known."""
        return None if self._record["dn"] is None else float(self._record["dn"])

    @property
    def formula(self) -> str | None:
        """The model as an expression in x, within 0.01 %; None for an interpolating model."""
        return None if self._record["formula"] is None else str(self._record["formula"])

    @property
    def model(self) -> dict[str, Any]:
        """Its ``kind``, ``degree``, ``range`` and ``coefficients``; with knees, ``segments`` instead of the last."""
        return dict(self._record["model"])

    @property
    def characteristic(self) -> dict[str, Any]:
        """Its ``class``, whether that is ``marginal``, ``kvs``, ``rangeability`` and the ``distances`` to each law."""
        return dict(self._record["characteristic"])

    @property
    def accuracy(self) -> dict[str, Any]:
        """The ``worst_point``, ``between_points`` and ``rms`` relative errors as fractions, and ``r_squared``."""
        return dict(self._record["accuracy"])

    @property
    def warnings(self) -> list[dict[str, Any]]:
        """What reading and fitting had to say, each with a ``code``, its ``values`` and a ``message``."""
        worded = zip(self._record["warnings"], self._core.messages(), strict=True)
        return [{**warning, "message": message} for warning, message in worded]

    @property
    def points(self) -> dict[str, np.ndarray[Any, Any]]:
        """The columns ``opening``, ``value``, ``fitted`` and ``excluded``."""
        kinds = {"opening": float, "value": float, "fitted": float, "excluded": bool}
        return {key: np.array([point[key] for point in self._record["points"]], kind) for key, kind in kinds.items()}

    def __call__(self, openings: ArrayLike) -> Array:
        """Raises NoAnswerError outside the table."""
        return elementwise(lambda flat: self._core.values(flat, False), openings)

    def slope(self, openings: ArrayLike) -> Array:
        """The derivative by the opening."""
        return elementwise(lambda flat: self._core.values(flat, True), openings)

    def openings_for(self, value: float) -> Array:
        """Every opening at which the model has this value."""
        return np.array(self._core.openings_for(value))

    def svg(self, kind: str = "fit") -> str:
        """A chart: ``fit``, ``relative``, ``degree``, ``installed`` or ``selection``."""
        return self._core.svg(kind)

    def _repr_svg_(self) -> str:
        return self.svg()

    def __repr__(self) -> str:
        model = self.formula or self.model["kind"]
        return f"<Valve {self._core.label()!r}: {self.characteristic['class']}, {model}>"

    def __eq__(self, other: object) -> bool:
        # A table is the same wherever on its sheet it stands.
        anywhere = {"sheet": None, "cells": None}
        return isinstance(other, Valve) and {**self._record, **anywhere} == {**other._record, **anywhere}

    def __getstate__(self) -> str:
        return self._core.to_json()

    def __setstate__(self, state: str) -> None:
        self._core = _core.Valve(state)


class Catalogue:
    """Valves in input order. Index it by position or by name."""

    def __init__(self, valves: Iterable[Valve] = (), failures: Iterable[tuple[str, str]] = ()) -> None:
        self._core = _core.Catalogue([valve._core for valve in valves], list(failures))

    @classmethod
    def _of(cls, core: _core.Catalogue) -> Catalogue:
        catalogue = cls()
        catalogue._core = core
        return catalogue

    @classmethod
    def concat(cls, parts: Iterable[Catalogue]) -> Catalogue:
        """The valves and failures of several catalogues, in order."""
        listed = list(parts)
        return cls((valve for part in listed for valve in part), (fault for part in listed for fault in part.failures))

    @property
    def failures(self) -> list[tuple[str, str]]:
        """The source and the cause of each file or valve that gave no fit."""
        return self._core.failures()

    def __len__(self) -> int:
        return len(self._core)

    def __getitem__(self, key: int | str) -> Valve:
        return Valve(self._core.named(key) if isinstance(key, str) else self._core.at(range(len(self))[key]))

    def __iter__(self) -> Iterator[Valve]:
        return (self[index] for index in range(len(self)))

    def to_frame(self, library: Library = "pandas") -> Any:
        """The summary, with a row for each valve."""
        return _convert.frame(self._core.summary(), library)

    def save(self, path: Path) -> None:
        """Saves the catalogue to .json, or its summary to .csv, .parquet or .xlsx."""
        self._core.save(path)

    def export(self, to: str, path: Path | None = None, *, opening: str | None = None) -> bytes:
        """Formulas for excel, python, c, javascript, st, latex, epanet or modelica, also saved if there is a path."""
        content = run("export", {"to": to, "opening": opening}, inputs=self).content or b""
        if path is not None:
            self._core.write(path, content)
        return content

    def report(self, path: Path) -> None:
        """Saves the HTML report."""
        self._core.write(path, self._core.report().encode())

    def __repr__(self) -> str:
        return f"<Catalogue of {len(self)} valve(s), {len(self.failures)} failure(s)>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Catalogue) and list(self) == list(other) and self.failures == other.failures

    def __getstate__(self) -> str:
        return self._core.to_json()

    def __setstate__(self, state: str) -> None:
        self._core = _core.Catalogue.from_json(state)


@lists_keywords("fit")
def fit(source: Any, values: ArrayLike | None = None, **options: Unpack[_options.Fit]) -> Catalogue:
    """Fits and classifies every valve of some tables, on all cores.

    A valve that fails is listed in the result's ``failures``, with a warning. If all fail, FileError is raised.

    Args:
        source: A file or folder, a list of them, a pandas or polars frame, or a mapping of headers to columns.
            With `values`, the openings of one valve.
        values: That valve's coefficients; see `fit_curve`.
    """
    if values is not None:
        of_one: dict[str, Any] = dict(options)
        return Catalogue([fit_curve(source, values, **of_one)])
    core, messages = _core.fit(_convert.keywords({"inputs": source, **options}))
    failures, notes = ([text for level, text in messages if level == wanted] for wanted in ("error", "note"))
    if len(core) == 0:
        raise _core.FileError("\n".join(failures) or "there is no valve")
    warn(failures + notes)
    return Catalogue._of(core)


def fit_curve(openings: ArrayLike, values: ArrayLike, *, name: str = "valve", **options: Any) -> Valve:
    """Fits and classifies one valve.

    Args:
        openings: In any order.
        values: The flow coefficient at each.
        name: The valve's name.
        **options: opening_unit (such as "percent"), coefficient ("kv" or "cv"), full_travel, and the fitting
            options of `fit`.
    """
    given = (options.pop(key, None) for key in ("opening_unit", "coefficient", "full_travel"))
    unit, coefficient, travel = (None if own is None else str(own) for own in given)
    columns = array(openings, 1), array(values, 1)
    return Valve(_core.fit_curve(name, *columns, (unit, coefficient, travel), _convert.keywords(options)))


def load(path: Path) -> Catalogue:
    """Opens a saved catalogue."""
    try:
        with open(path, encoding="utf-8-sig") as file:
            return Catalogue._of(_core.Catalogue.from_json(file.read()))
    except (OSError, UnicodeError, _core.FileError) as cause:
        raise _core.FileError(f"{path}: {cause}") from cause
