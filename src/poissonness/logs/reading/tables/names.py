"""What a column's name says. It is evidence by whole words: "account" holds no "count"."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache


class Meaning(Enum):
    """Each value is a pattern for one word of a name, without accents."""

    DATE = (
        r"\w*(?<!up)(?<!candi)(?<!vali)dates?|\w*datum|day|fecha|dia|jour|tag|giorno|data|dag|dato"
        r"|dt"
    )
    TIME = (
        r"\w*(?<!life)(?<!over)times?|\w*stamp|t|ts|tm|dttm|at|when|epoch|unix|clock|hours?|hr"
        r"|\w*zeit|heure|hora|ora|orario|tijd|tid|czas|godzina|moment|stunde"
    )
    ARRIVAL = r"arriv\w*|arr|ankunft\w*|llegada|chegada|aankomst\w*"
    # Other words for the moment at which a request reaches the system.
    REQUEST = (
        r"call(?:ed|time|date)?|receiv\w+|creat\w+|open\w*|alarm\w*|report\w*|request\w*|submit\w*"
        r"|entry|enter\w*|incident|regist\w+|check ?in|checkin|in|intime|start\w*|begin\w*|offered"
        r"|queued?|order\w*|anruf\w*|eingang\w*|appel|inicio|debut|notif\w+|logged|placed"
        r"|pickup"
    )
    ENDING = (
        r"end\w*|clos\w+|exit\w*|depart\w*|leav\w+|left|out|outtime|finish\w*|complet\w+|resol\w+"
        r"|discharg\w+|clear\w*|stop\w*|updat\w+|modif\w+|answer\w*|done|fin|salida"
        r"|dropoff"
    )
    # A time that is no event of the visit, though it may come before it.
    PLANNED = (
        r"birth\w*|dob|born|geburt\w*|schedul\w+|sched|appointment|appt|book\w*|plan\w*|due"
        r"|expect\w+|estimat\w+|shift|signup|joined|since|onset|export\w*|promis\w+"
    )
    GAP = r"inter ?arr\w*|inter|gaps?|iats?|headways?|between|tba|zwischen\w*|entre"
    SERVICE = r"durations?|dur|service|servicetime|handl\w+|aht|\w*dauer|duree|duracion|durata"
    DURATION = (
        rf"{SERVICE}|wait\w*|talk\w*|hold\w*|wrap\w*|acw|asa|length|los|stay|elapsed|delay|latency"
        r"|warte\w*|attente|espera|spent|taken|billsec|ring\w*"
    )
    UNIT = r"s|secs?|seconds?|mins?|minutes?|ms|milliseconds?"
    COUNT = r"counts?|cnt|anzahl"
    ARRIVALS = (
        r"calls|arrivals|offered|visits|visitors|patients|customers|clients|tickets|requests|orders"
        r"|events|incidents|contacts|volume|n|num|total|freq|frequency|vehicles|cars|people|persons"
        r"|hits|chats|emails|admissions|attendances|passengers|anrufe|appels|llamadas"
        r"|chiamate|incoming"
    )
    # A part of the arrivals, or something else that is counted beside them.
    NOT_ARRIVALS = (
        r"answer\w*|abandon\w*|handled|missed|lost|served|agents?|staff|servers?|forecast\w*"
    )
    FORECAST = r"forecast\w*|fcst|expected|predict\w*|projected|prognose|prevision\w*|yhat"
    MONEY = r"costs?|prices?|amounts?|fares?|fees?|revenue|paid|charges?|usd|eur|gbp"
    PERIOD = r"date|day|week|weekday|month|year|time|hour|minute|slot|period|interval|quarter"
    SLOT = r"slots?|intervals?|periods?|bins?|buckets?|intervall"
    CASE = (
        r"(case|ticket|incident|call|visit|order|encounter|trace|job|request|fall|invoice|receipt"
        r"|transaction|admission|episode|complaint|event)(id|no|nr)?"
    )
    # What divides the rows of one day, and so is no name for a day.
    GROUP = (
        r"counter|desk|till|cashier|teller|checkout|register|lane|gate|door|entrance|window|queue"
        r"|line|station|server|operator|machine|channel|team|branch|site|type|category|direction"
    )
    PERSON = (
        r"customer\w*|user\w*|caller\w*|client\w*|patient\w*|ip|host|phone|account|member|agent\w*"
    )


_LABEL = (
    r"(case|call|user|customer|client|ticket|order|patient|agent|session|row|event|incident|visit"
    r"|record|object|unique|job|gu)?id|no|nr|num|number|code|key|index|idx|row|rownames?|zip|zipcode"
    r"|postcode|phone|account|ref|type|status|priority|line|sr|sl|seq|uuid"
)


@lru_cache(maxsize=2**14)
def words(name: str) -> tuple[str, ...]:
    """As in "callStart_time (s)", which has call, start, time and s."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    return tuple(re.findall(r"[^\W\d_]+", spaced.casefold()))


@lru_cache(maxsize=2**14)
def says(name: str, *meanings: Meaning) -> bool:
    return any(re.fullmatch(meaning.value, word) for meaning in meanings for word in words(name))


def is_label(name: str) -> bool:
    """As "call_id" and "service code" are. "Number" alone, or after "arrivals", is how many."""
    parts = words(name)
    if name.strip() == "#" or name.strip().lower().startswith("unnamed: 0"):
        return True
    if not parts or not re.fullmatch(_LABEL, parts[-1]):
        return False
    how_many = parts[-1] in ("number", "num")
    return not (how_many and (len(parts) == 1 or says(parts[-2], Meaning.ARRIVALS)))


def is_period(name: str) -> bool:
    """As "hour" and "call date" are, but not "calls per day"."""
    parts = words(name)
    amount = "per" in parts or (len(parts) > 1 and says(parts[-2], Meaning.ARRIVALS, Meaning.COUNT))
    return bool(parts) and says(parts[-1], Meaning.PERIOD) and not amount


def is_gap(name: str) -> bool:
    parts = words(name)
    return says(name, Meaning.GAP) or bool(
        {"since", "from"} & {*parts} and {"last", "previous"} & {*parts}
    )


def is_duration(name: str) -> bool:
    """As "service time" is, but not "service start" or "service calls"."""
    moment = {"start", "starts", "begin", "begins", "end", "ends", "exit", "at", "date"}
    counted = bool(words(name)) and says(words(name)[-1], Meaning.ARRIVALS, Meaning.COUNT)
    lasts = says(name, Meaning.DURATION) and not (moment & {*words(name)} or counted)
    return lasts or is_gap(name)


def is_time_of_day(name: str) -> bool:
    """As "hour", "Uhrzeit" and "call time" are. "Time on hold" is a duration."""
    rest = [word for word in words(name) if word not in ("of", "day")]
    fits = all(says(word, Meaning.ARRIVAL, Meaning.REQUEST, Meaning.TIME) for word in rest)
    return fits and says(name, Meaning.TIME) and words(name) != ("hours",)


def is_hour(name: str) -> bool:
    return words(name) in [(word,) for word in ("hour", "hr", "stunde", "heure", "hora", "ora")]


def is_unnamed(name: str) -> bool:
    return re.fullmatch(r"column \d+|values|index|[vx]\d*|0", name.lower()) is not None
