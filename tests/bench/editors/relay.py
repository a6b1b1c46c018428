#!/usr/bin/env python3
"""Measures `undula --relay`.

screens  Each program runs under the relay, and what it writes is recorded on the way. After every key, libvterm must
         show the same for the program's own bytes as for the relay's. Exits with 1 if not.
played   The page key is held over link.py's link: seconds behind, and in brackets the bytes sent. The limit is one
         round trip and the relay's bytes for the last page.
tcp      The same through real_tcp.py's ssh and cable, beside plain ssh and mosh. The bytes are those on the cable.
flood    Ctrl+C is pressed two seconds into a large `cat`, through that ssh: seconds until the prompt shows.
fast     With no link: the time from a key to its echo, and that of `cat` of 100 MB, beside tmux.

Needs vim, emacs-nox, less, htop, mc, tmux, mosh, libvterm-dev and a C compiler, and what real_tcp.py needs.
First run `cargo build --release --bin undula --example stock_pager`.
"""

import argparse
import os
import shlex
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import link
import real_tcp
from hosts import Hosts
from keys import KEYS, editors
from loopback import Line
from opening import write_file
from running import Program, Size, print_table

FILE = Path(argparse.__file__)
HOLD_PAGE = link.SCENARIOS["hold page"]
SCREEN_KEYS = [KEYS["pgdn"]] * 8 + [KEYS["down"]] * 45 + [KEYS["pgup"], KEYS["up"], b"\x1bOF", b"\x1bOH"] * 2
# htop's longest delay, so that it draws only for keys. The kernel's threads give it pages to turn.
HTOP = r"printf 'fields=0 48 17 18 38 39 40 2 46 47 49 1\ndelay=255\nhide_kernel_threads=0\n' >rc; HTOPRC=rc exec htop"


def programs(args: argparse.Namespace) -> dict[str, list[str]]:
    """Each takes the name of the file as one more argument."""
    known = editors(args.undula, rich=True)
    return {
        "vim": list(known["vim"].argv),
        "Emacs": list(known["emacs"].argv),
        "less": ["less"],
        "htop": ["sh", "-c", HTOP],
        "mc's editor": ["mcedit"],
        # The server ends with its client, and its status line has no clock.
        "vim in tmux": [*tmux("set -g status-right ''"), *known["vim"].argv],
        "a stock ratatui pager": [str(args.undula.parent / "examples/stock_pager")],
    }


def held_key(program: str) -> link.Scenario:
    """htop has only a few pages, so it goes to and fro."""
    to_and_fro = [KEYS["pgdn"], KEYS["pgup"]] * 27 + [KEYS["pgdn"]]
    return HOLD_PAGE._replace(keys=to_and_fro) if program == "htop" else HOLD_PAGE


def tmux(*commands: str) -> list[str]:
    steps = [word for command in ("set -g exit-unattached on", *commands) for word in (*shlex.split(command), ";")]
    return ["tmux", "-S", "socket", "-f", "/dev/null", *steps, "new"]


def first_difference(argv: list[str], args: argparse.Namespace) -> str:
    with tempfile.TemporaryDirectory() as name:
        shutil.copy(FILE, name)
        judge, record = Path(name, "judge"), Path(name, "record")
        subprocess.run(["cc", "-o", judge, Path(__file__).parent / "../frames/same_screen.c", "-lvterm"], check=True)
        # script can outlive a hang-up, so it is killed when the relay ends.
        recorded = ["setpriv", "--pdeathsig", "KILL", "script", "-qfc", shlex.join([*argv, FILE.name]), str(record)]
        frames, wanted_before, sent_before = [], 0, 0
        with Program([str(args.undula), "--relay", *recorded], Path(name), Size()) as program:
            for key in [b"", *SCREEN_KEYS]:
                program.press(key, quiet=0.1 if key else 1.5)
                # The first line is script's own.
                wanted = record.read_bytes().partition(b"\n")[2][wanted_before:]
                sent = bytes(program.output[sent_before:])
                frames += [b"%d %d\n" % (len(wanted), len(sent)), wanted, sent]
                wanted_before, sent_before = wanted_before + len(wanted), sent_before + len(sent)
        verdict = subprocess.run([judge, *map(str, Size())], input=b"".join(frames), capture_output=True, check=False)
        if wanted_before < 1000:
            return "the start: it drew nothing"
        return (verdict.stdout.decode() or "the start: the judge failed") if verdict.returncode else ""


def screens(args: argparse.Namespace) -> None:
    faults = {name: first_difference(argv, args) for name, argv in programs(args).items()}
    print_table("", ["screens"], {name: [f"differ at {at}" if at else "the same"] for name, at in faults.items()})
    if any(faults.values()):
        sys.exit(1)


