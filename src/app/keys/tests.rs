use std::time::{Duration, Instant};

use super::terminfo::Description;
use super::{KeyDecoder, Patience, Piece, Splitter};
use crate::editor::Input;

/// Plays reads into a splitter as the event loop would, on a clock of its own.
struct Typist {
    splitter: Splitter,
    decoder: KeyDecoder,
    patience: Patience,
    now: Instant,
    seen: Vec<String>,
}

impl Typist {
    fn new() -> Self {
        Self::with(KeyDecoder::described_as("xterm", Description::default()))
    }

    fn with(decoder: KeyDecoder) -> Self {
        let now = Instant::now();
        let patience = Patience::for_link(Duration::ZERO);
        Self { splitter: Splitter::new(true, now), decoder, patience, now, seen: Vec::new() }
    }

    fn read(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.splitter.push(bytes.as_ref(), self.patience, self.now);
        self.take_pieces();
        self
    }

    fn pause(&mut self, milliseconds: u64) -> &mut Self {
        self.now += Duration::from_millis(milliseconds);
        while self.splitter.deadline(&self.decoder, self.patience).is_some_and(|at| at <= self.now) {
            if let Some(piece) = self.splitter.give_up() {
                self.note(piece);
            }
            self.take_pieces();
        }
        self
    }

    fn take_pieces(&mut self) {
        while let Some(piece) = self.splitter.next(&self.decoder, true) {
            self.note(piece);
        }
    }

    fn note(&mut self, piece: Piece) {
        self.seen.push(match piece {
            Piece::Paste(bytes) => format!("paste({})", String::from_utf8_lossy(&bytes)),
            Piece::Sequence(sequence) => match self.decoder.decode(&sequence) {
                Some(Input::Key(key)) => key.typed().map_or_else(|| key.to_string(), |c| format!("'{c}")),
                Some(_) => "mouse".into(),
                None => format!("other{}", sequence.len()),
            },
        });
    }

    fn seen(&mut self) -> String {
        std::mem::take(&mut self.pause(60_000).seen).join(" ")
    }
}

const SEQUENCES: [(&str, &str); 11] = [
    ("\x1b[B", "Down"),
    ("\x1bOA", "Up"),
    ("\x1b[1;5C", "Ctrl+Right"),
    ("\x1b[6~", "PageDown"),
    ("\x1b[<0;3;4M", "mouse"),
    ("\x1b[0n", "other4"),
    ("\x1b[?62;22c", "other9"),
    ("\x1b[?69;2$y", "other9"),
    ("\x1bP>|tmux 3\x1b\\", "other12"),
    ("\x1b]52;c;aGk=\x07", "other12"),
    ("\x1b[200~a\x1b[Aé\x1b[201~", "paste(a\x1b[Aé)"),
];

#[test]
fn keys_are_the_same_however_the_link_cuts_them_up() {
    let more =
        [("é", "'é"), ("\x1bd", "Alt+D"), ("\x1f", "Ctrl+/"), ("\x1b\x13", "Esc Ctrl+S"), ("\x1b", "Esc")];
    let (sent, names): (Vec<&str>, Vec<&str>) = SEQUENCES.into_iter().chain(more).unzip();
    let bytes = sent.concat().into_bytes();
    for size in 1..=bytes.len() {
        let mut typist = Typist::new();
        for read in bytes.chunks(size) {
            typist.read(read).pause(1);
        }
        assert_eq!(typist.seen(), names.join(" "));
    }
}

#[test]
fn while_a_reply_is_due_a_pause_in_it_presses_no_key_and_esc_is_still_esc() {
    let waiting = || {
        let mut typist = Typist::new();
        typist.patience.reply = Duration::from_secs(3);
        typist
    };
    for (sent, name) in SEQUENCES {
        for cut in 1..sent.len() {
            let (start, rest) = sent.as_bytes().split_at(cut);
            for pause in [80, 300, 2500] {
                assert_eq!(waiting().read(start).pause(pause).read(rest).seen(), name, "after {start:?}");
            }
        }
    }
    let in_turn = |reads: &[&str]| {
        let mut typist = waiting();
        for read in reads {
            typist.read(read).pause(300);
        }
        typist.seen()
    };
    assert_eq!(in_turn(&["\x1b", "[", "0", "n"]), "other4");
    assert_eq!(in_turn(&["\x1b", "\x1b[0n"]), "Esc other4");
    assert_eq!(in_turn(&["\x1b", "\x1b", "[0n"]), "Esc other4");
    assert_eq!(in_turn(&["\x1b", "d", "\x1b[0n"]), "Esc 'd other4");
    assert_eq!(in_turn(&["\x1b", "[", "\x1b[0n"]), "Esc '[ other4");
    assert_eq!(in_turn(&["\x1b"]), "Esc");
}

