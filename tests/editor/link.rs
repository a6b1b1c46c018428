//! Links that are slow, stall or pause. How far the screen lags is measured by tests/bench/editors/link.py.

use std::time::Duration;

use crate::support::keys::*;
use crate::support::{Line, Sandbox, Terminal};

const PAGE_DOWN: &str = "\x1b[6~";
const REPAINT: &str = "\x0c";
/// 64 kbit/s.
const SLOW: Line = Line { time_per_byte: Duration::from_micros(156), delay: Duration::from_millis(20) };

/// Python in which no two pages are alike.
fn source() -> String {
    let mut random = fastrand::Rng::with_seed(3);
    let mut word = move || (0..9).map(|_| random.lowercase()).collect::<String>();
    (1..=2000)
        .map(|line| format!("{}_{line} = {}({}, {line}, '{}')\n", word(), word(), word(), word()))
        .collect()
}

/// Waits until nothing has crossed the line for longer than the editor waits with anything.
fn rest(terminal: &mut Terminal) {
    terminal.wait_until("the link to rest", |terminal| {
        let before = terminal.output.len();
        terminal.pump(Duration::from_millis(700));
        terminal.output.len() == before && terminal.is_line_idle()
    });
}

fn edit_slowly(sandbox: &Sandbox, name: &str) -> Terminal {
    let mut terminal = sandbox.start_on_own_clock(&[name]);
    terminal.line = SLOW;
    rest(terminal.wait_for("1:1"));
    terminal
}

/// Each character that shows, with its place and colour.
fn picture(terminal: &Terminal) -> Vec<(u16, u16, String, vt100::Color)> {
    let places = (0..24).flat_map(|row| (0..100).map(move |col| (row, col)));
    let cells = places.filter_map(|(row, col)| Some((row, col, terminal.emulator.screen().cell(row, col)?)));
    let shown = cells.filter(|(.., cell)| !cell.contents().trim().is_empty());
    shown.map(|(row, col, cell)| (row, col, cell.contents().into(), cell.fgcolor())).collect()
}

#[track_caller]
fn assert_equals_a_repaint(terminal: &mut Terminal) {
    rest(terminal);
    let at_rest = picture(terminal);
    terminal.emulator.process(b"\x1b[2J");
    terminal.send(REPAINT).wait_until("the same picture", |terminal| picture(terminal) == at_rest);
}

#[test]
fn a_held_key_skips_the_pages_that_the_link_has_no_time_for() {
    let sandbox = Sandbox::with("f.py", source());
    let mut terminal = edit_slowly(&sandbox, "f.py");
    let first_page = terminal.output.len();
    for _ in 0..60 {
        terminal.send(PAGE_DOWN).pump(Duration::from_millis(5));
    }
    rest(&mut terminal);
    assert!(terminal.output.len() < 15 * first_page, "{} after {first_page}", terminal.output.len());
    assert!(!terminal.screen().contains("_1 = "));
    assert_equals_a_repaint(&mut terminal);
}

#[test]
fn colours_that_were_put_off_arrive_at_a_pause() {
    let sandbox = Sandbox::with("f.py", format!("#\"\"\"\n{}", source()));
    let mut terminal = edit_slowly(&sandbox, "f.py");
    let colour = |terminal: &Terminal| terminal.emulator.screen().cell(10, 6).unwrap().fgcolor();
    let before = colour(&terminal);
    // Removing the `#` turns all that follows into a string.
    terminal
        .send(RIGHT)
        .wait_for("1:2")
        .send(BACKSPACE)
        .wait_until("new colours", |terminal| colour(terminal) != before);
    assert_equals_a_repaint(&mut terminal);
}

#[test]
fn the_readout_shows_the_link_unless_pacing_is_off() {
    let sandbox = Sandbox::with("f.py", source());
    edit_slowly(&sandbox, "f.py").send("\x1b[24~").wait_for(" kB/s, round trip ");
    let mut unpaced = sandbox.start(&["--set", "pacing=false", "f.py"]);
    unpaced.wait_for("1:1").send(PAGE_DOWN).wait_for("_30 = ");
    assert!(!unpaced.has_sent("\x1b[5n"));
}

#[test]
fn saving_works_while_output_is_blocked() {
    let sandbox = Sandbox::with("f", "text\n");
    let mut terminal = sandbox.edit("f");
    terminal.set_stalled(true).send("one ").pump(Duration::from_millis(50));
    terminal.send("two ").send(SAVE).wait_until("the save", |_| sandbox.read("f") == "one two text\n");
    assert!(!terminal.screen().contains("one"));
    terminal.set_stalled(false).wait_for("one two text");
}

#[test]
fn a_pause_inside_a_key_types_nothing() {
    let sandbox = Sandbox::with("f", "one two\nthree four\n");
    let mut terminal = sandbox.start_on_own_clock(&["f"]);
    rest(terminal.wait_for("1:1"));
    let parts: [(&[u8], u64); 6] = [
        (b"\x1b", 80),
        (b"[B\x1b[1;", 600),
        (b"5C\xc3", 600),
        (b"\xa9\x1b", 80),
        (b"[?62;22c\x1b", 80),
        (b"[0n", 0),
    ];
    for (bytes, pause) in parts {
        terminal.send_without_reading(bytes);
        // Not `pump`, whose replies would land inside the key.
        terminal.sleep(Duration::from_millis(pause));
    }
    terminal.save_and_quit();
    assert_eq!(sandbox.read("f").replace("é ", " é"), "one two\nthree éfour\n");
}

