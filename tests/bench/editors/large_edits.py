#!/usr/bin/env python3
"""Times edits all over a 37 MB file with five million commas, and their undo.

Each figure is the seconds from the key to the last byte that it causes, then the processor seconds of all threads until
the editor is idle, which includes the journal and the change marks. Memory is the peak of the whole run. The file is
saved after the edit and after its undo in a second run, and must hold exactly what is expected.
"""

import argparse
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from running import Program, Size, print_table

SELECT_ALL = b"\x01"
UNDO = b"\x1a"
SAVE = b"\x13"
COMMAS = 5_000_000


class Case(NamedTuple):
    name: str
    # Pressed one at a time; the last makes the edit.
    keys: list[bytes]
    expected: Callable[[str], str]


def at_each_line(prefix: str) -> Callable[[str], str]:
    return lambda text: "".join(prefix + line for line in text.splitlines(keepends=True))


CASES = [
    Case("replace every comma", [b"\x12,\r", b"; \r", b"a"], lambda text: text.replace(",", "; ")),
    Case("the same by a regex group", [b"\x12\x1br(,)\r", b"$1 \r", b"a"], lambda text: text.replace(",", ", ")),
    Case("indent every line", [SELECT_ALL, b"\t"], at_each_line("\t")),
    Case("comment every line", [SELECT_ALL, b"\x1f"], at_each_line("# ")),
]


def processor_seconds(program: Program) -> float:
    fields = Path(f"/proc/{program.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def timed(program: Program, key: bytes) -> str:
    before = processor_seconds(program)
    shown = program.press(key).seconds
    program.settle(quiet=0.4)
    return f"{shown:.2f} / {processor_seconds(program) - before:.2f}"


def run(undula: Path, case: Case, text: str, saves: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as home:
        path = Path(home) / "data.txt"
        path.write_text(text)
        with Program([str(undula), path.name], Path(home), Size()) as program:
            program.settle(quiet=0.4)
            for key in case.keys[:-1]:
                program.press(key, quiet=0.1)
            figures = []
            for key, expected in [(case.keys[-1], case.expected(text)), (UNDO, text)]:
                figures.append(timed(program, key))
                if saves:
                    program.press(SAVE, quiet=0.2)
                    assert path.read_text() == expected, case.name
            return [*figures, f"{program.peak_memory_mib():.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--commas-a-line", type=int, default=5)
    args = parser.parse_args()
    count = args.commas_a_line
    text = "".join(f"{line:06}" + ",field" * count + "\n" for line in range(COMMAS // count))
    rows = {}
    for case in CASES:
        rows[case.name] = run(args.undula.resolve(), case, text, saves=False)
        run(args.undula.resolve(), case, text, saves=True)
    print_table(f"{len(text) / 1e6:.0f} MB", ["edit s / CPU s", "undo s / CPU s", "MiB"], rows)


if __name__ == "__main__":
    main()