#[test]
fn a_pause_anywhere_in_a_sequence_types_nothing() {
    for (sent, name) in SEQUENCES.into_iter().chain([("語", "'語")]) {
        for cut in 1..sent.len() {
            for pause in [80, 600, 5300] {
                let (start, rest) = sent.as_bytes().split_at(cut);
                let seen = Typist::new().read(start).pause(pause).read(rest).seen();
                // The start may have been taken for a key that does no harm.
                let early_keys = ["Esc ", "Alt+[ ", "Alt+] ", "Alt+Shift+O ", "Alt+Shift+P "];
                let seen = early_keys.iter().find_map(|key| seen.strip_prefix(key)).unwrap_or(&seen);
                assert_eq!(seen, name, "{pause} ms after {start:?}");
            }
        }
    }
}

#[test]
fn a_key_that_trickles_in_byte_by_byte_types_nothing() {
    for (sent, name) in SEQUENCES {
        let mut typist = Typist::new();
        for byte in sent.bytes() {
            typist.read([byte]).pause(80);
        }
        let seen = typist.seen();
        assert!(seen.ends_with(name) && !seen.contains('\''), "{seen}");
    }
}

#[test]
fn esc_is_quick_on_a_fast_link_and_waits_on_a_slow_one() {
    assert_eq!(Typist::new().read("\x1b").pause(25).seen, ["Esc"]);
    let mut slow = Typist { patience: Patience::for_link(Duration::from_millis(150)), ..Typist::new() };
    assert_eq!(slow.read("\x1b").pause(80).read("[B\x1b").pause(80).read("d").seen(), "Down Alt+D");
}

#[test]
fn text_typed_after_esc_is_not_swallowed() {
    for text in ["[DEBUG]", "OS", "[0]", "]1", "P1", "x"] {
        let mut typist = Typist::new();
        typist.read("\x1b").pause(250);
        for byte in text.bytes() {
            typist.read([byte]).pause(60);
        }
        assert_eq!(typist.seen().replace(" '", ""), format!("Esc{text}"));
    }
    // Several letters in one read, as from a lagging link or an unbracketed paste.
    for (pause, text) in [(300, "[i]"), (300, "Open"), (300, "[10]"), (5000, "OAuth")] {
        assert_eq!(
            Typist::new().read("\x1b").pause(pause).read(text).seen().replace(" '", ""),
            format!("Esc{text}")
        );
    }
}

#[test]
fn unknown_sequences_neither_type_nor_swallow_text() {
    let unknown = ["\x1b[99~", "\x1b[1;2E", "\x1b[99$", "\x1bOE", "\x1b[12;40R", "\x1b[I", "\x1b[57361;1u"];
    let strings =
        ["\x1b]11;rgb:0/0/0\x1b\\", "\x1b_Gi=1;OK\x1b\\", "\x1bP1$r0m\x1b\\", "\x1b^x\x1b\\", "\x1b[99;9u"];
    for sequence in unknown.into_iter().chain(strings) {
        let seen = Typist::new().read(format!("{sequence}ab")).seen();
        assert_eq!(
            seen.split(' ').filter(|name| name.starts_with('\'')).collect::<String>(),
            "'a'b",
            "{seen}"
        );
    }
    for cut_off in ["\x1b[12", "\x1b]11;rg", "\x1bP>|x"] {
        assert_eq!(Typist::new().read(cut_off).pause(3000).read("h").read("i").seen(), "'h 'i");
    }
}

