"""What `workbench verify` says: which scenarios did what they were expected to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from workbench.core.notices import printable
from workbench.report.blocks import Facts
from workbench.report.formats import NOTHING, stated
from workbench.result.blocks import answer_of, title_of
from workbench.result.sweep_blocks import inputs_in_words
from workbench.scenario.expect import Comparison, comparisons
from workbench.simulation.tables import differences


@dataclass(frozen=True)
class Verification:
    result: Mapping[str, Any]

    @cached_property
    def compared(self) -> list[Comparison]:
        return comparisons(self.result)

    @cached_property
    def failures(self) -> list[str]:
        found = [missed(each) for each in self.compared if not each.met]
        named = {
            each.key if each.key.startswith("rows.") else f"rows.0.{each.key}"
            for each in self.compared
        }
        for index, row in enumerate(self.result["rows"]):
            place = f"row {index} ({inputs_in_words(row)}): " if row["inputs"] else ""
            if "error" in row and f"rows.{index}.error" not in named:
                found.append(f"{place}{row['error']}")
            if row.get("verdict") == "differs" and f"rows.{index}.verdict" not in named:
                found.append(f"{place}differs. {differences(row)[0]}")
        return found

    @property
    def summary(self) -> str:
        verdicts = [row["verdict"] for row in self.result["rows"] if "verdict" in row]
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


def markdown_page(verifications: Sequence[Verification]) -> str:
    lines: list[str] = []
    for each in verifications:
        scenario = each.result["scenario"]
        lines += [f"## {_escaped(title_of(each.result))}", ""]
        if "source" in scenario:
            lines += [f"Source: {_escaped(scenario['source'])}", ""]
        if "description" in scenario:
            lines += [_escaped(scenario["description"]), ""]
        lines += _simulated_table(each.result["rows"])
        lines += _expected_table(each.compared)
        if (
            not each.compared
            and "sweep" not in scenario
            and "simulated" not in each.result["rows"][0]
        ):
            lines += ["No figure is checked. Ours are:", "", *_answer_table(each.result)]
        lines += [f"**Failed:** {_escaped(failure)}\n" for failure in each.failures]
    return "\n".join(lines)


def _answer_table(result: Mapping[str, Any]) -> Iterator[str]:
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


def _simulated_table(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    def rates(row: Mapping[str, Any]) -> Iterator[str]:
        claimed = {check["quantity"]: check["analytic"] for check in row["checks"]}
        for quantity, hypothesis in (("alpha", "h0"), ("power", "h1")):
            yield f"{claimed[quantity]:.4f}" if quantity in claimed else NOTHING
            yield f"{row['simulated'][hypothesis]['reject']['estimate']:.4f}"

    def verdict(row: Mapping[str, Any]) -> str:
        worst = [
            check["label"]
            for check in row["checks"]
            if check["verdict"] == row["verdict"] != "agrees"
        ]
        undecided = [each for each in row["checks"] if each["verdict"] == "inconclusive"]
        if row["verdict"] == "inconclusive" and all(each["at_edge"] for each in undecided):
            return f"inconclusive: {' and '.join(worst)} at the edge of the tolerance"
        if len(worst) > 1:
            return f"{row['verdict']}: {worst[0]}, and {len(worst) - 1} more"
        return ": ".join([row["verdict"], *worst])

    lines = [
        [
            inputs_in_words(row) or NOTHING,
            str(row["simulated"]["n"]),
            f"{row['simulated']['replicates']:,}",
            *rates(row),
            verdict(row),
        ]
        for row in rows
        if "simulated" in row
    ]
    return _markdown_table(
        ["Design", "n", "Trials", "Alpha", "Simulated", "Power", "Simulated", "Verdict"], lines
    )


def _markdown_table(header: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        for cells in (header, ["---"] * len(header), *rows):
            yield f"| {' | '.join(map(_escaped, cells))} |"
        yield ""


def _escaped(text: str) -> str:
    """An underscore inside a word, as in a key, is already plain."""
    one_line = " ".join(printable(text).split())
    return re.sub(r"[\\`*\[\]<>|&$~]|^[#+=]|^-(?= )|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", one_line)
