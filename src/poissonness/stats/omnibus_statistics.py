"""The statistics that the omnibus test rests on."""

import numpy as np

from poissonness.arrays import Floats, Ints
from poissonness.stats.distances import distance
from poissonness.stats.samples import Samples
from poissonness.stats.serial import serial_scores

LAGS = 10


def omnibus_statistics(samples: Samples) -> tuple[Floats, Ints]:
    """Six statistics for each sample, and its size."""
    lewis = samples.uniforms("lewis")
    columns = [
        distance(lewis, "ad"),
        distance(samples.uniforms("cu"), "two-sided"),
        *serial_scores(samples.spacings, LAGS, savage=True),
        *serial_scores(samples.spacings, 1, savage=False),
    ]
    return np.column_stack(columns), lewis.n
