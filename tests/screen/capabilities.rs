//! What is believed of a terminal: from the environment, from its answers, and what becomes of colours.

use undula::screen::{Capabilities, ClusterWidths, Color, ColorDepth, Frame, Probe, Screen, Style};

use crate::economy::rig;
use crate::emulators::{Alacritty, Emulator};

/// `environment` is `NAME=value` pairs with spaces between.
fn detect(environment: &str) -> Capabilities {
    let pairs = environment.split(' ').filter_map(|pair| pair.split_once('='));
    Capabilities::from_environment(|name| {
        pairs.clone().find(|pair| pair.0 == name).map(|pair| pair.1.to_owned())
    })
}

/// Plays a terminal that gives `identity` in the first round and says yes to everything in the second.
/// Returns what was found, and whether there was a second round.
fn probe(environment: &str, identity: &[&str]) -> (Capabilities, bool) {
    let mut probe = Probe::new(&detect(environment));
    let mut rounds = 0;
    while let Some(query) = probe.take_query() {
        assert_eq!(query.contains(&b'$'), rounds == 1, "modes are asked about only after identifying");
        let replies = if rounds == 0 { identity } else { &["\x1b[?69;2$y", "\x1b[?2026;2$y"] };
        for reply in replies.iter().chain(&["\x1b[?62;22c"]) {
            assert!(probe.is_waiting() && probe.take_query().is_none());
            assert!(probe.feed(reply.as_bytes()));
        }
        assert!(!probe.is_waiting());
        rounds += 1;
    }
    (probe.capabilities(), rounds == 2)
}

#[test]
fn the_name_xterm_earns_nothing_that_its_impostors_lack() {
    let found = detect("TERM=xterm-256color");
    assert!(found.shift_chars && found.background_erase && found.queries);
    assert!(!found.repeat && !found.margins && !found.scroll_by && !found.synchronized_output);
}

#[test]
fn multiplexers_are_not_trusted_to_erase_in_a_background() {
    for environment in
        ["TERM=tmux-256color", "TERM=screen-256color-bce", "TERM=xterm TMUX=x", "TERM=xterm STY=x"]
    {
        assert!(!detect(environment).background_erase, "{environment}");
    }
    assert!(!probe("TERM=xterm-256color", &["\x1bP>|tmux 3.3a\x1b\\"]).0.background_erase);
}

#[test]
fn the_linux_console_and_apple_terminal_are_neither_asked_nor_scrolled_by_count() {
    for environment in ["TERM=linux", "TERM=xterm-256color TERM_PROGRAM=Apple_Terminal"] {
        let found = detect(environment);
        assert!(!found.scroll_by && Probe::new(&found).take_query().is_none(), "{environment}");
    }
}

#[test]
fn an_unknown_terminal_gets_the_safe_commands() {
    for environment in ["", "TERM=no-such-terminal", "TERM=../x/xterm"] {
        let mut found = detect(environment);
        assert_eq!(found.colors, ColorDepth::Ansi16);
        (found.colors, found.queries) = (ColorDepth::Indexed256, false);
        assert_eq!(found, Capabilities::safe());
    }
}

#[test]
fn a_named_profile_overrides_detection_and_stops_queries() {
    let modern = "TERM=xterm-256color COLORTERM=truecolor";
    assert_eq!(detect(modern).colors, ColorDepth::Rgb);
    assert_eq!(detect(&format!("{modern} UNDULA_TERMINAL=safe")), Capabilities::safe());
    assert_eq!(detect(&format!("{modern} UNDULA_TERMINAL=misspelt")), Capabilities::safe());
    assert_eq!(detect("TERM=vt100 UNDULA_TERMINAL=full"), Capabilities::full());
    assert_eq!(Probe::new(&Capabilities::full()).take_query(), None);
}

#[test]
fn no_color_wins_over_everything() {
    assert_eq!(detect("NO_COLOR=1 UNDULA_TERMINAL=full").colors, ColorDepth::Monochrome);
    assert_eq!(detect("NO_COLOR= UNDULA_TERMINAL=full").colors, ColorDepth::Rgb);
    let (found, _) =
        probe("TERM=xterm-256color COLORTERM=truecolor NO_COLOR=1", &["\x1bP>|foot(1.16)\x1b\\"]);
    assert_eq!(found.colors, ColorDepth::Monochrome);
}

#[test]
fn answers_raise_what_they_prove() {
    let (xterm, _) = probe("TERM=xterm-256color", &["\x1bP>|XTerm(390)\x1b\\", "\x1b[>41;390;0c"]);
    assert!(xterm.repeat && xterm.scroll_by && xterm.margins && xterm.synchronized_output);
    let (wezterm, _) = probe("TERM=xterm-256color", &["\x1bP>|WezTerm 20240203\x1b\\"]);
    assert!(wezterm.repeat && wezterm.synchronized_output && !wezterm.margins);
    let (nameless, _) = probe("TERM=xterm-256color", &["\x1b[>0;2501;1c"]);
    assert!(nameless.synchronized_output && !nameless.repeat);
}

