"""The one message for the kinds of file that are not read."""

from poissonness.common.errors import InputError
from poissonness.common.options import option


def out_of_scope(found: str) -> InputError:
    """`found` says what shows that the file is of such a kind."""
    return InputError(
        f"{found}. Free text is not read unless its lines begin with a full date and time, and "
        "nor is a file with a whole trial on each line. Save a table with one arrival to a "
        f"row, and name its column with {option('time')}. Or pick out the times in Python, and "
        "pass them as a list or a column: poissonness.check_arrivals(times)"
    )
