#!/usr/bin/env python3
"""Sends the same frames through ncurses and through undula, checks each in libvterm, and compares bytes and CPU.

Each WAY is run through the replay example: a profile (xterm, full, safe), ratatui-stock, ratatui-undula (our backend
with the xterm profile) or ratatui-full (with margins and REP, as its entry points find them in an xterm).
The traces are made from a seed, or were recorded from real programs by record.py.
The first frame of a trace is not counted. Exits with 1 if undula draws a frame wrong.
Needs cargo, a C compiler, and the headers of ncurses and libvterm.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from traces import BOLD, DEFAULT_SEED, REVERSE, UNDERLINE, Frame, Trace, Traces, recorded_traces

HERE = Path(__file__).resolve().parent
WAYS = {
    **{profile: ["--terminal", profile] for profile in ("xterm", "full", "safe")},
    "ratatui-stock": ["--ratatui", "stock"],
    "ratatui-undula": ["--ratatui", "undula"],
    "ratatui-full": ["--ratatui", "full"],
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
    sent = done[0].stdout
    sizes = [size for _, size, _ in logs[0]]
    pairs = []
    start = 0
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


def compare(title: str, traces: Iterable[Trace], ways: list[str], replay: str, folder: str, runs: int) -> bool:
    """Prints a table, and says whether undula drew every frame right."""
    print(f"{title:14}{'ncurses: bytes, us':>20}" + "".join(f"{way + ': bytes, ratio, us':>36}" for way in ways))
    table: list[dict[str, Result]] = []
    for trace in traces:
        judge = [f"{folder}/same_screen", str(trace.cols), str(trace.rows)]
        path = Path(folder, "trace.json")
        path.write_text(json.dumps({"cols": trace.cols, "rows": trace.rows, "frames": trace.frames}))
        wanted = [literal_repaint(frame) for frame in trace.frames]
        script = ncurses_script(trace.frames, trace.cols, trace.rows)
        peer = measure([f"{folder}/ncurses_replay"], script, wanted, judge, runs)
        ours = {way: measure([replay, *WAYS[way], str(path)], b"", wanted, judge, runs) for way in ways}
        table.append({"ncurses": peer, **ours})
        cells = (f"{each.size:20,}{each.size / peer.size:8.2f}{each.microseconds:8.0f}" for each in ours.values())
        faults = (f"  {who} is WRONG at {each.wrong_at}" for who, each in table[-1].items() if each.wrong_at)
        print(f"{trace.name:14}{peer.size:14,}{peer.microseconds:6.0f}", *cells, *faults, sep="")
    for way in ways:
        size = statistics.geometric_mean(row[way].size / row["ncurses"].size for row in table)
        time = statistics.geometric_mean(row[way].microseconds / row["ncurses"].microseconds for row in table)
        print(f"{way} over ncurses, geometric mean: {size:.3f} of the bytes, {time:.2f} of the CPU")
    return not any(row[way].wrong_at for row in table for way in ways if way != "ratatui-stock")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--way", action="append", choices=WAYS, help="may be repeated; xterm and full by default")
    parser.add_argument("--traces", choices=["seeded", "recorded"], help="both by default")
    parser.add_argument("--seed", type=int, default=DEFAULT_SEED)
    parser.add_argument("--size", default="120x40", help="COLSxROWS of the seeded traces")
    parser.add_argument("--runs", type=int, default=5, help="how often each trace is timed")
    parser.add_argument("--replay", help="the replay example, if it is built already")
    arguments = parser.parse_args()
    ways = arguments.way or ["xterm", "full"]
    cols, rows = map(int, arguments.size.split("x"))
    replay = arguments.replay or build_replay()

    all_right = True
    with tempfile.TemporaryDirectory() as folder:
        for program, library in (("ncurses_replay", "-lncursesw"), ("same_screen", "-lvterm")):
            subprocess.run(["cc", "-O2", "-o", f"{folder}/{program}", HERE / f"{program}.c", library], check=True)
        for kind, traces in (("seeded", Traces(arguments.seed, cols, rows).all()), ("recorded", recorded_traces())):
            if arguments.traces in (None, kind):
                all_right &= compare(kind, traces, ways, replay, folder, arguments.runs)
    return 0 if all_right else 1


if __name__ == "__main__":
    sys.exit(main())
