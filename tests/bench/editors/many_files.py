#!/usr/bin/env python3
"""Times a replace in 10,000 files with 64 descriptors, beside `rg -l` with `sed -i`.

Each file is 100 lines of Python with the name on three of them. undula searches, replaces, saves all, undoes the replace
and saves all again, and the files are checked after each save. A replace and its undo are timed until the list has been
searched again. `sed -i` does not sync, so it is also timed with a `sync` of each file,
which is what undula's save promises.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from running import Program, Size, print_table

OLD = "old_name"
NEW = "a_new_name"


def write_project(folder: Path, count: int) -> dict[Path, str]:
    lines = Path(argparse.__file__).read_text().splitlines(keepends=True)
    files = {}
    for index in range(count):
        start = index % (len(lines) - 100)
        parts = ["".join(lines[at : at + 33]) for at in range(start, start + 99, 33)]
        files[folder / f"part{index % 200}" / f"file{index}.py"] = "".join(f"{OLD}()\n{part}" for part in parts)
    for path, text in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    os.sync()
    return files


def check(files: dict[Path, str], name: str) -> None:
    assert all(path.read_text() == text.replace(OLD, name) for path, text in files.items())


def seconds(program: Program, keys: bytes) -> float:
    """From the keys to the last byte that they cause."""
    started = time.perf_counter()
    os.write(program.master, keys)
    program.settle(quiet=0.3, limit=300)
    return program.last_output_at - started


def time_undula(undula: Path, home: Path, files: dict[Path, str]) -> None:
    with Program(["sh", "-c", 'cd project && ulimit -n 64 && exec "$0"', str(undula)], home, Size()) as program:
        program.settle(quiet=0.2)
        search = seconds(program, f"\x14{OLD}\t{NEW}\r".encode())
        replace = seconds(program, b"y")
        process = Path(f"/proc/{program.process.pid}")
        threads, descriptors = (len(list((process / name).iterdir())) for name in ["task", "fd"])
        save = seconds(program, b"\x1bS")
        check(files, NEW)
        undo = seconds(program, b"\x1a")
        seconds(program, b"\x1bS")
        check(files, OLD)
        row = [f"{figure:.2f}" for figure in [search, replace, save, search + replace + save, undo]]
        row += [f"{program.peak_memory_mib():.0f}", str(threads), str(descriptors)]
    columns = ["search s", "replace s", "save all s", "together s", "undo s", "peak MiB", "threads", "descriptors"]
    print_table(f"{len(files):,} files, {sum(map(len, files.values())) / 1e6:.0f} MB", columns, {"undula": row})


def time_sed(project: Path, files: dict[Path, str]) -> None:
    for old, new, sync in [(OLD, NEW, ""), (NEW, OLD, f" && rg -l0 {OLD} . | xargs -0 sync")]:
        os.sync()
        started = time.perf_counter()
        subprocess.run(f"rg -l0 {old} . | xargs -0 sed -i s/{old}/{new}/g{sync}", shell=True, cwd=project, check=True)
        print(f"rg -l with sed -i{' and sync' if sync else ''}: {time.perf_counter() - started:.2f} s")
        check(files, new)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--files", type=int, default=10_000)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        files = write_project(home / "project", args.files)
        time_undula(args.undula.resolve(), home, files)
        if shutil.which("rg"):
            time_sed(home / "project", files)


if __name__ == "__main__":
    main()
