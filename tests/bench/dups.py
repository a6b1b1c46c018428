#!/usr/bin/env python3
"""Measures `undula --dups` on real trees: time and memory beside its peers, and recall of planted copies and slips."""

import argparse
import json
import os
import random
import re
import shlex
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

QUOTED = r'"(?:\\.|[^"\\])*"'
CHARACTER = r"'(?:\\.[^'\n]*|[^'\\\n])'"
STRING = {
    ".c": rf"{QUOTED}|{CHARACTER}",
    ".rs": rf'b?r(?P<fence>#*)".*?"(?P=fence)|b?{QUOTED}|b?{CHARACTER}',
    ".py": r"""[bfruBFRU]{0,2}(?P<fence>"{3}|'{3}|"|')(?:\\.|[^\\])*?(?P=fence)""",
}
COMMENT = {
    ".c": r"/\*.*?\*/|//[^\n]*",
    ".rs": r"/\*.*?\*/|//[^\n]*|(?<=\n) +use [^;]*;",
    ".py": r"""#[^\n]*|(?<=:\n) +r?(?P<doc>"{3}|'{3}).*?(?P=doc)|(?<=\n) +(?:from \S+ )?import (?:\([^)]*\)|[^\n]*)""",
}
SIGN = r"->|[-+&|<>=!*/]=|&&|\|\||<<|>>|\+\+|--|::|\.\.|\S"
TOKEN = {suffix: re.compile(rf"{string}|'?\w+|{SIGN}", re.DOTALL) for suffix, string in STRING.items()}
# Stands for a line break within a string, so that a statement's lines are the only ones.
INNER_BREAK = "\0"
FUNCTION = {
    ".c": re.compile(r"^\w[^\n;{}]*\([^;{}]*\)\n\{\n(?:\t[^\n]*\n|\n|\w+:\n)*\}\n", re.MULTILINE),
    ".rs": re.compile(r"^( *)(?:pub )?fn [^\n]*\{\n(?:\1 [^\n]*\n|\n)*\1\}\n", re.MULTILINE),
    ".py": re.compile(r"^( *)def [^\n]*:\n(?:\n*\1 [^\n]*\n)+", re.MULTILINE),
}
KEPT_WORDS = """Self False NULL None True and as asm assert async auto await bool break case catch char class const
continue crate def default define del delete do double dyn elif else endif enum except explicit extern false finally
float fn for friend from global goto if ifdef ifndef impl import in inline int is lambda let long loop match mod move
mut namespace new nonlocal not operator or pass private protected pub public raise ref register return self short
signed sizeof static struct super switch template this throw trait true try type typedef union unsafe unsigned use
using virtual void volatile where while with yield"""
KEPT = frozenset(KEPT_WORDS.split())
Lines = tuple[str, int, int]


@dataclass
class Function:
    path: Path
    line: int
    text: str

    def place(self) -> Lines:
        return str(self.path), self.line, self.line + count_lines(self.text) - 1


def count_lines(text: str) -> int:
    return text.count("\n") + text.count(INNER_BREAK)


def bare_code(text: str, suffix: str) -> str:
    """Without the comments, docstrings and local imports, none of which count towards a copy's length."""

    def bared(match: re.Match[str]) -> str:
        return "\n" * match[0].count("\n") if match["comment"] else match[0].replace("\n", INNER_BREAK)

    text = re.sub(rf"(?P<comment>{COMMENT[suffix]})|{STRING[suffix]}|\w+", bared, text, flags=re.DOTALL)
    return re.sub(r"[ \t]+\n", "\n", text)


def tokens(text: str, suffix: str) -> list[str]:
    return [token[0] for token in TOKEN[suffix].finditer(text)]


def functions(roots: list[Path], suffix: str, least: int) -> list[Function]:
    found = []
    for path in sorted(path for root in roots for path in root.rglob(f"*{suffix}") if not path.is_symlink()):
        text = bare_code(path.read_text(errors="replace"), suffix)
        for match in FUNCTION[suffix].finditer(text):
            if least <= len(tokens(match[0], suffix)) <= 600 and len(statements(match[0], suffix)) >= 3:
                found.append(Function(path, count_lines(text[: match.start()]) + 1, match[0]))
    return found


