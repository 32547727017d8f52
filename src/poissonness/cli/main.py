"""The `poissonness` command. Command modules import nothing heavy until they run."""

import errno
import os
import sys
from importlib import import_module
from typing import Any

import click

from poissonness.common.errors import InputError

COMMANDS = ["arrivals", "staff", "simulate", "counts", "fit", "power", "replicate", "audit"]
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"poissonness.cli.{cmd_name}").command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(error.for_command) from error

    def main(self, *args: Any, **kwargs: Any) -> Any:
        try:
            try:
                return super().main(*args, **kwargs)
            finally:
                if sys.stdout:
                    sys.stdout.flush()
        except OSError as error:
            if error.errno not in _NO_ROOM:
                raise
            _BadInput(f"cannot write {error.filename or 'the output'}: {error.strerror}").show()
            # Python would try the unwritten text again as it exits, and report that failure too.
            sys.stdout = open(os.devnull, "w")  # noqa: SIM115, PTH123
            sys.exit(_BadInput.exit_code)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="poissonness")
def main() -> None:
    """Test whether arrivals are Poisson, and replicate the papers behind the tests."""
