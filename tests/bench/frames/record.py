#!/usr/bin/env python3
"""Records the frames that a real program shows, for frames.py.

With no command, it records the programs named, or all that it knows, at work on a copy of this project's sources.
With a command after `--`, it records that under the one name given, typing --keys:

    record.py vim mc
    record.py mine --keys 'j*40 \\x06*10 G' -- my-program FILE

The program runs on a pseudo-terminal. After each key, once its output pauses, libvterm's screen is taken as a frame.
Recordings go to recorded/NAME.json.xz. Needs a C compiler, the headers of libvterm, and the programs.
"""

import argparse
import codecs
import fcntl
import json
import lzma
import os
import pty
import select
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import termios
from dataclasses import dataclass
from pathlib import Path

from traces import BOLD, RECORDED, REVERSE, UNDERLINE, Frame, Line, Span

ROOT = Path(__file__).resolve().parents[3]
COLS, ROWS = 120, 40
# A program has drawn its frame when it has been silent for this long; at its start it may take longer.
PAUSE_SECONDS = 0.1
START_SECONDS = 3.0
# In a list of keys, this types nothing and waits for the program's next frame.
WAIT = "WAIT"
# The bits of vterm_dump.c, and its code for the second cell of a wide character.
DUMPED_ATTRIBUTES = {1: BOLD, 4: UNDERLINE, 16: REVERSE}
RIGHT_HALF = -1

SOURCE = "screen/cells/shortest_path.rs"
OTHER_SOURCE = "screen/output/plan.rs"
DOWN, UP, PAGE_DOWN = r"\x1bOB", r"\x1bOA", r"\x1b[6~"
TYPING = " ".join(r"\x20" if letter == " " else letter for letter in "let total = price + task.onward_price(col);")
VIM = "vim -N -u NONE -i NONE -n -c 'syntax on' -c 'set number ruler laststatus=2 hlsearch'"
WORKERS = "for n in $(seq 45); do python3 -c 'import time\nwhile 1: time.sleep(0.2); sum(range('$n'000))' & p=$p,$!; done"
LOG = f"sleep 2; while read -r line; do echo $(date +%T) $line; sleep 0.25; done < {OTHER_SOURCE}"


@dataclass
class Scenario:
    """`keys` are separated by spaces, may hold Python's escapes, and are repeated by `*COUNT`."""

    command: str
    keys: str


SCENARIOS = {
    "vim": Scenario(f"{VIM} {SOURCE}", rf"j*70 \x06*4 \x04*4 o {TYPING} \x03 dd*5 u*3 /pen\r n*20 k*40"),
    "vim_split": Scenario(f"{VIM} -O {SOURCE} {OTHER_SOURCE}", r"j*70 \x04*5 \x17l j*60 dd*5 \x06*3 k*40"),
    "emacs": Scenario(f"emacs -nw -Q {SOURCE} -f c-mode", rf"\x0e*70 \x16*6 \x0f {TYPING} \x0b*10 \x10*50"),
    "nano": Scenario(f"nano -l {SOURCE}", rf"{DOWN}*70 {PAGE_DOWN}*6 \r {TYPING} \x0b*10 {UP}*50"),
    "less": Scenario("less -N manual.md", r"j*60 f*3 b*2 /the\r n*30 k*40 d*4 u*4"),
    "mc": Scenario("mc -u screen .", rf"{DOWN} \r {DOWN}*9 \t {DOWN}*4 \x1b[20~ \r {DOWN}*12 \x1b[21~ \t {UP}*6 \x1bOR {DOWN}*40"),
    "htop": Scenario(f"{WORKERS}; htop -d 3 -p ${{p#,}}", f"{WAIT}*40 {DOWN}*44 {WAIT}*20"),
    "tmux": Scenario(
        f"tmux -u -f /dev/null -S socket new 'less {SOURCE}' \\; set status-right '' \\; split -d '{LOG}' "
        "\\; set destroy-unattached",
        f"{WAIT}*40 j*60 f*5 {WAIT}*20",
    ),
}


def parse_keys(text: str) -> list[str]:
    keys: list[str] = []
    for word in text.split():
        key, _, count = word.rpartition("*")
        if not key or not count.isdigit():
            key, count = word, "1"
        keys += [codecs.decode(key.encode("ascii", "backslashreplace"), "unicode_escape")] * int(count)
    return keys


