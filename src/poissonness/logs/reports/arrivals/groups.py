"""The result of `arrivals --by`: a row for each group."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING

from poissonness.common.display.table import Column, Table
from poissonness.common.options import option
from poissonness.common.text import counted, in_words, listed, printable, quoted
from poissonness.logs.checks.answer import Answer
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.arrivals.result import ArrivalsRow
from poissonness.logs.reports.report import Report, show_p
from poissonness.logs.reports.result import Json, Result

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

_CAVEATS_SHOWN = 3  # the others are among the notes
_NAMED = 4  # groups in one sentence


@dataclass(frozen=True)
class Group:
    name: str
    row: ArrivalsRow
    caveats: list[str]  # beyond those of the whole table


class ArrivalGroups(Result):
    """What `check_arrivals` found with `by`. It also has the methods that all results share.

    Attributes
    ----------
    groups : list of dict
        For each group, its `group` and what `to_row` gives for its rows alone. One that could not
        be tested has the `answer` None, and its `reason` says why.
    tables : dict of DataFrames
        "groups", which has the same rows.
    """

    _subject = "Arrivals by group"

    def __init__(
        self, origin: Origin, notes: Notes, by: str, groups: list[Group], alpha: float, seed: int
    ) -> None:
        super().__init__(origin, notes)
        self._by, self._groups, self._alpha, self._seed = by, groups, alpha, seed
        self._tested = [group for group in groups if group.row.answer]
        self._n = sum(group.row.n or 0 for group in self._tested)

    @property
    def groups(self) -> list[Json]:
        return [{"group": group.name, **vars(group.row)} for group in self._groups]

    def _report(self) -> Report:
        answers = Counter(group.row.answer for group in self._tested)
        tally = [f'"{answer}" for {answers[answer]:,}' for answer in Answer if answers[answer]]
        reasons = [
            f"Each group is tested at the level {self._alpha:g}, so about 1 in "
            f'{1 / self._alpha:.0f} Poisson groups gets "no" or "nearly" by chance.'
        ]
        untested = {g.name: [str(g.row.reason)] for g in self._groups if not g.row.answer}
        reasons += [f"Not tested, {text}" for text in _by_sentence(untested)]
        return Report(
            headline=f"Are the arrivals Poisson? Of {counted(len(self._groups), 'group')} by "
            f"{quoted(self._by)}, the answer is {in_words(tally)}.",
            alert=bool(answers[Answer.NO]),
            reasons=reasons,
            caveats=self.caveats,
            advice=[
                self._spelled(
                    f"For the full report on one group, give {option('where', self._worst())}."
                )
            ],
            main_tables=self._tables(),
            findings=[f"{quoted(group.name)}: {group.row.reason}" for group in self._tested],
            assumed={"Arrivals": f"{self._n:,} in {counted(len(self._tested), 'tested group')}"},
            tables=[],
            notes=self._other_notes(),
        )

    def _worst(self) -> str:
        worst = min(self._tested, key=lambda group: group.row.answer_pvalue or 0)
        return f"{self._by}={worst.name}"

    def _own_notes(self) -> list[str]:
        return [f"For {text}" for text in _by_sentence({g.name: g.caveats for g in self._groups})]

    def _own_caveats(self) -> list[str]:
        caveats = self._own_notes()
        if (more := len(caveats) - _CAVEATS_SHOWN) > 1:
            return [*caveats[:_CAVEATS_SHOWN], f"The notes have {more:,} more like these."]
        return caveats

    def _tables(self) -> list[Table]:
        return [
            Table.of(
                "groups",
                self.groups,
                Column("Group", "group", lambda name: printable(name) or "(blank)"),
                Column("Arrivals", "n", lambda n: "" if n is None else f"{n:,}"),
                Column("Answer", "answer", lambda answer: answer or "not tested"),
                Column("p-value", "answer_pvalue", lambda p: "" if p is None else show_p(p)),
                Column("Variance / mean", "variance_to_mean", _ratio),
                Column("Scv of gaps", "gap_scv", _ratio),
            )
        ]

    def _json(self) -> Json:
        return {"n": self._n, "alpha": self._alpha, "groups": self.groups}

    def _settings(self) -> Json:
        return {"by": self._by, "seed": self._seed}

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.arrivals.count_plots import groups_plot

        return [groups_plot([group.row for group in self._groups])]


def _ratio(value: float | None) -> str:
    return "" if value is None else f"{value:,.2f}"


def _by_sentence(sentences: dict[str, list[str]]) -> list[str]:
    """Each sentence once, after the names of the groups that have it."""
    names = defaultdict(list)
    for name, own in sentences.items():
        for sentence in own:
            names[sentence].append(quoted(name))
    return [f"{listed(own, most=_NAMED)}: {text.rstrip('.')}." for text, own in names.items()]
