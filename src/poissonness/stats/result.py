"""What every public test returns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class TestResult(Generic[Value]):
    """The outcome of a test. It unpacks as ``statistic, pvalue``.

    Attributes
    ----------
    statistic, pvalue : float, or an array for a batch of samples
    n : int
        The number of values that the statistic was computed from, after any transformation.
    details : mapping
        What else the test found out. Each test documents its keys.
    """

    __test__ = False  # the name would make pytest collect it

    statistic: Value
    pvalue: Value
    n: int
    details: Mapping[str, Any] = field(default_factory=dict)

    def __iter__(self) -> Iterator[Value]:
        return iter((self.statistic, self.pvalue))

    def __getitem__(self, index: int) -> Value:
        return (self.statistic, self.pvalue)[index]

    def __len__(self) -> int:
        return 2
