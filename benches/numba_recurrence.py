"""The peer of `fit_batch`: the same weighted three-term recurrence, compiled by Numba for all cores.

Bare, it gives the recurrence and its coefficients for sorted points, and checks nothing. With `whole` it also takes
points in any order, checks them, and gives the sum of squares and the Chebyshev series. It never checks orthogonality.
"""

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
BLOCK = 256
# All of fast math but its denial of NaN.
FAST = {"reassoc", "contract", "nsz", "arcp"}


@numba.njit(fastmath=FAST, error_model="numpy", inline="always")
def sum_in_chebyshev(terms: Array, rows: Array, series: Array) -> None:
    count, beta = len(terms), 0.0
    rows[:] = 0
    for k in range(count - 1, -1, -1):
        own, last, alpha = k % 2, 1 - k % 2, terms[k, 0]
        rows[own, 0] = 0.5 * rows[last, 1] - alpha * rows[last, 0] - beta * rows[own, 0] + terms[k, 2]
        below = 2 * rows[last, 0]
        for j in range(1, count - k):
            rows[own, j] = 0.5 * (below + rows[last, j + 1]) - alpha * rows[last, j] - beta * rows[own, j]
            below = rows[last, j]
        beta = terms[k, 1]
    for j in range(count):
        series[j] = rows[0, j]


@numba.njit(parallel=True, fastmath=FAST, error_model="numpy")
def expand(x: Array, y: Array, weights: Array, degree: int, whole: bool) -> Array:
    """For each curve its series and then its sum of squares; bare, alpha, beta and the coefficient of each degree."""
    count, points = x.shape
    results = np.empty((count, degree + 2 if whole else 3 * (degree + 1)))
    for block in numba.prange((count + BLOCK - 1) // BLOCK):
        t, now, before, left = np.empty(points), np.empty(points), np.empty(points), np.empty(points)
        terms, rows = np.empty((degree + 1, 3)), np.empty((2, degree + 2))
        for row in range(block * BLOCK, min(count, (block + 1) * BLOCK)):
            low, high = x[row, 0], x[row, -1]
            for i in range(points if whole else 0):
                low, high = min(low, x[row, i]), max(high, x[row, i])
            centre, scale = (low + high) / 2, 2 / (high - low)
            norm = moment = overlap = last_inverse = squares = 0.0
            for i in range(points):
                root = np.sqrt(weights[row, i])
                t[i], now[i], before[i], left[i] = (x[row, i] - centre) * scale, root, 0.0, root * y[row, i]
                norm += weights[row, i]
                moment += weights[row, i] * t[i]
                overlap += weights[row, i] * y[row, i]
            for k in range(degree + 1):
                inverse = 1 / norm if norm > 1e-280 else np.nan
                alpha, beta, coefficient = moment * inverse, norm * last_inverse, overlap * inverse
                if whole:
                    terms[k, 0], terms[k, 1], terms[k, 2] = alpha, beta, coefficient
                else:
                    results[row, 3 * k], results[row, 3 * k + 1], results[row, 3 * k + 2] = alpha, beta, coefficient
                norm = moment = overlap = 0.0
                last_inverse = inverse
                for i in range(points if k < degree else 0):
                    residual = left[i] - coefficient * now[i]
                    following = (t[i] - alpha) * now[i] - beta * before[i]
                    before[i], now[i], left[i] = now[i], following, residual
                    norm += following * following
                    moment += following * following * t[i]
                    overlap += following * residual
            if whole:
                # A bad number or a negative weight has made this NaN.
                for i in range(points):
                    squares += (left[i] - terms[degree, 2] * now[i]) ** 2
                sum_in_chebyshev(terms, rows, results[row])
                results[row, -1] = squares
    return results


def evaluate(results: Array, t: Array, whole: bool) -> Array:
    if whole:
        return np.asarray(np.polynomial.chebyshev.chebval(t.T, results[:, :-1].T, tensor=False).T)
    now, before, total = np.ones_like(t), np.zeros_like(t), np.zeros_like(t)
    for alpha, beta, coefficient in results.T.reshape(-1, 3, len(t), 1):
        total += coefficient * now
        now, before = (t - alpha) * now - beta * before, now
    return total
