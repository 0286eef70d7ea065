"""Operating characteristics, as simulated under one hypothesis."""

from dataclasses import dataclass
from typing import Any

from workbench.endpoints.plan import SimulatedTest
from workbench.simulation.blocks import Tally
from workbench.simulation.estimates import GeometricMean, Mean, Rate


@dataclass(frozen=True)
class Simulated:
    tally: Tally
    replicates: int
    tests: list[SimulatedTest]
    ignores_futility: bool  # in its rejection rate, as a type I error with nonbinding futility does

    def reject(self, test: int = 0) -> Rate:
        key = "reject_without_futility" if self.ignores_futility else "reject"
        return Rate(self.tally[key][test], self.replicates)

    def stopping(self, reason: str) -> list[Rate]:
        return [Rate(count, self.replicates) for count in self.tally[reason]]

    def expected(self, amount: str) -> Mean:
        return Mean(*self.tally[amount])

    def summary(self, level: float) -> dict[str, Any]:
        tally = self.tally
        summary: dict[str, Any] = {"reject": self.reject().figure(level)}
        for amount in ("n", "events", "duration"):
            if amount in tally:
                summary[f"expected_{amount}"] = self.expected(amount).figure(level)
        if "log_hazard_ratio" in tally:
            summary["hazard_ratio"] = GeometricMean(self.expected("log_hazard_ratio")).figure(level)
            summary["no_hazard_ratio"] = self.replicates - int(tally["log_hazard_ratio"][0])
        summary["stopping"] = {
            reason: [rate.figure(level) for rate in self.stopping(reason)]
            for reason in ("efficacy", "futility")
        }
        if "short" in tally:
            summary["short_of_events"] = int(tally["short"])
        for index, test in enumerate(self.tests):
            counts = {
                key: int(tally[key][index])
                for key in ("no_variance", "past_follow_up")
                if key in tally
            }
            summary[test.key] = {"reject": self.reject(index).figure(level), **counts}
        return summary

    def oddities(self, hypothesis: str) -> list[str]:
        """A sentence for each kind of trial that did not run as a textbook one does."""
        tally = self.tally
        found = [
            (tally.get("short", 0), "ran out of follow-up before an event count, and ended there")
        ]
        for index, test in enumerate(self.tests):
            name = f"the {test.title} statistic" if test.title else "the statistic"
            found.append(
                (
                    tally["no_variance"][index],
                    f"had a look at which {name} had no variance, and could not reject",
                )
            )
            if "past_follow_up" in tally:
                what = f"had an arm's curve end before the horizon of {name}; it was carried flat"
                found.append((tally["past_follow_up"][index], what))
        return [
            f"{int(count):,} of {self.replicates:,} trials under the {hypothesis} {what}"
            for count, what in found
            if count
        ]
