#!/usr/bin/env python3
"""Pages piped text with undula and with less, and gives the bytes sent and the lag over a slow link.

The text is a file piped in with cat, or the output of --command, such as 'git log -p --color'. Bytes are for keys
pressed one at a time. Lag is the seconds from the last key until the screen is right, when Space is held for 30 pages
at 30 a second over the link that link.py describes.
"""

import argparse
import shlex
import tempfile
from pathlib import Path

from link import Scenario, play
from loopback import Line
from running import Program, Size, print_table

KEYS = {
    "30 pages": [b" "] * 30,
    "100 rows": [b"j"] * 100,
    "search, 20 matches": [*(bytes([letter]) for letter in b"/self"), b"\r", *[b"n"] * 20],
}
LINES = [Line(64_000, 0.300), Line(9_600, 0.020)]


def bytes_for(argv: list[str], keys: list[bytes], size: Size) -> tuple[int, int]:
    """For the first screen, and for the keys."""
    with tempfile.TemporaryDirectory() as folder, Program(argv, Path(folder), size) as program:
        program.settle(quiet=0.7)
        first_screen = len(program.output)
        for key in keys:
            program.press(key, quiet=0.02)
        program.settle(quiet=0.3)
        return first_screen, len(program.output) - first_screen


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--file", type=Path, default=Path(argparse.__file__))
    parser.add_argument("--command")
    parser.add_argument("--size", type=Size.parse, default=Size())
    parser.set_defaults(ssh=False, silent=False)
    args = parser.parse_args()
    source = args.command or f"cat {shlex.quote(str(args.file.resolve()))}"
    pagers = {"undula": f"{shlex.quote(str(args.undula.resolve()))} --readonly", "less": "less -R"}
    rows = {}
    for name, pager in pagers.items():
        argv = ["sh", "-c", f"{source} | {pager}"]
        counts = [bytes_for(argv, keys, args.size) for keys in KEYS.values()]
        lags = [play(argv, Scenario(30, KEYS["30 pages"]), line, args).behind for line in LINES]
        rows[name] = [f"{counts[0][0]:,}", *(f"{sent:,}" for _, sent in counts), *(f"{lag:.1f} s" for lag in lags)]
    print_table("", ["first screen", *KEYS, *(f"lag at {line.bits_per_second:,.0f} bit/s" for line in LINES)], rows)


if __name__ == "__main__":
    main()
