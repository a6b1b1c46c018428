#!/usr/bin/env python3
"""Measures the notes on copies left behind, and their patches, against the history of a git repository.

Noise: each of the latest commits is checked out and searched with `--since` its parent.

Recall: a *repeat* is a small edit that a later commit makes again somewhere else. The two edits must add and remove
tokens of the same kinds, and share half of their new words. The later edit's lines must have been there, untouched,
at the earlier commit, and both places must have been `code` copies of one group just before it. A repeat is *noted* if
the search at the earlier commit names the later edit's copy, and *patched* if `--format patch` then gives the later
edit's lines, spacing aside.
"""

import argparse
import difflib
import json
import re
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

SUFFIXES = ["c", "h", "cc", "cpp", "cs", "go", "java", "js", "kt", "php", "py", "rb", "rs", "swift", "ts"]
TOKEN = re.compile(r'"(?:\\.|[^"\\])*"|\w+|\S')
COMMENT = re.compile(r"^\s*(?:#\s|\*\s|\*/|\*$|import |#include ).*|//.*|/\*.*?(?:\*/|$)")
TEST = re.compile(r"(?i)test|example|bench")
HEADING = re.compile(r"@@ -(\d+)")
CONTEXT = 3
MOST_LINES = 5
# Reading the edits of larger commits would take most of the time.
MOST_HUNKS = 100
# An edit of a kind that is made more often than this is compared only with so many later ones.
MOST_RIVALS = 200


@dataclass
class Edit:
    """A run of changed lines with the lines around it."""

    commit: str
    path: str
    # Of the first line of `above`, from 1, before the commit.
    line: int
    above: list[str]
    old: list[str]
    new: list[str]
    below: list[str]

    def before(self) -> list[str]:
        return self.above + self.old + self.below


@dataclass
class Repeat:
    commit: str
    later: Edit
    # The first and last line of the later edit's copy, at `commit`.
    copy: list[int]


def run(folder: Path, *command: str, given: bytes | None = None) -> str:
    done = subprocess.run(command, cwd=folder, input=given, capture_output=True, check=False)
    return done.stdout.decode(errors="replace")


def tokens(lines: list[str]) -> list[str]:
    return [token for line in lines for token in TOKEN.findall(COMMENT.sub("", line))]


def kinds(words: list[str]) -> tuple[str, ...]:
    return tuple("w" if word[0].isalnum() or word[0] in '_"' else word for word in words)


def edits_in_hunk(commit: str, path: str, hunk: str) -> Iterator[Edit]:
    heading, *lines = hunk.split("\n")
    lines = [line.rstrip("\r") for line in lines if line[:1] in (" ", "+", "-") and line]
    start = HEADING.match(heading)
    for run_of_changes in re.finditer(r"[-+]+", "".join(line[0] for line in lines)):
        first, end = run_of_changes.span()
        earlier = [line[1:] for line in lines[:first] if line[0] != "+"]
        above = earlier[-CONTEXT:]
        below = [line[1:] for line in lines[end:] if line[0] != "+"][:CONTEXT]
        old, new = ([line[1:] for line in lines[first:end] if line[0] == sign] for sign in "-+")
        if start:
            yield Edit(commit, path, int(start[1]) + len(earlier) - len(above), above, old, new, below)


def edits_of(tree: Path, tip: str, commits: int) -> Iterator[Edit]:
    """Those of the latest commits, the oldest first."""
    options = ["--no-merges", "--topo-order", "--reverse", "--diff-filter=M", "--format=%x00%H", "--patch"]
    log = run(tree, "git", "log", *options, f"-{commits}", tip, "--", *(f"*.{suffix}" for suffix in SUFFIXES))
    for entry in log.split("\0")[1:]:
        if entry.count("\n@@ ") > MOST_HUNKS:
            continue
        commit, *files = entry.split("\ndiff --git ")
        for file in files:
            header, *hunks = re.split(r"\n(?=@@ )", file)
            for hunk in hunks:
                yield from edits_in_hunk(commit.strip(), header.rpartition("\n+++ b/")[2].strip(), hunk)


def likely_repeats(edits: Iterator[Edit]) -> dict[str, list[tuple[Edit, Edit]]]:
    """Pairs of like edits among like lines, by the earlier commit."""
    by_kind: dict[object, list[tuple[Edit, set[str]]]] = defaultdict(list)
    for edit in edits:
        if max(len(edit.old), len(edit.new)) > MOST_LINES or not edit.before() or TEST.search(edit.path):
            continue
        old, new = tokens(edit.old), tokens(edit.new)
        steps = [step for step in difflib.SequenceMatcher(None, old, new).get_opcodes() if step[0] != "equal"]
        removed = [word for _, start, end, _, _ in steps for word in old[start:end]]
        added = [word for _, _, _, start, end in steps for word in new[start:end]]
        if set(removed + added) - set("(){},;"):
            new_words = set(added or removed) - set(tokens(edit.above + edit.below))
            by_kind[kinds(removed), kinds(added)].append((edit, {word for word in new_words if kinds([word]) == ("w",)}))
    pairs = defaultdict(list)
    for alike in by_kind.values():
        for index, (edit, words) in enumerate(alike):
            for later, later_words in alike[index + 1 : index + MOST_RIVALS]:
                if later.commit == edit.commit or 2 * len(words & later_words) < len(words | later_words):
                    continue
                shapes = [kinds(tokens(one.before())) for one in (edit, later)]
                if difflib.SequenceMatcher(None, shapes[0], shapes[1], autojunk=False).ratio() >= 0.7:
                    pairs[edit.commit].append((edit, later))
    return pairs


