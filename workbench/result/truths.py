"""Other truths and priors, in the tables, the plots and the words of any kind of design."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from workbench.comparison.contract import Solution
from workbench.comparison.protocol.rule import prior_in_words
from workbench.comparison.rows import Row
from workbench.comparison.truths import Prospects
from workbench.keys.priors import KeyPrior
from workbench.report.blocks import NEW_PARAGRAPH, Detail, Heading, Paragraph, Part, table
from workbench.report.drawing import BLUE, SKY, Axes, literal
from workbench.report.formats import NOTHING, chance, fixed, label, measure, percent, series
from workbench.report.pictures import Picture
from workbench.report.sweeps import SweptFigure
from workbench.simulation.results import Outcomes

_SCALES = {"plain": "its own scale", "log": "the log scale", "logit": "the logit scale"}
_ESTIMATES = {"bias": "Bias", "rmse": "RMSE", "coverage": "Coverage"}


class _Case(NamedTuple):
    analytic: Prospects | None
    simulated: Outcomes | None

    def figure(self, *place: str) -> float | None:
        is_there = self.simulated and place[0] in self.simulated.figures
        return self.simulated.at(*place).estimate if self.simulated and is_there else None

    @property
    def power(self) -> float | None:
        return self.analytic.power if self.analytic else None

    def mean(self, amount: str) -> float | None:
        """By formula, or else as simulated."""
        by_formula = self.analytic.expected.get(amount) if self.analytic else None
        return self.figure(f"expected_{amount}") if by_formula is None else by_formula


def _cases(row: Row) -> dict[str, _Case]:
    """A formula does not describe a trial that was tuned."""
    simulated = row.verification.simulated if row.verification else None
    null, alternative = row.as_planned()
    designed = simulated.h1 if simulated and not row.truth else None
    cases = {
        "(null)": _Case(null, simulated.h0 if simulated else None),
        "(as designed)": _Case(alternative, designed),
        **{name: _Case(each.analytic, each.simulated) for name, each in row.what_if.items()},
    }
    cases = {
        name: each._replace(analytic=None) if row.is_tuned else each for name, each in cases.items()
    }
    return {name: each for name, each in cases.items() if any(each)}


def _amounts(row: Row) -> dict[str, str]:
    events = row.method.event_word.lower()
    return {
        "n": f"Mean {row.method.counted}",
        "duration": "Mean duration",
        "events": f"Mean {events}",
    }


def _assurance(row: Row) -> tuple[float, bool] | None:
    """And whether it is simulated."""
    simulated = row.verification.simulated.prior if row.verification else None
    if simulated and (row.is_tuned or row.analytic.assurance is None):
        return simulated.reject.estimate, True
    return None if row.analytic.assurance is None else (row.analytic.assurance, False)


def assurance_line(row: Row) -> Iterator[Part]:
    if found := _assurance(row):
        figure = fixed(found[0]) + " (simulated)" * found[1]
        words = f"Assurance: {figure}, the chance of {row.success} over the prior."
        if (most := row.analytic.assurance_most) is not None:
            words += f" The prior gives {fixed(most)} to an effect beyond the null."
        yield Paragraph(words, is_strong=True)
    elif row.scenario.get("prior"):
        yield Paragraph("This trial has no formula for its assurance; a simulation gives it.")


def what_if_blocks(row: Row) -> Iterator[Part]:
    if not row.what_if:
        return
    cases = _cases(row)

    def column(
        figure: Callable[[_Case], float | None], shown: Callable[[float | None], str]
    ) -> list[str]:
        return [shown(figure(each)) for each in cases.values()]

    powers = {
        "Power": column(lambda each: each.power, chance),
        "For benefit": column(lambda each: getattr(each.analytic, "power_benefit", None), chance),
        "Simulated": column(lambda each: each.figure("reject"), chance),
    }
    for place in _parts(row):
        powers[f"Power of {place[1]}"] = [chance(_power_of(each, place)) for each in cases.values()]
    means = {
        name: [measure(each.mean(amount)) for each in cases.values()]
        for amount, name in _amounts(row).items()
    }
    yield Heading("What if", pictures=["what-if"])
    yield table({"Truth": list(cases), **powers, **means}, text=["Truth"])
    yield Detail(list(_estimates(cases)))
    if not row.verification:
        yield Detail([Paragraph("These are the formula's figures; a simulation would check them.")])


def _parts(row: Row) -> list[tuple[str, str]]:
    found = [each.analytic for each in row.what_if.values() if each.analytic]
    return (
        [
            *(("arms", name) for name in found[0].arms),
            *(("hypotheses", name) for name in found[0].hypotheses),
        ]
        if found
        else []
    )


def _power_of(case: _Case, place: tuple[str, str]) -> float | None:
    by_formula = case.analytic.parts.get(place) if case.analytic else None
    return case.figure(*place, "reject") if by_formula is None else by_formula


def _estimates(cases: dict[str, _Case]) -> Iterator[Part]:
    def group(*place: str) -> dict[str, list[str]]:
        return {
            name: [_shown(key, each.figure(*place, key)) for each in cases.values()]
            for key, name in _ESTIMATES.items()
        }

    if set(group()["Bias"]) != {NOTHING}:
        groups = {"Usual estimate": group(), "Adjusted for the looks": group("adjusted")}
        yield table({"Truth": list(cases)}, text=["Truth"], groups=groups)
        yield Paragraph("Estimates are simulated, of the difference or the log ratio, at the stop.")


def _shown(key: str, value: float | None) -> str:
    return fixed(value, 3) if key == "coverage" else measure(value, 2 if key == "bias" else 3)


def swept_figures(row: Row) -> Iterator[SweptFigure]:
    yield SweptFigure("Assurance", "analytic.assurance", fixed)
    for name in row.what_if:
        yield SweptFigure(f"Power, if {name}", f"what_if.{name}.analytic.power", fixed)


def sentences(design: Solution, row: Row) -> Iterator[str]:
    cases, proposal = _cases(row), design.proposal
    if row.what_if or proposal.prior:
        yield NEW_PARAGRAPH
    for name, truth in proposal.what_if.items():
        case = cases.get(name, _Case(None, None))
        power = case.figure("reject") if case.power is None else case.power
        if power is not None:
            how = ", by simulation" * (case.power is None)
            other = series(design.in_words(truth))
            yield f"With {other} instead, the power is {percent(power, 3)}{how}."
    if found := _assurance(row):
        priors = series([_in_words(key, each) for key, each in proposal.prior.items()])
        how = ", by simulation" * found[1]
        figure = f"{percent(found[0], 3)}{how}"
        yield f"Its chance of {row.success} (assurance) is {figure}, given {priors}."
        if row.design.assurance:
            wanted = percent(row.design.assurance)
            yield f"The size is the least that gives an assurance of {wanted}."


def _in_words(key: str, prior: KeyPrior) -> str:
    name = label(key)
    words = prior_in_words(prior.prior, _SCALES[prior.scale])
    return f"for the {name if name.isupper() else name.lower()} {words}"


def side_by_side(row: Row) -> Picture:
    cases = _cases(row)
    places = range(len(cases))

    def panel(title: str, bars: list[float | None], place: str) -> Callable[[Axes], Axes]:
        def draw(ax: Axes) -> Axes:
            drawn = ax.barh(places, [each or 0.0 for each in bars], 0.6, color=SKY)
            ax.bar_label(drawn, [measure(each, 3) for each in bars], padding=6, fontsize="small")
            for at, case in enumerate(cases.values()):
                if case.simulated and (own := case.simulated.get(place)):
                    ax.plot([own.lower, own.upper], [at, at], "|-", color=BLUE)
            is_first = place == "reject"
            ax.set_yticks(places, [literal(name, 24) if is_first else "" for name in cases])
            ax.set(xlabel=title, ylim=(len(cases) - 0.5, -0.5), xlim=(0, 1.3 * ax.get_xlim()[1]))
            if is_first:
                ax.set_xticks([0, 0.5, 1])
            return ax

        return draw

    powers = [
        each.figure("reject") if each.power is None else each.power for each in cases.values()
    ]
    panels = {"what_if": panel("Power", powers, "reject")}
    for amount, title in _amounts(row).items():
        means = [each.mean(amount) for each in cases.values()]
        if len({round(each, 6) for each in means if each}) > 1 and len(panels) < 3:
            panels[f"what_if_{amount}"] = panel(title, means, f"expected_{amount}")
    caption = "The same trial under each truth." + " A dark mark is a simulated interval." * bool(
        row.verification
    )
    return Picture("what-if", caption, panels, height=1.1 + 0.42 * len(cases))