#[test]
fn mode_2027_tells_how_clusters_are_measured() {
    for (name, state, widths) in [
        ("foot(1.16)", 1, ClusterWidths::Whole),
        ("WezTerm 20240203", 3, ClusterWidths::Whole),
        ("foot(1.16)", 2, ClusterWidths::Summed),
        ("XTerm(390)", 0, ClusterWidths::Summed),
        ("kitty(0.26.5)", 0, ClusterWidths::Unknown),
    ] {
        let mut probe = Probe::new(&detect("TERM=xterm-256color"));
        probe.take_query();
        assert!(probe.feed(format!("\x1bP>|{name}\x1b\\").as_bytes()) && probe.feed(b"\x1b[?62c"));
        assert!(String::from_utf8(probe.take_query().unwrap()).unwrap().contains("?2027$p"));
        assert!(probe.feed(format!("\x1b[?2027;{state}$y").as_bytes()));
        assert_eq!(probe.capabilities().cluster_widths, widths, "{name}");
    }
}

#[test]
fn apple_terminal_mosh_and_silent_terminals_get_no_mode_query() {
    for identity in [&["\x1b[>1;95;0c"][..], &["\x1b[>1;10;0c"], &[]] {
        assert_eq!(probe("TERM=xterm-256color", identity), (detect("TERM=xterm-256color"), false));
    }
}

#[test]
fn an_unknown_mode_keys_and_unasked_replies_raise_nothing() {
    let mut probe = Probe::new(&detect("TERM=xterm-256color"));
    assert!(probe.feed(b"\x1b[?69;1$y"));
    probe.take_query();
    assert!(!probe.feed(b"\x1b[1;5C") && !probe.feed(b"\x1b[\xff"));
    assert!(probe.feed(b"\x1b[>65;7000;1c") && probe.feed(b"\x1b[?65c") && probe.take_query().is_some());
    assert!(probe.feed(b"\x1b[?69;0$y") && probe.feed(b"\x1b[?2026;4$y"));
    assert_eq!(probe.capabilities(), detect("TERM=xterm-256color"));
}

#[test]
fn text_does_not_vanish_where_its_color_and_its_background_are_fitted_to_the_same_one() {
    use Color::{Indexed, Rgb};
    let cases = [
        (ColorDepth::Ansi8, [Rgb(220, 220, 220), Rgb(70, 70, 70)], [0, 7]),
        (ColorDepth::Ansi8, [Indexed(15), Indexed(7)], [0, 7]),
        (ColorDepth::Ansi16, [Rgb(110, 110, 220), Rgb(0, 0, 95)], [7, 4]),
        // Neither of these was meant to be read.
        (ColorDepth::Ansi8, [Indexed(2), Indexed(2)], [2, 2]),
        (ColorDepth::Ansi16, [Rgb(0, 150, 0), Rgb(0, 160, 0)], [2, 2]),
    ];
    for (depth, [foreground, background], shown) in cases {
        let mut capabilities = Capabilities::full();
        capabilities.colors = depth;
        let mut screen = Screen::new(Vec::new(), capabilities);
        let mut frame = Frame::new(4, 1);
        frame.print(0, 0, "x", Style::new().fg(foreground).bg(background));
        screen.refresh(&frame).unwrap();
        let mut emulator = Alacritty::new(4, 1);
        emulator.feed(screen.writer());
        assert_eq!(emulator.cell(0, 0).1, Style::new().fg(Indexed(shown[0])).bg(Indexed(shown[1])));
    }
}

#[test]
fn colors_are_fitted_to_the_terminal_and_only_they_are_redrawn() {
    use Color::{Indexed, Rgb};
    let wanted = [Rgb(255, 0, 0), Rgb(128, 128, 128), Rgb(95, 135, 175), Indexed(12), Indexed(28)];
    let mut frame = Frame::new(20, 1);
    frame.print(0, 0, "xxxxx plain", Style::new());
    let mut rig = rig(Capabilities::full(), &frame);
    (0..).zip(wanted).for_each(|(col, color)| _ = frame.put(col, 0, "x", Style::new().fg(color)));
    for (depth, shown) in [
        (ColorDepth::Rgb, wanted),
        (ColorDepth::Indexed256, [196, 244, 67, 12, 28].map(Indexed)),
        (ColorDepth::Ansi16, [9, 8, 4, 12, 2].map(Indexed)),
        (ColorDepth::Ansi8, [1, 7, 4, 4, 2].map(Indexed)),
        (ColorDepth::Monochrome, [Color::Default; 5]),
    ] {
        let mut capabilities = Capabilities::full();
        capabilities.colors = depth;
        rig.screen.set_capabilities(capabilities);
        assert!(!rig.send(&frame).contains("plain"));
        assert_eq!([0, 1, 2, 3, 4].map(|col| rig.emulator.cell(col, 0).1.foreground), shown);
    }
}
