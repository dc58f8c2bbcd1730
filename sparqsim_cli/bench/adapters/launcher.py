"""Runs the command in its arguments, then prints that command's peak memory and ends with its status.

A program's high-water mark starts from that of the process that started it, so this script stays tiny:
it runs on a bare interpreter and imports nothing of size.
"""

import os
import sys

if __name__ == "__main__":
    if (pid := os.fork()) == 0:
        os.execv(sys.argv[1], sys.argv[1:])
    _, status, usage = os.wait4(pid, 0)
    print(f"\n{usage.ru_maxrss * (1 if sys.platform == 'darwin' else 1024)}")
    sys.exit(os.waitstatus_to_exitcode(status))
