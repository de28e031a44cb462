"""The `famid` command: hands over to the program that this package carries."""

import os
import sys

from famid._errors import DaemonError
from famid._files import find_program


def main() -> None:
    try:
        program = find_program()
    except DaemonError as error:
        sys.exit(str(error))
    os.execv(program, ["famid", *sys.argv[1:]])


if __name__ == "__main__":
    main()
