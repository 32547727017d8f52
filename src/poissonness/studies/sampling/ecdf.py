"""Where average ecdfs are evaluated."""

import numpy as np

# Fine near 1, where the exponential scale stretches it.
ECDF_GRID = np.concatenate([np.arange(190) / 200, 1 - 0.05 * 0.85 ** np.arange(30), [1.0]])
# Ecdfs are summed as integers in this unit, so that the order of summation cannot matter.
ECDF_UNIT = 2.0**36
