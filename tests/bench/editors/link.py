#!/usr/bin/env python3
"""Holds a key down over a slow link, and measures how long the screen stays behind once it is let go.

The link is like SSH: it takes output as fast as the program writes it, queues it, and delivers it at the given
rate, at ten bits a byte, half a round trip later. The terminal at the far end answers a query only when the query
has come through that queue; with --silent it answers none. Keys come at a fixed rate whatever the screen shows.
With --ssh, the editor runs under a real sshd on the loopback address, and it is SSH's own bytes that are slowed.

Each figure is the seconds from the last key until the last byte that draws anything has arrived, and in brackets
the bytes that the editor sent from the first key on. Every editor shows colours and line numbers.
With --check, the exit status says whether undula met the targets.
"""

import argparse
import contextlib
import math
import os
import re
import select
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from keys import KEYS, editors
from loopback import Line, Server
from running import ANSWERS, Program, Size, print_table

TRAILING_QUERIES = re.compile(b"(?:" + b"|".join(query.pattern for query, _ in ANSWERS) + b")+$")
# A program that holds output back for the link's sake may be silent this long and still have more.
LONGEST_HOLD = 5.0


class Scenario(NamedTuple):
    keys_per_second: int
    keys: list[bytes]


SCENARIOS = {
    "hold page": Scenario(30, [KEYS["pgdn"]] * 55),
    "hold down": Scenario(30, [KEYS["down"]] * 150),
    "type": Scenario(8, [letter.encode() for letter in "result = parse(arguments)"]),
}
# Seconds for each scenario, with the default file and size.
TARGETS = {Line(64_000, 0.300): [0.8, 0.4, 0.4], Line(9_600, 0.020): [2.6, 2.6, 0.15]}
# On any link, the target is this many times one round trip and one page.
SLACK = 1.4


class Outcome(NamedTuple):
    behind: float
    bytes_sent: int


class Link:
    """The line between the program and a terminal that answers. `busy_until` tells of a real queue elsewhere."""

    def __init__(self, program: Program, line: Line, is_silent: bool, busy_until: Callable[[], float]) -> None:
        self.program = program
        self.line = line
        self.answers = [] if is_silent else ANSWERS
        self.busy_until = busy_until
        self.free_at = 0.0
        self.drawn_at = 0.0
        self.bytes_sent = 0
        # When each reaches the program.
        self.inputs: list[tuple[float, bytes]] = []

    def take_output(self, now: float) -> None:
        chunk = os.read(self.program.master, 1 << 16)
        self.bytes_sent += len(chunk)
        start = max(now, self.free_at)
        self.free_at = start + self.line.seconds_for(len(chunk))
        if drawing := len(TRAILING_QUERIES.sub(b"", chunk)):
            self.drawn_at = start + self.line.seconds_for(drawing) + self.line.delay
        for query, answer in self.answers:
            for found in query.finditer(chunk):
                answered_at = start + self.line.seconds_for(found.end()) + self.line.round_trip
                self.inputs.append((answered_at, found.expand(answer)))

    def run(self, quiet: float) -> None:
        """Until every input is delivered and the program has been quiet for so long."""
        active_at = time.perf_counter()
        while True:
            now = time.perf_counter()
            self.inputs.sort(key=lambda entry: entry[0])
            while self.inputs and self.inputs[0][0] <= now:
                os.write(self.program.master, self.inputs.pop(0)[1])
                active_at = now
            rests_at = max(min(self.free_at, active_at + LONGEST_HOLD), active_at, self.busy_until())
            if not self.inputs and now > rests_at + quiet:
                return
            until_input = self.inputs[0][0] - now if self.inputs else math.inf
            if select.select([self.program.master], [], [], min(until_input, 0.05))[0]:
                active_at = time.perf_counter()
                self.take_output(active_at)


def play(argv: Sequence[str], scenario: Scenario, line: Line, args: argparse.Namespace) -> Outcome:
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        argv = [*argv, Path(shutil.copy(args.file, folder)).name]
        if args.ssh:
            server = stack.enter_context(Server(line))
            program = stack.enter_context(Program(server.command(argv, folder, args.compress), folder, args.size))
            link = Link(program, Line(math.inf, 0), args.silent, server.busy_until)
        else:
            link = Link(stack.enter_context(Program(argv, folder, args.size)), line, args.silent, lambda: 0.0)
        while not link.bytes_sent:
            if link.program.process.poll() is not None:
                sys.exit(f"{argv[0]} ended without a word")
            link.run(quiet=1.0)
        link.run(quiet=0.5)
        start = max(time.perf_counter(), link.free_at + link.line.delay)
        link.bytes_sent = 0
        pressed_at = [start + index / scenario.keys_per_second for index in range(len(scenario.keys))]
        link.inputs += [(at + link.line.delay, key) for at, key in zip(pressed_at, scenario.keys, strict=True)]
        link.run(quiet=1.5)
        return Outcome(link.drawn_at - pressed_at[-1], link.bytes_sent)


def page_bytes(argv: Sequence[str], scenario: Scenario, args: argparse.Namespace) -> int:
    """What it takes to paint the page on which the scenario ends."""
    with tempfile.TemporaryDirectory() as folder:
        with Program([*argv, Path(shutil.copy(args.file, folder)).name], Path(folder), args.size) as program:
            program.settle(quiet=0.25)
            for key in scenario.keys:
                program.press(key)
            program.settle(quiet=0.1)
            return program.press(b"\x0c", quiet=0.05).bytes


def measure(line: Line, args: argparse.Namespace) -> bool:
    """Prints one table, and returns whether undula met its targets."""
    known = editors(args.undula, rich=True)
    names = ["undula", *(name for name in args.peers.split(",") if shutil.which(name))]
    outcomes = {name: [play(known[name].argv, each, line, args) for each in SCENARIOS.values()] for name in names}
    rows = {name: [f"{behind:.2f} ({sent:,})" for behind, sent in row] for name, row in outcomes.items()}
    pages = [page_bytes(known["undula"].argv, scenario, args) for scenario in SCENARIOS.values()]
    limits = [line.round_trip + line.seconds_for(page) for page in pages]
    is_usual = args.file == Path(argparse.__file__) and args.size == Size() and not args.ssh
    targets = TARGETS[line] if is_usual and line in TARGETS else [SLACK * limit for limit in limits]
    rows["one round trip and one page"] = [f"{limit:.2f}" for limit in limits]
    rows["target"] = [f"{target:.2f}" for target in targets]
    print_table(f"{line.bits_per_second:,.0f} bit/s, {line.round_trip * 1000:.0f} ms", list(SCENARIOS), rows)
    print(flush=True)
    return all(outcome.behind <= target for outcome, target in zip(outcomes["undula"], targets, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--peers", default="vim", help="of vim, nvim, emacs, nano and micro")
    parser.add_argument("--link", type=Line.parse, action="append", metavar="BITS/MS", help="such as 64000/300")
    parser.add_argument("--silent", action="store_true")
    parser.add_argument("--ssh", action="store_true")
    parser.add_argument("--compress", action="store_true", help="with --ssh, as by ssh -C")
    parser.add_argument("--check", action="store_true")
    parser.add_argument("--file", type=Path, default=Path(argparse.__file__))
    parser.add_argument("--size", type=Size.parse, default=Size())
    args = parser.parse_args()
    are_met = [measure(line, args) for line in args.link or TARGETS]
    if args.check and not all(are_met):
        sys.exit("undula missed a target")


if __name__ == "__main__":
    main()
