"""What reading assumed, put right or left out."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from poissonness.common.errors import InputError
from poissonness.common.options import option


@dataclass(frozen=True)
class Notes:
    """Sentences in the order in which they arose. The caveats are among them."""

    sentences: list[str] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)  # these may change the verdict

    def add(self, sentence: str, *, caveat: bool = False) -> None:
        if sentence not in self.sentences:  # several files may give the same one
            self.sentences.append(sentence)
            if caveat:
                self.caveats.append(sentence)

    def copy(self) -> "Notes":
        return Notes(list(self.sentences), list(self.caveats))

    def include(self, other: "Notes", what: str) -> None:
        """Those of a second table."""
        for sentence in other.sentences:
            self.add(f"In the {what}: {sentence}", caveat=sentence in other.caveats)

    def take_back(self, kept: int) -> None:
        """Forget all but the first sentences, before a step is tried again."""
        del self.sentences[kept:]
        self.caveats[:] = [caveat for caveat in self.caveats if caveat in self.sentences]

    @contextmanager
    def explaining_errors(self) -> Iterator[None]:
        """A wrong sheet or code page may cause any error, so each ends with what was chosen."""
        try:
            yield
        except InputError as error:
            untold = [own for own in map(option, ("sheet", "encoding")) if own not in error.message]
            chosen = [note for note in self.sentences if any(own in note for own in untold)]
            if not chosen:
                raise
            raise InputError("\n".join([error.message, *chosen])) from error
