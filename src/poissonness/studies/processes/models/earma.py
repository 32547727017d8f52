"""Gaps that are exponential, but correlated."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.kernels import compiled
from poissonness.studies.processes.declared import BelowOne
from poissonness.studies.processes.model import CHUNK, NamedModel

# The papers name a process by the sum of its autocorrelations. These are its beta and rho.
_OF_THE_PAPERS = {
    "0.25": (0.75, 0.5),
    "0.5": (0.5, 0.5),
    "1": (0.5, 0.75),
    "3": (0.0, 0.75),
    "5.25": (0.25, 0.9),
}


class Earma(NamedModel):
    """Jacobs and Lewis's (1977) EARMA(1,1).

    S_n = beta X_n + U_n Y_(n-1) and Y_n = rho Y_(n-1) + V_n X_n, where X is exponential and the
    switches are off with P(U = 0) = beta and P(V = 0) = rho.
    """

    model: Literal["earma"] = "earma"
    beta: Annotated[float, Field(ge=0, le=1)]
    rho: BelowOne
    short_name, label = "earma_{total}", "EARMA({total})"

    @classmethod
    def parameters_from(cls, numbers: dict[str, str]) -> dict[str, float]:
        if numbers.get("total") not in _OF_THE_PAPERS:
            raise InputError(
                f"give beta and rho, or one of earma_{', earma_'.join(_OF_THE_PAPERS)}"
            )
        beta, rho = _OF_THE_PAPERS[numbers["total"]]
        return {"beta": beta, "rho": rho}

    def long_run_dispersion(self) -> float:
        """The correlation at lag k is gamma rho^(k - 1)."""
        beta, rho = self.beta, self.rho
        gamma = beta * (1 - beta) * (1 - rho) + (1 - beta) ** 2 * rho
        return 1 + 2 * gamma / (1 - rho)

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        return self.chunks_of(rng, (rows, CHUNK))

    def chunks_of(self, rng: np.random.Generator, size: tuple[int, int]) -> Iterator[Floats]:
        memory = rng.standard_exponential(size[0])
        while True:
            x = rng.standard_exponential(size)
            u, v = rng.random(size) >= self.beta, rng.random(size) >= self.rho
            yield _recursion(x, u, v, memory, self.beta, self.rho)


@compiled
def _recursion(
    x: Floats, u: NDArray[np.bool_], v: NDArray[np.bool_], memory: Floats, beta: float, rho: float
) -> Floats:
    gaps = np.empty(x.shape)
    for row in range(len(x)):
        y = memory[row]
        for j in range(x.shape[1]):
            gaps[row, j] = beta * x[row, j] + u[row, j] * y
            y = rho * y + v[row, j] * x[row, j]
        memory[row] = y
    return gaps
