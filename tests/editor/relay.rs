//! `undula --relay`, judged in the vt100 emulator, which is not the one that it uses.

use std::time::Duration;

use rustix::process::Signal;

use crate::support::{Line, Sandbox, Terminal};

/// Runs a script that reads its input byte by byte, without echo.
fn relay(sandbox: &Sandbox, script: &str) -> Terminal {
    sandbox.start(&[
        "--relay",
        "sh",
        "-c",
        &format!("stty -icanon -echo -icrnl -isig -ixon -iexten; {script}"),
    ])
}

/// Starts a program that sends `request` and then writes its input to a file.
fn listener(sandbox: &Sandbox, request: &str) -> Terminal {
    sandbox.write("request", request);
    sandbox.write("got", "");
    relay(sandbox, "cat request; echo ready; exec cat > got")
}

#[track_caller]
fn expect_input(terminal: &mut Terminal, sandbox: &Sandbox, expected: &str) {
    terminal
        .wait_until("the input", |_| sandbox.path("got").metadata().unwrap().len() >= expected.len() as u64);
    let got = sandbox.read("got");
    let same = got.chars().zip(expected.chars()).take_while(|(got, expected)| got == expected).count();
    assert!(
        got == expected,
        "after {same} characters: {:?}",
        got.chars().skip(same).take(60).collect::<String>()
    );
}

#[test]
fn the_last_output_stays_below_the_shells_and_the_status_is_the_programs() {
    let sandbox = Sandbox::new();
    let script = r#"echo before; "$UNDULA" --relay sh -c 'printf "one\n\033[31mtwo\033[m\n"; exit 7'; echo "status $?"
        "$UNDULA" --relay printf '%s' --help; echo " $?"; "$UNDULA" --relay sh -c 'kill -9 $$'; echo "killed $?"
        SHELL=pwd "$UNDULA" --relay; "$UNDULA" --relay no-such-program; echo "missing $?""#;
    let mut terminal = sandbox.shell(script);
    terminal.wait_for("missing").wait_for_exit();
    let screen = terminal.screen();
    let lines: Vec<&str> = screen.trim_end().lines().collect();
    assert_eq!(lines[..6], ["before", "one", "two", "status 7", "--help 0", "killed 137"]);
    assert!(
        lines[6].ends_with("/work") && lines[7].starts_with("undula: cannot run no-such-program"),
        "{screen}"
    );
    assert_eq!(lines[8], "missing 127");
    assert_eq!(terminal.emulator.screen().cell(2, 0).unwrap().fgcolor(), vt100::Color::Idx(1));
    assert!(terminal.is_restored() && terminal.unread_input() == 0);
}

#[test]
fn the_screen_is_the_one_that_the_program_would_draw_by_itself() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut output = String::new();
    for _ in 0..3000 {
        output += &match random.u8(..12) {
            0 => format!("\x1b[{};{}H", random.u8(1..25), random.u8(1..60)),
            1 => format!("\x1b[{}m", ["", "1", "4", "7", "32", "38;5;200"][random.usize(..6)]),
            2 => {
                format!("\x1b[m\x1b[{}{}", random.u8(1..4), ["L", "M", "P", "@", "X", "S"][random.usize(..6)])
            }
            3 => "\x1b[m\x1b[K\r\n".into(),
            4 => "\x1b[m\x1b[200P\r".into(),
            _ => format!("{}e\u{301}{}\x1b[{}G", random.u32(..), random.lowercase(), random.u8(1..60)),
        };
        // Emulators differ on where inserting and deleting lines leaves the cursor.
        if output.ends_with(['L', 'M']) {
            output.push('\r');
        }
    }
    output += "\x1b[m\x1b[24H\x1b[K語 the end";
    let sandbox = Sandbox::with("output", &output);
    let mut direct = vt100::Parser::new(24.try_into().unwrap(), 100.try_into().unwrap(), 0);
    direct.process(output.as_bytes());
    let cells = |screen: &vt100::Screen| -> Vec<_> {
        let cells = (0..24).flat_map(|row| (0..100).map(move |col| screen.cell(row, col).unwrap()));
        let look = |cell: &vt100::Cell| (cell.fgcolor(), cell.bold(), cell.underline(), cell.inverse());
        cells
            .map(|cell| {
                Some((cell.contents().trim().to_owned(), look(cell))).filter(|cell| !cell.0.is_empty())
            })
            .collect()
    };
    relay(&sandbox, "cat output; read _").wait_until("the same screen", |terminal| {
        let screen = terminal.emulator.screen();
        cells(screen) == cells(direct.screen())
            && screen.cursor_position() == direct.screen().cursor_position()
    });
}

