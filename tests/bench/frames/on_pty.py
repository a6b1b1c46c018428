#!/usr/bin/env python3
"""Compares the CPU time of ratatui's stock backend and undula's when they write to a pseudo-terminal.

frames.py has them write to memory, which leaves out the system calls that a program pays for every byte.
The traces are the same. The terminal's own work is not counted.
"""

import argparse
import itertools
import json
import os
import pty
import statistics
import subprocess
import tempfile
import threading
import tty
from pathlib import Path

from frames import WAYS, build_replay
from traces import DEFAULT_SEED, Traces, recorded_traces

COMPARED = ("ratatui-stock", "ratatui-full")


def open_terminal() -> int:
    """A pseudo-terminal whose output is read and dropped for as long as this script runs."""
    master, slave = pty.openpty()
    tty.setraw(slave)

    def drain() -> None:
        while os.read(master, 1 << 16):
            pass

    threading.Thread(target=drain, daemon=True).start()
    return slave


def microseconds_a_frame(command: list[str], terminal: int) -> float:
    log = subprocess.run(command, stdout=terminal, stderr=subprocess.PIPE, check=True).stderr
    return statistics.mean(int(line.split()[-1]) for line in log.splitlines()[1:]) / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--runs", type=int, default=5, help="how often each trace is timed; the fastest run counts")
    parser.add_argument("--replay", help="the replay example, if it is built already")
    arguments = parser.parse_args()
    replay = arguments.replay or build_replay()
    terminal = open_terminal()

    print(f"{'us a frame':14}" + "".join(f"{way:>15}" for way in COMPARED))
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.json")
        for trace in itertools.chain(Traces(DEFAULT_SEED, 120, 40).all(), recorded_traces()):
            path.write_text(json.dumps({"cols": trace.cols, "rows": trace.rows, "frames": trace.frames}))
            stock, ours = (
                min(microseconds_a_frame([replay, *WAYS[way], str(path)], terminal) for _ in range(arguments.runs))
                for way in COMPARED
            )
            print(f"{trace.name:14}{stock:15.0f}{ours:15.0f}")
            ratios.append(ours / stock)
    print(f"undula over stock, geometric mean: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
