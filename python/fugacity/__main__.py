"""The command `fugacity`, as pip installs it."""

import os
import signal
import sys

from fugacity._core import run_program


def main() -> int:
    # Python's own handlers cannot run before the command returns.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    return run_program([os.fsencode(word) for word in sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
