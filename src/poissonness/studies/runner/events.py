"""What the workflow and its jobs have to say.

Notes and errors go to standard error. A command that starts the workflow also names a file in the
environment, and follows the events there, a JSON line for each.
"""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, Self, TextIO

VARIABLE = "POISSONNESS_EVENTS"
_further_streams: list[TextIO] = []


class Event(NamedTuple):
    kind: Literal["started", "done", "note", "error"]
    text: str = ""
    jobs: int = 0  # how many the run has, when it starts

    @classmethod
    def from_line(cls, line: bytes) -> Self:
        return cls(*json.loads(line))

    def send(self) -> None:
        if self.text:
            for shown in (*_further_streams, sys.stderr):
                with suppress(OSError):  # a job's log may be on a full disk
                    print(self.text, file=shown, flush=True)
        if file := os.environ.get(VARIABLE):
            with suppress(OSError), Path(file).open("ab") as stream:
                stream.write(json.dumps(self).encode() + b"\n")


def also_show_on(stream: TextIO) -> None:
    """For a job, whose standard error goes to its log."""
    _further_streams.append(stream)


def note(text: str) -> None:
    Event("note", text).send()


def error(text: str) -> None:
    Event("error", text).send()
