"""Solving, sizing, selecting and flow tests."""

from typing import Any

from . import _convert, _core
from ._convert import Library, warn
from ._valves import Catalogue, Valve


class Records(list[dict[str, Any]]):
    """A list of results, each a dict."""

    def to_frame(self, library: Library = "pandas") -> Any:
        """A row for each result, without the fields that are themselves lists or dicts."""
        nested = {key for record in self for key, value in record.items() if isinstance(value, list | dict)}
        columns = [key for key in (self[0] if self else ()) if key not in nested]
        return _convert.frame(columns, [[record[key] for key in columns] for record in self], library)


def _messages(result: dict[str, Any]) -> list[str]:
    return [warning["message"] for warning in result["warnings"]]


def solve(
    valve: Valve,
    *,
    opening: str | float | None = None,
    flow: str | None = None,
    dp: str | None = None,
    temperature: str | None = None,
    density: str | None = None,
) -> dict[str, Any]:
    """From two of opening, flow and dp, the third: ``opening``, ``flow_m3h``, ``dp_kpa`` and ``kv``.

    The liquid is water at 15 °C unless a temperature or a density is given. Outside the valve's table,
    NoAnswerError is raised.
    """
    given = {"opening": opening, "flow": flow, "dp": dp, "temperature": temperature, "density": density}
    result = _core.solve(valve._core, given)
    warn(_messages(result))
    return result


def size(*, flow: str, **duty: Any) -> dict[str, Any]:
    """The ``kv`` and ``cv`` that a duty needs by IEC 60534-2-1, and whether it is ``choked``.

    Args:
        flow: Such as "30m3/h" or, for a gas, "1000Nm3/h".
        **duty: dp, or p1 with p2 or dp. For a liquid: temperature, density, vapour_pressure, critical_pressure
            and viscosity. For a gas: molar_mass, gamma, z and temperature; or steam=True. For the valve: fl, xt,
            fd, valve_size, inlet_pipe and outlet_pipe.
    """
    result = _core.size({"flow": flow, **duty})
    warn(_messages(result))
    return result


def select(catalogue: Catalogue, *, flow: str, window: tuple[str, str] = ("70%", "90%"), **duty: Any) -> Records:
    """Ranks valves for a duty, best first. Each has its ``opening``, ``opening_percent`` and ``in_window``.

    Args:
        catalogue: The valves to choose from.
        flow: The normal flow.
        window: The wanted opening at that flow.
        **duty: The keywords of `size`, and min_flow, min_dp, max_flow, max_dp and circuit_dp.
    """
    selection = _core.select(catalogue._core, window, {"flow": flow, **duty})
    missed = [] if selection["found"] else ["no valve is inside the window; the nearest are listed"]
    warn(missed + [f"{valve['name']} is not considered: {valve['message']}" for valve in selection["skipped"]])
    return Records(selection["candidates"])


def flow_test(source: Any, **options: Any) -> Records:
    """Reduces bench readings: for each valve and opening its ``kv``, ``zeta``, ``kv_uncertainty`` and ``checks``.

    Args:
        source: Log sheets, as for `fit`.
        **options: standard ("gbt30832" or "iso9644"), dn, bore, temperature, pipe_loss (a file), declared_kv,
            flow_accuracy, dp_accuracy, density_accuracy, diameter_accuracy, keep_strays, and the reading options
            of `fit`.
    """
    tests, failures, notes = _core.flow_test(_convert.source(source, options), options)
    if not tests:
        raise _core.FileError("\n".join(failures))
    broken = [check for test in tests for check in test["checks"] if check["status"] == "fail"]
    rules = [f"clause {check['clause']} fails: {check['description']}" for check in broken]
    warn(failures + rules + [message for test in tests for message in _messages(test)] + notes)
    return Records(tests)
