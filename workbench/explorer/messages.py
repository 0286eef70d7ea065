"""What the page asks, and how the server and a worker talk: a line of JSON for each message."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from workbench.core import limits

READY, STOP, END = b"ready\n", b"stop\n", b"end\n"
Mode = Literal["formula", "simulate", "repair"]
_Name = Annotated[str, Field(max_length=255)]


class Change(BaseModel):
    """To one input of the form."""

    model_config = ConfigDict(extra="forbid")

    path: Annotated[tuple[_Name, ...], Field(min_length=1, max_length=limits.NESTING)]
    text: str  # empty, to clear it
    adds: bool = False  # if the text is new entries for the mapping at `path`


class Question(BaseModel):
    model_config = ConfigDict(extra="forbid")

    yaml: str
    file: _Name = "trial.yaml"  # only a name, for the command that is shown
    changes: Annotated[list[Change], Field(max_length=50)] = []
    mode: Mode = "formula"
    download: Literal["html", "docx"] | None = None

    @property
    def is_long(self) -> bool:
        return self.mode != "formula" or self.download is not None

    @property
    def size(self) -> int:
        texts = self.yaml, *(each.text for each in self.changes)
        return sum(len(each.encode()) for each in texts)
