"""The workflow's configuration. config/README.md explains the keys."""

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Self

from pydantic import BeforeValidator, Field

from poissonness.common.display.style_file import read_style
from poissonness.common.errors import InputError
from poissonness.studies.design import Design
from poissonness.studies.exhibits.exhibit import FigureLook
from poissonness.studies.processes.declared import Declared
from poissonness.studies.spec import Replications, Study

FULL_SIZE = 10_000
# Fewer give no usable standard error.
_FEWEST_REPLICATIONS = 10

OneOrMore = BeforeValidator(
    lambda given: [given] if isinstance(given, str) else given,
    json_schema_input_type=str | list[str],
)


class Settings(Declared):
    """The workflow's configuration."""

    replications: Replications = FULL_SIZE
    seed: Annotated[int, Field(ge=0)] = 20022014
    shard_size: Annotated[int, Field(ge=1)] = 100_000
    studies: Annotated[tuple[str, ...], OneOrMore] = ()
    bank_archive: str | None = None
    figure_style: str | None = None
    figure_titles: bool = True

    @classmethod
    def from_config(cls, config: Mapping[str, object]) -> Self:
        try:
            return cls.parse(dict(config))
        except InputError as error:
            raise InputError(f"config: {error}") from error

    @cached_property
    def look(self) -> FigureLook:
        style = "" if self.figure_style is None else read_style(self.figure_style)
        return FigureLook(style=style, titles=self.figure_titles)

    def scaled(self, replications: int) -> int:
        """What becomes of a study's own number of replications."""
        scaled = round(replications * self.replications / FULL_SIZE)
        return max(scaled, min(_FEWEST_REPLICATIONS, self.replications, replications))

    def design_of(self, study: Study) -> Design:
        return Design(
            seed=self.seed,
            replications=self.scaled(study.replications),
            cases=study.cases,
            varied=study.varied,
            experiments=study.experiments,
            largest_shard=self.shard_size,
        )
