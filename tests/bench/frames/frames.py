#!/usr/bin/env python3
"""Sends the same frames through ncurses and through undula, checks each in libvterm, and compares bytes and CPU.

Each WAY is run through the replay example: a profile (xterm, full, safe), ratatui-stock or ratatui-undula.
The first frame of a trace is not counted. Exits with 1 if undula draws a frame wrong.
Needs cargo, a C compiler, and the headers of ncurses and libvterm.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from traces import BOLD, DEFAULT_SEED, REVERSE, UNDERLINE, Frame, Traces

HERE = Path(__file__).resolve().parent
WAYS = {
    **{profile: ["--terminal", profile] for profile in ("xterm", "full", "safe")},
    "ratatui-stock": ["--ratatui", "stock"],
    "ratatui-undula": ["--ratatui", "undula"],
}


@dataclass
class Result:
    size: int
    microseconds: float
    wrong_at: str


def literal_repaint(frame: Frame) -> bytes:
    """What the frame should look like, spelled with no cleverness at all."""
    parts = ["\x1b[m\x1b[2J"]
    for row, line in enumerate(frame["lines"], 1):
        parts.append(f"\x1b[{row}H")
        for span in line:
            codes = [code for bit, code in ((BOLD, ";1"), (UNDERLINE, ";4"), (REVERSE, ";7")) if span.attributes & bit]
            codes += [f";{code};5;{color}" for code, color in ((38, span.foreground), (48, span.background)) if color >= 0]
            parts.append(f"\x1b[0{''.join(codes)}m{span.text}")
    row, col = frame["cursor"]
    return "".join([*parts, f"\x1b[{row + 1};{col + 1}H"]).encode()


def ncurses_script(frames: list[Frame], cols: int, rows: int) -> bytes:
    script = [f"{cols} {rows}\n"]
    for frame in frames:
        for row, line in enumerate(frame["lines"]):
            script.append(f"R {row}\n")
            script += [f"S {span.foreground} {span.background} {span.attributes} {span.text}\n" for span in line]
        script.append("F {} {}\n".format(*frame["cursor"]))
    return "".join(script).encode()


def measure(command: list[str], script: bytes, wanted: list[bytes], judge: list[str], runs: int) -> Result:
    """The time is that of the fastest run."""
    done = [subprocess.run(command, input=script, capture_output=True, check=True) for _ in range(runs)]
    logs = [[[int(field) for field in line.split()] for line in run.stderr.splitlines()] for run in done]
    sent, sizes, pairs, start = done[0].stdout, [size for _, size, _ in logs[0]], [], 0
    if sum(sizes) != len(sent):
        sys.exit(f"the log of {command[0]} does not add up to its output")
    for repaint, size in zip(wanted, sizes, strict=True):
        pairs += [b"%d %d\n" % (len(repaint), size), repaint, sent[start : start + size]]
        start += size
    verdict = subprocess.run(judge, input=b"".join(pairs), capture_output=True, check=False)
    nanoseconds = min(statistics.mean(spent for *_, spent in log[1:]) for log in logs)
    wrong_at = (verdict.stdout.decode() or "the start: the judge failed") if verdict.returncode else ""
    return Result(sum(sizes[1:]), nanoseconds / 1000, wrong_at)


def build_replay() -> str:
    command = "cargo build --release --no-default-features --features ratatui --example replay --message-format json"
    built = subprocess.run(command.split(), cwd=HERE, stdout=subprocess.PIPE, check=True)
    return str([path for line in built.stdout.splitlines() if (path := json.loads(line).get("executable"))][-1])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--way", action="append", choices=WAYS, help="may be repeated; xterm and full by default")
    parser.add_argument("--seed", type=int, default=DEFAULT_SEED)
    parser.add_argument("--size", default="120x40", help="COLSxROWS")
    parser.add_argument("--runs", type=int, default=5, help="how often each trace is timed")
    arguments = parser.parse_args()
    ways, (cols, rows), replay = arguments.way or ["xterm", "full"], map(int, arguments.size.split("x")), build_replay()

    print(f"{'':14}{'ncurses: bytes, us':>20}" + "".join(f"{way + ': bytes, ratio, us':>36}" for way in ways))
    table: list[dict[str, Result]] = []
    with tempfile.TemporaryDirectory() as folder:
        for program, library in (("ncurses_replay", "-lncursesw"), ("same_screen", "-lvterm")):
            subprocess.run(["cc", "-O2", "-o", f"{folder}/{program}", HERE / f"{program}.c", library], check=True)
        judge, trace = [f"{folder}/same_screen", str(cols), str(rows)], Path(folder, "trace.json")
        for name, frames in Traces(arguments.seed, cols, rows).all():
            trace.write_text(json.dumps({"cols": cols, "rows": rows, "frames": frames}))
            wanted = [literal_repaint(frame) for frame in frames]
            script = ncurses_script(frames, cols, rows)
            peer = measure([f"{folder}/ncurses_replay"], script, wanted, judge, arguments.runs)
            ours = {way: measure([replay, *WAYS[way], str(trace)], b"", wanted, judge, arguments.runs) for way in ways}
            table.append({"ncurses": peer, **ours})
            cells = (f"{each.size:20,}{each.size / peer.size:8.2f}{each.microseconds:8.0f}" for each in ours.values())
            faults = (f"  {who} is WRONG at {each.wrong_at}" for who, each in table[-1].items() if each.wrong_at)
            print(f"{name:14}{peer.size:14,}{peer.microseconds:6.0f}", *cells, *faults, sep="")
    for way in ways:
        size = statistics.geometric_mean(row[way].size / row["ncurses"].size for row in table)
        time = statistics.geometric_mean(row[way].microseconds / row["ncurses"].microseconds for row in table)
        print(f"{way} over ncurses, geometric mean: {size:.2f} of the bytes, {time:.2f} of the CPU")
    return int(any(row[way].wrong_at for row in table for way in ways if way != "ratatui-stock"))


if __name__ == "__main__":
    sys.exit(main())
