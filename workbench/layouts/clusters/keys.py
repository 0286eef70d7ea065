"""The `clusters` section."""

from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from workbench.contracts.layout import Layout
from workbench.core import limits
from workbench.core.errors import quoted
from workbench.core.numerics import Floats
from workbench.keys import values
from workbench.keys.section import FLAG, one_of, read_by, text_such_as
from workbench.keys.values import Within

_NAMED = ("parallel", "baseline", "crossover", "stepped-wedge")
_CORRELATION = read_by(Within(at_least=0, at_most=1))
_NO_DATA = ("null", "none", "na", "nan", "-", ".")  # as R and Stata write it too
Rows = list[list[float | None]]


def _layout(value: object) -> str | Rows:
    if isinstance(value, str):
        return values.choice(value, _NAMED, f"{', '.join(_NAMED)}, or a row for each sequence")
    if not (
        isinstance(value, list) and value and all(isinstance(row, list | str) for row in value)
    ):
        raise ValueError(f"{quoted(value)} must be a row for each sequence, as in [[0, 1], [0, 0]]")
    if len(value) > limits.PERIODS:
        raise ValueError(f"has more than {limits.PERIODS} sequences")
    rows = [[_cell(each) for each in values.items(row, limits.PERIODS)] for row in value]
    if len({len(row) for row in rows}) > 1:
        raise ValueError("has rows of different lengths; put null for a period with no data")
    return rows


def _cell(value: object) -> float | None:
    typed = str(value).strip().lower()
    if typed in _NO_DATA:
        return None
    if typed.removesuffix(".0") not in ("0", "1"):
        raise ValueError(
            f"{quoted(value)} is not 0 for control, 1 for treatment or null for no data"
        )
    return float(typed)


def _icc(value: object) -> float:
    try:
        return Within(at_least=0, below=1)(value)
    except ValueError as error:
        advice = "it is the share of the variance that lies between clusters, such as 0.05"
        raise ValueError(f"{error}: {advice}") from None


class ClusterKeys(Layout):
    """Clusters are randomised, and not patients."""

    rivals: ClassVar = (("icc", "between_cv"),)
    usual: ClassVar = ("count", "size", "icc", "layout")
    goes_with: ClassVar = dict.fromkeys(
        ("steps", "autocorrelation", "patient_autocorrelation"), "clusters.layout"
    )

    count: Annotated[
        int | None, read_by(Within(at_least=2, at_most=limits.CLUSTERS, whole=True))
    ] = Field(None, description="Clusters enrolled, in all")
    size: Annotated[
        float | None, read_by(Within(at_least=1, at_most=limits.CLUSTER_SIZE, is_count=True))
    ] = Field(None, description="Mean patients enrolled in a cluster, in each period")
    size_cv: Annotated[float, read_by(Within(at_least=0, at_most=3))] = Field(
        0, description="Coefficient of variation of the sizes"
    )
    lost: Annotated[float, read_by(values.SHARE_LOST)] = Field(
        0, description="Share of whole clusters that leave"
    )
    matched: Annotated[bool, FLAG] = Field(False, description="Parallel clusters in pairs")
    icc: Annotated[float | None, read_by(_icc)] = Field(
        None, description="Intracluster correlation"
    )
    between_cv: Annotated[float | None, read_by(Within(at_least=0, at_most=3))] = Field(
        None,
        description="In place of icc: the coefficient of variation of the clusters' true values",
    )
    formula: Annotated[str, one_of("t", "normal", "hayes-bennett")] = Field(
        "t", description="t, normal or hayes-bennett"
    )
    only: Annotated[str | None, one_of("experimental")] = Field(
        None, description="experimental, if that arm alone is in groups"
    )
    layout: Annotated[
        str | Rows, read_by(_layout, text_such_as(_NAMED) | list[list[float | str | None] | str])
    ] = Field(
        "parallel",
        description="parallel, baseline, crossover, stepped-wedge, or rows of 0, 1 and null",
    )
    steps: Annotated[int | None, read_by(Within(at_least=1, below=limits.PERIODS, whole=True))] = (
        Field(None, description="Of a stepped wedge, which has one period more")
    )
    autocorrelation: Annotated[float, _CORRELATION] = Field(
        1, description="Of a cluster's true value between any two periods"
    )
    patient_autocorrelation: Annotated[float | None, read_by(Within(at_least=0, below=1))] = Field(
        None, description="Of a patient's outcome between periods, in a closed cohort"
    )

    @property
    def is_parallel(self) -> bool:
        return self.layout == "parallel"

    @property
    def is_cohort(self) -> bool:
        return self.patient_autocorrelation is not None

    @property
    def treated(self) -> Floats:
        """As [sequence, period]: 1, 0, or NaN where there are no data."""
        if self.layout == "stepped-wedge":
            assert self.steps
            return np.triu(np.ones((self.steps, self.steps + 1)), 1)
        named = {
            "parallel": [[0], [1]],
            "baseline": [[0, 0], [0, 1]],
            "crossover": [[0, 1], [1, 0]],
        }
        rows = np.array(named[self.layout] if isinstance(self.layout, str) else self.layout, float)
        return np.asarray(rows[:, ~np.isnan(rows).all(axis=0)])

    @property
    def cells(self) -> int:
        """The periods with data, over all sequences."""
        return int((~np.isnan(self.treated)).sum())

    @property
    def intakes(self) -> int:
        """How often new patients come, with one cluster in each sequence."""
        return len(self.treated) if self.is_cohort else self.cells

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.icc is None and self.between_cv is None:
            yield "icc", "is needed, or between_cv in its place"
        if self.count is None and self.size is None:
            yield "size", "is needed, or count: only one of the two can be solved for"
        if (self.layout == "stepped-wedge") != (self.steps is not None):
            yield "steps", "is needed for layout: stepped-wedge, and is for no other"
        elif self.steps == 1:
            yield "steps", "must be 2 or more: after one step, treatment cannot be told from time"
        else:
            yield from self._parallel_faults() if self.is_parallel else self._period_faults()

    def _parallel_faults(self) -> Iterator[tuple[str, str]]:
        for key, is_given in (
            ("autocorrelation", self.autocorrelation != 1),
            ("patient_autocorrelation", self.is_cohort),
        ):
            if is_given:
                yield key, "is for a layout with several periods, such as baseline"
        if self.matched and self.only:
            yield "matched", "needs clusters in both arms; leave out only"
        if self.matched and self.count and self.count % 2:
            yield "count", f"{self.count} clusters cannot be paired; take {self.count + 1}"

    def _period_faults(self) -> Iterator[tuple[str, str]]:
        for key, is_given in (
            ("between_cv", self.between_cv is not None),
            ("matched", self.matched),
            ("only", self.only),
            ("formula", self.formula == "hayes-bennett"),
        ):
            if is_given:
                own = "hayes-bennett " if key == "formula" else ""
                yield (
                    key,
                    f"{own}is for a parallel layout; several periods take icc, and t or normal",
                )
        treated, sequences = self.treated, len(self.treated)
        if np.isnan(treated).all(axis=1).any():
            yield "layout", "has a sequence with no data; leave that row out"
        elif not ((treated == 0).any(axis=0) & (treated == 1).any(axis=0)).any():
            cure = "some period needs a sequence on each treatment"
            yield "layout", f"cannot tell treatment from time: {cure}"
        elif self.cells == sequences:
            yield "layout", "sees each cluster only once; use layout: parallel"
        if self.count and self.count % sequences:
            larger = -(-self.count // sequences) * sequences
            yield "count", f"{self.count} cannot be shared by {sequences} sequences; {larger} can"
