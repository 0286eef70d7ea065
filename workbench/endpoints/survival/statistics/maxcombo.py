"""The null distribution of the largest of MaxCombo's four weighted log-rank statistics.

The test is that of Lin and others (2020).

The weights 1, 1 − S and S are linearly dependent, so the four statistics are projections of one
three-dimensional normal vector on unit directions. Their maximum is below z inside a polyhedron
whose faces all lie at distance z. In polar coordinates on each face, two of the three integrals
have a closed form, and what is left is a smooth integral along each edge.
"""

import math

import numpy as np

from workbench.core.compiled import kernel
from workbench.core.numerics import Floats

# Fleming–Harrington (rho, gamma). The third weight is the first minus the second.
WEIGHTS = np.array([[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]])

_POINTS, _POINT_WEIGHTS = np.polynomial.legendre.leggauss(8)
_SAME_DIRECTION = 1 - 1e-12


@kernel
def _upper_tail(z: float) -> float:
    return 0.5 * math.erfc(z / math.sqrt(2))


@kernel
def _dot(a: Floats, b: Floats) -> float:
    return float(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


@kernel
def _set_directions(covariance: Floats, two_sided: bool, directions: Floats) -> int:
    """Distinct unit vectors with the statistics' correlations, by Cholesky; returns their count."""
    first = math.sqrt(covariance[0, 0])
    second_x, fourth_x = covariance[0, 1] / first, covariance[0, 3] / first
    second_y = math.sqrt(max(covariance[1, 1] - second_x**2, 0.0))
    spans_plane = second_y > 1e-7 * second_x
    fourth_y = (covariance[1, 3] - second_x * fourth_x) / second_y if spans_plane else 0.0
    fourth_z = math.sqrt(max(covariance[3, 3] - fourth_x**2 - fourth_y**2, 0.0))
    count = 0
    for x, y, z in (
        (first, 0.0, 0.0),
        (second_x, second_y, 0.0),
        (first - second_x, -second_y, 0.0),
        (fourth_x, fourth_y, fourth_z),
    ):
        length = math.sqrt(x * x + y * y + z * z)
        for side in range(2 if two_sided and length > 0 else int(length > 0)):
            new, scale = directions[count], (1 - 2 * side) / length
            new[0], new[1], new[2] = x * scale, y * scale, z * scale
            is_new = True
            for other in range(count):
                is_new &= _dot(new, directions[other]) < _SAME_DIRECTION
            count += is_new
    return count


@kernel
def _edge_integral(directions: Floats, i: int, j: int, z: float) -> float:
    """The share of a face's tail probability that the edge between faces i and j cuts off."""
    a, b = directions[i], directions[j]
    cosine = _dot(a, b)
    if cosine < -_SAME_DIRECTION:
        return 0.0
    distance, sine = math.sqrt((1 - cosine) / (1 + cosine)), math.sqrt(1 - cosine**2)
    # The edge is (a + b)/(1 + cosine) + v·(a × b)/sine, for the v that no other face excludes.
    side = 1.0 if z >= 0 else -1.0
    low, high = -math.inf, math.inf
    for k in range(len(directions)):
        if k != i and k != j:
            c = directions[k]
            room = side * (1 - (_dot(a, c) + _dot(b, c)) / (1 + cosine))
            volume = (
                c[0] * (a[1] * b[2] - a[2] * b[1])
                + c[1] * (a[2] * b[0] - a[0] * b[2])
                + c[2] * (a[0] * b[1] - a[1] * b[0])
            )
            slope = side * volume / sine
            if slope > 0:
                high = min(high, room / slope)
            elif slope < 0:
                low = max(low, room / slope)
            elif room < 0:
                return 0.0
    negligible = min(6.5 / abs(z), 1e4)
    low, high = max(low, -negligible), min(high, negligible)
    if low >= high:
        return 0.0
    # With v = distance·sinh(w) the integrand is smooth however short the distance is.
    low, high = math.asinh(low / distance), math.asinh(high / distance)
    panels = math.ceil((high - low) / (1.5 if abs(z) < 4 else 0.5))
    half, total = 0.5 * (high - low) / panels, 0.0
    for panel in range(panels):
        for point in range(len(_POINTS)):
            stretch = math.cosh(low + half * (2 * panel + 1 + _POINTS[point]))
            radius = math.sqrt(1 + (distance * stretch) ** 2)
            total += _POINT_WEIGHTS[point] * _upper_tail(abs(z) * radius) / (radius * stretch)
    return total * half / (2 * math.pi)


@kernel
def exceedance(largest: Floats, covariances: Floats, two_sided: bool) -> Floats:
    """For each trial, the null probability that the largest z (or |z|) is at least `largest`."""
    chances, directions = np.empty(len(largest)), np.empty((9, 3))
    for trial in range(len(largest)):
        z = largest[trial]
        if not covariances[trial, 0, 0] > 0:
            chances[trial] = math.nan
            continue
        count = _set_directions(covariances[trial], two_sided, directions)
        edges = 0.0
        for i in range(count):
            for j in range(i):
                edges += 2 * _edge_integral(directions[:count], i, j, z)
        chance = count * _upper_tail(z) - edges if z >= 0 or count == 1 else 1 - edges
        chances[trial] = min(max(chance, _upper_tail(z)), 1.0)
    return chances
