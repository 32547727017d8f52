"""What the workflow and its jobs have to say.

Notes and errors go to standard error. A command that starts the workflow also names a file in the
environment, and follows the events there, a JSON line for each.
"""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, Self

VARIABLE = "POISSONNESS_EVENTS"


class Event(NamedTuple):
    kind: Literal["started", "done", "note", "error"]
    text: str = ""
    jobs: int = 0  # how many the run has, when it starts

    @classmethod
    def from_line(cls, line: bytes) -> Self:
        return cls(*json.loads(line))

    def send(self) -> None:
        if self.text:
            print(self.text, file=sys.stderr, flush=True)
        if file := os.environ.get(VARIABLE):
            with suppress(OSError), Path(file).open("ab") as stream:
                stream.write(json.dumps(self).encode() + b"\n")


def note(text: str) -> None:
    Event("note", text).send()


def error(text: str) -> None:
    Event("error", text).send()