@lru_cache(maxsize=64)
def text_at(tree: Path, commit: str, path: str) -> str:
    return run(tree, "git", "show", f"{commit}:{path}")


def line_in(text: str, edit: Edit) -> int | None:
    """Where the lines that `edit` changes are. Of several places, the nearest to the edit's own."""
    lines = [line.rstrip("\r") for line in text.split("\n")]
    wanted = edit.before()
    starts = [at + 1 for at, line in enumerate(lines) if line == wanted[0] and lines[at : at + len(wanted)] == wanted]
    return min(starts, key=lambda at: abs(at - edit.line)) + len(edit.above) if starts else None


@lru_cache(maxsize=64)
def groups_among(tree: Path, undula: str, commit: str, paths: frozenset[str]) -> Any:
    """Searching only these files is what makes a long history affordable."""
    with tempfile.TemporaryDirectory() as name:
        for path in paths:
            (Path(name) / path).parent.mkdir(parents=True, exist_ok=True)
            (Path(name) / path).write_text(text_at(tree, commit, path))
        return json.loads(run(Path(name), undula, "--dups", "--format", "json") or "{}").get("groups", [])


def search(tree: Path, undula: str, commit: str, *options: str) -> Any:
    run(tree, "git", "checkout", "--quiet", "--force", "--detach", commit)
    return json.loads(run(tree, undula, "--dups", "--format", "json", *options) or "{}")


def holds(copy: Any, path: str, line: int) -> bool:
    return bool(copy["path"] == path and copy["start_line"] <= line <= copy["end_line"])


def repeats_of(tree: Path, undula: str, commit: str, pairs: list[tuple[Edit, Edit]]) -> Iterator[Repeat]:
    told = set()
    for edit, later in pairs:
        line = line_in(text_at(tree, f"{commit}^", later.path), later)
        line_after = line and line_in(text_at(tree, commit, later.path), later)
        if not line or not line_after:
            continue
        groups = groups_among(tree, undula, f"{commit}^", frozenset([edit.path, later.path]))
        for copies in (group["copies"] for group in groups if group["category"] == "code"):
            ours = [copy for copy in copies if holds(copy, edit.path, edit.line + len(edit.above))]
            theirs = [copy for copy in copies if holds(copy, later.path, line) and copy not in ours]
            if ours and theirs and run(tree, "git", "merge-base", commit, later.commit).strip() == commit:
                copy = [theirs[0][end] + line_after - line for end in ("start_line", "end_line")]
                if (later.path, copy[0]) not in told:
                    told.add((later.path, copy[0]))
                    yield Repeat(commit, later, copy)
                break


def judge(tree: Path, undula: str, repeat: Repeat) -> str:
    later = repeat.later
    notes = search(tree, undula, repeat.commit, "--since", "HEAD^").get("left_behind", [])
    if not any(note["path"] == later.path and repeat.copy[0] <= note["line"] <= repeat.copy[1] + 1 for note in notes):
        return "missed"

    def count_of_result() -> int:
        result = "".join("".join(later.above[-1:] + later.new + later.below[:1]).split())
        return "".join((tree / later.path).read_text(errors="replace").split()).count(result)

    unpatched = count_of_result()
    command = [undula, "--dups", "--format", "patch", "--since", "HEAD^"]
    patch = subprocess.run(command, cwd=tree, capture_output=True, check=True).stdout
    run(tree, "git", "apply", given=patch)
    return "patched" if count_of_result() > unpatched else "noted"


def measure(repository: Path, options: argparse.Namespace) -> None:
    undula = str(options.undula.resolve())
    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder)
        run(tree, "git", "clone", "--quiet", "--shared", "--no-checkout", str(repository.resolve()), ".")
        tip = run(tree, "git", "rev-parse", "HEAD").strip()
        latest = run(tree, "git", "rev-list", "--no-merges", f"--max-count={options.noise}", tip).split()
        with_notes = sum(bool(search(tree, undula, commit, "--since", "HEAD^").get("left_behind")) for commit in latest)

        kept = options.keep and options.keep / f"{tip}.json"
        if kept and kept.exists():
            stored = json.loads(kept.read_text())
            repeats = [Repeat(one["commit"], Edit(**one["later"]), one["copy"]) for one in stored]
        else:
            likely = likely_repeats(edits_of(tree, tip, options.history))
            repeats = [one for commit, pairs in likely.items() for one in repeats_of(tree, undula, commit, pairs)]
        if kept:
            kept.write_text(json.dumps([asdict(repeat) for repeat in repeats]))
        verdicts = [judge(tree, undula, repeat) for repeat in repeats]
    for repeat, verdict in zip(repeats, verdicts, strict=True):
        print(f"  {verdict:8}{repeat.commit[:9]} then {repeat.later.commit[:9]} {repeat.later.path}:{repeat.copy[0]}")
    noted = len(verdicts) - verdicts.count("missed")
    print(
        f"{repository} at {tip[:9]}: notes on {with_notes} of {len(latest)} commits; "
        f"{len(repeats)} repeats, {noted} noted, {verdicts.count('patched')} patched"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("repositories", nargs="+", type=Path, help="they are cloned, and never changed")
    parser.add_argument("--undula", type=Path, default=Path("target/release/undula"))
    parser.add_argument("--noise", type=int, default=200, help="how many commits to count notes on")
    parser.add_argument("--history", type=int, default=3000, help="how many commits to look for repeats in")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the repeats for the next run")
    options = parser.parse_args()
    for repository in options.repositories:
        measure(repository, options)


if __name__ == "__main__":
    main()
