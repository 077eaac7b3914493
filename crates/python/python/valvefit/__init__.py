"""Fit, classify, size and select valves.

Keywords are the flags of the command line with underscores, and quantities are text with a unit, such as
``"30m3/h"``. Results have the keys of the command line's JSON.
"""

from ._commands import (
    check,
    compare,
    diff,
    digitise,
    explain,
    export,
    flow_test,
    inspect,
    match,
    pipe,
    plot,
    polyfit_table,
    project_init,
    rebalance,
    report,
    select,
    series,
    size,
    solve,
    table,
    trend,
)
from ._convert import ValvefitWarning
from ._core import VERSION, ExportError, FileError, FitError, NoAnswerError, UsageError, ValvefitError
from ._polyfit import BatchFit, PolyFit, polyfit, polyfit_batch
from ._results import Records, Result
from ._serve import Workbench, serve
from ._valves import Catalogue, Valve, fit, fit_curve, load

__version__ = VERSION
__all__ = [
    "BatchFit",
    "Catalogue",
    "ExportError",
    "FileError",
    "FitError",
    "NoAnswerError",
    "PolyFit",
    "Records",
    "Result",
    "UsageError",
    "Valve",
    "ValvefitError",
    "ValvefitWarning",
    "Workbench",
    "check",
    "compare",
    "diff",
    "digitise",
    "explain",
    "export",
    "fit",
    "fit_curve",
    "flow_test",
    "inspect",
    "load",
    "match",
    "pipe",
    "plot",
    "polyfit",
    "polyfit_batch",
    "polyfit_table",
    "project_init",
    "rebalance",
    "report",
    "select",
    "series",
    "serve",
    "size",
    "solve",
    "table",
    "trend",
]
