#!/usr/bin/env python3
"""Holds a key down through a real ssh, over a real TCP connection that the kernel slows, and times the screen.

COMMAND runs on the far side, in a folder that holds a copy of argparse.py. With none, undula edits that file alone,
in tmux and in GNU screen. Both sides are network namespaces of this script's own, joined by one cable with a token
bucket at each end. Needs root, iproute2 and openssh-server.

Each figure is the median and the worst of the runs' seconds from the last key until the last byte that draws anything
has arrived. In brackets are the median bytes on the cable from the first key on, with the headers of their packets.
"""

import argparse
import os
import shutil
import statistics
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from hosts import Hosts
from link import SCENARIOS, TRAILING_QUERIES, Outcome, Scenario
from loopback import Line
from running import Program, Size, print_table

# A program has come to rest when it has sent nothing for so long, and the cable is empty.
QUIET = 2.0
# tmux sets this mode by itself, a few seconds after its start.
TMUX_MODE = b"\x1b[?7727h"
LONGEST_START = 20.0
LONGEST_RUN = 60.0


def come_to_rest(program: Program) -> None:
    if program.wait_for(b"\x1b[") is None:
        raise RuntimeError(f"the program did not start: {program.output!r}")
    start = time.perf_counter()
    while time.perf_counter() < start + LONGEST_START and program.read(QUIET):
        pass


def hold_key(program: Program, scenario: Scenario, is_busy: Callable[[], bool]) -> float:
    start = time.perf_counter()
    pressed_at = [start + index / scenario.keys_per_second for index in range(len(scenario.keys))]
    waiting = list(zip(pressed_at, scenario.keys, strict=True))
    drawn_at = pressed_at[-1]
    while (now := time.perf_counter()) < start + LONGEST_RUN:
        if waiting and now >= waiting[0][0]:
            os.write(program.master, waiting.pop(0)[1])
            continue
        seen = len(program.output)
        if program.read(waiting[0][0] - now if waiting else QUIET):
            if TRAILING_QUERIES.sub(b"", program.output[seen:].replace(TMUX_MODE, b"")):
                drawn_at = program.last_output_at
        elif not waiting and not is_busy():
            break
    return drawn_at - pressed_at[-1]


def play(argv: Sequence[str], scenario: Scenario, line: Line, through_mosh: bool = False) -> Outcome:
    with tempfile.TemporaryDirectory() as name, Hosts(Path(name), *line) as hosts:
        shutil.copy(argparse.__file__, name)
        with Program(hosts.mosh(argv) if through_mosh else hosts.ssh(argv), Path(name), Size()) as program:
            come_to_rest(program)
            before = hosts.sent_bytes()
            return Outcome(hold_key(program, scenario, hosts.is_busy), hosts.sent_bytes() - before)


def summary(outcomes: Sequence[Outcome]) -> str:
    seconds = [outcome.behind for outcome in outcomes]
    sent = statistics.median(outcome.bytes_sent for outcome in outcomes)
    return f"{statistics.median(seconds):.2f} / {max(seconds):.2f} ({sent:,.0f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--link", type=Line.parse, action="append", metavar="BITS/MS", help="such as 64000/0")
    parser.add_argument("--keys", choices=SCENARIOS, default="hold page")
    parser.add_argument("--mosh", action="store_true", help="in place of ssh")
    parser.add_argument("--runs", type=int, default=10)
    parser.add_argument("--jobs", type=int, default=10, help="how many runs go on at once; they mostly sleep")
    parser.add_argument("command", nargs="*", metavar="COMMAND")
    args = parser.parse_args()
    editor = [str(args.undula.resolve()), "argparse.py"]
    usual = {"alone": editor, "in tmux": ["tmux", "new", *editor], "in GNU screen": ["screen", *editor]}
    commands = {args.command[0]: args.command} if args.command else usual
    lines = args.link or [Line(bits, 0) for bits in (32_000, 48_000, 64_000)]
    with ProcessPoolExecutor(args.jobs) as pool:
        runs = {
            name: [
                [pool.submit(play, argv, SCENARIOS[args.keys], line, args.mosh) for _ in range(args.runs)]
                for line in lines
            ]
            for name, argv in commands.items()
        }
        rows = {name: [summary([run.result() for run in cell]) for cell in row] for name, row in runs.items()}
    print_table(args.keys, [f"{bits:,.0f} bit/s, {seconds * 1000:.0f} ms" for bits, seconds in lines], rows)


if __name__ == "__main__":
    main()
