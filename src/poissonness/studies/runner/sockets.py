"""Where local sockets live."""

import os
import tempfile

# A socket's whole path must fit in about 100 bytes.
_LONGEST_TEMPORARY_FOLDER = 60


def socket_folder() -> tempfile.TemporaryDirectory[str]:
    too_long = len(os.fsencode(tempfile.gettempdir())) > _LONGEST_TEMPORARY_FOLDER
    return tempfile.TemporaryDirectory(dir="/tmp" if too_long else None)
