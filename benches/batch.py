"""Many polynomials of one degree: valvefit's kernel beside Numba, NumPy and two Rust crates, and from Python."""

import os
import subprocess
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numba_recurrence
import numpy as np
import valvefit
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Array = NDArray[np.float64]
CORES = len(os.sched_getaffinity(0))


def best_time(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def make_curves(count: int, points: int) -> Array:
    """x, y and weights, each with a row for every curve."""
    random = np.random.default_rng(points)
    x = 100 * (np.arange(points) + random.uniform(0, 0.8, (count, points))) / points
    y = 100 * random.uniform(20, 60, (count, 1)) ** (x / 100 - 1) * random.normal(1, 0.01, x.shape)
    return np.stack([x, y, random.uniform(0.5, 2, x.shape)])


def scaled(x: Array) -> Array:
    return np.asarray((2 * x - x[:, :1] - x[:, -1:]) / (x[:, -1:] - x[:, :1]))


def normal_equations(data: Array, degree: int) -> Array:
    x, y, weights = data
    basis = np.ascontiguousarray(chebyshev.chebvander(scaled(x), degree))
    weighted = basis.transpose(0, 2, 1) * weights[:, None, :]
    return np.asarray(np.linalg.solve(weighted @ basis, weighted @ y[..., None]), dtype=np.float64)


def stacked(data: Array, degree: int) -> tuple[float, Array]:
    """In blocks on all cores, at whichever block size is fastest."""
    times = []
    solutions: list[Array] = []
    with ThreadPoolExecutor(CORES) as pool:
        for numbers in (50_000, 200_000, 1_000_000):
            blocks = np.array_split(data, max(CORES, data[0].size * (degree + 1) // numbers), axis=1)

            def solve(blocks: list[Array] = blocks) -> None:
                solutions[:] = pool.map(lambda block: normal_equations(block, degree), blocks)

            times.append(best_time(solve, 5))
    fitted = (chebyshev.chebvander(scaled(data[0]), degree) @ np.concatenate(solutions))[..., 0]
    return min(times), np.asarray(fitted, dtype=np.float64)


def one_call(data: Array, degree: int) -> tuple[float, Array]:
    """As it is usually written: the whole stack at once, which NumPy runs on one core."""
    fitted = chebyshev.chebvander(scaled(data[0]), degree) @ normal_equations(data, degree)
    return best_time(lambda: normal_equations(data, degree), 5), np.asarray(fitted[..., 0], dtype=np.float64)


def polyfit_each(data: Array, degree: int) -> tuple[float, Array]:
    """On the scaled x, without which degree 20 would be wrong."""
    start = time.perf_counter()
    t, roots = scaled(data[0]), np.sqrt(data[2])
    powers = np.array([np.polyfit(x, y, degree, w=w) for x, y, w in zip(t, data[1], roots, strict=True)])
    seconds = time.perf_counter() - start
    return seconds, np.asarray(np.polynomial.polynomial.polyval(t.T, powers[:, ::-1].T, tensor=False).T)


def looped(data: Array, degree: int) -> tuple[float, Array]:
    """A process for each core. Starting them and passing the data is not counted."""
    with ProcessPoolExecutor(CORES, mp_context=get_context("spawn")) as pool:
        parts = list(pool.map(polyfit_each, np.array_split(data, CORES, axis=1), [degree] * CORES))
    return max(part[0] for part in parts), np.concatenate([part[1] for part in parts])


def in_numba(data: Array, degree: int, whole: bool) -> tuple[float, Array]:
    """Compiling it is not counted."""
    expand = partial(numba_recurrence.expand, data[0], data[1], data[2], degree, whole)
    return best_time(expand, 200), numba_recurrence.evaluate(expand(), scaled(data[0]), whole)


def in_rust(program: Path, side: str, data: Array, degree: int, folder: Path) -> tuple[float, Array]:
    path = folder / "curves.f64"
    data.astype("<f8").tofile(path)
    seconds = subprocess.check_output([program, side, path, str(data.shape[2]), str(degree)])
    return float(seconds), np.fromfile(f"{path}.out", "<f8").reshape(data[0].shape)


def compare(program: Path, folder: Path) -> None:
    for count, points, degree in ((100_000, 11, 4), (5_000, 200, 20)):
        data = make_curves(count, points)
        own, fitted = in_rust(program, "valvefit", data, degree, folder)
        _, unweighted = in_rust(program, "valvefit", np.stack([*data[:2], np.ones_like(data[2])]), degree, folder)
        print(f"\n{count} curves of {points} points, degree {degree}: valvefit {1e6 * own / count:.3f} µs a curve")
        for name, (seconds, theirs), ours in (
            ("Numba, the bare recurrence", in_numba(data, degree, False), fitted),
            ("Numba, with checks and series", in_numba(data, degree, True), fitted),
            ("NumPy stacked, one call", one_call(data, degree), fitted),
            ("NumPy stacked, blocks on threads", stacked(data, degree), fitted),
            ("numpy.polyfit in a loop", looped(data, degree), fitted),
            ("polyfit crate (unweighted)", in_rust(program, "polyfit", data, degree, folder), unweighted),
            ("nalgebra QR under rayon", in_rust(program, "nalgebra", data, degree, folder), fitted),
        ):
            difference = np.abs(theirs - ours).max() / 100
            print(f"  {name:34}{1e6 * seconds / count:9.3f} µs {seconds / own:7.2f}x   differs by {difference:.0e}")
            if not difference < 1e-7:
                raise SystemExit(f"{name} does not agree with valvefit")
        seconds = best_time(partial(valvefit.polyfit_batch, data[0], data[1], degree, weights=data[2]), 200)
        print(f"  {'valvefit.polyfit_batch':34}{1e6 * seconds / count:9.3f} µs {seconds / own:7.2f}x")


def one_curve() -> None:
    x, y, _ = make_curves(1, 11)[:, 0]
    # The quartic dips at first, and says so.
    warnings.simplefilter("ignore", valvefit.ValvefitWarning)
    if not np.allclose(valvefit.polyfit(x, y, 4).coefficients, np.polyfit(x, y, 4)[::-1], rtol=1e-8):
        raise SystemExit("numpy.polyfit does not agree with valvefit")
    own, peer = (best_time(partial(fit, x, y, 4), 20_000) for fit in (valvefit.polyfit, np.polyfit))
    print(f"\nOne curve of 11 points: valvefit.polyfit {1e6 * own:.1f} µs, numpy.polyfit {peer / own:.2f}x")