#[test]
fn a_late_reply_does_not_land_in_the_shell() {
    let sandbox = Sandbox::with("f", "text\n");
    let mut terminal = sandbox.start_on_own_clock(&["f"]);
    terminal.line.delay = Duration::from_millis(1200);
    terminal.wait_for("text").send(QUIT).wait_for_exit();
    terminal.wait_until("the last bytes", |terminal| terminal.is_line_idle());
    assert!(terminal.is_restored());
    assert_eq!(terminal.unread_input(), 0);
}

#[test]
fn quitting_before_the_first_paint_waits_for_the_replies_of_a_long_round_trip() {
    let sandbox = Sandbox::with("f", "text\n");
    let mut terminal = sandbox.start_on_own_clock(&["f"]);
    terminal.line.delay = Duration::from_secs(3);
    terminal.send(QUIT).wait_for_exit();
    terminal.wait_until("the last bytes", |terminal| terminal.is_line_idle());
    assert_eq!((terminal.is_restored(), terminal.unread_input()), (true, 0));
}

#[test]
fn a_reply_that_pauses_after_its_esc_does_not_close_a_prompt() {
    let sandbox = Sandbox::with("f", source());
    let mut terminal = sandbox.start_on_own_clock(&["f"]);
    rest(terminal.wait_for("1:1").send("\x06").wait_for("Find"));
    let answers = std::mem::take(&mut terminal.answers);
    // This jumps to another page, which has a query behind it.
    terminal.send("_1500").wait_for("_1500 = ");
    terminal.send_without_reading(b"\x1b");
    terminal.sleep(Duration::from_millis(300));
    terminal.answers = answers;
    terminal.send("[0n").send(" = ").send("\r").pump(Duration::from_millis(100));
    terminal.send(ESC).pump(Duration::from_secs(4));
    terminal.save_and_quit();
    assert!(sandbox.read("f") == source());
}

#[test]
fn under_a_held_key_a_diff_never_shows_rows_of_two_pages() {
    let numbered = |side| {
        (1..=3000)
            .map(|line| format!("at {line:04} {side} {}\n", line * 7919 % 1_000_003))
            .collect::<String>()
    };
    let sandbox = Sandbox::with("a", numbered("old"));
    sandbox.write("b", numbered("new"));
    let mut terminal = sandbox.start_on_own_clock(&["--diff", "a", "b"]);
    terminal.line = SLOW;
    rest(terminal.wait_for("at 0010 new"));
    let mut offsets_seen = std::collections::HashSet::new();
    for _ in 0..40 {
        terminal.send(PAGE_DOWN).pump(Duration::from_millis(33));
        let screen = terminal.screen();
        let line_less_row = |(row, text): (usize, &str)| {
            Some(text.split_once("at ")?.1.get(..4)?.parse::<i64>().ok()? - row as i64)
        };
        let offsets: std::collections::HashSet<i64> =
            screen.lines().enumerate().filter_map(line_less_row).collect();
        assert!(offsets.len() <= 1, "{screen}");
        offsets_seen.extend(offsets);
    }
    assert!(offsets_seen.len() > 5);
    assert_equals_a_repaint(&mut terminal);
}

/// The kernel of an emulated machine does not tell of its connections.
#[cfg(all(target_os = "linux", any(target_arch = "x86", target_arch = "x86_64")))]
#[test]
fn in_tmux_pages_wait_for_the_connection_that_is_attached_now() {
    use std::io::{Read, Write};
    use std::net::{TcpListener, TcpStream};

    if !crate::support::has_program("tmux") {
        return;
    }
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let (mut server, from) = listener.accept().unwrap();
    // Nothing is read, so what follows is never acknowledged.
    server.set_nonblocking(true).unwrap();
    while server.write(&[0; 4096]).is_ok() {}

    let sandbox = Sandbox::with("f.py", source());
    let script = format!(
        "export SSH_TTY=$(tty) SSH_CONNECTION='127.0.0.1 1 127.0.0.1 1'
        tmux -S socket -f /dev/null new -d -x 100 -y 23 \"$UNDULA\" f.py
        SSH_CONNECTION='127.0.0.1 {} 127.0.0.1 {}' exec tmux -S socket attach ';' set -g exit-unattached on",
        from.port(),
        server.local_addr().unwrap().port()
    );
    let mut terminal = sandbox.shell(&script);
    // The first pages go out before the connection is found, and then one is held back.
    terminal.wait_for("1:1").wait_until("a page to wait", |terminal| {
        let was_at_start = terminal.screen().contains("_1 = ");
        terminal.send(if was_at_start { FILE_END } else { "\x1b[1;5H" }).pump(Duration::from_millis(400));
        terminal.screen().contains("_1 = ") == was_at_start
    });
    terminal.send("\x07").send("1000\r").pump(Duration::from_millis(300));
    assert!(!terminal.screen().contains("_1000 = "));
    client.set_nonblocking(true).unwrap();
    terminal.wait_until("the page", |terminal| {
        while client.read(&mut [0; 1 << 16]).is_ok() {}
        terminal.screen().contains("_1000 = ")
    });
    terminal.send(QUIT).wait_for_exit();
}
