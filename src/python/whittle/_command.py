# SPDX-License-Identifier: GPL-3.0-or-later
"""The `whittle` command of a wheel."""
import os
import signal
import sys
from pathlib import Path


def main() -> None:
    """Becomes the program that lies in this package."""
    program = Path(__file__).with_name("whittle")
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, ["whittle", *sys.argv[1:]])
