"""The command `secateur`."""

import sys

from secateur._core import command_line


def main() -> int:
    """Runs the command line on this process's arguments, and returns its exit code."""
    return command_line([sys.executable, __file__], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
