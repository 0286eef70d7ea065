"""Recursive integration of a Brownian motion that is watched at a few looks.

The density of the score among running trials is carried from look to look by convolution with the
normal increment (Armitage, McPherson and Rowe 1969).

Everything here is on the score scale with the mean taken off, so each increment is a centred
normal. The paths still running are a set of Gauss–Legendre `nodes` with a probability `mass`
each. The nodes are as close as the narrower of the increments on either side requires, which
keeps looks at 0.9999 and 1 as accurate as evenly spaced ones.
"""

import math

import numpy as np

from workbench.core.compiled import kernel, light_kernel, unboxed
from workbench.core.numerics import Floats, Integers

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_PANEL_WIDTH = 5.0  # standard deviations of the increment; 16 points then give about 11 digits
_NEGLIGIBLE = 50.0  # −2 log of the share of a probability that may be dropped
_ROOT_HALF = math.sqrt(0.5)
_ROOT_TWO_PI = math.sqrt(2 * math.pi)


def _are_few(information: Floats, *_: object) -> bool:
    """Whether these are one trial's looks, and need few nodes."""
    return information.size <= 10 and np.diff(information).min(initial=1) > 0.02 * information.max()


@kernel
def _probability_between(nodes: Floats, mass: Floats, sd: float, low: float, high: float) -> float:
    """The chance that the next look falls between `low` and `high`, exact in either tail."""
    if low >= high:
        return 0.0
    total, scale, low, high = 0.0, _ROOT_HALF / sd, float(low), float(high)
    nodes, mass = unboxed(nodes), unboxed(mass)
    for i in range(len(nodes)):
        near, far = (low - nodes[i]) * scale, (high - nodes[i]) * scale
        if -near > far:
            near, far = -far, -near
        total += mass[i] * (math.erfc(near) - math.erfc(far))
    return 0.5 * total


@kernel
def _density(nodes: Floats, mass: Floats, sd: float, at: float) -> float:
    total, at, steepness = 0.0, float(at), -0.5 / (sd * sd)
    nodes, mass = unboxed(nodes), unboxed(mass)
    for i in range(len(nodes)):
        gap = at - nodes[i]
        total += mass[i] * math.exp(steepness * gap * gap)
    return total / (sd * _ROOT_TWO_PI)


@kernel
def _carry_on(
    nodes: Floats, mass: Floats, variance: Floats, look: int, edges: Floats, reach: float
) -> tuple[Floats, Floats]:
    """The paths that pass `look` between edges 0 and 1, or between edges 2 and 3."""
    sd = _increment_sd(variance, look)
    widest = _PANEL_WIDTH * min(sd, _increment_sd(variance, look + 1))
    extent = reach * math.sqrt(variance[look])
    room = (int(2 * extent / widest) + 3) * len(_POINTS)
    new_nodes, new_mass = np.empty(room), np.empty(room)
    nodes, mass = unboxed(nodes), unboxed(mass)
    steepness, near = -0.5 / (sd * sd), float(reach * sd)
    count = first = last = 0
    for edge in (0, 2):
        low, high = max(edges[edge], -extent), min(edges[edge + 1], extent)
        panels = math.ceil((high - low) / widest) if high > low else 0
        for panel in range(panels):
            half = 0.5 * (high - low) / panels
            for point in range(len(_POINTS)):
                node = float(low + half * (2 * panel + 1 + _POINTS[point]))
                while first < len(nodes) and nodes[first] < node - near:
                    first += 1
                while last < len(nodes) and nodes[last] < node + near:
                    last += 1
                total = 0.0
                for i in range(first, last):
                    gap = node - nodes[i]
                    total += mass[i] * math.exp(steepness * gap * gap)
                new_nodes[count] = node
                new_mass[count] = total * half * _WEIGHTS[point] / (sd * _ROOT_TWO_PI)
                count += 1
    return new_nodes[:count], new_mass[:count]


@kernel
def _increment_sd(variance: Floats, look: int) -> float:
    return math.sqrt(variance[look] - (variance[look - 1] if look else 0.0))


