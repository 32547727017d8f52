"""Array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Times = NDArray[Any]  # whole microseconds, or plain numbers
Seed = int | np.random.SeedSequence | np.random.Generator | None
