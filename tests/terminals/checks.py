"""What is tried in each terminal. A check returns one entry for each of its cases: a fault, or None."""

import json
import random
import re
import shlex
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

from emulators import EMULATORS
from picture import Picture
from window import Display, Window, wait_until

Faults = list[str | None]
# xterm leaves a stray pixel of antialiasing now and then.
STRAY_PIXELS = 4
# Where letters may stand apart, they are all there if the picture has this share of the ink.
LEAST_INK = 0.98
INDIC = ["हिन्दी", "स्त्री", "क्षत्रिय", "বাংলা ভাষা", "স্ত্রী", "தமிழ் மொழி", "తెలుగు", "น้ำที่"]
EDGE_CLUSTERS = ["e\u0301", "語", "👍🏽", "👩\u200d🔬", "स्त्री", "❤\ufe0f"]


class Subject(NamedTuple):
    display: Display
    terminal: str
    undula: Path

    def command(self, *arguments: str) -> str:
        return shlex.join([str(self.undula), *arguments])

    def open(self, label: str, script: str, files: dict[str, str]) -> Window:
        return Window(self.display, self.terminal, label, script, files)

    def keeps(self, key: str) -> bool:
        return key in EMULATORS[self.terminal].kept_keys.split()


def bindings(keys: dict[str, str]) -> dict[str, str]:
    """A settings file."""
    lines = (f'{json.dumps(key)} = "{command}"\n' for key, command in keys.items())
    return {"undula/config.toml": "[keys]\n" + "".join(lines)}


def compare(window: Window, step: str, got: Picture, wanted: Picture) -> str | None:
    count = got.pixels_unlike(wanted)
    if count <= STRAY_PIXELS:
        return None
    got.save_png(window.home / f"{step}-got.png")
    wanted.save_png(window.home / f"{step}-wanted.png")
    return f"{window.home.name}/{step}: {count} pixels differ"


def sources() -> dict[str, str]:
    chance = random.Random(1)
    words = "count index buffer status length offset result adapter queue".split()

    def statement(number: int) -> str:
        a, b, c = chance.choices(words, k=3)
        forms = [
            f"if ({a} > {number}) return -{b};",
            f'{a} = {b}("{c} %d", 0x{number:08x});',
            f"// {a} " * (number % 14),
        ]
        return "\t" * chance.randint(1, 3) + chance.choice(forms) + "\n"

    def function(number: int) -> str:
        head = f"/* {'-' * chance.randrange(20, 70)} */\nstatic int {chance.choice(words)}_{number}(int count)\n"
        return head + "{\n" + "".join(statement(number) for _ in range(chance.randint(2, 9))) + "}\n\n"

    def prose(bits: list[str]) -> str:
        return "".join(
            f"{n} {' '.join(chance.choices(bits + words[:3], k=chance.randint(1, 24)))} |\n" for n in range(200)
        )

    return {
        "a.c": "".join(map(function, range(90))),
        "cjk.txt": prose(["日本語のテキスト", "中文", "한국어", "cafe\u0301", "n\u0303o\u0308", "Привет", "ｶﾀｶﾅ"]),
        "emoji.txt": prose(["😀", "🚀🚀", "❤\ufe0f", "⚠\ufe0f", "👍🏽", "👩\u200d🔬", "🇩🇪", "1\ufe0f\u20e3", "ﾊﾟｸﾞ"]),
        "indic.txt": prose(INDIC),
    }


