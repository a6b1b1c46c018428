"""A real terminal on a private X server, with real key presses going in and pictures coming out."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Self

from emulators import CONFIGURATION, EMULATORS
from picture import Picture

# X's names for the keys that undula names otherwise.
KEYSYMS = {
    **{"Enter": "Return", "Backspace": "BackSpace", "Esc": "Escape", "PageUp": "Prior", "PageDown": "Next"},
    **{"Space": "space", "/": "slash", "\\": "backslash", ".": "period", ",": "comma", "<": "less", ">": "greater"},
    **{"]": "bracketright", "[": "bracketleft", "-": "minus", "=": "equal", "|": "bar", ";": "semicolon"},
    **{"'": "apostrophe", "!": "exclam", "^": "asciicircum", "`": "grave", "_": "underscore"},
}


def wait_until(holds: Callable[[], bool], limit: float) -> bool:
    deadline = time.monotonic() + limit
    while not holds():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.01)
    return True


def x_name(key: str) -> str:
    *modifiers, name = key.split("+")
    return "+".join([*map(str.lower, modifiers), KEYSYMS.get(name, name.lower() if len(name) == 1 else name)])


class Display:
    """An X server that only this script uses. Its screen is a file in `folder`."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        options = "-displayfd 1 -screen 0 1300x760x24 -nocursor -nolisten tcp -noreset -fbdir".split()
        self.server = subprocess.Popen(["Xvfb", *options, folder], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        assert self.server.stdout
        self.env = {"PATH": os.environ["PATH"], "DISPLAY": ":" + self.server.stdout.readline().decode().strip()}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.server.terminate()
        self.server.wait()

    def xdotool(self, *arguments: object) -> None:
        subprocess.run(["xdotool", *map(str, arguments)], env=self.env, check=True)

    def picture(self) -> Picture:
        return Picture.from_xwd(self.folder / "Xvfb_screen0")

    def largest_window(self) -> tuple[str, int, int]:
        """Its id, width and height."""
        listing = subprocess.check_output(["xwininfo", "-root", "-children"], env=self.env, text=True)
        found = re.findall(r"^ {5}(0x\w+) .*?(\d+)x(\d+)\+", listing, re.MULTILINE)
        return max(((name, int(width), int(height)) for name, width, height in found), key=lambda w: w[1] * w[2])


class Window:
    """The terminal `name` running a shell `script`, in a home folder of its own that holds `files`."""

    def __init__(self, display: Display, name: str, label: str, script: str, files: dict[str, str]) -> None:
        self.display = display
        self.home = display.folder / label
        shutil.rmtree(self.home, ignore_errors=True)
        for folder in ("undula", "run"):
            (self.home / folder).mkdir(0o700, parents=True)
        for file, text in (CONFIGURATION | files).items():
            (self.home / file).write_text(text)
        tap = [sys.executable, str(Path(__file__).with_name("tap.py")), str(self.home / "log"), "sh", "-c", script]
        start = self.home / "start.sh"
        start.write_text(f"#!/bin/sh\ncd {shlex.quote(str(self.home))}\nexec {shlex.join(tap)}\n")
        start.chmod(0o755)
        env = display.env | {
            # st sets HOME back to the user's own.
            **dict.fromkeys(["HOME", "XDG_CONFIG_HOME", "XDG_STATE_HOME"], str(self.home)),
            **dict.fromkeys(["XDG_RUNTIME_DIR", "SCREENDIR"], str(self.home / "run")),
            "XDG_CACHE_HOME": str(display.folder / "cache"),
            "LANG": "C.UTF-8",
            "SHELL": "/bin/sh",
            "LIBGL_ALWAYS_SOFTWARE": "1",
            "NO_AT_BRIDGE": "1",
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            "MOSH_SERVER_NETWORK_TMOUT": "30",
        }
        with (self.home / "errors").open("w") as errors:
            argv = [*EMULATORS[name].argv(), str(start)]
            self.process = subprocess.Popen(
                argv, env=env, cwd=self.home, stdin=subprocess.DEVNULL, stdout=errors, stderr=errors, process_group=0
            )
        wait_until(lambda: bool(self.shown()) or self.process.poll() is not None, 60)
        if not self.shown():
            self.__exit__()
            raise RuntimeError("did not start: " + (self.home / "errors").read_text()[-200:])
        time.sleep(0.7)
        self.id, self.width, self.height = display.largest_window()
        display.xdotool("windowmove", self.id, 0, 0, "windowfocus", self.id, "mousemove", 300, 300)
        self.settle()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            os.killpg(int((self.home / "log.pid").read_text()), signal.SIGTERM)
            self.process.wait(4)
        except (OSError, subprocess.TimeoutExpired):
            if self.process.poll() is None:
                os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    def log(self, suffix: str) -> bytes:
        path = self.home / f"log.{suffix}"
        return path.read_bytes() if path.exists() else b""

    def shown(self) -> bytes:
        """All that the program has sent."""
        return self.log("out")

    def typed(self) -> bytes:
        """All that the terminal has sent."""
        return self.log("in")

    def settle(self, quiet: float = 0.3) -> Picture:
        """The picture, once neither it nor the output has changed for so long."""
        deadline = time.monotonic() + 8
        earlier = None
        while True:
            now = (len(self.shown()), self.display.picture())
            if now == earlier or time.monotonic() > deadline:
                return now[1]
            earlier = now
            time.sleep(quiet)

    def do(self, script: str, delay_ms: int = 35) -> None:
        """Words such as `Ctrl+S`, `Down*3`, `=text to type` and `@xdotool,command`."""
        for word in shlex.split(script):
            if word[0] == "=":
                self.display.xdotool("type", "--delay", delay_ms, "--", word[1:])
            elif word[0] == "@":
                self.display.xdotool(*word[1:].split(","))
            else:
                key, _, times = word.partition("*")
                self.press(key, int(times or 1), delay_ms)

    def press(self, key: str, times: int = 1, delay_ms: int = 4) -> None:
        self.display.xdotool("key", "--delay", delay_ms, *[x_name(key)] * times)
        if key == "Esc":
            time.sleep(0.4)  # or a multiplexer would take the next key for Alt with it
