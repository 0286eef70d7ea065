"""One arm of a running trial, as the figures that its statistician has."""

from typing import NamedTuple

from workbench.core.errors import refusal


class ArmInHand(NamedTuple):
    """At one look."""

    name: str
    n: float
    figures: dict[str, float]  # count, or mean and sd

    def only(self, *keys: str) -> list[float]:
        """These figures; any other would be left unused."""
        for key in self.figures.keys() - set(keys):
            raise refusal(f"observed.{self.name}.{key}", f"is not used; give {' and '.join(keys)}")
        for key in set(keys) - self.figures.keys():
            raise refusal(f"observed.{self.name}.{key}", "is needed")
        return [self.figures[key] for key in keys]


LookInHand = tuple[ArmInHand, ArmInHand]  # control, and then the experimental arm
