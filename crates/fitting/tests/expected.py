"""Writes expected.json: reference answers from mpmath at 120 digits and from SciPy."""

import json
from pathlib import Path
from typing import Any

import mpmath as mp
import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy import interpolate, linalg, optimize, stats

Array = NDArray[np.float64]
mp.mp.dps = 120


def design(x: Array, degree: int) -> Any:
    return mp.matrix([[mp.mpf(value) ** k for k in range(degree + 1)] for value in x])


def degree_20(x: Array) -> dict[str, Any]:
    y = np.round(100 * 50 ** (x / 100 - 1), 2)
    powers = design(x, 20)
    fitted = powers * mp.qr_solve(powers, mp.matrix(y))[0]
    return {"x": list(x), "y": list(y), "fitted": [float(value) for value in fitted]}


def statistics(x: Array, y: Array, weights: Array) -> dict[str, Any]:
    powers, weight = design(x, 3), mp.diag(list(weights))
    inverse = (powers.T * weight * powers) ** -1
    coefficients = inverse * powers.T * weight * mp.matrix(y)
    residuals = mp.matrix(y) - powers * coefficients
    variance = (residuals.T * weight * residuals)[0] / (len(x) - 4)
    hat = powers * inverse * powers.T
    quantile = stats.t.ppf(0.975, len(x) - 4)
    return {
        "x": list(x),
        "y": list(y),
        "weights": list(weights),
        "coefficients": [float(value) for value in coefficients],
        "errors": [float(mp.sqrt(variance * inverse[k, k])) for k in range(4)],
        "band": [float(quantile * mp.sqrt(variance * hat[i, i])) for i in range(len(x))],
    }


def monotone(x: Array, y: Array, degree: int) -> dict[str, Any]:
    """The optimum with the slope held on a fine grid, which is a lower bound and nearly exact."""
    basis = chebyshev.chebvander(x / 50 - 1, degree)
    grid = np.cos(np.linspace(0, np.pi, 20001))
    slopes = chebyshev.chebval(grid, chebyshev.chebder(np.eye(degree + 1))).T
    q, r = np.linalg.qr(basis)
    limits = np.vstack([slopes, basis[:1]]) @ np.linalg.inv(r)
    multipliers = optimize.nnls(limits.T, -q.T @ y, maxiter=10**6)[0]
    fitted = q @ (q.T @ y + limits.T @ multipliers)
    return {"x": list(x), "y": list(y), "degree": degree, "fitted": list(fitted)}


def pinned(x: Array, y: Array, degree: int) -> dict[str, Any]:
    """The optimum through both ends, from the null space of that condition: free, and rising on a fine grid."""
    basis = chebyshev.chebvander(x / 50 - 1, degree)
    start, room = np.linalg.lstsq(basis[[0, -1]], y[[0, -1]])[0], linalg.null_space(basis[[0, -1]])
    q, r = np.linalg.qr(basis @ room)
    free = start + room @ np.linalg.solve(r, q.T @ (y - basis @ start))
    slopes = chebyshev.chebval(np.cos(np.linspace(0, np.pi, 20001)), chebyshev.chebder(np.eye(degree + 1))).T
    # The shortest move that meets the limits, by Lawson and Hanson's least-distance programming.
    system = np.vstack([(slopes @ room @ np.linalg.inv(r)).T, -slopes @ free])
    target = np.eye(len(system))[-1]
    residual = system @ optimize.nnls(system, target, maxiter=10**6)[0] - target
    rising = basis @ free - q @ residual[:-1] / residual[-1]
    return {"x": list(x), "y": list(y), "degree": degree, "free": list(basis @ free), "rising": list(rising)}


def spline(x: Array) -> dict[str, Any]:
    """On a smooth rising curve the slopes need no limit."""
    y, probes = np.exp(x / 80), np.linspace(x[0], x[-1], 23)
    return {"x": list(x), "y": list(y), "probes": list(probes), "values": list(interpolate.CubicSpline(x, y)(probes))}


def main() -> None:
    random = np.random.default_rng(1)
    uneven = np.sort(np.round(random.uniform(0, 100, 12), 1))
    noisy = np.round(0.01 * uneven**2 + random.normal(0, 2, 12), 2)
    probes = np.linspace(uneven[0], uneven[-1], 23)
    pchip = interpolate.PchipInterpolator(uneven, noisy)
    even = np.linspace(0, 100, 11)
    step = np.array([0, 0, 1, 3, 20, 70, 95, 97, 96, 99, 100.0])
    clustered = np.append(np.linspace(0, 10, 21), [50, 75, 100])
    expected = {
        "degree_20": [degree_20(x) for x in (np.linspace(0, 100, 41), np.geomspace(0.5, 100, 25), clustered)],
        "statistics": statistics(uneven, noisy, np.round(random.uniform(0.2, 5, 12), 2)),
        "monotone": [monotone(even, step, degree) for degree in (3, 5, 8)],
        "pinned": [pinned(even, step, degree) for degree in (3, 5, 8)],
        "spline": [spline(uneven[:: 12 // count]) for count in (2, 3, 4, 12)],
        "pchip": {
            "x": list(uneven),
            "y": list(noisy),
            "probes": list(probes),
            "values": list(pchip(probes)),
            "slopes": list(pchip(probes, 1)),
        },
    }
    Path(__file__).with_name("expected.json").write_text(json.dumps(expected) + "\n")


if __name__ == "__main__":
    main()
