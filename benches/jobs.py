"""Whole jobs of the command line: beside a script, and as the work grows."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from pathlib import Path
from time import perf_counter

import numpy as np
import polars as pl
import stacked_script
from batch import Array, best_time

Command = list[str | Path]


def shapes() -> Array:
    """Ten-point curves that end at 1: the reference catalogue's if it is at hand, else made-up ones like them."""
    if folder := os.environ.get("VALVEFIT_REFERENCE_DATA"):
        table = pl.read_csv(Path(folder) / "catalogue-curves.csv", infer_schema_length=None)
        curves = table.group_by("valve", maintain_order=True).agg("coefficient")["coefficient"].to_list()
        values = np.array([curve for curve in curves if len(curve) == 10], dtype=np.float64)
    else:
        random, h = np.random.default_rng(1), np.linspace(0.1, 1, 10)
        bend = random.uniform(0.3, 2, (300, 1))
        laws = np.concatenate([np.tanh(bend * (h - 0.04)), random.uniform(20, 60, (100, 1)) ** (h - 1)])
        values = np.cumsum(np.diff(laws, prepend=0) * random.lognormal(0, 0.08, laws.shape), axis=1)
    return np.asarray(values / values[:, -1:])


def valves(count: int) -> pl.DataFrame:
    """A long table of those shapes at random sizes, rounded to four digits."""
    random, known = np.random.default_rng(2), shapes()
    values = known[random.integers(len(known), size=count)] * 10 ** random.uniform(0, 3, (count, 1))
    columns = {
        "valve": np.arange(count).repeat(10),
        "opening": np.tile(np.arange(10, 101, 10), count),
        "kv": values.ravel(),
    }
    return pl.DataFrame(columns).with_columns(
        pl.format("Valve {}", "valve").alias("valve"), pl.col("kv").round_sig_figs(4)
    )


def run(command: Command) -> None:
    # Status 1 only says that some duty has no valve inside its window.
    if subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL).returncode > ("select" in command):
        raise SystemExit(f"failed: {command}")


def seconds(command: Command, repeats: int) -> float:
    return best_time(lambda: run(command), repeats)


def in_turns(*sides: Command | Callable[[], object]) -> list[float]:
    """The median time of each. They take turns, so that a busy spell of the machine hits them alike."""
    works = [side if callable(side) else partial(run, side) for side in sides]
    return [float(time) for time in np.median([[best_time(work, 1) for work in works] for _ in range(7)], axis=0)]


def peak_gib(command: Command) -> float:
    """Measured from a small process, since a child's peak starts at its parent's."""
    probe = "import os, sys; print(os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)[2].ru_maxrss)"
    output = subprocess.check_output([sys.executable, "-c", probe, *command], stderr=subprocess.DEVNULL)
    return int(output.split()[-1]) / 2**20


def time_and_peak_gib(command: Command) -> tuple[float, float]:
    start = perf_counter()
    peak = peak_gib(command)
    return perf_counter() - start, peak


def check_agreement(program: Path, table: pl.DataFrame, theirs: Path, folder: Path) -> None:
    """Asked for the script's quartic, valvefit must give the same curves."""
    table.head(10_000).write_csv(folder / "sample.csv")
    plain = ["--model", "polynomial", "--degree", "4", "--weights", "equal", "--no-monotone", "--keep-outliers"]
    run([program, "fit", folder / "sample.csv", *plain, "-o", folder / "sample.json"])
    fitted = [
        [p["fitted"] for p in valve["points"]] for valve in json.loads((folder / "sample.json").read_text())["valves"]
    ]
    script = pl.read_csv(theirs).head(1000).drop("name").to_numpy() @ np.vander(np.arange(10.0, 101, 10), 5, True).T
    if not np.allclose(fitted, script, rtol=1e-6, atol=1e-6):
        raise SystemExit("the script does not agree with valvefit")


