"""The story of one row: solve the design, simulate it if asked, and gather what was found."""

from dataclasses import dataclass
from typing import Any

from workbench.comparison.contract import Proposal
from workbench.core.errors import arithmetic_as_refusal
from workbench.core.plain import merged, optional
from workbench.simulation.search import SizeSearch
from workbench.simulation.sharing import SharedNulls
from workbench.simulation.simulator import SaveTrials, Simulator, Verification
from workbench.simulation.workers import Workers


@dataclass(frozen=True, kw_only=True)
class Study:
    method: Any
    analytic: Any
    hypotheses: Any = optional()
    sample_size: SizeSearch | None = optional()
    calibration: Any = optional()
    verification: Verification | None = merged()
    exact: Any = optional()
    monitoring: Any = optional()
    warnings: tuple[str, ...]


@arithmetic_as_refusal()
def study(
    proposal: Proposal, workers: Workers, nulls: SharedNulls, save: SaveTrials | None
) -> Study:
    design = proposal.solve(workers.progress)
    search = verification = None
    if proposal.simulation:
        simulator = Simulator(workers, proposal.simulation, nulls)
        search = design.search(simulator)
        if search:
            design = design.at_size(search.n)
        design = design.calibrated(simulator)
        verification = simulator.verify(design.trial(), save)
    found = design.findings()
    steps = [step for step in (found, search, verification) if step]
    return Study(
        method=found.method,
        analytic=found.analytic,
        hypotheses=found.hypotheses,
        sample_size=search,
        calibration=found.calibration,
        verification=verification,
        exact=found.exact,
        monitoring=found.monitoring,
        warnings=tuple(warning for step in steps for warning in step.warnings),
    )