def statements(text: str, suffix: str) -> list[int]:
    """The lines that hold one whole simple statement."""
    end = r"[\w)\]]" if suffix == ".py" else ";"
    lines = enumerate(text.splitlines())
    return [n for n, line in lines if re.fullmatch(rf"\s+\w.*{end}", line) and line.count("(") == line.count(")")]


def rename(text: str, suffix: str, rng: random.Random) -> str:
    """Renames between a fifth and all of the names, one to one."""
    names = sorted({word for word in tokens(text, suffix) if word.isidentifier()} - KEPT)
    chosen = set(rng.sample(names, max(1, round(len(names) * rng.uniform(0.2, 1)))))
    return TOKEN[suffix].sub(lambda token: f"{token[0]}_copy" if token[0] in chosen else token[0], text)


def edit(text: str, suffix: str, rng: random.Random) -> str:
    """Adds, removes or changes one or two lines."""
    lines = text.splitlines(keepends=True)
    for number in sorted(rng.sample(statements(text, suffix), rng.randint(1, 2)), reverse=True):
        indent = lines[number][: -len(lines[number].lstrip())]
        new = f"{indent}extra{number} = trace({rng.randrange(99)}, level + 1){'' if suffix == '.py' else ';'}\n"
        lines[number] = rng.choice([new + lines[number], "", new])
    return "".join(lines)


def covers(copy: dict[str, str | int], place: Lines) -> bool:
    path, first, last = place
    shared = min(int(copy["end_line"]), last) - max(int(copy["start_line"]), first) + 1
    return copy["path"] == path and shared >= 0.7 * (last - first + 1)


def searched_functions(ours: list[str], roots: list[Path], suffix: str, least: int) -> list[Function]:
    report = json.loads(subprocess.run([*ours, *map(str, roots)], check=True, stdout=subprocess.PIPE).stdout)
    skipped = {file["path"] for file in report["skipped"]}
    return [function for function in functions(roots, suffix, least) if str(function.path) not in skipped]


def with_slip(text: str, suffix: str, rng: random.Random) -> tuple[str, int] | None:
    """Renames a variable or field that has three uses or more, but for one in the body, and a fifth of the others.

    Returns the copy and the line of that use.
    """
    found = list(TOKEN[suffix].finditer(text))
    uses: dict[str, list[int]] = {}
    for index, token in enumerate(found[:-1]):
        is_call_or_type = found[index + 1][0] in ("(", "!", "::") or found[index - 1][0] in ("struct", "enum", "goto")
        if re.fullmatch(r"[a-z][a-z0-9_]*", token[0]) and token[0] not in KEPT and not is_call_or_type:
            uses.setdefault(token[0], []).append(index)
    is_type = re.compile(r"[usif](8|16|32|64|128|size)|.*_t|str").fullmatch
    names = sorted(name for name, places in uses.items() if len(places) >= 3 and not is_type(name))
    if not names:
        return None
    slipped = rng.choice(names)
    kept = found[rng.choice(uses[slipped][1:])].start()
    renamed = {slipped} | {name for name in sorted(uses) if rng.random() < 0.2}
    # The new names have nothing in common with the old ones, which makes a slip hardest to tell.
    new_names = {name: f"other{number}" for number, name in enumerate(sorted(renamed))}
    copy = TOKEN[suffix].sub(lambda token: token[0] if token.start() == kept else new_names.get(token[0], token[0]), text)
    return copy, count_lines(text[:kept]) + 1


def slips(ours: list[str], roots: list[Path], suffix: str, count: int, least: int, seed: int, misses: bool) -> None:
    """A planted slip is found if a slip is reported on its line."""
    rng = random.Random(seed)
    originals = searched_functions(ours, roots, suffix, least)
    rng.shuffle(originals)
    copies = list(islice(filter(None, (with_slip(original.text, suffix, rng) for original in originals)), count))
    with tempfile.TemporaryDirectory() as folder:
        for number, (text, _) in enumerate(copies):
            Path(folder, f"{number}{suffix}").write_text(text.replace(INNER_BREAK, "\n"))
        report = json.loads(subprocess.run([*ours, folder, *map(str, roots)], check=True, stdout=subprocess.PIPE).stdout)
    reported = {(slip["path"], slip["line"]) for group in report["groups"] for slip in group["slips"]}
    hits = 0
    for number, (text, line) in enumerate(copies):
        if (str(Path(folder, f"{number}{suffix}")), line) in reported:
            hits += 1
        elif misses:
            print(f"missed on line {line}:\n{text}")
    print(f"slips {100 * hits / len(copies):.1f}% of {len(copies)}")


