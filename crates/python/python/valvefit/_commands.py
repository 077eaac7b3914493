"""A function for each command but `fit`. A source is as for `fit`, or a Catalogue or a Valve."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from . import _core
from ._convert import warn
from ._results import Records, Result, lists_keywords, run
from ._valves import Valve

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from . import _options

_OF_VALVE_TABLES = ("layout", "value_column", "openings", "coefficient", "full_travel")


@lists_keywords("inspect")
def inspect(source: Any, **options: Unpack[_options.Inspect]) -> Result:
    """How files are understood: their ``tables``, ``valves`` and the ``accounts`` of their cells."""
    return run("inspect", options, inputs=source)


@lists_keywords("digitise")
def digitise(source: Any, **options: Unpack[_options.Digitise]) -> Result:
    """The ``charts`` of a PDF, an SVG or a picture, each with its ``curves`` and their ``points``."""
    return run("digitise", options, input=source)


@lists_keywords("polyfit")
def polyfit_table(source: Any, **options: Unpack[_options.Polyfit]) -> Result:
    """Plain least squares on the columns of a table: one of ``fits`` for each group of rows."""
    return run("polyfit", options, input=source)


@lists_keywords("series")
def series(source: Any, **options: Unpack[_options.Series]) -> Result:
    """One short ``formula`` for each of ``series``, with the ``coefficients`` of its ``sizes``, and ``findings``."""
    return run("series", options, inputs=source)


@lists_keywords("compare")
def compare(source: Any, **options: Unpack[_options.Compare]) -> Result:
    """The errors of each fitting method in percent: over all valves in ``methods``, and for each in ``valves``."""
    return run("compare", options, inputs=source)


@lists_keywords("check")
def check(source: Any, **options: Unpack[_options.Check]) -> Result:
    """Holds curves against a characteristic. Each of ``valves`` has its ``checks``, and whether it ``passed``."""
    return run("check", options, inputs=source)


def project_init(folder: str | os.PathLike[str]) -> Result:
    """Writes the ``project`` file of a folder, or adds the folder's new ``inputs`` to it."""
    return run("project", {"action": "init", "folder": os.fspath(folder)})


@lists_keywords("diff")
def diff(old: Any, new: Any, **options: Unpack[_options.Diff]) -> Result:
    """The valves that are ``added``, ``removed``, ``renamed`` and ``changed``, the last with their ``points``."""
    return run("diff", options, old=old, new=new)


@lists_keywords("match")
def match(source: Any, **options: Unpack[_options.Match]) -> Result:
    """Replacements for the valve that `to` names: ``matches``, the nearest first, each with its ``settings``."""
    return run("match", options, inputs=source)


@lists_keywords("solve")
def solve(source: Any = None, /, **options: Unpack[_options.Solve]) -> Result:
    """From two of opening, flow and dp, the third: ``opening``, ``flow_m3h``, ``dp_kpa`` and ``kv``.

    The source is one Valve, or has the one that `valve` names. Outside its table, NoAnswerError is raised.
    """
    if isinstance(options.get("valve"), Valve):
        source = options.pop("valve")
    return run("solve", options, inputs=source)


@lists_keywords("size")
def size(**options: Unpack[_options.Size]) -> Result:
    """The ``kv`` and ``cv`` that a duty needs by IEC 60534-2-1, and whether it is ``choked``."""
    return run("size", options)


@lists_keywords("select")
def select(catalogue: Any, **options: Unpack[_options.Select]) -> Records:
    """Ranks valves for a duty, best first; with a schedule, gives the best for each tag.

    Each record has its ``opening``, ``opening_percent`` and ``in_window``. A window may be a pair: ("70%", "90%").
    """
    result = run("select", options, inputs=catalogue)
    return Records._of(result, "schedule" if "schedule" in result else "candidates")


@lists_keywords("rebalance")
def rebalance(source: Any, **options: Unpack[_options.Rebalance]) -> Result:
    """The measured ``flow_m3h``, and the ``presetting`` for a target flow; for measurements, ``branches``."""
    return run("rebalance", options, inputs=source)


@lists_keywords("table")
def table(source: Any, **options: Unpack[_options.Table]) -> Result:
    """The ``rows`` of Kv at every step, or of the characteriser that linearises each valve."""
    return run("table", options, inputs=source)


@lists_keywords("flow-test")
def flow_test(source: Any, **options: Unpack[_options.FlowTest]) -> Records:
    """Reduces bench readings: for each valve and opening its ``kv``, ``zeta``, ``kv_uncertainty`` and ``checks``."""
    warn(f"{key} has no effect on a log sheet" for key in _OF_VALVE_TABLES if options.get(key) is not None)
    result = run("flow-test", {key: own for key, own in options.items() if key not in _OF_VALVE_TABLES}, inputs=source)
    if not result["tests"]:
        causes = [f"{failure['source']}: {failure['message']}" for failure in result["failures"]]
        raise _core.FileError("\n".join(causes) or "there is no test")
    return Records._of(result, "tests")


@lists_keywords("trend")
def trend(source: Any, **options: Unpack[_options.Trend]) -> Result:
    """What plant logs show: each of ``trends`` has its ``curve``, its ``backlash_percent`` and its ``warnings``."""
    return run("trend", options, inputs=source)


@lists_keywords("pipe")
def pipe(source: Any = None, **options: Unpack[_options.Pipe]) -> Result:
    """The ``flow_m3h`` at a head loss, or the ``head_m`` at a flow; for a table of them, ``readings``."""
    return run("pipe", options, input=source)


@lists_keywords("export")
def export(source: Any, **options: Unpack[_options.Export]) -> bytes:
    """Formulas for other tools, which are also saved if there is an output."""
    return run("export", options, inputs=source).content or b""


@lists_keywords("report")
def report(source: Any, **options: Unpack[_options.Report]) -> Result:
    """Saves the HTML report of valves or of flow tests. The result names its ``files``."""
    return run("report", options, inputs=source)


@lists_keywords("plot")
def plot(source: Any, **options: Unpack[_options.Plot]) -> Result:
    """Saves charts as SVG or PNG. The result names its ``files``."""
    return run("plot", options, inputs=source)


def explain(code: str | None = None) -> Result:
    """What a code means and what to do: each of ``codes`` has its ``meaning`` and its ``advice``."""
    return run("explain", {}, code=code)