#[test]
fn keys_and_a_large_paste_arrive_unchanged_and_without_our_replies() {
    let sandbox = Sandbox::new();
    // It draws all the time, so that replies keep coming.
    let mut terminal = relay(
        &sandbox,
        ": > got; (while :; do seq -s \"$(date +%N)\" 99; echo ready; sleep 0.01; done) & cat > got",
    );
    terminal.wait_for("ready");
    let paste = format!("\x1b[200~{}\x1b[201~", "é語 text\r".repeat(40_000));
    let keys =
        ["a", "\x03\x1a\x13", "\x1bOA", "\x1b[1;5C", "\x1b[<0;3;4M", "\x1b[I", "\x1bx", &paste, "\x1b"];
    for key in keys {
        terminal.send(key).pump(Duration::from_millis(5));
    }
    expect_input(&mut terminal, &sandbox, &keys.concat());
    assert!(terminal.has_sent("\x1b[5n"));
}

#[test]
fn a_torn_reply_is_kept_from_the_program() {
    let sandbox = Sandbox::with("got", "");
    let script = "stty -icanon -echo; echo ready; head -c 1 > /dev/null; seq -s, 400; exec cat > got";
    let mut terminal = sandbox.start_on_own_clock(&["--relay", "sh", "-c", script]);
    terminal.wait_for("ready").pump(Duration::from_millis(50));
    terminal.answers.clear();
    // The rest of the output may wait for this query's reply, by how fast the link has seemed so far.
    let before = terminal.output.len();
    terminal.send("x").wait_until("a query", |terminal| {
        terminal.output[before..].windows(4).any(|bytes| bytes == b"\x1b[5n")
    });
    for part in ["\x1b", "[0", "n"] {
        terminal.send_without_reading(part.as_bytes());
        terminal.sleep(Duration::from_millis(300));
    }
    expect_input(terminal.send("done"), &sandbox, "done");
}

#[test]
fn queries_are_answered_in_order_by_the_emulator_and_by_the_terminal() {
    let sandbox = Sandbox::new();
    let mut terminal =
        listener(&sandbox, "\x1b[5;9H\x1b[6n\x1b]11;?\x07\x1b[c\x1b[?2004h\x1b[?2004$p\x1b[18t\x1b[5n");
    terminal.line.delay = Duration::from_millis(30);
    terminal.answers.push(("\x1b]11;?\x07", "\x1b]11;rgb:12/34/56\x07".into()));
    let answers = "\x1b[5;9R\x1b]11;rgb:12/34/56\x07\x1b[?6c\x1b[?2004;1$y\x1b[8;24;100t\x1b[0n";
    expect_input(&mut terminal, &sandbox, answers);
}

