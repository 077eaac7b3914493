"""Each program draws a chart into a file, whose ending gives the format."""

import subprocess

import matplotlib as mpl
import numpy as np
import openpyxl
from matplotlib.figure import Figure
from openpyxl.chart import Reference, ScatterChart, Series
from PIL import Image

SMOOTH, MARKED = 201, 11


def with_matplotlib(chart, path, has_text=True):
    settings = {"font.size": chart.font, "svg.fonttype": "none" if has_text else "path"}
    with mpl.rc_context(settings | {"pdf.fonttype": [3, 42][chart.seed % 2]}):
        figure = Figure(figsize=chart.inches, layout="constrained")
        axes = figure.subplots()
        for valve in chart.valves:
            pen = {"color": valve.colour, "linewidth": chart.width, "marker": valve.marker, "markersize": 5}
            pen["linestyle"] = valve.dash if chart.has_line else "none"
            points = chart.points(valve, SMOOTH if chart.has_line else MARKED)
            axes.plot(*points, label=valve.name, markevery=20 if chart.has_line else 1, **pen)
            if chart.names == "ends":
                axes.annotate(valve.name, (chart.travel, valve.kvs), (6, 0), textcoords="offset points", va="center")
        axes.set(xlabel=chart.x_title, ylabel=chart.y_title, yscale="log" if chart.is_log else "linear")
        axes.set_xticks(np.arange(0, chart.travel + 1e-9, chart.x_step))
        if not (chart.has_margins and has_text):
            axes.set(xlim=(0, chart.travel), ylim=(chart.bottom, chart.top))
        axes.tick_params(which="both", direction="in" if chart.has_ticks_inside else "out")
        axes.spines[["top", "right"]].set_visible(chart.is_boxed)
        grids = {
            "grey": {"color": "0.75", "which": "both"},
            "dotted": {"color": "0.3", "linestyle": ":"},
            "black": {"color": "black", "linewidth": 0.5},
            "level": {"color": "0.8", "axis": "y"},
            "shaded": {"color": "white"},
        }
        if chart.grid in grids:
            axes.grid(**grids[chart.grid])
        axes.set(axisbelow=chart.seed % 3 > 0, facecolor="0.9" if chart.grid == "shaded" else "white")
        if chart.names == "legend":
            axes.legend()
        elif chart.names == "outside":
            axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=4, frameon=False)
        figure.savefig(path, dpi=chart.dpi)


def with_gnuplot(chart, path, has_text=True):
    (width, height), scale = chart.inches, chart.dpi / 72
    pixels = f"{round(width * chart.dpi)},{round(height * chart.dpi)}"
    terminals = {
        ".pdf": f"pdfcairo size {width},{height} font 'DejaVu Sans,{chart.font}'",
        ".svg": f"svg size {width * 72},{height * 72} font 'Arial,{chart.font}'",
        ".png": f"pngcairo size {pixels} font 'DejaVu Sans,{chart.font}'"
        f" fontscale {0.7 * scale} linewidth {0.7 * scale} pointscale {0.7 * scale}",
    }
    grids = {
        "grey": "set grid lt 1 lc 'grey'",
        "dotted": "set grid",
        "black": "set grid lt 1 lc 'black' lw 0.6",
        "level": "set grid ytics lt 1 lc 'grey'",
        "shaded": "set object 1 rect from graph 0,0 to graph 1,1 behind fc '#e5e5e5' fs solid noborder\n"
        "set grid lt 1 lc 'white'",
    }
    keys = {"legend": "set key top left", "outside": "set key below", "ends": "unset key\nset rmargin 9"}
    lines = [
        f"set encoding utf8\nset terminal {terminals[path.suffix]} noenhanced\nset output '{path}'",
        f"set xlabel '{chart.x_title}'\nset ylabel '{chart.y_title}'\nset xtics {chart.x_step}",
        f"set xrange [0:{chart.travel}]\nset yrange [{chart.bottom}:{chart.top}]",
        "set logscale y" * chart.is_log,
        "set tics out" * (not chart.has_ticks_inside),
        "set border 3\nset tics nomirror" * (not chart.is_boxed),
        grids.get(chart.grid, ""),
        keys[chart.names],
    ]
    plots = []
    for place, valve in enumerate(chart.valves):
        x, y = chart.points(valve, SMOOTH if chart.has_line else MARKED)
        lines += [f"$valve{place} << END", *(f"{one} {other}" for one, other in zip(x, y, strict=True)), "END"]
        if chart.names == "ends":
            lines.append(f"set label '{valve.name}' at {chart.travel},{valve.kvs} offset 1.5,0")
        dash = {"solid": 1, "dashed": 2, "dotted": 3, "dashdot": 4}[valve.dash]
        marker = f"pt { ({'o': 7, 's': 5, '^': 9, 'D': 13}.get(valve.marker)) } ps 0.8"
        style = f"linespoints pi 20 {marker}" if valve.marker else "lines"
        style = f"{style} dt {dash} lw {1.3 * chart.width}" if chart.has_line else f"points {marker}"
        plots.append(f"$valve{place} with {style} lc '{valve.colour}' title '{valve.name}'")
    subprocess.run(["gnuplot"], input="\n".join([*lines, "plot " + ", ".join(plots)]), text=True, check=True)


