"""The logs that come with the package."""

from typing import TYPE_CHECKING

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT

if TYPE_CHECKING:
    import pandas as pd

_FILES = {"bank": "bank/standard_arrivals.csv", "simulated_calls": "examples/simulated_calls.csv"}


def load_example(name: str) -> "pd.DataFrame":
    """Load one of the two logs that come with the package.

    Parameters
    ----------
    name : "bank" or "simulated_calls"
        "bank" has 821 real calls to a bank in Israel, from 16:30 to 16:45 on 44 days of 1999.
        "simulated_calls" has four made-up weeks at a call centre, with busy Mondays and surges.

    Returns
    -------
    pandas.DataFrame
        A row for each call, with its time in `arrival`. The bank's calls also have an `outcome`,
        and the simulated ones have `handle_seconds`.

    Notes
    -----
    The bank's data are by Ilan Guedj and Avi Mandelbaum of the Technion, who ask that you
    acknowledge the source and notify Avi Mandelbaum of your use. These time stamps were
    model-transcribed from a public extract.

    References
    ----------
    Brown and Zhao (2002), Sankhya A 64(3), 611-625. Its Figure 2 counts the bank's calls by day.

    Examples
    --------
    >>> load_example("simulated_calls").head(2)
                  arrival  handle_seconds
    0 2024-04-01 08:00:06             148
    1 2024-04-01 08:00:13              76
    >>> len(load_example("bank"))
    821
    """
    import pandas as pd

    if not isinstance(name, str) or name not in _FILES:
        raise InputError(f"there is no example {name!r}: choose {' or '.join(map(repr, _FILES))}")
    calls = pd.read_csv(PROJECT / "resources" / _FILES[name])
    if name == "bank":
        calls.insert(0, "arrival", calls.pop("date") + " " + calls.pop("time"))
    return calls.assign(arrival=pd.to_datetime(calls["arrival"]))