@kernel
def _origin() -> tuple[Floats, Floats]:
    nodes, mass = np.empty(1), np.empty(1)
    nodes[0], mass[0] = 0.0, 1.0
    return nodes, mass


@kernel
def _set_edges(
    edges: Floats, efficacy: float, futility: float, two_sided: bool, scale: float, mean: float
) -> None:
    """Rejection lies outside edges 0 and 3, and futility between edges 1 and 2."""
    if two_sided:
        futility = max(futility, 0.0)
    edges[0] = -efficacy * scale - mean if two_sided else -math.inf
    edges[1] = -futility * scale - mean if two_sided else -math.inf
    edges[2] = futility * scale - mean
    edges[3] = efficacy * scale - mean


@light_kernel(_are_few)
def exit_probabilities(
    information: Floats,
    past_information: float,
    score_means: Floats,
    efficacy: Floats,
    futility: Floats,
    two_sided: bool,
    reach: Floats,
) -> Floats:
    """Rows: the chance of leaving at each look above, below, and through the futility region.

    The score is known at `past_information`. Paths further than `reach` standard deviations
    from its mean are dropped.
    """
    looks = len(information)
    exits, edges, variance = np.empty((3, looks)), np.empty(4), np.empty(looks)
    for look in range(looks):
        variance[look] = information[look] - past_information
    nodes, mass = _origin()
    for look in range(looks):
        scale, sd = math.sqrt(information[look]), _increment_sd(variance, look)
        _set_edges(edges, efficacy[look], futility[look], two_sided, scale, score_means[look])
        exits[0, look] = _probability_between(nodes, mass, sd, edges[3], math.inf)
        exits[1, look] = _probability_between(nodes, mass, sd, -math.inf, edges[0])
        exits[2, look] = _probability_between(nodes, mass, sd, edges[1], edges[2])
        if look + 1 < looks:
            nodes, mass = _carry_on(nodes, mass, variance, look, edges, reach[look])
    return exits


@light_kernel(_are_few)
def expected_additions(
    information: Floats,
    drifts: Floats,
    efficacy: Floats,
    futility: Floats,
    two_sided: bool,
    reach: float,
    amounts: Floats,
) -> Floats:
    """Rows: the mean amount added after the first look, and its derivative, at each drift.

    A path's log likelihood has its centred score, the node, as its derivative by the drift.
    """
    found, edges = np.zeros((2, len(drifts))), np.empty(4)
    for which, drift in enumerate(drifts):
        nodes, mass = _origin()
        for look in range(len(information) - 1):
            scale, mean = math.sqrt(information[look]), drift * information[look]
            _set_edges(edges, efficacy[look], futility[look], two_sided, scale, mean)
            nodes, mass = _carry_on(nodes, mass, information, look, edges, reach)
            added = amounts[look + 1] - amounts[look]
            for i in range(len(nodes)):
                found[0, which] += added * mass[i]
                found[1, which] += added * mass[i] * nodes[i]
    return found


@light_kernel(_are_few)
def last_density(
    information: Floats,
    score_means: Floats,
    efficacy: Floats,
    futility: Floats,
    reach: float,
    scores: Floats,
) -> Floats:
    """That of the score at the last of these looks, among one-sided trials that get there."""
    last, edges = len(information) - 1, np.empty(4)
    nodes, mass = _origin()
    for look in range(last):
        scale = math.sqrt(information[look])
        _set_edges(edges, efficacy[look], futility[look], False, scale, score_means[look])
        nodes, mass = _carry_on(nodes, mass, information, look, edges, reach)
    sd, density = _increment_sd(information, last), np.empty(len(scores))
    for i in range(len(scores)):
        density[i] = _density(nodes, mass, sd, scores[i] - score_means[last])
    return density


