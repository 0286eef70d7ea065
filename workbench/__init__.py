"""Design clinical trials, and check by simulation that the designs do what they claim."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from workbench.core.errors import ScenarioError

if TYPE_CHECKING:
    from workbench import plots
    from workbench.methods.registration import method
    from workbench.result.design import Design, boundaries, design
    from workbench.result.result import Result
    from workbench.running.run import run
    from workbench.trial_data.analysis import Analysis, analyze
    from workbench.trial_data.capturing import capture
    from workbench.trial_data.forecasting.forecast import forecast

__version__ = "1.2.0"
__all__ = [
    "Analysis",
    "Design",
    "Result",
    "ScenarioError",
    "analyze",
    "boundaries",
    "capture",
    "design",
    "forecast",
    "method",
    "plots",
    "run",
]

# Each name is imported on first use, so that `workbench --help` loads no numerical library.
_HOMES = {
    "Analysis": "trial_data.analysis",
    "Design": "result.design",
    "Result": "result",
    "analyze": "trial_data.analysis",
    "boundaries": "result.design",
    "capture": "trial_data.capturing",
    "design": "result.design",
    "forecast": "trial_data.forecasting.forecast",
    "method": "methods.registration",
    "run": "running.run",
}


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("workbench.plots")
    if name in _HOMES:
        return getattr(import_module(f"workbench.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'workbench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