#[test]
fn each_terminals_spelling_of_a_key_is_known() {
    let keys = [
        ("\x1b[P\x1b[K\x1b[J", "Delete Shift+End Ctrl+End"),
        ("\x1b[a\x1b[d\x1bOc\x1b[7^\x1b[8$x", "Shift+Up Shift+Left Ctrl+Right Ctrl+Home Shift+End 'x"),
        ("\x1b[8@\x1b[25~\x1b[31~\x1b\x1b[A", "Ctrl+Shift+End Shift+F3 Shift+F7 Alt+Up"),
        ("\x1bO2R\x1bO1;2R\x1b[1;2R\x1b[13;2~\x1b[[C", "Shift+F3 Shift+F3 Shift+F3 Shift+F3 F3"),
        ("\x1bOq\x1bOk\x1bOM\x1b[Z\x1b\x7f", "'1 '+ Enter Shift+Tab Alt+Backspace"),
        ("\x1b\r\x1b[27;3;13~\x1b[13;3u\x1b\x13", "Alt+Enter Alt+Enter Alt+Enter Esc Ctrl+S"),
        ("\x1b[27;2;13~\x1b[27;6;90~\x1b[27;4;60~", "Shift+Enter Ctrl+Shift+Z Alt+<"),
        ("\x1b[27;2;65~\x1b[27;6;47~\x1b[27;5;8~", "'A Ctrl+/ Ctrl+Backspace"),
        ("\x1b[27u\x1b[122:90;6u\x1b[44:60;4u\x1b[100;67u", "Esc Ctrl+Shift+Z Alt+< Alt+D"),
        ("\x1b[1102:1070:46;4u\x1b[1102::46;3u\x1b[1099:1067:115;4u", "Alt+> Alt+. Alt+Shift+S"),
        ("\x1b[1099::115;5u\x1b[57414u\x1b[1;129A\x1b[91;5u", "Ctrl+S Enter Up Esc"),
    ];
    for (sent, names) in keys {
        assert_eq!(Typist::new().read(sent).seen(), names);
    }
}

#[test]
fn esc_and_then_an_arrow_is_not_alt_and_the_arrow() {
    assert_eq!(Typist::new().read("\x1b").pause(5).read("\x1b[A").seen(), "Esc Up");
    assert_eq!(Typist::new().read("\x1b\x1b[0n\x1b\x1b").seen(), "Esc other4 Esc Esc");
    let mut typist = Typist::new();
    typist.decoder.dialect.doubles_escape = false;
    assert_eq!(typist.read("\x1b\x1b[A").seen(), "Esc Up");
}

#[test]
fn terminfo_names_the_keys_of_other_terminals() {
    let strings: [(&str, &[u8]); 4] =
        [("kcbt", b"\x1b\t"), ("kf1", b"\x1b[M"), ("kRIT5", b"\x1b?r"), ("kf15", b"\x1b[y")];
    let mut typist = Typist::with(KeyDecoder::described_as("linux", Description::from_strings(strings)));
    typist.read("\x1b\t\x1b[Mab\x1b?").read("r\x1b[y\x1b[28~");
    assert_eq!(typist.seen(), "Shift+Tab F1 'a 'b Ctrl+Right Shift+F3 Shift+F3");
}

#[test]
fn a_paste_outlasts_pauses_and_replies_but_not_the_user() {
    assert_eq!(Typist::new().read("\x1b[200~a\x1b[0nb\x1b[201~").seen(), "other4 paste(ab)");
    let mut typist = Typist::new();
    typist.read(b"\x1b[200~a\xc3").pause(100_000).read(b"\xa9\r\tb\x1b[201~");
    assert_eq!(typist.seen(), "paste(a) paste(é\r\tb)");
    assert_eq!(
        Typist::new().read("\x1b[200~lost end").pause(1500).read("\x13").seen(),
        "paste(lost end) Ctrl+S"
    );
}

#[test]
fn garbage_never_jams_the_splitter() {
    let mut random = fastrand::Rng::with_seed(7);
    let parts: [&[u8]; 4] = [b"\x1b[200~", b"\x1b[201~", b"\x1b[0n", b"\x1b]5"];
    for _ in 0..5000 {
        let mut typist = Typist::new();
        for _ in 0..random.usize(..6) {
            let alphabet = *b"\x1b\x1b[[OP<;;0123M~u$\\\xc3\xa9\xff\xf0\r";
            let garbage: Vec<u8> =
                (0..random.usize(1..8)).map(|_| random.choice(alphabet).unwrap()).collect();
            let read = if random.u8(..8) == 0 { random.choice(parts).unwrap() } else { &garbage };
            typist.read(read).pause(random.choice([0, 30, 700, 3000, 20_000]).unwrap());
        }
        let seen = typist.pause(1500).read("\x13").seen();
        assert!(seen.ends_with("Ctrl+S"), "{seen}");
    }
}
