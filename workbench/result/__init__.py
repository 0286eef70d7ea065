"""A run's result: as Python users hold it, as it was stored, and as tables, pictures and files."""

from workbench.result.result import Result

__all__ = ["Result"]  # Pickled results of earlier versions name it here.
