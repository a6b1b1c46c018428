#!/usr/bin/env python3
"""Times the editor's screen on links that misbehave, in seconds. The first two are played as by link.py, and the others
go through real_tcp.py's ssh and cable, with the editor in tmux or GNU screen.

stall     A growing pipe is followed at 64 kbit/s, and the link stops for 30 s: from its return to the right screen.
fall      The rate falls from 1 Mbit/s to 20 kbit/s, 0.5 s into a held page key: from the last key.
reattach  The session was started from a connection that is still open, and idle: from the last page key, at 64 kbit/s.
crowded   A download of 33 kB/s shares the connection, at 256 kbit/s: from the last page key.
"""

import argparse
import os
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import real_tcp
from hosts import Hosts
from link import SCENARIOS, Link
from loopback import Line
from running import Program, Size, print_table

HOLD_PAGE = SCENARIOS["hold page"]
FILE_END = b"\x1b[1;5F"
# The clock in tmux's status line would count as drawing.
TMUX = ["tmux", "set", "-g", "status-right", "", ";", "new"]
MULTIPLEXERS = {"tmux": (TMUX, ["tmux", "attach"]), "GNU screen": (["screen"], ["screen", "-x"])}


class TroubledLink(Link):
    """`trouble` happens before the first output from `trouble_at` on."""

    trouble_at = float("inf")
    trouble: Callable[[], None]

    def take_output(self, now: float) -> None:
        if now >= self.trouble_at:
            self.trouble_at = float("inf")
            self.trouble()
        super().take_output(now)


def stall(undula: str, round_trip: float) -> float:
    # It writes for 33 s from when the file `go` is there, and so ends during the stall.
    writer = "until [ -e go ]; do sleep 0.1; done; timeout 33 sh -c 'while :; do date +%N | sha256sum; sleep 0.01; done'"
    with tempfile.TemporaryDirectory() as name:
        with Program(["sh", "-c", f"(seq 99; {writer}) | {shlex.quote(undula)}"], Path(name), Size()) as program:
            link = TroubledLink(program, Line(64_000, round_trip), False, lambda: 0.0)
            link.run(quiet=1.0)
            os.write(program.master, FILE_END)
            Path(name, "go").touch()
            link.trouble_at = time.perf_counter() + 5
            back_at = link.trouble_at + 30
            link.trouble = lambda: setattr(link, "free_at", back_at)
            link.run(quiet=2.0)
            return link.drawn_at - back_at


def fall(undula: str, round_trip: float) -> float:
    with tempfile.TemporaryDirectory() as name:
        with Program([undula, shutil.copy(argparse.__file__, name)], Path(name), Size()) as program:
            link = TroubledLink(program, Line(1_000_000, round_trip), False, lambda: 0.0)
            link.run(quiet=1.0)
            start = time.perf_counter()
            pressed_at = [start + index / HOLD_PAGE.keys_per_second for index in range(len(HOLD_PAGE.keys))]
            link.inputs += [(at + link.line.delay, key) for at, key in zip(pressed_at, HOLD_PAGE.keys, strict=True)]
            link.trouble_at = start + 0.5
            link.trouble = lambda: setattr(link, "line", Line(20_000, round_trip))
            link.run(quiet=2.0)
            return link.drawn_at - pressed_at[-1]


def reattach(undula: str, round_trip: float, multiplexer: str) -> float:
    start, attach = MULTIPLEXERS[multiplexer]
    with tempfile.TemporaryDirectory() as name, Hosts(Path(name), 64_000, round_trip) as hosts:
        shutil.copy(argparse.__file__, name)
        # A first client that stayed attached would share the cable, so this one leaves only its shell.
        detach = b"\x02d" if multiplexer == "tmux" else b"\x01d"
        script = shlex.join([*start, undula, "argparse.py"]) + "; sleep 99"
        with Program(hosts.ssh(["sh", "-c", script]), Path(name), Size()) as first:
            real_tcp.come_to_rest(first)
            os.write(first.master, detach)
            first.wait_for(b"detached")
            with Program(hosts.ssh(attach), Path(name), Size()) as second:
                real_tcp.come_to_rest(second)
                return real_tcp.hold_key(second, HOLD_PAGE, hosts.is_busy)


def crowded(undula: str, round_trip: float, multiplexer: str) -> float:
    with tempfile.TemporaryDirectory() as name, Hosts(Path(name), 256_000, round_trip) as hosts:
        shutil.copy(argparse.__file__, name)
        shared = f"-oControlPath={name}/shared"
        editor = hosts.ssh([*MULTIPLEXERS[multiplexer][0], undula, "argparse.py"], ["-M", shared])
        with Program(editor, Path(name), Size()) as program:
            real_tcp.come_to_rest(program)
            download = hosts.ssh(["sh", "-c", "while head -c 3300 /dev/zero; do sleep 0.1; done"], [shared])
            with subprocess.Popen(download, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as other:
                time.sleep(5)
                end = time.perf_counter() + 20
                behind = real_tcp.hold_key(program, HOLD_PAGE, lambda: time.perf_counter() < end)
                other.kill()
                return behind


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    undula = str(parser.parse_args().undula.resolve())
    round_trips = (0.02, 0.1, 0.3)
    with ProcessPoolExecutor(9) as pool:
        runs = {each.__name__: [pool.submit(each, undula, time) for time in round_trips] for each in (stall, fall)}
        for each in (reattach, crowded):
            for name in MULTIPLEXERS:
                runs[f"{each.__name__}, in {name}"] = [pool.submit(each, undula, time, name) for time in round_trips]
    rows = {name: [f"{run.result():.2f}" for run in row] for name, row in runs.items()}
    print_table("round trip", [f"{time * 1000:.0f} ms" for time in round_trips], rows)


if __name__ == "__main__":
    main()
