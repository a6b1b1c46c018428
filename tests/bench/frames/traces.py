"""Traces of what terminal programs draw: eleven made from a seed and Python's own library, and those of record.py."""

import json
import keyword
import lzma
import random
import re
import sysconfig
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypedDict

FRAMES = 201
DEFAULT_SEED = 1998
BOLD, UNDERLINE, REVERSE = 1, 2, 4
LIBRARY = Path(sysconfig.get_paths()["stdlib"])
RECORDED = Path(__file__).resolve().parent / "recorded"
OTHER_FILES = ["inspect.py", "doctest.py", "mailbox.py", "pydoc.py", "difflib.py", "typing.py", "pickletools.py"]
TOKEN = re.compile(r"""#.*|"[^"]*"|'[^']*'|[A-Za-z_]\w*|\d+|.""")


class Span(NamedTuple):
    """A colour is -1 for the default, or 0 to 255."""

    text: str
    foreground: int = -1
    background: int = -1
    attributes: int = 0


Line = list[Span]
PLAIN = Span("")


class Frame(TypedDict):
    cursor: tuple[int, int]  # row, column
    lines: list[Line]


@dataclass
class Trace:
    name: str
    cols: int
    rows: int
    frames: list[Frame]


def recorded_traces() -> Iterator[Trace]:
    for path in sorted(RECORDED.glob("*.json.xz")):
        stored = json.loads(lzma.decompress(path.read_bytes()))
        frames: list[Frame] = [
            {"cursor": frame["cursor"], "lines": [[Span(*span) for span in line] for line in frame["lines"]]}
            for frame in stored["frames"]
        ]
        yield Trace(path.name.removesuffix(".json.xz"), stored["cols"], stored["rows"], frames)


def read_lines(names: list[str]) -> list[str]:
    lines = (line for name in names for line in (LIBRARY / name).read_text("utf-8").removesuffix("\n").split("\n"))
    return [line.rstrip().expandtabs().encode("ascii", "replace").decode().replace("\f", "") for line in lines]


def highlight(code: str) -> Line:
    def span(token: str) -> Span:
        if token[0] == "#":
            return Span(token, 244)
        if token[0] in "\"'" and len(token) > 1:
            return Span(token, 2)
        if keyword.iskeyword(token):
            return Span(token, 4, attributes=BOLD)
        return Span(token, 5 if token.isdigit() else -1)

    return [span(token) for token in TOKEN.findall(code)]