def screens(subject: Subject) -> Faults:
    """After each step, the picture must equal that after Ctrl+L."""
    # Panes and files are reached by Ctrl keys, so that a broken Alt or Delete does not spoil this check too.
    keys = {"Ctrl+U": "split-right", "Ctrl+K": "next-buffer", "Ctrl+Y": "close-pane", "Ctrl+E": "delete"}
    # GNU screen 4.9 holds Esc back while the mouse is on, for vim too.
    mouse = "mouse=false" if subject.terminal == "screen" else "mouse=true"
    files = sources()
    faults: Faults = []
    for theme in ("terminal", "dark"):
        command = subject.command("--set", f"theme={theme}", "--set", mouse, *files)
        with subject.open(theme, f"exec {command}", files | bindings(keys)) as window:
            resize = f"@windowsize,{window.id},701,403 @sleep,1 Down*30 @windowsize,{window.id},1003,611 @sleep,1.5"
            steps = {
                "scroll": "Down*45 PageDown*2 PageUp Up*32",
                "type": "Right*4 '=int x = 100000000;' Enter*2 '=/* c' Backspace*7 Ctrl+E*3",
                "split": "Ctrl+U Down*42 PageDown Up*30 =abc",
                "prompt": "Ctrl+F =count Enter Esc Ctrl+P =sa Backspace*2 Down*14 Esc",
                "cjk-split": "Ctrl+K Down*36 Right*6 =ab Ctrl+E*3 End Up*3",
                "emoji-split": "Ctrl+K Down*36 Right*6 =ab Ctrl+E*3 PageDown Up*30",
                "indic-split": "Ctrl+K Down*36 Right*6 =ab Ctrl+E*3 End Up*3",
                "emoji": "Ctrl+Y Ctrl+K*2 Down*40 Right*5 =ab Ctrl+E*3 PageDown",
                "indic": "Ctrl+K Down*40 Right*5 =ab Ctrl+E*3 End",
                "resize": f"Ctrl+K {resize} Down*30",
            }
            is_spoilt = False
            for step, script in steps.items():
                # What the terminal got wrong in the step before is repainted once that file is out of sight.
                window.do(script.replace(" Down", " Ctrl+L Down", 1) if is_spoilt else script)
                is_spoilt = step in EMULATORS[subject.terminal].wrong_steps.split()
                if not is_spoilt:
                    faults.append(against_repaint(window, step))
    return faults


def against_repaint(window: Window, step: str) -> str | None:
    window.settle()
    before = window.settle()
    sent = len(window.shown())
    window.press("Ctrl+L")
    if not wait_until(lambda: len(window.shown()) > sent + 100, 5):
        return f"{step}: Ctrl+L did not repaint"
    after = window.settle()
    return compare(window, step, before, after if after == before else window.settle(0.8))


