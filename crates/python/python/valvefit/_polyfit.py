"""Plain least squares."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._convert import Array, array, elementwise, warn


class PolyFit:
    """A least-squares polynomial, made by `polyfit`. Call it to evaluate it; outside the data that extrapolates.

    Attributes:
        degree: The degree.
        coefficients: Ascending powers of your x, from x**0.
        standard_errors: One for each coefficient; NaN when no point is to spare.
        fitted: The value at each point.
        residual_sd: On n - p degrees of freedom.
        r_squared: About the mean or, through the origin, about zero.
        loo_rms: The root mean square of the leave-one-out errors.
        warnings: Cautions, each with a ``code`` and a ``message``.
    """

    def __init__(self, *problem: Any) -> None:
        self._problem = problem
        self._fit = _core.PolyFit(*problem)
        self.degree, arrays, figures = self._fit.figures()
        self.coefficients, self.standard_errors, self.fitted = arrays
        self.residual_sd, self.r_squared, self.loo_rms = figures
        self.warnings = [{"code": code, "message": message} for code, message in self._fit.warnings()]

    def __call__(self, x: ArrayLike) -> Array:
        return elementwise(lambda flat: self._fit.values(flat, False), x)

    def derivative(self, x: ArrayLike) -> Array:
        """dy/dx at each x."""
        return elementwise(lambda flat: self._fit.values(flat, True), x)

    def inverse(self, y: float) -> Array:
        """Every x within the data's range at which the polynomial equals y."""
        return np.array(self._fit.inverse(y))

    def band(self, x: ArrayLike, level: float = 0.95) -> Array:
        """Half the width of the pointwise confidence band at each x; NaN when no point is to spare."""
        return elementwise(lambda flat: self._fit.band(flat, level) or np.full_like(flat, np.nan), x)

    def __reduce__(self) -> tuple[Any, ...]:
        return PolyFit, self._problem

    def __repr__(self) -> str:
        return f"PolyFit(degree={self.degree}, coefficients={self.coefficients.tolist()})"


@dataclass(frozen=True, eq=False)
class BatchFit:
    """The polynomials of many curves, made by `polyfit_batch`.

    Attributes:
        coefficients: A row for each curve, in ascending powers of x; NaN where it failed.
        sum_of_squares: The weighted sum of squared residuals of each curve.
        failures: Why a curve failed, by its row.
    """

    coefficients: Array
    sum_of_squares: Array
    failures: dict[int, str]


def _checked(degree: int) -> int:
    if degree < 0:
        raise _core.UsageError(f"the degree is {degree}, and cannot be negative")
    return degree


def polyfit(
    x: ArrayLike,
    y: ArrayLike,
    degree: int | None = None,
    *,
    weights: ArrayLike | None = None,
    through_origin: bool = False,
    monotone: bool = False,
) -> PolyFit:
    """Fits a polynomial of degree up to 20, in extended precision.

    Args:
        x: The abscissas, in any order.
        y: The ordinates.
        degree: If None, an information criterion chooses it.
        weights: Of the squared residuals: 1/sigma**2, where NumPy takes 1/sigma.
        through_origin: Makes the value at x = 0 exactly zero.
        monotone: Keeps the fit monotone, and non-negative if y is.
    """
    own_weights = None if weights is None else array(weights, 1).copy()
    own_degree = None if degree is None else _checked(degree)
    result = PolyFit(array(x, 1).copy(), array(y, 1).copy(), own_weights, own_degree, through_origin, monotone)
    warn(warning["message"] for warning in result.warnings)
    return result


def polyfit_batch(
    x: ArrayLike, y: ArrayLike, degree: int, *, weights: ArrayLike | None = None, through_origin: bool = False
) -> BatchFit:
    """Fits each row of y, on all cores and in double precision. A bad row fails alone.

    x and weights have the shape of y, or are one row that all curves share. A weight of zero leaves its point
    out, which is how curves of different lengths share a batch; its x and y still have to be finite. A row whose
    polynomial swings too far for double precision is fitted as `polyfit` does it, but gets none of its warnings.
    """
    own_weights = None if weights is None else array(np.atleast_2d(array(weights)), 2)
    own_x = array(np.atleast_2d(array(x)), 2)
    coefficients, squares, failures = _core.polyfit_batch(
        own_x, array(y, 2), own_weights, _checked(degree), through_origin
    )
    warn(f"row {row}: {message}" for row, message in failures)
    return BatchFit(coefficients, squares, dict(failures))
