"""What reading assumed, put right or left out."""

from dataclasses import dataclass, field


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

    def take_back(self, kept: int) -> None:
        """Forget all but the first sentences, before a step is tried again."""
        del self.sentences[kept:]
        self.caveats[:] = [caveat for caveat in self.caveats if caveat in self.sentences]
