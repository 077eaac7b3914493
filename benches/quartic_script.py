"""The peer of `valvefit fit`: read with polars, fit a plain quartic to each valve on all cores, write a summary."""

import os
import sys
from multiprocessing import get_context

import numpy as np
import polars as pl
from numpy.typing import NDArray

Array = NDArray[np.float64]
shared: list[Array] = []


def quartics(bounds: NDArray[np.int64]) -> Array:
    x, y = shared
    return np.array([np.polyfit(x[start:end], y[start:end], 4) for start, end in bounds.tolist()])


def main(source: str, target: str) -> None:
    table = pl.read_csv(source, columns=["valve", "opening", "kv"], schema_overrides={"opening": pl.Float64})
    runs = table["valve"].rle().struct.unnest()
    ends = np.cumsum(runs["len"].to_numpy(), dtype=np.int64)
    bounds = np.stack([np.append(0, ends[:-1]), ends], axis=1)
    shared.extend([table["opening"].to_numpy(), table["kv"].to_numpy()])
    cores = len(os.sched_getaffinity(0))
    # The workers inherit the columns, and use NumPy alone.
    with get_context("fork").Pool(cores) as pool:
        powers = np.concatenate(pool.map(quartics, np.array_split(bounds, cores)))
    pl.DataFrame({"name": runs["value"], **{f"c{k}": powers[:, 4 - k] for k in range(5)}}).write_csv(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
