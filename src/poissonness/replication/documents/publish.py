"""The job that copies the article and the findings into docs/, where they are committed."""

from pathlib import Path

from poissonness.common.files import writing


def run(*, documents: list[Path], copies: list[Path]) -> None:
    for document, copy in zip(documents, copies, strict=True):
        with writing(copy) as stream:
            stream.write(document.read_bytes())