class Emulator:
    """libvterm, through the tests' vterm_dump.c."""

    def __init__(self, program: Path) -> None:
        self.process = subprocess.Popen([program, str(COLS), str(ROWS)], stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def feed(self, output: bytes) -> Frame:
        assert self.process.stdin
        self.process.stdin.write(b"%d\n%b" % (len(output), output))
        self.process.stdin.flush()
        col, row = self.numbers()
        return {"cursor": (row, col), "lines": [self.line() for _ in range(ROWS)]}

    def numbers(self) -> list[int]:
        assert self.process.stdout
        return [int(number) for number in self.process.stdout.readline().split()]

    def line(self) -> Line:
        spans: Line = []
        for _ in range(COLS):
            foreground, background, bits, *code_points = self.numbers()
            if code_points == [RIGHT_HALF]:
                continue
            if max(foreground, background) > 255:
                sys.exit("the program uses 24-bit colour, which ncurses cannot replay")
            attributes = sum(ours for theirs, ours in DUMPED_ATTRIBUTES.items() if bits & theirs)
            span = Span("".join(map(chr, code_points)) or " ", foreground, background, attributes)
            if spans and spans[-1][1:] == span[1:]:
                span = span._replace(text=spans.pop().text + span.text)
            spans.append(span)
        # A program ends a row at its text. Padding it with blanks would only add work.
        if spans[-1] == Span(spans[-1].text):
            spans[-1] = Span(spans[-1].text.rstrip(" "))
        return spans


def read_until_pause(terminal: int, first_wait: float, pause: float) -> bytes:
    output = b""
    while select.select([terminal], [], [], pause if output else first_wait)[0]:
        try:
            output += os.read(terminal, 1 << 16)
        except OSError:  # The program has ended.
            break
    return output


def record(command: list[str], keys: list[str], folder: Path, environment: dict[str, str], dump: Path) -> list[Frame]:
    pid, terminal = pty.fork()
    if pid == 0:
        fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("4H", ROWS, COLS, 0, 0))
        os.chdir(folder)
        os.execvpe(command[0], command, environment | {"TERM": "xterm-256color", "LC_ALL": "C.UTF-8"})
    emulator = Emulator(dump)
    try:
        # Some programs wait for answers to queries before they draw, and one that ticks never pauses for long.
        pause = PAUSE_SECONDS if WAIT in keys else START_SECONDS
        frames = [emulator.feed(read_until_pause(terminal, 10 * START_SECONDS, pause))]
        for key in keys:
            if key != WAIT:
                os.write(terminal, key.encode())
            frame = emulator.feed(read_until_pause(terminal, START_SECONDS if key == WAIT else 0.5, PAUSE_SECONDS))
            if frame != frames[-1]:
                frames.append(frame)
        return frames
    finally:
        os.killpg(pid, signal.SIGKILL)
        os.waitpid(pid, 0)
        os.close(terminal)
        emulator.process.communicate()


def save(name: str, frames: list[Frame]) -> None:
    if len(frames) < 2:
        sys.exit(f"{name}: the screen never changed; is the program installed?")
    RECORDED.mkdir(exist_ok=True)
    trace = json.dumps({"cols": COLS, "rows": ROWS, "frames": frames}, ensure_ascii=False, separators=(",", ":"))
    (RECORDED / f"{name}.json.xz").write_bytes(lzma.compress(trace.encode()))
    print(f"{name}: {len(frames)} frames")


def main() -> None:
    own_arguments, command = sys.argv[1:], list[str]()
    if "--" in own_arguments:
        split = own_arguments.index("--")
        own_arguments, command = own_arguments[:split], own_arguments[split + 1 :]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SCENARIOS))
    parser.add_argument("--keys", default=f"{WAIT}*50", help=f"separated by spaces; {WAIT} waits for a frame")
    arguments = parser.parse_args(own_arguments)
    if command and len(arguments.names) != 1:
        parser.error("a command needs exactly one name")
    if not command and (unknown := set(arguments.names) - set(SCENARIOS)):
        parser.error(f"no such program: {', '.join(sorted(unknown))}")

    with tempfile.TemporaryDirectory() as scratch:
        dump = Path(scratch, "vterm_dump")
        subprocess.run(["cc", "-O2", "-o", dump, ROOT / "tests/screen/vterm_dump.c", "-lvterm"], check=True)
        if command:
            save(arguments.names[0], record(command, parse_keys(arguments.keys), Path.cwd(), dict(os.environ), dump))
            return
        for name in arguments.names or SCENARIOS:
            # The folder is the program's home too, so that nobody's settings apply.
            home = Path(scratch, name)
            shutil.copytree(ROOT / "src/screen", home / "screen")
            shutil.copy(ROOT / "docs/editing.md", home / "manual.md")
            environment = {"HOME": str(home), "PATH": os.defpath}
            scenario = SCENARIOS[name]
            save(name, record(["sh", "-c", scenario.command], parse_keys(scenario.keys), home, environment, dump))


if __name__ == "__main__":
    main()
