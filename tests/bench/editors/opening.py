#!/usr/bin/env python3
"""Times each editor, with its default settings, on a small file, a 100 MB file and one 10 MB line.

The figures are the time from the start to the file's first word on screen, the median time from a typed
letter to the last byte it causes, and the peak resident memory; each is the median of several runs.
With --extremes, undula alone is timed at the far end of the long line, and on files of 100 MB and 1 GB.
"""

import argparse
import os
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from running import Program, Size, print_table

MARK = "FIRSTWORD"
FILE_END = b"\x1b[1;5F"
PEERS = {
    "vim": ["vim", "-N", "-i", "NONE", "-n", "-c", "syntax on", "-c", "startinsert"],
    "nvim": ["nvim", "-i", "NONE", "-n", "--cmd", "let g:loaded_python3_provider=0", "-c", "startinsert"],
    "nano": ["nano"],
    "micro": ["micro"],
}


def write_file(path: Path, size: int, one_line: bool = False) -> Path:
    code = Path(argparse.__file__).read_text()
    unit = code.replace("\n", " ") if one_line else code
    with path.open("w") as file:
        file.write(f"{MARK} ")
        file.writelines([unit] * max(1, size // len(unit)))
        file.write("\n")
    return path


def typing_ms(program: Program) -> float:
    return statistics.median(program.press(b"x").seconds for _ in range(9)) * 1000


def run_once(argv: list[str], path: Path) -> tuple[float, float, float]:
    # A fresh folder is free of an earlier run's lock files.
    with tempfile.TemporaryDirectory(dir=path.parent) as home:
        (Path(home) / path.name).hardlink_to(path)
        with Program([*argv, path.name], Path(home), Size()) as program:
            opened = program.wait_for(MARK.encode(), limit=15)
            if opened is None:
                return float("inf"), float("inf"), float("inf")
            program.settle(quiet=0.1, limit=10)
            return opened * 1000, typing_ms(program), program.peak_memory_mib()


def compare(editors: dict[str, list[str]], folder: Path, runs: int) -> None:
    files = {
        "2,600 lines": write_file(folder / "small.py", 0),
        "100 MB": write_file(folder / "large.log", 100_000_000),
        "one 10 MB line": write_file(folder / "line.txt", 10_000_000, one_line=True),
    }
    rows: dict[str, list[str]] = {name: [] for name in editors}
    for path in files.values():
        results: dict[str, list[tuple[float, float, float]]] = {name: [] for name in editors}
        # The editors take turns, as the machine's speed drifts. In the small file they are close, so it gets more runs.
        for _ in range(runs * (5 if path.name == "small.py" else 1)):
            for name, argv in editors.items():
                results[name].append(run_once(argv, path))
        for name in editors:
            opened, key, memory = map(statistics.median, zip(*results[name], strict=True))
            rows[name].append(f"{opened:,.1f} / {key:.2f} / {memory:.0f}" if opened < 15_000 else "not open in 15 s")
    print_table("first text ms / a key ms / MiB", list(files), rows)


def answer_ms(program: Program, keys: bytes, answer: bytes) -> float:
    """Unlike `press`, this does not wait for the program to be idle, which it is not while it loads."""
    program.output.clear()
    asked_at = time.perf_counter() - program.started_at
    os.write(program.master, keys)
    return ((program.wait_for(answer) or float("inf")) - asked_at) * 1000


def extremes(undula: str, folder: Path) -> None:
    rows = {}
    for name, file, size, setting in [
        ("one 10 MB line", "line.txt", 10_000_000, "wrap=false"),
        ("the same, wrapped", "line.txt", 10_000_000, "wrap=true"),
        ("100 MB of Python", "large.py", 100_000_000, "wrap=false"),
        ("1 GB of Python", "large.py", 1_000_000_000, "wrap=false"),
    ]:
        path = write_file(folder / file, size, one_line=file == "line.txt")
        with Program([undula, "--set", setting, "--set", "remember-place=false", file], folder, Size()) as program:
            program.wait_for(MARK.encode())
            # The match is not on the first page. The word just before it shows that the window has moved there.
            search = answer_ms(program, b"\x06common case\r", b"speeding")
            program.press(b"\x1b[Cx")  # an edit is made only once the whole file is in
            loaded = program.last_output_at - program.started_at
            program.settle(quiet=0.1)
            jump = program.press(b"\x1b[F" if file == "line.txt" else FILE_END).seconds
            key = typing_ms(program)
            asked_at = time.perf_counter() - program.started_at
            program.press(b"\x13")
            saved = (program.wait_for(b"Saved", limit=300) or float("inf")) - asked_at
            figures = [search, loaded * 1000, jump * 1000, key, saved * 1000, program.peak_memory_mib()]
        rows[name] = [f"{figure:,.{1 if figure < 10 else 0}f}" for figure in figures]
        path.unlink()
    columns = ["a search meanwhile ms", "load ms", "jump to the end ms", "a key there ms", "save ms", "MiB"]
    print_table("undula", columns, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--peers", default=",".join(PEERS))
    parser.add_argument("--also", action="append", default=[], metavar="NAME=PATH", help="another editor to time")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--extremes", action="store_true")
    args = parser.parse_args()
    editors = {"undula": [str(args.undula.resolve())]}
    editors |= {name: PEERS[name] for name in args.peers.split(",") if shutil.which(name)}
    editors |= {name: [str(Path(path).resolve())] for name, path in (entry.split("=", 1) for entry in args.also)}
    with tempfile.TemporaryDirectory() as folder:
        if args.extremes:
            extremes(editors["undula"][0], Path(folder))
        else:
            compare(editors, Path(folder), args.runs)


if __name__ == "__main__":
    main()
