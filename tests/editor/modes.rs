//! Terminals that differ: their modes, their keys, their encodings and their clipboards.

use std::time::Duration;

use rustix::process::Signal;

use crate::support::keys::*;
use crate::support::{Sandbox, Terminal, UNDULA};

const SELECT_ALL: &str = "\x01";
const COPY: &str = "\x03";
const CUT_LINE: &str = "\x0b";

fn start_with(sandbox: &Sandbox, variable: &str, value: &str) -> Terminal {
    Terminal::run(sandbox.command(UNDULA).arg("f").env(variable, value), 100, 24)
}

/// Starts on a terminal that also gives this answer.
fn start_answering(sandbox: &Sandbox, query: &'static str, reply: &str) -> Terminal {
    let mut terminal = sandbox.start(&["f"]);
    terminal.answers.push((query, reply.into()));
    terminal
}

fn last_place(terminal: &Terminal, bytes: &str) -> Option<usize> {
    terminal.output.windows(bytes.len()).rposition(|window| window == bytes.as_bytes())
}

#[test]
fn every_way_out_turns_the_key_modes_off() {
    let protocols = [
        ("\x1b[?u", "\x1b[?0u", "\x1b[>5u", "\x1b[<u"),
        ("\x1b[>q", "\x1bP>|XTerm(379)\x1b\\", "\x1b[>4;2m", "\x1b[>4m"),
    ];
    let sandbox = Sandbox::with("f", "text\n");
    for (query, reply, on, off) in protocols {
        for signal in [None, Some(Signal::TERM), Some(Signal::HUP), Some(Signal::USR1), Some(Signal::ABORT)] {
            let mut terminal = start_answering(&sandbox, query, reply);
            terminal.wait_until("the protocol", |terminal| terminal.has_sent(on));
            match signal {
                Some(signal) => terminal.signal(signal).wait_for_exit(),
                None => terminal.send(QUIT).wait_for_exit(),
            };
            assert!(terminal.is_restored(), "{signal:?}");
            assert!(last_place(&terminal, on) < last_place(&terminal, off), "{signal:?}");
            assert!(last_place(&terminal, "\x1b[?1036h") < last_place(&terminal, "\x1b[?1036l"));
        }
    }
}

#[test]
fn a_terminal_that_sent_alt_as_esc_before_still_does_afterwards() {
    let sandbox = Sandbox::with("f", "text\n");
    let mut terminal = start_answering(&sandbox, "\x1b[?1036$p", "\x1b[?1036;1$y");
    terminal.wait_for("text").send(QUIT).wait_for_exit();
    assert!(!terminal.has_sent("\x1b[?1036l"));
}

#[test]
fn without_an_alternate_screen_the_prompt_does_not_land_in_the_text() {
    let sandbox = Sandbox::with("f", "text\n".repeat(50));
    let mut terminal = start_with(&sandbox, "TERM", "linux");
    terminal.wait_for("text").send(QUIT).wait_for_exit();
    let mut plain = vt100::Parser::new(24.try_into().unwrap(), 100.try_into().unwrap(), 0);
    plain.process(String::from_utf8_lossy(&terminal.output).replace("\x1b[?1049", "\x1b[?9999").as_bytes());
    assert_eq!(plain.screen().contents().trim(), "");
}

#[test]
fn a_dumb_terminal_is_told_why_and_sent_no_escapes() {
    let sandbox = Sandbox::with("f", "text\n");
    let mut terminal = start_with(&sandbox, "TERM", "dumb");
    assert_eq!(terminal.wait_for("TERM=dumb").wait_for_exit().code(), Some(2));
    assert!(!terminal.has_sent("\x1b"));
}

#[test]
fn a_latin_1_terminal_shows_and_types_its_letters_and_the_file_keeps_the_rest() {
    let sandbox = Sandbox::with("f", "é語\n");
    let mut terminal = start_with(&sandbox, "LANG", "de_DE.ISO-8859-1");
    terminal.wait_for("lacks shows as ?");
    assert!(terminal.has_sent(b"\xe9??") && !terminal.has_sent("é"));
    terminal.send_without_reading(b"\xe4\x1b[200~\xf6\x1b[201~");
    terminal.save_and_quit();
    assert_eq!(sandbox.read("f"), "äöé語\n");
}

#[test]
fn a_copy_reaches_the_terminal_outside_gnu_screen_in_strings_that_fit() {
    let sandbox = Sandbox::with("f", "abc".repeat(400));
    let mut terminal = start_with(&sandbox, "STY", "1.pts-0.host");
    terminal.wait_for("abc").send(SELECT_ALL).send(COPY).wait_until("the end", |t| t.has_sent("\x07\x1b\\"));
    let output = String::from_utf8_lossy(&terminal.output);
    let strings: Vec<&str> =
        output.split("\x1bP").skip(1).map(|rest| rest.split_once("\x1b\\").unwrap().0).collect();
    assert!(strings.iter().all(|string| string.len() < 256));
    assert_eq!(strings.concat(), format!("\x1b]52;c;{}\x07", "YWJj".repeat(400)));
}

#[test]
fn of_many_copies_in_a_row_the_last_arrives_even_on_quitting() {
    let sandbox = Sandbox::with("f", "ab\n".repeat(40));
    let mut terminal = sandbox.start_on_own_clock(&["f"]);
    terminal.wait_for("1:1");
    let copy_of = |lines| format!("\x1b]52;c;{}\x07", "YWIK".repeat(lines));
    for _ in 0..20 {
        terminal.send(CUT_LINE).pump(Duration::from_millis(2));
    }
    terminal.wait_until("the last copy", |terminal| terminal.has_sent(copy_of(20)));
    for _ in 0..20 {
        terminal.send(CUT_LINE).pump(Duration::from_millis(2));
    }
    terminal.save_and_quit();
    assert!(terminal.has_sent(copy_of(40)));
    assert!((1..=40).filter(|&lines| terminal.has_sent(copy_of(lines))).count() <= 4);
}

#[test]
fn the_terminal_is_used_when_both_standard_streams_are_pipes() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.shell("echo piped | \"$UNDULA\" | cat > out");
    terminal.wait_for("piped").pump(Duration::from_millis(100));
    assert!(terminal.send("x").send(QUIT).wait_for_exit().success() && terminal.is_restored());
    assert_eq!(sandbox.read("out"), "xpiped\n");
}
