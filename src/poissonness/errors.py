"""The error that is shown to a user as one message, without a traceback."""


class InputError(ValueError):
    """Bad data, a bad option or a bad file. The message names the cause."""