def a_stated_degree(fit: Command, source: Path, summary: Path) -> None:
    theirs = summary.with_name("stacked.csv")
    quartic: Command = [*fit, "--model", "polynomial", "--degree", "4", "--no-monotone"]
    from_parquet: Command = [source.with_suffix(".parquet") if word == source else word for word in quartic]
    scripts = (partial(stacked_script.summarise, source, theirs, whole) for whole in (False, True))
    parquet, own, bare, whole = in_turns(from_parquet, quartic, *scripts)
    ours, script = (pl.read_csv(path, infer_schema_length=None) for path in (summary, theirs))
    for key in ("worst_point_percent", "between_points_percent", "distance_linear"):
        # The script keeps typos, and is rough where a table has a zero.
        if np.isclose(ours[key], script[key], rtol=1e-5, atol=1e-6).mean() < 0.9:
            raise SystemExit(f"the stacked script does not agree with valvefit on {key}")
    print(f"  at degree 4, not monotone: valvefit {own:.3f} s; from Parquet {parquet / own:.2f}x")
    print(f"    polars and stacked NumPy, the whole summary {whole:.3f} s, {whole / own:.2f}x")
    print(f"    the same with coefficients and errors at the points only {bare:.3f} s, {bare / own:.2f}x")


def a_million(program: Path, folder: Path, time_of_a_tenth: float) -> None:
    table = valves(1_000_000)
    table.write_csv(folder / "million.csv")
    table.write_parquet(folder / "million.parquet")
    (folder / "thousands").mkdir()
    for index, part in enumerate(table.iter_slices(1000)):
        part.write_csv(folder / "thousands" / f"{index}.csv")
    del table
    for source, ending in [("million.csv", "csv"), ("million.parquet", "parquet"), ("thousands", "csv")]:
        time, peak = time_and_peak_gib([program, "fit", folder / source, "-o", folder / f"million-summary.{ending}"])
        print(f"1000000 valves, {source} to {ending}: {time:.2f} s ({time / time_of_a_tenth:.1f}x), in {peak:.2f} GiB")


