"""The error that is shown to a user as one message, without a traceback."""

from poissonness.common.options import with_flags, with_keywords


class InputError(ValueError):
    """Bad data, a bad option or a bad file. The message names the cause."""

    def __init__(self, message: str) -> None:
        super().__init__(with_keywords(message))
        self.message = message  # with each option still to be spelled

    def __reduce__(self) -> tuple[type["InputError"], tuple[str]]:
        """So that it crosses from a worker process, whatever its subclass takes."""
        return InputError, (self.message,)

    @property
    def for_command(self) -> str:
        return with_flags(self.message)