def recall(ours: list[str], roots: list[Path], suffix: str, count: int, least: int, seed: int, misses: bool) -> None:
    """A planted copy is found if one group covers 70% of its lines and 70% of its original's."""
    rng = random.Random(seed)
    changes: dict[str, Callable[[str, str, random.Random], str]] = {
        "exact": lambda text, _suffix, _rng: text,
        "renamed": rename,
        "edited": edit,
    }
    originals = rng.sample(searched_functions(ours, roots, suffix, least), count * len(changes))
    with tempfile.TemporaryDirectory() as folder:
        planted = []
        for number, original in enumerate(originals):
            kind = list(changes)[number // count]
            copy = Function(Path(folder, f"{number}{suffix}"), 1, changes[kind](original.text, suffix, rng))
            copy.path.write_text(copy.text.replace(INNER_BREAK, "\n"))
            planted.append((kind, original, copy))
        command = [*ours, folder, *map(str, roots)]
        report = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    groups_by_path: dict[str, list[list[dict[str, str | int]]]] = {}
    for group in report["groups"]:
        for member in group["copies"]:
            groups_by_path.setdefault(member["path"], []).append(group["copies"])
    found = dict.fromkeys(changes, 0)
    for kind, original, copy in planted:
        groups = groups_by_path.get(str(copy.path), [])
        places = original.place(), copy.place()
        if any(all(any(covers(member, place) for member in group) for place in places) for group in groups):
            found[kind] += 1
        elif misses:
            print(f"missed {kind}, from {original.place()}:\n{copy.text}")
            for group in groups:
                near = [member for member in group if member["path"] in (str(copy.path), str(original.path))]
                print(f"  in a group of {len(group)}:", *(f"{member['start_line']}-{member['end_line']}" for member in near))
    print(", ".join(f"{kind} {100 * hits / count:.1f}%" for kind, hits in found.items()))


def measure(command: list[str]) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and peak MiB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{command[0]} failed with status {status}")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def race(ours: list[str], roots: list[Path], jscpd: str | None, runs: int) -> None:
    """The tools take turns, and each figure is the best of the runs."""
    paths = [str(root) for root in roots]
    commands = {"undula": [*ours, *paths]}
    if shutil.which("sim_c"):
        commands["sim_c"] = ["sim_c", "-r50", "-n", "-R", *paths]
    if jscpd:
        commands["jscpd"] = [jscpd, "--min-tokens", "50", "--ignore-identifiers=consistent", "--silent", *paths]
    rounds = [{name: measure(command) for name, command in commands.items()} for _ in range(runs)]
    print("| | wall s | CPU s | peak MiB |\n|---|--:|--:|--:|")
    for name in commands:
        wall, cpu, peak = map(min, zip(*(figures[name] for figures in rounds), strict=True))
        print(f"| {name} | {wall:.2f} | {cpu:.2f} | {peak:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["race", "recall", "slips"])
    parser.add_argument("roots", nargs="+", type=Path)
    parser.add_argument("--ours", default="target/release/undula")
    parser.add_argument("--jscpd", default=shutil.which("jscpd"), help="race: where jscpd is")
    parser.add_argument("--runs", type=int, default=3, help="race: how many turns each tool has")
    parser.add_argument("--suffix", choices=FUNCTION, default=".c", help="the language to plant in")
    parser.add_argument("--count", type=int, default=300, help="planted copies of each kind")
    parser.add_argument("--least", type=int, default=70, help="tokens in the shortest function copied")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--misses", action="store_true", help="print what was planted and not found")
    args = parser.parse_args()
    ours = [*shlex.split(args.ours), "--dups", "--format", "json"]
    roots = [root.resolve() for root in args.roots]
    if args.what == "race":
        race(ours, roots, args.jscpd, args.runs)
    else:
        trial = recall if args.what == "recall" else slips
        trial(ours, roots, args.suffix, args.count, args.least, args.seed, args.misses)


if __name__ == "__main__":
    main()
