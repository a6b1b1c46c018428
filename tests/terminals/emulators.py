"""The terminals, how each is started, and what each cannot do whatever program runs in it."""

import shlex
from typing import NamedTuple

# Without a protocol for keys these lose their Shift or are Ctrl+H, and Shift+Insert is every terminal's own paste.
LEGACY = "Ctrl+Shift+Z Ctrl+Shift+F Ctrl+Shift+R Ctrl+Backspace Shift+Insert"


class Emulator(NamedTuple):
    programs: str
    """What must be installed."""
    command: str
    """It takes the path of a script as one more argument."""
    kept_keys: str = LEGACY
    """Keys that the terminal uses itself, or sends as another key."""
    wrong_steps: str = ""
    """Screens that the terminal draws differently from one time to the next."""
    has_narrow_marks: bool = False
    """It gives some spacing marks no column, so gaps follow them in the editor."""

    def argv(self) -> list[str]:
        return shlex.split(self.command)


PUTTY_KEEPS = (
    "Shift+Left Shift+Right Shift+Up Shift+End Shift+Delete Ctrl+Shift+Right Ctrl+Home Ctrl+End Ctrl+PageUp"
    " Ctrl+PageDown Ctrl+Insert Ctrl+Delete Alt+Delete Alt+Shift+Up Alt+Shift+Down"
)
# Indic letters reach out of their cells, and some terminals clip them by the order in which cells were drawn.
OVERHANGING = "indic-split indic"
# Flags reach out of their cells too. mlterm shifts a row in which part of an emoji sequence is overwritten, and a
# multiplexer gives such a sequence another width than the xterm around it does.
EMOJI = "emoji-split emoji"
FONT = "DejaVu Sans Mono"
XTERM = f"xterm -u8 -fa '{FONT}' -fs 10 -bg black -fg gray90 -geometry 110x32+0+0 -tn xterm-256color"
# A multiplexer does not pass our request for this on, so its users set it themselves.
OUTER_XTERM = f"{XTERM} -xrm '*metaSendsEscape: true' -e"
KITTY_OPTIONS = (
    "cursor_blink_interval=0 font_size=10 remember_window_size=no initial_window_width=110c"
    " initial_window_height=32c update_check_interval=0"
)
KONSOLE_OPTIONS = (
    "TerminalColumns=110 TerminalRows=32 ScrollBarPosition=2 ShowTerminalSizeHint=false HighlightScrolledLines=false"
)


def flags(flag: str, options: str) -> str:
    return " ".join(f"{flag} {option}" for option in options.split())


EMULATORS = {
    "xterm": Emulator("xterm", f"{XTERM} -e", kept_keys="Ctrl+Backspace Shift+Insert Alt+Enter"),
    "urxvt": Emulator(
        "urxvt",
        f"urxvt -fn 'xft:{FONT}:size=10,xft:WenQuanYi Micro Hei Mono' +sb -bg black -fg gray90 -geometry 110x32+0+0 -e",
        kept_keys=f"{LEGACY} Alt+S Ctrl+Shift+Right",
    ),
    "st": Emulator(
        "stterm",
        f"stterm -f '{FONT}:size=10' -g 110x32+0+0 -e",
        kept_keys=f"{LEGACY} Ctrl+Home Alt+Delete",
        wrong_steps=f"cjk-split emoji-split {OVERHANGING}",
    ),
    "vte": Emulator("sakura", f"sakura -f '{FONT} 10' -c 110 -r 32 -x", kept_keys=f"{LEGACY} Ctrl+Insert"),
    "putty": Emulator(
        "pterm",
        f"pterm -fn 'client:{FONT} 10' -geometry 110x32+0+0 +sb -e",
        kept_keys=f"{LEGACY} {PUTTY_KEEPS}",
        wrong_steps=f"{OVERHANGING} {EMOJI}",
    ),
    "kitty": Emulator(
        "kitty",
        f"kitty --config NONE {flags('-o', KITTY_OPTIONS)}",
        kept_keys="Ctrl+Shift+Right Ctrl+Shift+Z Ctrl+Shift+F Ctrl+Shift+R Shift+Insert",
        has_narrow_marks=True,
    ),
    "alacritty": Emulator(
        "alacritty",
        f"alacritty {flags('-o', 'font.size=8 window.dimensions.columns=110 window.dimensions.lines=32')} -e",
    ),
    "konsole": Emulator(
        "konsole",
        f"konsole --nofork --hide-menubar --hide-tabbar {flags('-p', KONSOLE_OPTIONS)} -e",
        wrong_steps=OVERHANGING,
        has_narrow_marks=True,
    ),
    "mlterm": Emulator(
        "mlterm", "mlterm -g 110x32 --sb=false -e", wrong_steps=f"{OVERHANGING} {EMOJI}", has_narrow_marks=True
    ),
    "screen": Emulator(
        "xterm screen",
        f"{OUTER_XTERM} screen -U -c screenrc",
        kept_keys=f"{LEGACY} Alt+Enter Ctrl+B",
        wrong_steps="emoji-split",
    ),
    "tmux": Emulator(
        "xterm tmux",
        f"{OUTER_XTERM} tmux -u -S tmux.sock -f tmux.conf new -n x",
        kept_keys=f"{LEGACY} Alt+Enter Ctrl+B",
        wrong_steps=EMOJI,
    ),
    "mosh": Emulator(
        "xterm mosh",
        f"{OUTER_XTERM} mosh --local --predict=never --bind-server=127.0.0.1 127.0.0.1 --",
        kept_keys=f"{LEGACY} Alt+Enter",
    ),
}

# What the multiplexers read. screen gives Ctrl+A back, and keeps Ctrl+S for itself unless flow control is off.
CONFIGURATION = {
    "tmux.conf": "set -g status off\nset -s escape-time 10\n",
    "screenrc": "startup_message off\nescape ^Bb\ndefflow off\n",
}
