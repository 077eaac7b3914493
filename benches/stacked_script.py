"""The peer of `valvefit fit` at a stated degree: polars, and NumPy's normal equations in blocks on all cores.

Every valve must have ten rows together, in order. It weighs points as valvefit does, and finds the errors at the
points. With `whole` it does the rest of the summary as far as a script can: the error between points, the class,
and a formula, though one with all its digits.
"""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import polars as pl
from batch import CORES, Array

POINTS, DEGREE = 10, 4
BLOCK = 2_000
SHARES = np.arange(1, 10) / 10


def horner(powers: Array, x: Array) -> Array:
    value = powers[:, -1:]
    for k in range(DEGREE - 1, -1, -1):
        value = value * x + powers[:, k : k + 1]
    return value


def pchip_inside(x: Array, y: Array) -> Array:
    """At the nine steps inside each interval, for values that never fall."""
    width = np.diff(x)
    chord = np.diff(y) / width
    a, b = 2 * width[:, 1:] + width[:, :-1], width[:, 1:] + 2 * width[:, :-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        inner = (a + b) / (a / chord[:, :-1] + b / chord[:, 1:])
    own, beside = width[:, [0, -1]], width[:, [1, -2]]
    ends = ((2 * own + beside) * chord[:, [0, -1]] - own * chord[:, [1, -2]]) / (own + beside)
    ends = np.clip(ends, 0, 3 * chord[:, [0, -1]])
    slopes, s = np.concatenate([ends[:, :1], inner, ends[:, 1:]], axis=1), SHARES
    hermite = np.stack([np.ones_like(s), s * s * (3 - 2 * s), s * (1 - s) ** 2, s * s * (s - 1)])
    parts = np.stack([y[:, :-1], np.diff(y), width * slopes[:, :-1], width * slopes[:, 1:]], axis=-1)
    return np.asarray(parts.reshape(-1, 4) @ hermite).reshape(len(x), -1)


def straight_inside(y: Array) -> Array:
    return (y[:, :-1, None] + np.diff(y)[..., None] * SHARES).reshape(len(y), -1)


def the_rest(x: Array, y: Array, powers: Array) -> dict[str, Array]:
    """Rough for a curve that has a zero."""
    y = y.clip(1e-6 * y[:, -1:])
    logs = np.log(y)
    curves = straight_inside(y), pchip_inside(x, y), np.exp(pchip_inside(x, logs))
    value = horner(powers, straight_inside(x))
    outside = np.maximum(value / np.maximum.reduce(curves) - 1, 1 - value / np.minimum.reduce(curves))
    h, phi = x / x[:, -1:], y / y[:, -1:]
    leakage = np.clip(((phi - h) * (1 - h)).sum(1) / ((1 - h) ** 2).sum(1), 0, 1)[:, None]
    growth = (((logs - logs[:, -1:]) * (h - 1)).sum(1) / ((1 - h) ** 2).sum(1))[:, None]
    laws = {
        "linear": leakage + (1 - leakage) * h,
        "equal_percentage": np.exp(growth * (h - 1)),
        "quick_opening": h**0.5,
    }
    return {
        "between_points_percent": 100 * outside.max(1).clip(0),
        "kvs": horner(powers, x[:, -1:])[:, 0],
        "rangeability": np.exp(growth[:, 0]),
        "half_travel": phi[:, POINTS // 2 - 1],
        "bulge": np.trapezoid(phi, h) + h[:, 0] * phi[:, 0] / 2 - 0.5,
    } | {f"distance_{name}": np.sqrt(((phi - law) ** 2).mean(1)) for name, law in laws.items()}


def fit_block(x: Array, y: Array, whole: bool) -> pl.DataFrame:
    reach, is_open = x[:, -1:], y > 0
    scale = np.where(is_open, y, np.maximum(y.min(1, where=is_open, initial=np.inf), y[:, -1] / 100)[:, None])
    design = np.empty((len(x), DEGREE + 1, POINTS))
    design[:, 0], t = 1 / scale, x / reach
    for k in range(DEGREE):
        np.multiply(design[:, k], t, out=design[:, k + 1])
    solution = np.linalg.solve(design @ design.transpose(0, 2, 1), design @ is_open[..., None])[..., 0]
    powers = solution / reach ** np.arange(DEGREE + 1)
    residuals = horner(powers, x) - y
    errors = np.abs(residuals / scale) * is_open
    columns = {f"c{k}": powers[:, k] for k in range(DEGREE + 1)} | {
        "worst_point_percent": 100 * errors.max(1),
        "rms_percent": 100 * np.sqrt((errors**2).sum(1) / is_open.sum(1)),
        "r_squared": 1 - (residuals**2).mean(1) / y.var(1),
    }
    return pl.DataFrame(columns | (the_rest(x, y, powers) if whole else {}))


def summarise(source: Path, target: Path, whole: bool) -> None:
    table = pl.read_csv(source, schema_overrides={"opening": pl.Float64})
    x, y = (table[name].to_numpy().reshape(-1, POINTS) for name in ("opening", "kv"))
    with ThreadPoolExecutor(CORES) as pool:
        blocks = pool.map(lambda at: fit_block(x[at : at + BLOCK], y[at : at + BLOCK], whole), range(0, len(x), BLOCK))
        summary = pl.concat(blocks).lazy().with_columns(name=table["valve"].gather_every(POINTS))
    if whole:
        powers = [f"c{k}" for k in range(DEGREE + 1)]
        kind = pl.when(pl.col("half_travel") < 0.38).then(pl.lit("equal-percentage"))
        summary = summary.with_columns(
            kind.when(pl.col("bulge") > 0.135).then(pl.lit("quick-opening")).otherwise(pl.lit("linear")).alias("class"),
            formula=pl.format("{} + {}*x + {}*x^2 + {}*x^3 + {}*x^4", *powers),
        ).drop(*powers, "half_travel", "bulge")
    summary.sink_csv(target)