def letters(subject: Subject) -> Faults:
    """Indic text must look as `cat` shows it, and a cluster at the right edge must leave the other rows alone."""
    plain = [f"--set={setting}=false" for setting in ("line-numbers", "syntax", "wrap")]
    clear = r"printf '\033[H\033[J'"
    pages = [
        rf"read _; {clear}; cat {page}.cat; printf '\033[H'; read _; {subject.command(*plain, page)}"
        for page in ("indic", "edge")
    ]
    with subject.open("letters", "stty -echo; echo ready; " + "; ".join(pages), {}) as window:
        cols = int(window.log("cols"))
        indic = "\n" + "".join(f"{word} {word}|\n" for word in INDIC)
        edge = [(f"row {cluster_end}", cluster) for cluster in EDGE_CLUSTERS for cluster_end in (1, 2)]
        files = {
            "indic": indic,
            "indic.cat": indic,
            "edge": "\n" + "".join(f"{label:{cols - int(label[-1])}}{cluster}\n\n" for label, cluster in edge),
            "edge.cat": "\n" + "".join(f"{label}\n\n" for label, _ in edge),
        }
        for name, text in files.items():
            (window.home / name).write_text(text)

        def after(key: str) -> Picture:
            sent = len(window.shown())
            window.press(key)
            wait_until(lambda: len(window.shown()) > sent, 5)
            # Without the status line and the right edge, which `cat` does not show.
            return window.settle().cropped(window.width * 3 // 4, window.height * 7 // 8)

        faults: Faults = []
        for page in ("indic", "edge"):
            wanted = after("Enter")
            got = after("Enter")
            may_have_gaps = page == "indic" and EMULATORS[subject.terminal].has_narrow_marks
            has_every_letter = may_have_gaps and got.ink() >= LEAST_INK * wanted.ink()
            faults.append(None if has_every_letter else compare(window, page, got, wanted))
            after("Ctrl+Q")
        return faults


def editing(subject: Subject) -> Faults:
    """Real key presses must give the right file. Each case starts in 'top/ab cd ef/end' after the c, and then types X."""
    twice = "top/ab cd ef/ab cXd ef/end"
    cases = {
        "Home": "top/Xab cd ef/end",
        "End": "top/ab cd efX/end",
        "Ctrl+Left": "top/ab Xcd ef/end",
        "Ctrl+Right": "top/ab cdX ef/end",
        "Shift+Left": "top/ab Xd ef/end",
        "Shift+Right": "top/ab cX ef/end",
        "Shift+Up": "topXd ef/end",
        "Shift+End": "top/ab cX/end",
        "Ctrl+Shift+Right": "top/ab cX ef/end",
        "Ctrl+Home": "Xtop/ab cd ef/end",
        "Ctrl+End": "top/ab cd ef/endX",
        "Backspace": "top/ab Xd ef/end",
        "Delete": "top/ab cX ef/end",
        "Alt+Backspace": "top/ab Xd ef/end",
        "Alt+D": twice,
        "Alt+B": "top/ab Xcd ef/end",
        "Alt+Up": "ab cXd ef/top/end",
        "Alt+Enter": twice,
        "F1": twice,
        "F5": twice,
        "Shift+F3": "Xtop/ab cd ef/end",
        "Shift+F7": "Xtop/ab cd ef/end",
        "KP_Add": "top/ab c+Xd ef/end",
        "KP_Divide": "top/ab c/Xd ef/end",
        "@mousemove,600,400,click,1": "top/ab cd ef/endX",
    }
    keys = dict.fromkeys(["Alt+Enter", "F1", "F5"], "duplicate-lines")
    keys |= dict.fromkeys(["Shift+F3", "Shift+F7"], "file-start")
    faults: Faults = []
    with subject.open("editing", f"exec {subject.command('f')}", {"f": ""} | bindings(keys)) as window:

        def saved() -> str:
            return (window.home / "f").read_text().rstrip("\n").replace("\n", "/")

        for press, wanted in cases.items():
            if subject.keeps(press):
                continue
            window.do("Ctrl+A '=top\rab cd ef\rend' Left*8 Ctrl+S", 4)
            wait_until(lambda: saved() == "top/ab cd ef/end", 3)
            start = len(window.typed())
            window.do(f"{press} =X Ctrl+S", 4)
            if wait_until(lambda: saved() == wanted, 3):  # noqa: B023
                faults.append(None)
            else:
                faults.append(
                    f"{press}: the terminal sent {window.typed()[start:][:24]!r}, and the file is {saved()!r}"
                )
                window.press("Esc")
    return faults


def keys(subject: Subject) -> Faults:
    """Every default key must be known by its name. All are unbound, so that the editor says which one it got."""
    reference = subprocess.check_output(
        [subject.undula, "--keys"], text=True, env={"HOME": str(subject.display.folder)}
    )
    pattern = r"(?<![\w+])(?:(?:Ctrl|Alt|Shift)\+)+(?:\w+|[^\s\w])|\bF\d+\b"
    rows = "\n".join(row.split(" | ")[0].replace(" or ", " ") for row in reference.splitlines() if row.startswith("|"))
    names = [name for name in dict.fromkeys(re.findall(pattern, rows)) if name != "Ctrl+L"]
    if len(names) < 50:
        raise RuntimeError("`undula --keys` no longer reads as expected")
    faults: Faults = []
    with subject.open("keys", f"exec {subject.command()}", bindings(dict.fromkeys(names, "none"))) as window:
        for name in names:
            if subject.keeps(name):
                continue
            typed, shown = len(window.typed()), len(window.shown())
            window.press(name)
            wait_until(lambda: len(window.typed()) > typed, 1)  # noqa: B023
            sent = window.typed()[typed:]
            # A message goes out as its difference from the last one, so a whole one needs an empty line before it.
            said = re.compile(rb"(?:^|[^\w+]|\x1b\[[\d;]*\w|\x1b[78])" + re.escape(name.encode()) + b" does")
            is_known = wait_until(lambda: bool(said.search(window.shown()[shown:])), 1)  # noqa: B023
            faults.append(None if is_known else f"{name}: the terminal sent {sent[:24]!r}")
            shown = len(window.shown())
            window.press("Left")
            wait_until(lambda: len(window.shown()) > shown, 0.3)  # noqa: B023
            time.sleep(0.01)
    return faults


CHECKS = {"screens": screens, "letters": letters, "editing": editing, "keys": keys}
