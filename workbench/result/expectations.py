"""What `workbench verify` says: which scenarios did what they were expected to."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from workbench.comparison.rows import Row
from workbench.core.notices import printable
from workbench.report.blocks import Facts
from workbench.report.formats import NOTHING, stated
from workbench.result.blocks import answer_of
from workbench.result.stored import Parsed
from workbench.result.sweep_blocks import inputs_in_words
from workbench.scenario.expect import Comparison
from workbench.simulation.results import Verification
from workbench.simulation.tables import differences


@dataclass(frozen=True)
class Verified:
    result: Parsed
    compared: Sequence[Comparison]

    @cached_property
    def failures(self) -> list[str]:
        found = [missed(each) for each in self.compared if not each.met]
        named = {
            each.key if each.key.startswith("rows.") else f"rows.0.{each.key}"
            for each in self.compared
        }
        for index, entry in enumerate(self.result.entries):
            place = f"row {index} ({inputs_in_words(entry.inputs)}): " if entry.inputs else ""
            if entry.error and f"rows.{index}.error" not in named:
                found.append(f"{place}{entry.error}")
            checked = entry.row.verification if entry.row else None
            if checked and checked.verdict == "differs" and f"rows.{index}.verdict" not in named:
                found.append(f"{place}differs. {differences(checked)[0]}")
        return found

    @property
    def is_example(self) -> bool:
        """Whether nothing about it was checked."""
        is_simulated = any(row.verification for row in self.result.rows)
        return not (self.compared or is_simulated or self.failures)

    @property
    def summary(self) -> str:
        verdicts = [row.verification.verdict for row in self.result.rows if row.verification]
        parts = []
        if self.compared:
            parts.append(
                f"{sum(each.met for each in self.compared)} of {len(self.compared)} figures"
            )
        parts += [
            f"{verdicts.count(each)} {each}" if len(verdicts) > 1 else each
            for each in sorted(set(verdicts))
        ]
        return ", ".join(parts) or "runs; nothing is expected of it"


def missed(comparison: Comparison) -> str:
    within = "" if comparison.tolerance is None else f" ± {comparison.tolerance:.2g}"
    return (
        f"{comparison.key} is {_found(comparison)}, expected {stated(comparison.expected)}{within}"
    )


def _found(comparison: Comparison) -> str:
    """With a digit more than the tolerance has."""
    if not (comparison.tolerance and isinstance(comparison.found, float)):
        return stated(comparison.found)
    return f"{comparison.found:.{max(1 - Decimal(comparison.tolerance).adjusted(), 0)}f}"


def markdown_page(verifications: Sequence[Verified]) -> str:
    lines: list[str] = []
    for each in verifications:
        scenario = each.result.scenario
        lines += [f"## {_escaped(each.result.title)}", ""]
        if "source" in scenario:
            lines += [f"Source: {_escaped(scenario['source'])}", ""]
        if "description" in scenario:
            lines += [_escaped(scenario["description"]), ""]
        lines += _simulated_table(each.result.rows)
        lines += _expected_table(each.compared)
        if each.is_example and not each.result.swept:
            lines += [
                "An example: no figure is checked. Ours are:",
                "",
                *_answer_table(each.result),
            ]
        lines += [f"**Failed:** {_escaped(failure)}\n" for failure in each.failures]
    return "\n".join(lines)


def _answer_table(result: Parsed) -> Iterator[str]:
    facts = [each for each in answer_of(result) if isinstance(each, Facts)]
    return _markdown_table(
        ["Figure", "Ours"], [list(pair) for each in facts for pair in each.pairs]
    )


def _expected_table(compared: Sequence[Comparison]) -> Iterator[str]:
    rows = [
        [
            each.key,
            stated(each.expected),
            _found(each),
            "exact" if each.tolerance is None else f"{each.tolerance:.2g}",
            "yes" if each.met else "NO",
        ]
        for each in compared
        if not each.key.endswith("verdict")
    ]
    return _markdown_table(["Figure", "Published", "Ours", "Tolerance", "Met"], rows)


def _simulated_table(rows: Sequence[Row]) -> Iterator[str]:
    lines = [
        [
            inputs_in_words(row.inputs) or NOTHING,
            *_figures(row.verification),
            _verdict(row.verification),
        ]
        for row in rows
        if row.verification
    ]
    header = ["Design", "n", "Trials", "Alpha", "Simulated", "Power", "Simulated", "Verdict"]
    return _markdown_table(header, lines)


def _figures(found: Verification) -> Iterator[str]:
    simulated, claimed = found.simulated, {each.quantity: each.analytic for each in found.checks}
    yield from (str(simulated.n), f"{simulated.replicates:,}")
    for quantity, case in (("alpha", simulated.h0), ("power", simulated.h1)):
        yield f"{claimed[quantity]:.4f}" if quantity in claimed else NOTHING
        yield f"{case.reject.estimate:.4f}"


def _verdict(found: Verification) -> str:
    worst = [each for each in found.checks if each.verdict == found.verdict != "agrees"]
    labels = [each.label for each in worst]
    if found.verdict == "inconclusive" and all(each.at_edge for each in worst):
        return f"inconclusive: {' and '.join(labels)} at the edge of the tolerance"
    if len(worst) > 1:
        return f"{found.verdict}: {labels[0]}, and {len(worst) - 1} more"
    return ": ".join([found.verdict, *labels])


def _markdown_table(header: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        for cells in (header, ["---"] * len(header), *rows):
            yield f"| {' | '.join(map(_escaped, cells))} |"
        yield ""


def _escaped(text: str) -> str:
    """An underscore inside a word, as in a key, is already plain."""
    one_line = " ".join(printable(text).split())
    return re.sub(r"[\\`*\[\]<>|&$~]|^[#+=]|^-(?= )|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", one_line)
