"""Runs a full-screen program on a pseudo-terminal and counts what it writes. Linux only: it reads /proc."""

import fcntl
import os
import re
import select
import signal
import struct
import subprocess
import termios
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Self

# What a plain xterm answers. Modes are reported as unknown, so no program gains from them.
ANSWERS = [
    (re.compile(rb"\x1b\[0?c"), rb"\033[?62;22c"),
    (re.compile(rb"\x1b\[6n"), rb"\033[2;2R"),
    (re.compile(rb"\x1b\[5n"), rb"\033[0n"),
    (re.compile(rb"\x1b\[\?(\d+)\$p"), rb"\033[?\1;0$y"),
]


class Size(NamedTuple):
    cols: int = 120
    rows: int = 40

    @classmethod
    def parse(cls, text: str) -> Self:
        return cls(*map(int, text.split("x")))


class Response(NamedTuple):
    """What one key caused: its bytes, and the seconds to the last of them."""

    bytes: int
    seconds: float


class Program:
    """With `bits_per_second`, output is taken no faster than a serial line of that speed would carry it."""

    def __init__(self, argv: Sequence[str], folder: Path, size: Size, bits_per_second: int | None = None) -> None:
        self.master, self.slave = os.openpty()
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", size.rows, size.cols, 0, 0))
        self.output = bytearray()
        self.bits_per_second = bits_per_second
        self.last_output_at = self.started_at = time.perf_counter()
        env = {"PATH": os.environ["PATH"], "HOME": str(folder), "TERM": "xterm-256color", "LANG": "C.UTF-8"}
        self.process = subprocess.Popen(
            argv,
            cwd=folder,
            env=env,
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        os.close(self.master)
        os.close(self.slave)

    def read(self, timeout: float) -> bool:
        if not select.select([self.master], [], [], timeout)[0]:
            return False
        chunk = os.read(self.master, 1 << 16)
        if self.bits_per_second:
            time.sleep(len(chunk) * 10 / self.bits_per_second)  # with a start and a stop bit
        self.last_output_at = time.perf_counter()
        self.output += chunk
        found = [(match.start(), match.expand(answer)) for query, answer in ANSWERS for match in query.finditer(chunk)]
        for _, reply in sorted(found):
            os.write(self.master, reply)
        return True

    def busy(self) -> bool:
        """True while a key is unread or a thread of the program is running."""
        if struct.unpack("i", fcntl.ioctl(self.slave, termios.FIONREAD, b"\0" * 4))[0]:
            return self.process.poll() is None
        try:
            stats = Path(f"/proc/{self.process.pid}/task").glob("*/stat")
            return any(stat.read_text().rpartition(")")[2].split()[0] in "RD" for stat in stats)
        except OSError:
            return False

    def settle(self, quiet: float = 0.002, limit: float = 30) -> None:
        deadline, calm = time.perf_counter() + limit, 0
        while calm < 2 and time.perf_counter() < deadline:
            calm = 0 if self.read(quiet) or self.busy() else calm + 1

    def wait_for(self, text: bytes, limit: float = 60) -> float | None:
        """Seconds from the start until `text` has been written."""
        deadline = time.perf_counter() + limit
        while text not in self.output:
            if time.perf_counter() > deadline or self.process.poll() is not None:
                return None
            self.read(0.05)
        return self.last_output_at - self.started_at

    def press(self, key: bytes, quiet: float = 0.002) -> Response:
        before, sent_at = len(self.output), time.perf_counter()
        while key:
            key = key[os.write(self.master, key) :]
        self.settle(quiet)
        return Response(len(self.output) - before, max(0.0, self.last_output_at - sent_at))

    def peak_memory_mib(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def print_table(corner: str, columns: Sequence[str], rows: dict[str, list[str]]) -> None:
    """As Markdown, ready for the docs."""
    print(f"| {corner} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for name, cells in rows.items():
        print(f"| {name} | {' | '.join(cells)} |")
