#!/usr/bin/env python3
"""Tries `undula --dups` on real projects: whether its lexer loses code, whether a check blames only the change, and
whether it points out the slips that were later fixed."""

import argparse
import json
import re
import shlex
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Report = dict[str, Any]

# It has each kind of quote, so that a lexer that is out of step cannot read it as the others do.
BRACES = """\
function probe_total(items, limit) {
    total = probe_start("none", 'n');
    for (index = 0; index < items.count; index++) {
        if (total > limit) { probe_note("over", index, 'o'); break; }
        total += probe_weigh(items.all[index], limit * 2, "gross");
    }
    while (total != 4 && !items.packed) { total -= probe_step(total, 3); }
    return probe_round(total, "done");
}
"""
# A notebook is one JSON value, so the probe goes into a cell of its own.
NOTEBOOK = ".ipynb"
BLAMES_PASTING = "(copy|cut).{0,7}past[aeo]"
CODE = ("*.c", "*.h", "*.cc", "*.cpp", "*.m", "*.cs", "*.go", "*.java", "*.js", "*.ts", "*.py", "*.rs")


def search(ours: list[str], arguments: list[str], folder: Path) -> Report:
    command = [*ours, "--dups", "--format", "json", *arguments]
    report: Report = json.loads(subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout)
    return report


def with_probe(path: Path) -> bytes:
    data = path.read_bytes()
    if path.suffix != NOTEBOOK:
        return data + b"\n\n" + BRACES.encode()
    notebook = json.loads(data)
    notebook["cells"].append({"cell_type": "code", "source": BRACES.splitlines(keepends=True)})
    return json.dumps(notebook, indent=1).encode()


def appended(ours: list[str], roots: list[Path], misses: bool) -> None:
    """Appends one function to every searched file that has an extension. It is found if a copy covers 70% of it."""
    tried: Counter[str] = Counter()
    lost: Counter[str] = Counter()
    for root in roots:
        skipped = {file["path"] for file in search(ours, ["--no-ignore"], root)["skipped"]}
        names = [path.relative_to(root) for path in root.rglob("*.*") if path.is_file() and not path.is_symlink()]
        names = [name for name in names if str(name) not in skipped and not any(p.startswith(".") for p in name.parts)]
        for name in names:
            tried[name.suffix] += 1
        # Each file is searched beside the bare function alone, so that no other copy can stand in for it.
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            for name in names:
                if not is_probe_found(ours, folder, name.name, with_probe(root / name)):
                    lost[name.suffix] += 1
                    if misses:
                        print("lost in", root / name)
    print(f"found in {100 - 100 * lost.total() / tried.total():.3f}% of {tried.total()} files; lost: {dict(lost)}")


def is_probe_found(ours: list[str], folder: Path, name: str, data: bytes) -> bool:
    """The bare function gets the file's name and `#!` line, and so its language."""
    shebang = data.split(b"\n")[0] + b"\n" if data.startswith(b"#!") else b""
    bare = Path("b", "probe.py" if name.endswith(NOTEBOOK) else name)
    for path, contents in ((Path("a", name), data), (bare, shebang + BRACES.encode())):
        (folder / path.parent).mkdir(exist_ok=True)
        (folder / path).write_bytes(contents)
    report = search(ours, ["--generated", "--max-size", "20M", f"a/{name}", str(bare)], folder)
    copies = (copy for group in report["groups"] for copy in group["copies"])
    return any(copy["path"] == str(bare) and copy["end_line"] - copy["start_line"] >= 6 for copy in copies)


def git(folder: Path, *arguments: str) -> str:
    command = ["git", "-c", "core.quotePath=false", *arguments]
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True, errors="replace").stdout


def changed_lines(folder: Path) -> dict[str, set[int]]:
    """The lines that the last commit added or changed, by file."""
    changed: dict[str, set[int]] = {}
    lines: set[int] = set()
    for line in git(folder, "diff", "--unified=0", "HEAD^", "HEAD").split("\n"):
        if line.startswith("+++ b/"):
            lines = changed.setdefault(line.removeprefix("+++ b/").rstrip("\t"), set())
        elif hunk := re.match(r"@@ \S+ \+(\d+)(?:,(\d+))? @@", line):
            lines.update(range(int(hunk[1]), int(hunk[1]) + int(hunk[2] or 1)))
    return changed


def touches(copy: dict[str, Any], changed: dict[str, set[int]]) -> bool:
    return not changed.get(copy["path"], set()).isdisjoint(range(copy["start_line"], copy["end_line"] + 1))


