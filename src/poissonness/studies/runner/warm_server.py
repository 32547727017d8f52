"""The warm process: it loads the libraries once, and forks for each job that `warm` hands over.

Loading them takes longer than most jobs' arithmetic. Each job still has a process of its own.
"""

import atexit
import gc
import json
import multiprocessing
import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import NamedTuple

from poissonness.studies.runner import preload, warm
from poissonness.studies.runner.sockets import socket_folder

JOB = "poissonness.studies.runner.job"
# Left alone, glibc hands freed arrays back to the kernel, and pays a page fault to reuse them.
MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(2**28), "MALLOC_MMAP_THRESHOLD_": str(2**25)}
# A process with threads cannot be forked safely, and a job has one core.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_PRELOADS = {JOB: preload.for_jobs, "ipykernel_launcher": preload.for_notebooks}
_SIGNALLED = 128  # a shell adds this to the number of the signal that ended a process


class _Order(NamedTuple):
    command: list[str]
    folder: str
    environment: dict[str, str]
    outputs: list[int]  # the descriptors of standard output and error


@cache
def start() -> None:
    """For the jobs that this process starts from now on. It ends with this process."""
    # On macOS, system libraries that NumPy and matplotlib load do not survive a fork.
    if sys.platform != "linux" or os.environ.get(warm.VARIABLE) == "":
        return
    folder = socket_folder()  # only its owner can enter it, and so hand over work
    address = str(Path(folder.name, "socket"))
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", warm.__name__, __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | MEMORY | _ONE_THREAD | {warm.VARIABLE: ""},
        )
    os.environ[warm.VARIABLE] = address
    atexit.register(folder.cleanup)
    atexit.register(server.communicate)  # waiting adds the jobs' CPU time to the run's


def _serve(listener: socket.socket) -> None:
    """Until standard input closes, as it does when the run ends or is killed."""
    running: dict[socket.socket, BaseProcess] = {}
    while True:
        ends = [fork.sentinel for fork in running.values()]
        ready = wait([sys.stdin.fileno(), listener, *running, *ends])
        stopping = sys.stdin.fileno() in ready
        for connection, fork in list(running.items()):
            if fork.sentinel in ready:
                _finish(connection, running.pop(connection))
            elif stopping or connection in ready:  # its stand-in has gone
                fork.kill()
                _finish(connection, running.pop(connection))
        if stopping:
            return
        if listener in ready:
            connection = listener.accept()[0]
            try:
                running[connection] = _fork(connection, [listener, *running])
            except (OSError, ValueError):  # the stand-in has gone, or will do the work itself
                connection.close()


def _fork(connection: socket.socket, others: list[socket.socket]) -> BaseProcess:
    outputs = socket.recv_fds(connection, 1, 2)[1]
    try:
        with connection.makefile("rb") as lines:
            command, folder, environment = json.loads(lines.readline())
        if command[0] in _PRELOADS:
            _preload(command[0])
        order = _Order(command, folder, environment, outputs)
        fork = multiprocessing.get_context("fork").Process(
            target=_work, args=(order, [connection, *others])
        )
        fork.start()
    finally:
        for descriptor in outputs:
            os.close(descriptor)
    with suppress(OSError):
        connection.sendall(warm.ACCEPTED)
    return fork


@cache
def _preload(command: str) -> None:
    gc.disable()
    # A fault in the code is left to the job that meets it, which reports it.
    with suppress(Exception):
        _PRELOADS[command]()
    gc.freeze()  # else each fork's collector would touch, and so copy, all these objects
    gc.enable()


def _work(order: _Order, sockets: list[socket.socket]) -> None:
    for inherited in sockets:
        inherited.close()
    for own, lent in enumerate(order.outputs, 1):
        os.dup2(lent, own)
        os.close(lent)
    os.chdir(order.folder)
    os.environ.clear()
    os.environ.update(order.environment)
    tempfile.tempdir = None
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_end_with_server, daemon=True).start()
    warm.run_module(order.command)


def _end_with_server() -> None:
    server = multiprocessing.parent_process()
    assert server
    server.join()
    os._exit(1)


def _finish(connection: socket.socket, fork: BaseProcess) -> None:
    fork.join()
    code = fork.exitcode or 0
    fork.close()
    with connection, suppress(OSError):
        connection.sendall(bytes([code if code >= 0 else _SIGNALLED - code]))


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with socket.socket(fileno=int(sys.argv[1])) as listening:
        path = Path(listening.getsockname())
        os.chdir(path.parent)  # so that no file in the user's folder configures a library
        _serve(listening)
    with suppress(OSError):  # a run that was killed cannot tidy up
        path.unlink()
        path.parent.rmdir()
    os._exit(0)
