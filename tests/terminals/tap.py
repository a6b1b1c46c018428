"""Sits between a terminal and a program, and records both directions: tap.py LOG PROGRAM [ARGUMENT...]

It writes LOG.in and LOG.out, the program's process id to LOG.pid, and the terminal's columns to LOG.cols.
"""

import fcntl
import os
import pty
import select
import signal
import struct
import sys
import termios
import time
import tty
from pathlib import Path

TERMINAL = 0


def size() -> bytes:
    return fcntl.ioctl(TERMINAL, termios.TIOCGWINSZ, bytes(8))


def main(log: str, argv: list[str]) -> None:
    settings = termios.tcgetattr(TERMINAL)
    time.sleep(0.5)  # some terminals start at one size and then take another
    first_size = size()
    pid, program = pty.fork()
    if pid == 0:
        termios.tcsetattr(0, termios.TCSANOW, settings)
        fcntl.ioctl(0, termios.TIOCSWINSZ, first_size)
        os.execvp(argv[0], argv)

    def pass_size_on(*_: object) -> None:
        fcntl.ioctl(program, termios.TIOCSWINSZ, size())
        Path(f"{log}.cols").write_text(str(struct.unpack("4H", size())[1]))

    signal.signal(signal.SIGWINCH, pass_size_on)
    pass_size_on()
    tty.setraw(TERMINAL)
    Path(f"{log}.pid").write_text(str(pid))
    with open(f"{log}.in", "wb", 0) as typed, open(f"{log}.out", "wb", 0) as shown:
        routes = {TERMINAL: (program, typed), program: (sys.stdout.fileno(), shown)}
        while True:
            for source in select.select(list(routes), [], [])[0]:
                sink, record = routes[source]
                data = os.read(source, 1 << 16)
                if not data:
                    return
                record.write(data)
                while data:
                    data = data[os.write(sink, data) :]


if __name__ == "__main__":
    try:
        main(sys.argv[1], sys.argv[2:])
    except OSError:
        pass  # one side has closed