def a_year_of_logs(program: Path, folder: Path) -> None:
    """A valve with 4 % of backlash that is moved every ten minutes, logged each second with 1.5 % of noise."""
    random, count, dwell = np.random.default_rng(4), 365 * 86_400, 600
    signals = np.clip(50 + 40 * np.sin(np.arange(count // dwell) / 23) + random.normal(0, 5, count // dwell), 5, 100)
    goals = np.array(list(accumulate(signals, lambda goal, signal: min(max(goal, signal - 2), signal + 2))))
    left = np.exp(-np.arange(1, dwell + 1) / 5)
    kv = 40 * 50 ** ((goals[:, None] - np.diff(goals, prepend=goals[0])[:, None] * left).ravel() / 100 - 1)
    flow = np.sqrt(2 / (kv**-2 + 50**-2))
    columns = {
        "time": np.datetime64("2025-01-01", "ms") + np.arange(count) * np.timedelta64(1, "s"),
        "position (%)": signals.repeat(dwell),
        "flow (m3/h)": flow * random.normal(1, 0.015, count),
        "p1 (barg)": 3 + (flow / kv) ** 2 * random.normal(1, 0.015, count),
        "p2 (barg)": random.normal(3, 0.001, count),
    }
    pl.DataFrame(columns).write_parquet(folder / "year.parquet")
    del columns, kv, flow
    trend: Command = [program, "trend", folder / "year.parquet", "-o", folder / "year.json"]
    time, peak = time_and_peak_gib(trend)
    backlash = json.loads((folder / "year.json").read_text())["trends"][0]["backlash_percent"]
    if abs(backlash - 4) > 0.5:
        raise SystemExit(f"the backlash is {backlash}")
    print(f"A year of one-second rows from Parquet: {time:.1f} s, in {peak:.2f} GiB")


def a_project(program: Path, folder: Path, files: int) -> list[float]:
    """The times of `diff` and `match` on so many files of a hundred valves. The new edition changes one file in ten."""
    table, projects = valves(100 * files), []
    for edition in ["old", "new"]:
        place = folder / f"{edition}-{files}"
        place.mkdir()
        for index, part in enumerate(table.iter_slices(1000)):
            factor = 1.05 if edition == "new" and index % 10 == 0 else 1
            part.with_columns(pl.col("kv") * factor).write_csv(place / f"{index}.csv")
        entries = (f'[[input]]\npath = "{index}.csv"\nseries = "S{index}"\n' for index in range(files))
        projects.append(place / "valvefit.toml")
        projects[-1].write_text("".join(entries))
    diff: Command = [program, "diff", *projects, "--format", "json"]
    changed = json.loads(subprocess.run(diff, capture_output=True).stdout)["changed"]
    if len(changed) != 10 * files:
        raise SystemExit(f"diff found {len(changed)} changed valves")
    return in_turns(
        lambda: subprocess.run(diff, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL),
        [program, "match", projects[0], "--to", table["valve"][0]],
    )


def measure(program: Path, folder: Path) -> None:
    table, source, summary = valves(100_000), folder / "valves.csv", folder / "summary.csv"
    table.write_csv(source)
    fit: Command = [program, "fit", source, "-o", summary]
    script: Command = [sys.executable, Path(__file__).with_name("quartic_script.py"), source, folder / "quartics.csv"]
    table.write_parquet(folder / "valves.parquet")
    own, peer, parquet, single = in_turns(
        fit, script, [program, "fit", folder / "valves.parquet", "-o", summary], [*fit, "--jobs", "1"]
    )
    check_agreement(program, table, folder / "quartics.csv", folder)
    print(f"\n100000 valves, CSV to summary: valvefit {own:.3f} s")
    print(f"  polars and numpy.polyfit {peer:.3f} s, {peer / own:.1f}x")
    print(f"  from Parquet {parquet:.3f} s, {parquet / own:.2f}x; on one thread {single:.3f} s, {single / own:.2f}x")
    a_stated_degree(fit, source, summary)
    for ending in ["json", "parquet", "xlsx"]:
        time, peak = time_and_peak_gib([program, "fit", source, "-o", summary.with_suffix(f".{ending}")])
        print(f"  to {ending}: {time:.2f} s, in {peak:.2f} GiB")

    a_million(program, folder, own)

    valves(10_000).write_csv(source)
    print(f"10000 valves at --terms auto: {seconds([*fit, '--terms', 'auto'], 3):.2f} s")

    for files in [250, 1000]:
        diff, match = a_project(program, folder, files)
        print(f"A project of {files} files and {100 * files} valves: diff {diff:.2f} s, match {match:.2f} s")

    small = folder / "small"
    small.mkdir()
    for index, part in enumerate(table.head(100_000).iter_slices(10)):
        part.write_csv(small / f"{index}.csv")
    print(f"One small file: {1e3 * seconds([program, 'fit', small / '0.csv'], 30):.1f} ms")
    print(f"10000 small files: {seconds([program, 'fit', small, '-o', summary], 3):.2f} s")

    random = np.random.default_rng(3)
    x = random.uniform(0, 100, 1_000_000)
    pl.DataFrame({"opening (%)": x, "kv": 40 ** (x / 100) * random.normal(1, 0.02, x.size)}).write_csv(source)
    print(f"One curve of 1000000 points: {seconds(fit, 2):.2f} s")

    table.head(10_000).write_csv(source)
    duties = {
        "tag": np.arange(10_000),
        "flow (m3/h)": 10 ** random.uniform(-0.5, 2, 10_000),
        "dp (kPa)": random.uniform(5, 50, 10_000),
    }
    pl.DataFrame(duties).write_csv(folder / "duties.csv")
    schedule = seconds([program, "select", source, "--schedule", folder / "duties.csv"], 2)
    print(f"10000 duties against 1000 valves: {schedule:.2f} s")