def replay(ours: list[str], writer: list[str], repository: Path, commits: int) -> None:
    """Checks each commit against a baseline of its parent, and with `--since`, in a clone."""
    totals = {"--baseline": Counter[str](), "--since": Counter[str]()}
    with tempfile.TemporaryDirectory() as scratch:
        clone, baseline = Path(scratch, "clone"), str(Path(scratch, "baseline.json"))
        git(repository, "clone", "--quiet", "--shared", "--no-checkout", ".", str(clone))
        history = git(clone, "rev-list", "--first-parent", "--reverse", f"--max-count={commits + 1}", "HEAD").split()
        for number, commit in enumerate(history):
            git(clone, "checkout", "--quiet", "--force", commit)
            for option, value in (("--baseline", baseline), ("--since", "HEAD^")) if number > 0 else ():
                changed = changed_lines(clone)
                groups = search(ours, [option, value], clone)["groups"]
                totals[option]["commits that fail"] += bool(groups)
                totals[option]["groups"] += len(groups)
                for group in groups:
                    is_innocent = not any(touches(copy, changed) for copy in group["copies"])
                    totals[option]["without a changed line"] += is_innocent
                    totals[option]["with an unchanged copy first"] += not touches(group["copies"][0], changed)
                    if is_innocent:
                        print(commit[:10], option, group["copies"][:2])
            subprocess.run([*writer, "--dups", "--write-baseline", baseline], cwd=clone, check=True, capture_output=True)
    for option, counts in totals.items():
        print(repository.name, option, dict(counts))


@dataclass
class Fix:
    """One line of a commit's parent, in which the commit put one name in the place of another."""

    path: str
    line: int
    before: str
    after: str


def swaps_one_name(before: str, after: str) -> bool:
    if before.lstrip().startswith(("*", "/*", "//", "#")):
        return False
    old, new = (re.findall(r'"[^"]*"|//.*|/\*.*|\w+|\S', line) for line in (before, after))
    swaps = {pair for pair in zip(old, new, strict=False) if pair[0] != pair[1]}
    return len(old) == len(new) and len(swaps) == 1 and all(name.isidentifier() for name in swaps.pop())


def fixes_in(repository: Path, commit: str) -> Iterator[Fix]:
    """Nothing for a commit of many hunks, which does more than fix a slip."""
    diff = git(repository, "show", "--format=", "--unified=0", "--no-renames", commit, "--", *CODE)
    if diff.count("\n@@ ") > 3:
        return
    for path, hunks in re.findall(r"^--- a/(.*)\n.*\n((?:[-+@\\].*\n)*)", diff, re.MULTILINE):
        for line, before, after in re.findall(r"^@@ -(\d+) \+\d+ @@.*\n-(.*)\n\+(.*)", hunks, re.MULTILINE):
            if swaps_one_name(before, after):
                yield Fix(path.rstrip("\t"), int(line), before, after)


def slips_before(ours: list[str], repository: Path, commit: str, path: str) -> set[int]:
    """The lines of a file that have a slip, when it is searched with its siblings as they were before the commit."""
    siblings = git(repository, "ls-tree", "--name-only", f"{commit}^", f"{Path(path).parent}/").splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        for sibling in siblings:
            if Path(sibling).suffix == Path(path).suffix:
                Path(scratch, Path(sibling).name).write_text(git(repository, "show", f"{commit}^:{sibling}"))
        report = search(ours, [], Path(scratch))
    slips = report.get("slips", []) + [slip for group in report["groups"] for slip in group["slips"]]
    return {slip["line"] for slip in slips if slip["path"] == Path(path).name}


def fixes(ours: list[str], repositories: list[Path], misses: bool) -> None:
    """Takes each small commit whose message blames pasting and that swaps one name on a line."""
    outcomes = []
    for repository in repositories:
        commits = git(repository, "rev-list", "--no-merges", "-i", "-E", f"--grep={BLAMES_PASTING}", "HEAD").split()
        for commit in commits:
            if lines := list(fixes_in(repository, commit)):
                outcomes.append(any(fix.line in slips_before(ours, repository, commit, fix.path) for fix in lines))
                if misses and not outcomes[-1]:
                    print("missed", repository.name, commit[:10], lines[0])
    print(f"found {sum(outcomes)} of {len(outcomes)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["appended", "replay", "fixes"])
    parser.add_argument("roots", nargs="+", type=Path)
    parser.add_argument("--ours", default=str(Path("target/release/undula").resolve()), help="an absolute path")
    parser.add_argument("--writer", help="replay: another undula to write the baselines, such as an older one")
    parser.add_argument("--commits", type=int, default=50, help="replay: how many of the latest")
    parser.add_argument("--misses", action="store_true", help="appended, fixes: name what is not found")
    args = parser.parse_args()
    ours = shlex.split(args.ours)
    if args.what == "appended":
        appended(ours, args.roots, args.misses)
    elif args.what == "fixes":
        fixes(ours, args.roots, args.misses)
    else:
        for root in args.roots:
            replay(ours, shlex.split(args.writer or args.ours), root.resolve(), args.commits)


if __name__ == "__main__":
    main()
