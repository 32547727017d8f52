import numpy as np
import pandas as pd
import pytest

from poissonness.common.options import with_keywords
from poissonness.logs.library.log import Reading
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.shapes.arrivals import read_arrivals
from poissonness.logs.reading.source import Source


class Read:
    """What was read from a frame that was saved as CSV, or from files."""

    def __init__(self, data, sheet=None, skip_bad_rows=False, **options):
        table = read_table(Source(data, sheet=sheet, skip_bad_rows=skip_bad_rows))
        self.found = read_arrivals(table, Reading(**options).options)
        self.notes = with_keywords(" ".join(table.notes.sentences))
        self.caveats = with_keywords(" ".join(table.notes.caveats))

    @property
    def stamps(self):
        return list(
            pd.Timestamp(self.found.first_day) + pd.to_timedelta(self.found.times, unit="s")
        )


@pytest.fixture
def reading(save):
    def read(data, **options):
        if isinstance(data, dict | pd.DataFrame):
            data = save(pd.DataFrame(data).to_csv(index=False))
        return Read(data, **options)

    return read


@pytest.fixture(scope="session")
def office():
    """Made-up arrivals in whole seconds, from 08:00 to 17:00 on the weekdays from 15 April 2024."""
    rng = np.random.default_rng(6)
    seconds = 86400 * rng.choice([0, 1, 2, 3, 4, 7, 8], 400) + rng.integers(
        8 * 3600, 17 * 3600, 400
    )
    return pd.Series(pd.Timestamp("2024-04-15") + pd.to_timedelta(np.unique(seconds), unit="s"))
