#!/usr/bin/env python3
"""Gives each editor the same keys on the same file, and counts the bytes it sends to the terminal.

plain: no colours, no line numbers. rich: each editor's own highlighting, with line numbers.
Both: no wrapping, no auto-indent, the cursor's line and column on show, one key at a time.
Every editor must save the same file in the end, or its figure is marked as other work.
With --bits-per-second, the figure is the mean time from a key to the end of its frame over such a line.
With --compressed, it is the bytes that are left after the compression of `ssh -C`.
"""

import argparse
import itertools
import shutil
import statistics
import tempfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from running import Program, Response, Size, print_table

KEYS = {
    "up": b"\x1bOA",
    "down": b"\x1bOB",
    "pgup": b"\x1b[5~",
    "pgdn": b"\x1b[6~",
    "enter": b"\r",
    "backspace": b"\x7f",
    "cut-line": b"\x0b",
    "save": b"\x13",
}
VIM = "set nocp nosol nowrap noai nosmd ruler ls=2 bs=2 ww+=[,] noswapfile inde= fo= | filetype indent off"
EMACS = (
    "(progn (menu-bar-mode -1) (column-number-mode 1) (electric-indent-mode -1) (show-paren-mode -1)"
    " (global-eldoc-mode -1) (setq-default truncate-lines t) (setq kill-whole-line t auto-save-default nil"
    ' make-backup-files nil inhibit-startup-screen t) (define-key global-map (kbd "DEL") \'delete-backward-char) %s)'
)
MICRO = "-autoindent false -cursorline false -matchbrace false -clipboard internal -scrollmargin 0"


class Editor(NamedTuple):
    argv: list[str]
    own_keys: dict[str, bytes] = {}


class Scenario(NamedTuple):
    """Keys by name; anything else is typed."""

    uncounted: list[str]
    counted: list[str]


def editors(undula: Path, rich: bool) -> dict[str, Editor]:
    on = "true" if rich else "false"
    vim = ["-u", "NONE", "-i", "NONE", "-c", VIM, "-c", "syntax on | set ft=python nu" if rich else "syntax off"]
    vim_keys = {"cut-line": b"\x0fdd", "save": b"\x0f:w\r"}
    emacs = "(global-display-line-numbers-mode 1)" if rich else "(setq auto-mode-alist nil interpreter-mode-alist nil)"
    settings = [f"syntax={on}", f"line-numbers={on}", "wrap=false", "auto-indent=false"]
    return {
        "undula": Editor([str(undula.resolve()), *(f"--set={setting}" for setting in settings)]),
        "vim": Editor(["vim", *vim, "-c", "startinsert"], vim_keys),
        "nvim": Editor(["nvim", *vim, "-c", "startinsert"], vim_keys),
        "emacs": Editor(["emacs", "-nw", "-Q", "--eval", EMACS % emacs], {"save": b"\x18\x13"}),
        "nano": Editor(["nano", "-x", "-c", *(["-l", "-f", "/usr/share/nano/python.nanorc"] if rich else ["-I"])]),
        "micro": Editor(["micro", "-syntax", on, "-ruler", on, *MICRO.split()]),
    }


SCENARIOS = {
    "scroll": Scenario([], ["down"] * 240 + ["up"] * 120),
    "page": Scenario([], ["pgdn"] * 20 + ["pgup"] * 10),
    "type": Scenario(["down"] * 210 + ["up"] * 25, [*"new_value = old_value ", *["backspace"] * 6, "down", "down"] * 8),
    "lines": Scenario(
        ["down"] * 210 + ["up"] * 30, ["enter", "enter", "down", "down", "cut-line", "down", "down"] * 10
    ),
}


class Outcome(NamedTuple):
    bytes_sent: int
    bytes_compressed: int
    responses: Sequence[Response]
    saved: bytes


def compressed_size(earlier: bytes, packets: Sequence[bytes]) -> int:
    """As OpenSSH compresses: one zlib stream at level 6 for the whole session, flushed after every packet."""
    stream = zlib.compressobj(6)

    def size(packet: bytes) -> int:
        return len(stream.compress(packet) + stream.flush(zlib.Z_PARTIAL_FLUSH))

    size(earlier)
    return sum(size(packet) for packet in packets if packet)


def play(editor: Editor, scenario: Scenario, source: Path, size: Size, bits_per_second: int | None) -> Outcome:
    keys = KEYS | editor.own_keys
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(source, folder))
        with Program([*editor.argv, path.name], path.parent, size) as program:
            program.settle(quiet=0.25)
            for name in scenario.uncounted:
                program.press(keys[name])
            program.settle(quiet=0.1)
            start, program.bits_per_second = len(program.output), bits_per_second
            responses = [program.press(keys.get(name, name.encode())) for name in scenario.counted]
            program.settle(quiet=0.1)
            output = bytes(program.output)
            program.bits_per_second = None
            program.press(keys["save"])
            program.settle(quiet=0.15)
        # All that one key causes counts as one packet, which favours an editor that writes it in pieces.
        ends = [*itertools.accumulate((response.bytes for response in responses), initial=start), len(output)]
        packets = [output[begin:end] for begin, end in itertools.pairwise(ends)]
        return Outcome(len(output) - start, compressed_size(output[:start], packets), responses, path.read_bytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--peers", default="vim,nvim,emacs,nano,micro")
    parser.add_argument("--look", choices=["plain", "rich"], default="plain")
    parser.add_argument("--file", type=Path, default=Path(argparse.__file__))
    parser.add_argument("--size", type=Size.parse, default=Size())
    parser.add_argument("--bits-per-second", type=int)
    parser.add_argument("--compressed", action="store_true")
    args = parser.parse_args()
    peers = [name for name in args.peers.split(",") if shutil.which(name)]
    known = editors(args.undula, args.look == "rich")
    rows: dict[str, list[str]] = {name: [] for name in ["undula", *peers]}
    ratios = []
    for scenario in SCENARIOS.values():
        outcomes = {name: play(known[name], scenario, args.file, args.size, args.bits_per_second) for name in rows}
        usual = statistics.mode(outcome.saved for outcome in outcomes.values())
        figures = {}
        for name, outcome in outcomes.items():
            milliseconds = statistics.mean(response.seconds for response in outcome.responses) * 1000
            size = outcome.bytes_compressed if args.compressed else outcome.bytes_sent
            figure = milliseconds if args.bits_per_second else size
            shown = f"{figure:,.1f}" if args.bits_per_second else f"{figure:,}"
            rows[name].append(shown if outcome.saved == usual else f"({shown}, other work)")
            figures[name] = figure
        rivals = [figures[name] for name in peers if outcomes[name].saved == usual]
        ratios.append(figures["undula"] / min(rivals, default=float("nan")))
    rows["undula ÷ best peer"] = [f"{ratio:.2f}" for ratio in ratios]
    print_table(f"{args.look}, {'ms a key' if args.bits_per_second else 'bytes'}", list(SCENARIOS), rows)
    if peers:
        print(f"\nGeometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
