"""Fit, classify, size and select valves.

Keywords are the flags of the command line with underscores, and quantities are text with a unit, such as
``"30m3/h"``. Results have the keys of the command line's JSON.
"""

from ._convert import ValvefitWarning
from ._core import VERSION, ExportError, FileError, FitError, NoAnswerError, UsageError, ValvefitError
from ._hydraulics import Records, flow_test, select, size, solve
from ._polyfit import BatchFit, PolyFit, polyfit, polyfit_batch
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
    "UsageError",
    "Valve",
    "ValvefitError",
    "ValvefitWarning",
    "fit",
    "fit_curve",
    "flow_test",
    "load",
    "polyfit",
    "polyfit_batch",
    "select",
    "size",
    "solve",
]
