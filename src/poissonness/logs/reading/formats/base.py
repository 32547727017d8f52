"""What a format is."""

from abc import ABC, abstractmethod
from typing import ClassVar

from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Source
from poissonness.logs.reading.tables.table import Table


class Format(ABC):
    """One that is given the file's bytes, unpacked."""

    label: ClassVar[str]  # as a message lists it
    position: ClassVar[int] = 100  # a lower one is asked first

    @abstractmethod
    def recognises(self, data: bytes) -> bool:
        """Quickly, from the first bytes."""

    @abstractmethod
    def read(self, data: bytes, source: Source, notes: Notes) -> Table:
        """A cell that cannot be understood is left as text, since its column may not be used."""


class TextFormat(Format, ABC):
    """One that is given the text as UTF-8, with no byte-order mark and one kind of line end."""