@kernel
def _distance_holding(
    nodes: Floats, mass: Floats, sd: float, target: float, zero: float, side: float, guess: float
) -> float:
    """The h for which a region holds `target`: by Newton on the log scale, inside a bracket.

    The region is below zero + h (side −1), above zero − h (side 1), or between them (side 0).
    The answer is NaN if the iteration does not converge.
    """
    if target <= 0:
        return -math.inf
    if target >= _probability_between(nodes, mass, sd, -math.inf, math.inf):
        return math.inf
    most = abs(zero) + max(-nodes[0], nodes[-1]) + 40 * sd
    least = -most if side else 0.0
    h = guess if least < guess < most else 0.5 * (least + most)
    for _ in range(200):
        low = zero - h if side >= 0 else -math.inf
        high = zero + h if side <= 0 else math.inf
        held = _probability_between(nodes, mass, sd, low, high)
        slope = _density(nodes, mass, sd, low) if side >= 0 else 0.0
        slope += _density(nodes, mass, sd, high) if side <= 0 else 0.0
        least, most = (h, most) if held < target else (least, h)
        step = (math.log(target) - math.log(held)) * held / slope
        if abs(step) < 1e-7 * sd:
            return max(h + step, least)
        if most - least < 1e-13:
            return h
        h = h + step if least < h + step < most else 0.5 * (least + most)
    return math.nan


@kernel
def _reach(spending: Floats, look: int) -> float:
    """How far out paths matter: far enough to find the smallest error still to be spent."""
    smallest = 1.0
    for later in range(look + 1, len(spending)):
        increment = spending[later] - spending[later - 1]
        if 0 < increment < smallest:
            smallest = increment
    return math.sqrt(_NEGLIGIBLE - 2 * math.log(smallest))


@kernel
def _tail_guess(probability: float) -> float:
    """Roughly the normal deviate with this upper tail."""
    root = math.sqrt(-2 * math.log(probability))
    return root - 2.3 / (1 + 0.6 * root)


@light_kernel(_are_few)
def spend_errors(
    information: Floats,
    last: Integers,
    score_means: Floats,
    alpha: Floats,
    beta: Floats,
    two_sided: bool,
    binding: bool,
    efficacy: Floats,
    futility: Floats,
) -> None:
    """Replace each NaN bound by the one that brings the error spent up to `alpha` or `beta`.

    Arrays have a row per trial and a column per look; a row ends at its `last` look. `alpha`
    (of one tail) and `beta` are cumulative, and beta is spent where the score has these means.
    A bound that could not be found stays NaN.
    """
    edges = np.empty(4)
    for trial in range(len(information)):
        t, upper, lower = information[trial], efficacy[trial], futility[trial]
        under_null = under_alternative = False
        for look in range(last[trial] + 1):
            under_null |= math.isnan(upper[look])
            under_alternative |= math.isnan(lower[look])
        null_nodes, null_mass = nodes, mass = _origin()
        alpha_spent = beta_spent = 0.0
        for look in range(last[trial] + 1):
            scale, sd, mean = math.sqrt(t[look]), _increment_sd(t, look), score_means[trial, look]
            if math.isnan(upper[look]):
                due = alpha[trial, look] - alpha_spent
                guess = -_tail_guess(due) * scale
                found = _distance_holding(null_nodes, null_mass, sd, due, 0.0, 1.0, guess)
                upper[look] = 0.0 if two_sided and found > 0 else -found / scale
                alpha_spent = max(alpha_spent, alpha[trial, look])
            elif under_null:
                edge = upper[look] * scale
                alpha_spent += _probability_between(null_nodes, null_mass, sd, edge, math.inf)
            if math.isnan(lower[look]):
                due = beta[trial, look] - beta_spent
                guess, side = mean - _tail_guess(due) * scale, 0.0 if two_sided else -1.0
                lower[look] = _distance_holding(nodes, mass, sd, due, -mean, side, guess) / scale
                beta_spent = max(beta_spent, beta[trial, look])
            if lower[look] > upper[look]:
                lower[look] = upper[look]
            if look == last[trial]:
                break
            if under_null:
                obeyed = lower[look] if binding else -math.inf
                _set_edges(edges, upper[look], obeyed, two_sided, scale, 0.0)
                reach = _reach(alpha[trial], look)
                null_nodes, null_mass = _carry_on(null_nodes, null_mass, t, look, edges, reach)
            if under_alternative:
                _set_edges(edges, upper[look], lower[look], two_sided, scale, mean)
                nodes, mass = _carry_on(nodes, mass, t, look, edges, _reach(beta[trial], look))
