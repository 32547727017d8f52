"""Erlang C and Erlang A: the M/M/n and M/M/n+M queues in their steady state."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.kernels import compiled

MOST_AGENTS = 1_000_000  # Erlang B takes a step for each
_HUGE_PATIENCE = 1e6  # times the agents: beyond it, the closed forms of Erlang A lose their digits


@dataclass(frozen=True)
class ErlangResult:
    """The steady state of a queue. Each field is a float, or an array if an argument was one.

    Attributes
    ----------
    waited
        The share of callers who find every agent busy.
    abandoned
        The share of callers who hang up before they are answered.
    service_level
        The share of all callers who are answered within the time.
    mean_wait
        The mean wait of all callers, until they are answered or hang up.
    occupancy
        The share of the agents' time that is spent on calls.
    """

    waited: float | Floats
    abandoned: float | Floats
    service_level: float | Floats
    mean_wait: float | Floats
    occupancy: float | Floats


def erlang(
    arrival_rate: ArrayLike,
    service_time: ArrayLike,
    agents: ArrayLike,
    *,
    patience: ArrayLike | None = None,
    within: ArrayLike = 0,
) -> ErlangResult:
    """Erlang C, or Erlang A if callers have a limited patience.

    Arrivals are Poisson, and service and patience times are exponential. All arguments are plain
    numbers in one unit of time, and are broadcast together.

    Parameters
    ----------
    arrival_rate
        Calls per unit of time.
    service_time
        The mean length of a call.
    agents
        A whole number, up to a million.
    patience
        The mean time after which a waiting caller hangs up. By default nobody does.
    within
        The longest wait that counts as answered in time.

    Returns
    -------
    ErlangResult
        `waited`, `abandoned`, `service_level`, `mean_wait` and `occupancy`. If nobody hangs up and
        the agents cannot keep pace, the queue grows for ever: the service level is then 0, and the
        mean wait is infinite.

    Examples
    --------
    48 calls a minute that last a minute each, and 50 agents:

    >>> from poissonness import erlang
    >>> round(erlang(48, 1, 50).waited, 4)
    0.6945
    >>> erlang(48, 1, [50, 52], patience=2, within=20 / 60).service_level.round(3)
    array([0.943, 0.97 ])
    """
    given = [
        _numbers("arrival_rate", arrival_rate, "0 or more", lambda v: (v >= 0) & (v < np.inf)),
        _numbers("service_time", service_time, "above 0", lambda v: (v > 0) & (v < np.inf)),
        _numbers(
            "agents",
            agents,
            f"a whole number from 0 to {MOST_AGENTS:,}",
            lambda v: (v >= 0) & (v <= MOST_AGENTS) & (v == np.floor(v)),
        ),
        _numbers("patience", np.inf if patience is None else patience, "above 0", lambda v: v > 0),
        _numbers("within", within, "0 or more", lambda v: v >= 0),
    ]
    try:
        shape = np.broadcast_shapes(*(values.shape for values in given))
    except ValueError as error:
        raise InputError(f"the arguments' lengths do not match: {error}") from error
    rate, service, staff, limit, time = (np.broadcast_to(v, shape).ravel() for v in given)

    # From here on, the unit of time is a mean service time.
    load, limit, time = rate * service, limit / service, time / service
    waited, abandoned, level, wait = np.zeros((4, len(load)))
    level[load == 0] = 1
    c, a = (load > 0) & np.isinf(limit), (load > 0) & np.isfinite(limit)
    waited[c], level[c], wait[c] = _erlang_c(load[c], staff[c], time[c])
    huge = (staff > 0) & (limit > _HUGE_PATIENCE / np.maximum(staff, 1))
    for formula, at in ((_erlang_a, a & ~huge), (_erlang_a_by_integrals, a & huge)):
        waited[at], abandoned[at], level[at] = formula(load[at], staff[at], limit[at], time[at])
    wait[a] = abandoned[a] * limit[a]  # callers hang up at the rate 1 / patience while they wait
    occupancy = np.minimum(load * (1 - abandoned) / np.maximum(staff, 1), np.minimum(staff, 1))
    fields = waited, abandoned, level, wait * service, occupancy
    return ErlangResult(*(field.reshape(shape) if shape else field.item() for field in fields))


def agents_needed(slack: Callable[[Floats], Floats], load: Floats) -> Floats:
    """For each load, the number of agents at which `slack`, which rises with them, reaches 0.

    It is interpolated between whole numbers, so its ceiling is the least that is enough.
    """
    too_few, enough = np.zeros_like(load), np.ceil(load) + 1
    while (short := slack(enough) < 0).any():
        enough[short] += np.ceil(np.sqrt(enough[short]))
    while (enough - too_few > 1).any():
        middle = np.ceil((too_few + enough) / 2)
        met = slack(middle) >= 0
        too_few, enough = np.where(met, too_few, middle), np.where(met, middle, enough)
    below, above = slack(too_few), slack(enough)
    fraction = np.divide(below, below - above, out=np.zeros_like(load), where=below < 0)
    return too_few + fraction


def _numbers(name: str, given: ArrayLike, rule: str, obeys: Callable[[Floats], object]) -> Floats:
    raw = np.asarray(given)
    if raw.dtype.kind not in "iuf":
        raise InputError(f"{name} takes plain numbers, all in one unit of time, not {given!r}")
    values = raw.astype(float)
    if not (valid := np.asarray(obeys(values))).all():
        raise InputError(f"{name} must be {rule}, not {values[~valid][0]:g}")
    return values


@compiled
def _erlang_b(load: Floats, agents: Floats) -> Floats:
    """The share of calls lost if none can wait, by 1 / B(k) = 1 + (k / load) / B(k - 1)."""
    lost = np.empty(len(load))
    for case in range(len(load)):
        inverse = 1.0
        for k in range(1, int(agents[case]) + 1):
            inverse = 1 + inverse * (k / load[case])
        lost[case] = 1 / inverse
    return lost


def _erlang_c(load: Floats, agents: Floats, within: Floats) -> tuple[Floats, Floats, Floats]:
    """Those who wait do so for an exponential time, whose rate is the spare capacity."""
    waited, level, wait = np.ones_like(load), np.zeros_like(load), np.full_like(load, np.inf)
    stable = agents > load
    load, agents, within = load[stable], agents[stable], within[stable]
    lost, spare = _erlang_b(load, agents), agents - load
    waited[stable] = agents * lost / (spare + load * lost)
    level[stable] = 1 - waited[stable] * np.exp(-spare * within)
    wait[stable] = waited[stable] / spare
    return waited, level, wait


def _erlang_a(
    load: Floats, agents: Floats, patience: Floats, within: Floats
) -> tuple[Floats, Floats, Floats]:
    """The shares who wait, hang up, and are answered in time.

    With x = agents × patience and y = load × patience, a queue of j is y^j / ((x + 1)...(x + j))
    times as likely as all agents busy with no queue; call the sum over j A(x, y). A caller who
    finds j waiting is answered with probability x / (x + j + 1), and summing over j gives
    x A(x + 1, y) / ((x + 1) A(x, y)). The wait w of such a caller has a density proportional to
    u^(x + 1) exp(-u) at u = y exp(-w / patience), whose integral is an incomplete gamma function.
    """
    x, y = agents * patience, load * patience
    lost = _erlang_b(load, agents)
    log_sum, log_next_sum = _log_queue_sum(x, y), _log_queue_sum(x + 1, y)
    # The odds of waiting are A B / (1 - B).
    waited = special.expit(log_sum + special.logit(lost))
    # A(x, y) = 1 + y A(x + 1, y) / (x + 1), which keeps the ratio exact where both are huge.
    answered = np.minimum(-np.expm1(-log_sum) * agents / load, 1)
    elapsed = within / patience
    remaining = y * np.exp(-elapsed)
    log_late = (
        _log_queue_sum(x + 1, remaining) - log_next_sum - y * np.expm1(-elapsed) - (x + 1) * elapsed
    )
    level = 1 - waited - waited * answered * np.expm1(np.minimum(log_late, 0))
    return waited, waited * (1 - answered), level


def _erlang_a_by_integrals(
    load: Floats, agents: Floats, patience: Floats, within: Floats
) -> tuple[Floats, Floats, Floats]:
    """The same shares where x is huge, from A(x, y) = x ∫ exp(y (1 - exp(-t)) - x t) dt.

    The integrand is, up to a factor, the density of the wait t that a caller would need, in units
    of the mean patience. It is one narrow peak, and is taken at the distance s from its top.
    """
    excess = np.maximum(load - agents, 0) / agents
    top = np.log1p(excess)
    slope, bend = np.maximum(agents - load, 0) * patience, np.minimum(load, agents) * patience
    reach = 1 / np.maximum(slope / 40, np.sqrt(bend) / 10)  # there it has fallen by exp(-40)
    start = -np.minimum(top, reach)
    nodes, weights = np.polynomial.legendre.leggauss(64)

    def integral(end: Floats, factor: Callable[[Floats], Floats]) -> Floats:
        """Up to s = `end`, over the height of the top, and in units of `reach`."""
        half = (np.clip(end, start, reach) - start) / 2
        s = start + np.outer(nodes + 1, half)
        fall = slope * s + bend * s * s * (1 / 2 - s / 6 + s * s / 24)  # exp(-s) - 1 + s
        return np.asarray(half / reach * (weights @ (np.exp(-fall) * factor(top + s))))

    whole = integral(reach, np.ones_like)
    log_sum = agents * patience * (excess - top) + np.log(agents * patience * reach * whole)
    waited = special.expit(log_sum + special.logit(_erlang_b(load, agents)))
    hang_up = integral(reach, lambda t: -np.expm1(-t)) / whole
    in_time = integral(within / patience - top, lambda t: np.exp(-t)) / whole
    return waited, waited * hang_up, 1 - waited + waited * in_time


def _log_queue_sum(x: Floats, y: Floats) -> Floats:
    """log A(x, y). A is Kummer's function M(1, x + 1, y), which overflows for y well above x."""
    logs = np.empty_like(x)
    light = y <= x + 1
    # M(1, x + 1, y) = 1 + y M(1, x + 2, y) / (x + 1), so a tiny load loses no digits.
    logs[light] = np.log1p(y[light] / (x[light] + 1) * special.hyp1f1(1, x[light] + 2, y[light]))
    x, y = x[~light], y[~light]
    logs[~light] = y - x * np.log(y) + special.gammaln(x + 1) + np.log(special.gammainc(x, y))
    return logs