def workbook(chart, path):
    """A spreadsheet whose one page is the chart, for LibreOffice to print."""
    book = openpyxl.Workbook()
    page, figures = book.active, book.create_sheet()
    figures.sheet_state = "hidden"
    plot = ScatterChart()
    for place, valve in enumerate(chart.valves):
        count = SMOOTH if chart.has_line and not valve.marker else MARKED
        for row, point in enumerate(zip(*chart.points(valve, count), strict=True), start=1):
            for column, number in enumerate(point, start=2 * place + 1):
                figures.cell(row, column, float(number))
        x, y = (Reference(figures, column, 1, column, count) for column in (2 * place + 1, 2 * place + 2))
        series = Series(y, x, title=valve.name)
        line, colour = series.graphicalProperties.line, valve.colour[1:]
        dashes = {"solid": "solid", "dashed": "dash", "dotted": "sysDot", "dashdot": "dashDot"}
        line.solidFill, line.width, line.dashStyle = colour, round(12700 * chart.width), dashes[valve.dash]
        if not chart.has_line:
            line.solidFill, line.noFill = None, True
        series.marker.symbol = {"o": "circle", "s": "square", "^": "triangle", "D": "diamond"}.get(valve.marker, "none")
        series.marker.graphicalProperties.solidFill, series.smooth = colour, False
        plot.series.append(series)
    plot.x_axis.title, plot.y_axis.title, plot.x_axis.majorUnit = chart.x_title, chart.y_title, chart.x_step
    for axis, low, high in [(plot.x_axis, 0, chart.travel), (plot.y_axis, chart.bottom, chart.top)]:
        axis.delete, axis.scaling.min, axis.scaling.max, axis.crosses = False, low, high, "min"
    plot.y_axis.scaling.logBase = 10 if chart.is_log else None
    if chart.grid in ("level", "none"):
        plot.x_axis.majorGridlines = None
    plot.legend.position, (plot.width, plot.height) = "b" if chart.names == "outside" else "r", (15, 10)
    page.add_chart(plot, "A1")
    page.sheet_properties.pageSetUpPr = openpyxl.worksheet.properties.PageSetupProperties(fitToPage=True)
    book.save(path)


def scanned(chart, picture, path):
    """Saves a picture again, askew if the chart is so."""
    with Image.open(picture) as drawn:
        paper = drawn.convert("RGB").rotate(chart.tilt, Image.Resampling.BICUBIC, expand=True, fillcolor="white")
    paper.save(path, quality=chart.quality)
