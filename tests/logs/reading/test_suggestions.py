"""Each option or command that a refusal suggests is run, and leads to a result."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest

RNG = np.random.default_rng(21)
N = 60
TIMES = pd.Series(
    pd.Timestamp("2024-04-05 09:00") + pd.to_timedelta(np.sort(RNG.choice(9000, N, False)), "s")
)
ENDS = TIMES + pd.to_timedelta(RNG.integers(20, 900, N), "s")
COUNTS, OTHER_COUNTS = RNG.poisson(4, N), RNG.poisson(1, N)
SHUFFLED = RNG.permutation(N)
_SUGGESTION = re.compile(
    r"`poissonness (\w+)`|(--start \S+ --end [^\s,;]+|--gaps|--skip-bad-rows"
    r"|--(?:time|case|count|column|frequency|where|delimiter|decimal|date-order) "
    r"(?:'[^']*'|[,.](?=\s|$)|(?!if |overrides)[^\s,;]+))"
)


def csv(columns, header=True):
    return pd.DataFrame(columns).to_csv(index=False, header=header)


def events(first, second):
    return {"at": [*TIMES, *ENDS], "q": [*first, *second], "r": np.repeat(["open", "shut"], N)}


CASES = [f"c{n}" for n in range(N)]
# The command, the file, and the size of the result that each suggestion leads to, in their order.
REFUSALS = {
    "an event log": ("arrivals", csv(events(CASES, CASES)), [N, N, 2 * N]),
    "lines of sales": (
        "arrivals",
        csv({"at": TIMES.repeat(2), "sale": np.repeat(range(N), 2), "item": "tea"}, header=False),
        [N, 2 * N],
    ),
    "event codes": (
        "arrivals",
        csv(
            {
                "at": [*TIMES, *ENDS],
                "what": [f"{kind}{n}" for kind in "ad" for n in range(N)],
            }
        ),
        [2 * N],
    ),
    "comings and goings": (
        "arrivals",
        csv({"at": [*TIMES, *ENDS], "kind": np.repeat(["arrival", "departure"], N)}),
        [N, 2 * N],
    ),
    "two times": ("arrivals", csv({"y": ENDS[SHUFFLED], "x": TIMES[SHUFFLED]}), [N]),
    "a bad row": ("arrivals", csv({"at": TIMES.astype(str).mask(TIMES.index == 7, "?")}), [N - 1]),
    "a long row": ("arrivals", csv({"at": TIMES, "queue": "a"}) + f"{ENDS[0]},a,b\n", [N]),
    "an order of dates": ("arrivals", csv({"at": TIMES.dt.strftime("%d/%m/%Y %T")}), [N, N]),
    "gaps or times": ("arrivals", csv({"x": RNG.exponential(3, N)}), [N, N]),
    "counts or gaps": ("arrivals", csv({"x": COUNTS + 1}), [N, N]),
    "numbered minutes": ("arrivals", csv({"Time": range(N), "cars arrive": COUNTS}), [N, N]),
    "two counts to a line": ("counts", csv({"a": COUNTS, "b": OTHER_COUNTS}, header=False), [N]),
    "a log for counts": ("counts", csv({"at": TIMES}), [N]),
    "a log for fit": ("fit", csv({"at": TIMES}), [N]),
    "a start and an end": ("fit", csv({"from": TIMES, "opened": TIMES, "to": ENDS}), [N, N]),
}


def suggestions(message, arguments):
    for command, flags in _SUGGESTION.findall(message):
        yield [command, arguments[1]] if command else [*arguments, *shlex.split(flags)]


@pytest.mark.slow
@pytest.mark.parametrize("name", REFUSALS)
def test_each_suggestion_leads_to_a_result(name, save, run, refusal, answer):
    def sizes(arguments, questions_left):
        if questions_left and run(*arguments).exit_code:  # such as which of two columns
            (further,) = suggestions(refusal(*arguments), arguments)
            return sizes(further, questions_left - 1)
        return answer(*arguments)["n"]

    command, text, expected = REFUSALS[name]
    arguments = [command, save(text), *["--dist", "exponential"] * (command == "fit")]
    found = [sizes(own, 1) for own in suggestions(refusal(*arguments), arguments)]
    assert found == expected
