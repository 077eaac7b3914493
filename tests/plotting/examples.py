"""Draws the example charts of data/. Run it from tests/ as `python -m plotting.examples`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

DATA = Path(__file__).parents[2] / "data"
NO_DATE = {"CreationDate": None, "Creator": None, "Producer": None}


def curves():
    """Three sizes with an equal-percentage curve of rangeability 30."""
    figure = Figure(figsize=(5, 4), layout="constrained")
    axes, opening = figure.subplots(), np.linspace(0, 100, 201)
    for name, kvs, dash in [("DN25", 16, "solid"), ("DN32", 25, "dashed"), ("DN40", 40, "dashdot")]:
        axes.plot(opening, kvs * 30 ** (opening / 100 - 1), color="black", linestyle=dash, linewidth=1, label=name)
    axes.set(xlim=(0, 100), ylim=(0, 50), xlabel="Opening (%)", ylabel="Kv (m³/h)", title="Series G30")
    axes.grid(color="black", linewidth=0.3)
    axes.legend()
    figure.savefig(DATA / "chart.pdf", metadata=NO_DATE)
    figure.savefig(DATA / "chart.png", dpi=120, metadata={"Software": None})


def drops():
    """Kv 1, 2.2, 4.5 and 7 at one to four turns."""
    figure = Figure(figsize=(4.5, 4), layout="constrained")
    axes, drop = figure.subplots(), np.array([1, 100])
    for turns, kv in enumerate([1, 2.2, 4.5, 7], start=1):
        axes.loglog(kv * np.sqrt(drop / 100), drop, color="#1f77b4")
        axes.annotate(turns, (kv, 100), (0, 4), textcoords="offset points", ha="center")
    axes.set(xlim=(0.1, 10), ylim=(1, 100), xlabel="Flow (m³/h)", ylabel="Pressure drop (kPa)")
    axes.grid(which="both", color="0.7")
    figure.savefig(DATA / "balancing-chart.png", dpi=120, metadata={"Software": None})


if __name__ == "__main__":
    curves()
    drops()
