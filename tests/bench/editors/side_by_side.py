#!/usr/bin/env python3
"""Times keys in `undula --diff` on two files that differ in one line of every 500.

Each figure is the median time from a key to the last byte that it causes.
"""

import argparse
import itertools
import statistics
import tempfile
from pathlib import Path

from running import Program, Size, print_table

DOWN = b"\x1b[B"
F2 = b"\x1bOQ"
F7 = b"\x1b[18~"


def write_files(folder: Path, count: int) -> None:
    code = Path(argparse.__file__).read_text().splitlines()
    # The number keeps the repeats of the source from being copies of each other.
    old = [f"{code[index % len(code)]} # {index // len(code)}\n" for index in range(count)]
    new = [f"changed = {index}\n" if index % 500 == 250 else line for index, line in enumerate(old)]
    (folder / "old.py").write_text("".join(old))
    (folder / "new.py").write_text("".join(new))


def median_ms(program: Program, key: bytes) -> float:
    return statistics.median(program.press(key).seconds for _ in range(21)) * 1000


def measure(argv: list[str], folder: Path) -> list[float]:
    with Program(argv, folder, Size()) as program:
        opened = (program.wait_for(b"alike") or float("inf")) * 1000
        program.settle(quiet=0.1)
        difference = median_ms(program, F7)
        program.settle(quiet=0.1)
        program.press(F2, quiet=0.1)
        growing = median_ms(program, DOWN)
        program.press(b"\r", quiet=0.1)
    with Program(argv, folder, Size()) as program:
        program.wait_for(b"alike")
        program.settle(quiet=0.1)
        return [opened, difference, median_ms(program, b"x"), median_ms(program, b"\r"), growing]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    args = parser.parse_args()
    rows = {}
    for count, syntax in itertools.product([20_000, 200_000], ["true", "false"]):
        with tempfile.TemporaryDirectory() as folder:
            write_files(Path(folder), count)
            argv = [str(args.undula.resolve()), f"--set=syntax={syntax}", "--diff", "old.py", "new.py"]
            figures = measure(argv, Path(folder))
        name = f"{count:,}, {'coloured' if syntax == 'true' else 'plain'}"
        rows[name] = [f"{figure:,.{2 if figure < 10 else 0}f}" for figure in figures]
    print_table("lines", ["opening ms", "next difference ms", "a letter ms", "Enter ms", "growing by a line ms"], rows)


if __name__ == "__main__":
    main()
