#!/usr/bin/env python3
"""Counts the bytes that undula sends for the same work under each value of the `window` setting."""

import argparse
import random
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from running import Program, Size, print_table

UP, DOWN, SHIFT_DOWN, UNDO, REDO = b"\x1b[A", b"\x1b[B", b"\x1b[1;2B", b"\x1a", b"\x19"
ROUNDS = 25

# Each scenario does its uncounted preparation on the program, and yields the keys that count.
Scenario = Callable[[Program, Path, random.Random], Iterator[bytes]]


def go_to(line: int) -> bytes:
    return b"\x07%d\r" % line


def wander(program: Program, path: Path, chance: random.Random) -> int:
    """Puts the cursor on a random row of a random window, the same under every policy. Returns its line."""
    line = chance.randrange(100, len(path.read_text().splitlines()) // 2)
    rows = chance.randrange(-15, 16)
    program.press(go_to(line) + b"\x1bm")
    program.press((DOWN if rows > 0 else UP) * abs(rows))
    return line + rows


def jumps(program: Program, path: Path, chance: random.Random) -> Iterator[bytes]:
    line = wander(program, path, chance)
    yield go_to(line + chance.choice([-1, 1]) * chance.randrange(5, 80))


def searches(program: Program, path: Path, chance: random.Random) -> Iterator[bytes]:
    wander(program, path, chance)
    program.press(b"\x06" + chance.choice([b"def ", b"return", b"raise", b"while"]) + b"\r\x1bm")
    yield from [b"\x1bn"] * 4


def block_deletes(program: Program, path: Path, chance: random.Random) -> Iterator[bytes]:
    wander(program, path, chance)
    program.press(SHIFT_DOWN * chance.randrange(3, 45) + b"\x1bm")
    yield b"\x7f"


def pastes(program: Program, path: Path, chance: random.Random) -> Iterator[bytes]:
    line = wander(program, path, chance)
    lines = path.read_bytes().splitlines(keepends=True)
    start = line + chance.randrange(-60, 60)
    yield b"\x1b[200~" + b"".join(lines[start : start + chance.randrange(3, 45)]) + b"\x1b[201~"


def undo(program: Program, path: Path, chance: random.Random) -> Iterator[bytes]:
    for key in chance.choice([block_deletes, pastes])(program, path, chance):
        program.press(key)
    program.press(b"\x1bm")
    yield from [UNDO, REDO]


def reloads(program: Program, path: Path, chance: random.Random) -> Iterator[bytes]:
    line = wander(program, path, chance)
    lines = path.read_text().splitlines(keepends=True)
    at, count = line + chance.randrange(-25, 10), chance.randrange(1, 25)
    lines[at : at + count] = chance.choice([[], lines[at : at + count] + lines[-count:]])
    path.write_text("".join(lines))
    yield b""


SCENARIOS: list[Scenario] = [jumps, searches, undo, block_deletes, pastes, reloads]


def measure(argv: list[str], scenario: Scenario, source: Path, seed: int) -> int:
    chance, total = random.Random(seed), 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(shutil.copy(source, folder))
        with Program([*argv, path.name], path.parent, Size()) as program:
            program.settle(quiet=0.1)
            for _ in range(ROUNDS):
                total += sum(program.press(key, 0.003 if key else 0.08).bytes for key in scenario(program, path, chance))
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--look", choices=["plain", "rich"], default="plain")
    parser.add_argument("--file", type=Path, default=Path(argparse.__file__))
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    on = "true" if args.look == "rich" else "false"
    argv = [str(args.undula.resolve()), f"--set=syntax={on}", f"--set=line-numbers={on}"]
    totals = {
        policy: [measure([*argv, f"--set=window={policy}"], scenario, args.file, args.seed) for scenario in SCENARIOS]
        for policy in ["optimal", "steady", "center"]
    }
    rows = {policy: [f"{total:,}" for total in row] for policy, row in totals.items()}
    for other in ["steady", "center"]:
        rows[f"optimal ÷ {other}"] = [f"{a / b:.2f}" for a, b in zip(totals["optimal"], totals[other], strict=True)]
    print_table(f"{args.look}, bytes", [scenario.__name__.replace("_", " ") for scenario in SCENARIOS], rows)


if __name__ == "__main__":
    main()