#[test]
fn what_the_program_sets_reaches_the_terminal_and_every_way_out_undoes_it() {
    let settings = [
        ("\x1b[?1h", "\x1b[?1l"),
        ("\x1b[?1002h", "\x1b[?1002l"),
        ("\x1b[?1006h", "\x1b[?1006l"),
        ("\x1b[?1004h", "\x1b[?1004l"),
        ("\x1b[?2004h", "\x1b[?2004l"),
        ("\x1b[>4;2m", "\x1b[>4m"),
        ("\x1b[>1u", "\x1b[<u"),
        ("\x1b[5 q", "\x1b[0 q"),
        ("\x1b]2;a title\x07", "\x1b[23;2t"),
    ];
    let passed_on = ["\x1b]52;c;aGk=\x07", "\x1b]8;;https://example.org/\x1b\\link\x1b]8;;\x1b\\"];
    let sandbox =
        Sandbox::with("request", settings.map(|(on, _)| on).concat() + &passed_on.concat() + "\x1b[?25l\x07");
    for signal in [None, Some(Signal::TERM), Some(Signal::HUP), Some(Signal::INT), Some(Signal::ABORT)] {
        let mut terminal = relay(&sandbox, "cat request; head -c 1");
        terminal.wait_until("the bell", |terminal| terminal.has_sent("=\x07\x07"));
        assert!(settings.iter().map(|(on, _)| on).chain(&passed_on).all(|sent| terminal.has_sent(sent)));
        match signal {
            Some(signal) => terminal.signal(signal).wait_for_exit(),
            None => terminal.send("q").wait_for_exit(),
        };
        assert!(terminal.is_restored(), "{signal:?}");
        assert!(signal == Some(Signal::ABORT) || settings.iter().all(|(_, off)| terminal.has_sent(off)));
    }
}

#[test]
fn the_parts_of_a_cluster_are_sent_together_and_cover_no_letter() {
    let sandbox = Sandbox::with("f", "👩‍🔬a 🇳🇴b বাংলাc ⚠️d ⚠️ e");
    let mut terminal = relay(&sandbox, "cat f; read _");
    let screen = terminal.wait_for("e").screen();
    assert!(["👩‍🔬", "🇳🇴", "বাং", "⚠️"].iter().all(|cluster| terminal.has_sent(cluster)));
    assert_eq!(screen.matches(|c: char| c.is_ascii_alphabetic()).collect::<String>(), "abcde");
}

#[test]
fn the_program_is_told_of_a_new_size() {
    let sandbox = Sandbox::new();
    let mut terminal = relay(&sandbox, "trap 'stty size' WINCH; stty size; while :; do sleep 0.02; done");
    terminal.wait_for("24 100").resize(50, 10).wait_for("10 50").resize(1, 1).pump(Duration::from_millis(50));
    terminal.resize(70, 30).wait_for("30 70");
}

#[test]
fn a_slow_link_gets_the_end_of_a_flood_and_little_else() {
    let sandbox = Sandbox::new();
    let mut terminal = relay(&sandbox, "seq -f 'line %g of a long flood of output' 20000; read _");
    terminal.line = Line { time_per_byte: Duration::from_micros(156), delay: Duration::from_millis(20) };
    // All 700 kB would take this line two minutes, which is longer than any test waits.
    terminal.wait_for("line 19980 of").wait_for("line 20000 of");
    assert!(terminal.output.len() < 100_000, "{}", terminal.output.len());
}

#[test]
fn no_output_stops_the_relay() {
    let mut random = fastrand::Rng::with_seed(2);
    let parts = [
        "\x1b[", "\x1b[?", "\x1b[>", "\x1b]", "\x1b", "\x07", ";", "1", "8", "52", "1049", "65535", "語",
        "\u{301}",
    ];
    let mut output = "\x1b[>1u".repeat(5000).into_bytes();
    for _ in 0..60_000 {
        match random.u8(..3) {
            0 => output.push(random.u8(..)),
            _ => output.extend(parts[random.usize(..parts.len())].bytes()),
        }
    }
    let sandbox = Sandbox::with("output", output);
    let mut terminal = relay(&sandbox, r"cat output; printf '\030\033c\033[?2026lalive'");
    assert!(
        terminal.wait_for_exit().success() && terminal.screen().contains("alive") && terminal.is_restored()
    );
}
