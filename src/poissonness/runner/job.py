"""One job of the workflow: python -m poissonness.runner.job MODULE JSON LOG OUTPUT... -- INPUT...

It avoids click, and ends without Python's tear-down, since a run starts some two hundred of these.
"""

import gc
import json
import os
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from poissonness.errors import InputError
from poissonness.runner.lock import hold_for_job


def main(arguments: list[str]) -> int:
    module, description, log, *paths = arguments
    split = paths.index("--")
    outputs, inputs = list(map(Path, paths[:split])), list(map(Path, paths[split + 1 :]))
    hold_for_job()
    gc.freeze()
    gc.set_threshold(200_000)  # collections during the imports cost a quarter of the start-up
    status, outcome = 0, "done\n"
    try:
        import_module(f"poissonness.{module}").run(json.loads(description), inputs, outputs)
    except Exception as error:
        status, outcome = 1, traceback.format_exc()
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        print(f"Error while making {outputs[0]}: {cause}", file=sys.stderr)
    outcome += f"CPU seconds: {sum(os.times()[:4]):.2f}\n"
    with suppress(OSError):  # on a full disk, the message above is what matters
        Path(log).write_text(f"{module} {description}\n{outcome}", encoding="utf-8")
    return status


if __name__ == "__main__":
    exit_status = main(sys.argv[1:])
    sys.stdout.flush()
    os._exit(exit_status)
