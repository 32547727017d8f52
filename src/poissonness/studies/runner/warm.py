"""Run `python -m MODULE ARGUMENT...`, in a fork of the run's warm process if it has one.

    python -m poissonness.studies.runner.warm MODULE ARGUMENT...

This process stands in for the fork: it lends it its folder, environment and output, and ends with
its status. Each job starts it, so it imports next to nothing.
"""

import json
import os
import select
import signal
import socket
import sys
from typing import NoReturn

# The path of the warm process's socket. Set to nothing, it keeps a run from starting one.
VARIABLE = "POISSONNESS_WARM"
ACCEPTED = b"+"
_SECONDS_BETWEEN_LOOKS = 0.5


def run_module(command: list[str]) -> None:
    import runpy

    from poissonness.studies.loading import import_from_source

    import_from_source()
    sys.argv = command
    runpy.run_module(command[0], run_name="__main__", alter_sys=True)


def _hand_over(command: list[str]) -> socket.socket | None:
    """None if no warm process took the work."""
    if not (address := os.environ.get(VARIABLE)):
        return None
    order = json.dumps([command, os.getcwd(), dict(os.environ)])  # noqa: PTH109
    connection = socket.socket(socket.AF_UNIX)
    try:
        connection.connect(address)
        socket.send_fds(connection, [b"?"], [1, 2])
        connection.sendall(order.encode() + b"\n")
        if connection.recv(1) == ACCEPTED:
            return connection
    except OSError:
        pass
    connection.close()
    return None


def _stand_in(connection: socket.socket, parent: int) -> NoReturn:
    """The fork is ended when this process ends, which it does if its own parent dies."""
    # Ctrl-C reaches the fork itself, and Jupyter interrupts a kernel before asking it to end.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    while not select.select([connection], [], [], _SECONDS_BETWEEN_LOOKS)[0]:
        if os.getppid() != parent:
            os._exit(1)
    status = connection.recv(1)
    if not status:
        os.write(2, b"Error: the process that the jobs are forked from has died: run again\n")
    os._exit(status[0] if status else 1)


if __name__ == "__main__":
    started_by = os.getppid()
    if taken := _hand_over(sys.argv[1:]):
        _stand_in(taken, started_by)
    run_module(sys.argv[1:])