def width_of(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def fit(line: Line, width: int, padding: Span | None = None) -> Line:
    """Clips to `width` columns, pads in the style of `padding`, and joins neighbours of one style."""
    fitted: Line = []

    def add(text: str, style: Span) -> None:
        if text and fitted and fitted[-1][1:] == style[1:]:
            text = fitted.pop().text + text
        if text:
            fitted.append(style._replace(text=text))

    for span in line:
        text = span.text[:width]
        while width_of(text) > width:
            text = text[:-1]
        add(text, span)
        width -= width_of(text)
        if text != span.text:
            break
    if padding:
        add(" " * width, padding)
    return fitted


@dataclass
class Process:
    pid: int
    user: str
    cpu: float
    memory: int
    ticks: int
    command: str

    def line(self) -> Line:
        return [
            Span(f"{self.pid:7} {self.user:8} {self.memory:6} "),
            Span(f"{self.cpu:5.1f}", 1 if self.cpu > 15 else -1),
            Span(f" {self.ticks // 6000:2}:{self.ticks // 100 % 60:02}.{self.ticks % 100:02} "),
            Span(self.command, 6),
        ]


class Traces:
    def __init__(self, seed: int, cols: int, rows: int) -> None:
        self.seed, self.cols, self.rows = seed, cols, rows
        if seed == DEFAULT_SEED:
            archives = "zipfile.py" if (LIBRARY / "zipfile.py").exists() else "inspect.py"
            files = [["argparse.py", "tarfile.py"], ["subprocess.py", archives]]
        else:
            files = [random.Random(seed + offset).sample(OTHER_FILES, 3) for offset in (0, 1)]
        self.code, self.other_code = map(read_lines, files)

    def all(self) -> Iterator[Trace]:
        makers: list[Callable[[random.Random], Iterator[Frame]]] = [
            self.scroll_line, self.scroll_half, self.typing, self.insdel_lines, self.log_tail, self.list_box,
            self.panes_one, self.panes_both, self.top_table, self.cjk_emoji, self.unrelated,
        ]
        for make in makers:
            frames = list(make(random.Random(f"{self.seed}{make.__name__}")))
            yield Trace(make.__name__, self.cols, self.rows, frames)

    def bar(self, text: str, foreground: int = -1, background: int = -1, attributes: int = REVERSE) -> Line:
        span = Span(text, foreground, background, attributes)
        return fit([span], self.cols, span)

    def frame(self, lines: list[Line], row: int, col: int = 0) -> Frame:
        cursor = min(row, self.rows - 1), min(col, self.cols - 1)
        return {"cursor": cursor, "lines": [fit(line, self.cols) for line in lines]}

    def editor(self, text: list[str], top: int, row: int, col: int = 0) -> Frame:
        lines = [highlight(line) for line in text[top : top + self.rows - 1]]
        return self.frame([*lines, self.bar(f" file.py   Ln {top + row + 1}, Col {col + 1}")], row, col)

    def scroll_line(self, _: random.Random) -> Iterator[Frame]:
        for step in range(FRAMES):
            down = step <= 140
            yield self.editor(self.code, 200 + (step if down else 280 - step), self.rows - 2 if down else 0)

    def scroll_half(self, rng: random.Random) -> Iterator[Frame]:
        top = 100
        for _ in range(FRAMES):
            yield self.editor(self.code, top, 19)
            top += 19 if top < 19 or rng.random() < 0.8 else -19

    def typing(self, rng: random.Random) -> Iterator[Frame]:
        text, top, keys = self.code[:], 1400, " ".join(" ".join(self.other_code[900:940]).split())
        row = col = 0
        for step in range(FRAMES):
            if step % 20 == 0:
                row = rng.choice([row for row in range(self.rows - 1) if 35 < len(text[top + row]) < 80])
                col = (2 * len(text[top + row]) - len(text[top + row].lstrip())) // 2
            line = text[top + row]
            if step and rng.random() < 0.12:
                col -= 1
                text[top + row] = line[:col] + line[col + 1 :]
            elif step:
                text[top + row] = line[:col] + keys[step] + line[col:]
                col += 1
            yield self.editor(text, top, row, col)

    def insdel_lines(self, rng: random.Random) -> Iterator[Frame]:
        text, top = self.code[:], 1900
        for step in range(FRAMES):
            row, count = rng.randrange(self.rows - 4), rng.choice([1, 1, 1, 2, 3])
            if step and rng.random() < 0.5:
                del text[top + row : top + row + count]
            elif step:
                source = rng.randrange(len(self.other_code) - count)
                text[top + row : top + row] = self.other_code[source : source + count]
            yield self.editor(text, top, row)

    def log_tail(self, rng: random.Random) -> Iterator[Frame]:
        messages = [line.strip() for line in self.other_code if len(line.strip()) > 20]
        log: list[Line] = []
        clock = 0
        for step in range(FRAMES):
            for _ in range(rng.choice([1, 1, 2, 3]) if step else self.rows):
                clock += rng.randrange(900)
                level, color = rng.choice([("INFO ", 2)] * 4 + [("DEBUG", 6), ("WARN ", 3), ("ERROR", 1)])
                stamp = Span(f"12:{clock // 60000:02}:{clock // 1000 % 60:02}.{clock % 1000:03}", 244)
                log.append([stamp, Span(" "), Span(level, color, attributes=BOLD), Span(" " + messages[len(log)])])
            title, status = self.bar(" service.log", 15, 24, BOLD), self.bar(f" following   {len(log)} lines")
            yield self.frame([title, *log[2 - self.rows :], status], self.rows - 1)

    def list_box(self, _: random.Random) -> Iterator[Frame]:
        items = [line.strip()[4:] for line in self.code + self.other_code if line.strip().startswith("def ")]
        chosen, top, height, inner, side = 0, 0, self.rows - 2, self.cols - 2, Span("│", 6)
        for step in range(FRAMES):
            spans = [Span(f"> {items[at]}", 0, 6, BOLD) if at == chosen else Span(f"  {items[at]}")
                     for at in range(top, top + height)]
            lid, floor = Span(f"┌{'Functions'.ljust(inner, '─')}┐", 6), Span(f"└{'─' * inner}┘", 6)
            lines = [[side, *fit([span], inner, span), side] for span in spans]
            yield self.frame([[lid], *lines, [floor]], chosen - top + 1, 1)
            chosen += 1 if step < 130 else -1
            top = max(min(top, chosen), chosen - height + 1)

    def panes(self, left: int, right: int) -> Frame:
        half = self.cols // 2
        lines = [[*fit(highlight(self.code[left + row]), half - 1, PLAIN), Span("│", 244),
                  *highlight(self.other_code[right + row])] for row in range(self.rows - 1)]
        return self.frame([*lines, self.bar(f" left:{left + 1}  right:{right + 1}")], self.rows - 2)

    def panes_one(self, _: random.Random) -> Iterator[Frame]:
        return (self.panes(1400 + step, 1000) for step in range(FRAMES))

    def panes_both(self, _: random.Random) -> Iterator[Frame]:
        return (self.panes(1400 + step, 1000 + step) for step in range(FRAMES))

    def top_table(self, rng: random.Random) -> Iterator[Frame]:
        names = sorted({name for line in self.code for name in re.findall(r"def (\w+)", line)})
        processes = [
            Process(rng.randrange(1, 99999), rng.choice(["root", "www", "backup", "postgres"]), rng.expovariate(0.15),
                    rng.randrange(900, 900000), rng.randrange(99999), name)
            for name in rng.sample(names, 60)
        ]
        for step in range(FRAMES):
            for process in rng.sample(processes, 10):
                process.cpu = min(99.9, abs(process.cpu + rng.gauss(0, 1.5)))
                process.ticks += rng.randrange(60)
                process.memory += rng.choice([0, 0, 4, 64])
            processes.sort(key=lambda process: -process.cpu)
            cpu, memory = sum(each.cpu for each in processes) / 8, sum(each.memory for each in processes)
            head = [
                [Span(f"up 3 days, 10:{step // 60:02}:{step % 60:02}   load average: {rng.uniform(1, 2):.2f}")],
                [Span("Cpu: "), Span(f"{cpu:5.1f}%", attributes=BOLD), Span(f"   Mem: {memory} KiB")],
                [],
                self.bar("    PID USER        RES  %CPU     TIME COMMAND", 0, 2, 0),
            ]
            yield self.frame(head + [process.line() for process in processes[: self.rows - 4]], 2)

    def cjk_emoji(self, rng: random.Random) -> Iterator[Frame]:
        """Uses only single code points that every width table gives two columns."""

        def word() -> str:
            kind = rng.random()
            if kind < 0.08:
                return chr(rng.randrange(0x1F600, 0x1F638))
            script = (0x4E00, 0x6200) if kind < 0.6 else (0x3042, 0x3093) if kind < 0.85 else (0xAC00, 0xB000)
            return "".join(chr(rng.randrange(*script)) for _ in range(rng.randint(1, 4)))

        def comment() -> str:
            return "".join(word() + rng.choice(["", "", " "]) for _ in range(rng.randint(3, 18)))

        text = [line and f"{line[:40]}  # {comment()}" for line in self.code[1400 : 1400 + max(300, FRAMES + self.rows)]]
        return (self.editor(text, top, self.rows - 2) for top in range(FRAMES))

    def unrelated(self, rng: random.Random) -> Iterator[Frame]:
        text, top = self.code + self.other_code, 0
        for _ in range(FRAMES):
            previous = top
            while abs(top - previous) < 2 * self.rows:
                top = rng.randrange(len(text) - self.rows)
            yield self.editor(text, top, 0)