def page_bytes(argv: list[str], scenario: link.Scenario) -> int:
    """What it takes the relay to paint the page on which the held key ends."""
    with tempfile.TemporaryDirectory() as name:
        with Program([*argv, Path(shutil.copy(FILE, name)).name], Path(name), Size()) as program:
            program.settle(quiet=1.0)
            for key in scenario.keys:
                program.press(key, quiet=0.02)
            program.settle(quiet=0.3)
            before = len(program.output)
            program.process.send_signal(signal.SIGWINCH)
            program.settle(quiet=0.3)
            return len(program.output) - before


def played_row(argv: list[str], scenario: link.Scenario, args: argparse.Namespace) -> list[str]:
    relayed = [str(args.undula), "--relay", *argv]
    how = argparse.Namespace(file=FILE, size=Size(), ssh=False, silent=False)
    outcomes = [link.play(each, scenario, args.link, how) for each in (argv, relayed)]
    limit = args.link.round_trip + args.link.seconds_for(page_bytes(relayed, scenario))
    cells = [f"{behind:.2f} ({sent:,})" for behind, sent in outcomes]
    return [*cells, f"{limit:.2f}", f"{outcomes[1].behind / limit:.2f}"]


def played(args: argparse.Namespace) -> None:
    with ProcessPoolExecutor(args.jobs) as pool:
        rows = {name: pool.submit(played_row, argv, held_key(name), args) for name, argv in programs(args).items()}
    print_table("", ["by itself", "relayed", "limit", "relayed ÷ limit"], {name: row.result() for name, row in rows.items()})


def tcp(args: argparse.Namespace) -> None:
    ways = {"ssh": ([], False), "ssh and the relay": ([str(args.undula), "--relay"], False), "mosh": ([], True)}
    with ProcessPoolExecutor(args.jobs) as pool:
        runs = {
            name: [
                pool.submit(real_tcp.play, [*before, *argv, FILE.name], held_key(name), args.link, through_mosh)
                for before, through_mosh in ways.values()
            ]
            for name, argv in programs(args).items()
        }
    cells = {name: ["{:.2f} ({:,})".format(*run.result()) for run in row] for name, row in runs.items()}
    print_table("", list(ways), cells)


def seconds_to_interrupt(before: list[str], line: Line) -> str:
    with tempfile.TemporaryDirectory() as name, Hosts(Path(name), *line) as hosts:
        write_file(Path(name, "large"), 10_000_000)
        script = "trap 'clear; echo PROMPT; sleep 99' INT; while :; do cat large; done"
        with Program(hosts.ssh([*before, "sh", "-c", script]), Path(name), Size()) as program:
            program.wait_for(b"self")
            pressed_at = time.perf_counter() + 2
            while time.perf_counter() < pressed_at:
                program.read(0.01)
            os.write(program.master, b"\x03")
            shown = program.wait_for(b"PROMPT", limit=60)
            return "over 60" if shown is None else f"{program.started_at + shown - pressed_at:.2f}"


def flood(args: argparse.Namespace) -> None:
    ways = {"ssh": [], "ssh and the relay": [str(args.undula), "--relay"]}
    print_table("", list(ways), {"Ctrl+C": [seconds_to_interrupt(before, args.link) for before in ways.values()]})


def echo_ms(before: list[str], folder: Path) -> float:
    with Program([*before, "sh", "-c", "stty raw -echo; echo ready; exec cat"], folder, Size()) as program:
        program.wait_for(b"ready")
        program.settle(quiet=0.2)
        return statistics.median(program.press(b"x", quiet=0.01).seconds for _ in range(100)) * 1000


def cat_seconds(before: list[str], folder: Path) -> float:
    with Program([*before, "sh", "-c", "cat large; : >done; sleep 9"], folder, Size()) as program:
        while not (folder / "done").exists():
            program.read(0.01)
            program.output.clear()
        (folder / "done").unlink()
        return time.perf_counter() - program.started_at


def fast(args: argparse.Namespace) -> None:
    ways = {"by itself": [], "relayed": [str(args.undula), "--relay"], "in tmux": tmux()}
    with tempfile.TemporaryDirectory() as name:
        write_file(Path(name, "large"), 100_000_000)
        rows = {}
        for label, measure in (("a key, ms", echo_ms), ("`cat` of 100 MB, s", cat_seconds)):
            # The ways take turns, as the machine's speed drifts.
            turns = [[measure(before, Path(name)) for before in ways.values()] for _ in range(5)]
            rows[label] = [f"{statistics.median(figures):.2f}" for figures in zip(*turns, strict=True)]
    print_table("", list(ways), rows)


def main() -> None:
    parts = {part.__name__: part for part in (screens, played, tcp, flood, fast)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--undula", type=lambda path: Path(path).resolve(), default="target/release/undula")
    parser.add_argument("--link", type=Line.parse, default="64000/300", metavar="BITS/MS")
    parser.add_argument("--jobs", type=int, default=3, help="how many runs go on at once")
    args = parser.parse_args()
    parts[args.part](args)


if __name__ == "__main__":
    main()
