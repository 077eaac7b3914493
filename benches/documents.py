"""A catalogue of 500 pages, as Chromium prints it."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
from jobs import Command, peak_gib, seconds

SIZES = [15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200]
STYLE = """@page { size: A4; margin: 15mm } body { font: 8pt sans-serif; print-color-adjust: exact }
section { break-after: page } table { border-collapse: collapse; width: 100% }
td, th { text-align: right; padding: 2pt }
.ruled td, .ruled th { border: 1px solid } .striped tr:nth-child(even) { background: #ddd }"""
PROSE = "The valve shuts tight in both directions, and can be fitted in any position between flanges. " * 14


def table(rows: list[list[str]]) -> str:
    return "<table>" + "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in rows) + "</table>"


def page(number: int, random: np.random.Generator) -> str:
    """Prose, a table of dimensions and a table of twelve valves: ruled, striped or only aligned."""
    openings, power = np.arange(10, 101, 10), random.uniform(1.2, 2.4)
    values = [[f"DN{dn}", *(f"{kv:.4g}" for kv in 0.03 * dn**2 * (openings / 100) ** power)] for dn in SIZES]
    lengths = [[f"DN{dn}", *(str(40 + dn * factor) for factor in range(2, 7))] for dn in SIZES]
    return (
        f'<section class="{["ruled", "striped", "plain"][number % 3]}"><p>{PROSE}</p>'
        f"<h3>Dimensions</h3>{table([['Size', *'ABCDH'], *lengths])}"
        f"<h3>S{number} Kv values</h3>{table([['Size', *(f'{opening}%' for opening in openings)], *values])}</section>"
    )


def a_catalogue(program: Path, folder: Path, pages: int = 500) -> None:
    random, source, printed = np.random.default_rng(5), folder / "catalogue.html", folder / "catalogue.pdf"
    source.write_text(f"<style>{STYLE}</style>" + "".join(page(number, random) for number in range(pages)))
    quiet = [
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
        "--no-pdf-header-footer",
    ]
    flags = [*quiet, *(["--no-sandbox"] if os.geteuid() == 0 else []), f"--user-data-dir={folder / 'profile'}"]
    subprocess.run(["chromium", *flags, f"--print-to-pdf={printed}", source], check=True, capture_output=True)
    fit: Command = [program, "fit", printed, "-o", folder / "catalogue.json"]
    time, peak = seconds(fit, 3), peak_gib(fit)
    count = len(json.loads((folder / "catalogue.json").read_text())["valves"])
    if count != pages * len(SIZES):
        raise SystemExit(f"the catalogue gave {count} valves")
    print(f"\nA PDF of {pages} pages and {count} valves: {time:.2f} s, in {1024 * peak:.0f} MiB")
