#!/usr/bin/env python3
"""Runs the editor in real terminal emulators under private X servers, and prints what passes in each.

screens: after each step the picture must equal the one after Ctrl+L.
letters: Indic text must look as `cat` shows it, and a cluster at the right edge must move no other row.
editing: real key presses must give the right file.
keys:    every default key must be known, unless the terminal keeps it.

Pictures of failures and the bytes both ways are left in --out. It needs
    apt-get install xvfb xdotool x11-utils fonts-dejavu-core ncurses-term
and any of these; a terminal that is missing is skipped, or fails when CI is set:
    apt-get install xterm rxvt-unicode stterm sakura pterm kitty alacritty konsole mlterm screen tmux mosh
    apt-get install fonts-wqy-microhei fonts-noto-color-emoji fonts-lohit-deva fonts-lohit-beng-bengali libgl1-mesa-dri
"""

import argparse
import os
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from checks import CHECKS, Subject
from emulators import EMULATORS
from window import Display


def try_terminal(name: str, undula: Path, checks: list[str], out: Path) -> bool:
    programs = ["Xvfb", "xdotool", "xwininfo", *EMULATORS[name].programs.split()]
    if missing := [program for program in programs if not shutil.which(program)]:
        print(f"{name:10} skipped: {', '.join(missing)} is not installed")
        return "CI" not in os.environ
    is_good = True
    with Display(out / name) as display:
        for check in checks:
            try:
                cases = CHECKS[check](Subject(display, name, undula))
            except RuntimeError as error:
                cases = [str(error)]
            faults = [fault for fault in cases if fault]
            summary = f"{name:10} {check:8} {'FAIL' if faults else 'pass'} {len(cases) - len(faults)}/{len(cases)}"
            print("\n    ".join([summary, *faults]), flush=True)
            is_good &= not faults
    return is_good


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("terminals", nargs="*", metavar="TERMINAL", help=f"of {', '.join(EMULATORS)}; all by default")
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--check", action="append", choices=CHECKS, help="all by default")
    parser.add_argument("--jobs", type=int, default=3, help="terminals at a time")
    parser.add_argument("--out", type=Path)
    args = parser.parse_args()
    if unknown := set(args.terminals) - set(EMULATORS):
        parser.error(f"unknown terminal {unknown.pop()}")
    out = (args.out or Path(tempfile.mkdtemp())).resolve()

    def run(name: str) -> bool:
        return try_terminal(name, args.undula.resolve(), args.check or list(CHECKS), out)

    with ThreadPoolExecutor(args.jobs) as pool:
        are_good = list(pool.map(run, args.terminals or EMULATORS))
    if not all(are_good):
        sys.exit(f"see {out}")
    if not args.out:
        shutil.rmtree(out)


if __name__ == "__main__":
    main()
