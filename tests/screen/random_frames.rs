//! Random sequences of frames: every cell and the cursor must be right after every one.
//!
//! `SCREEN_SEEDS=N` runs N times as many.

use fastrand::Rng;
use undula::screen::{Capabilities, ColorDepth, Frame, Style};

use crate::emulators::{Alacritty, Emulator, Rig, visible};
use crate::programs::{Libvterm, Tmux};
use crate::scenes::{DISPUTED, Repertoire, Scene};

pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("SCREEN_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

pub fn size(rng: &mut Rng) -> (u16, u16) {
    match rng.u8(..10) {
        0..2 => (rng.u16(1..5), rng.u16(1..4)),
        2 => (rng.u16(60..140), rng.u16(5..14)),
        _ => (rng.u16(5..44), rng.u16(2..14)),
    }
}

/// The three profiles in turn, less the margins that only libvterm has.
pub fn profile(seed: u64) -> Capabilities {
    let mut capabilities = Capabilities::from_profile(Capabilities::PROFILES[seed as usize % 3]).unwrap();
    capabilities.margins = false;
    capabilities
}

pub fn repertoire(capabilities: &Capabilities) -> Repertoire {
    Repertoire { rgb: capabilities.colors == ColorDepth::Rgb, wide: true, ..Repertoire::default() }
}

fn rig<E: Emulator>(emulator: E, capabilities: Capabilities, seed: u64) -> Rig<E> {
    let mut rig = Rig::new(emulator, capabilities);
    rig.label = format!("seed {seed}");
    rig.screen.set_tidy(seed % 5 == 4);
    rig
}

#[test]
fn alacritty_shows_every_frame_through_resizes() {
    for seed in seeds(900) {
        let (mut rng, capabilities) = (Rng::with_seed(seed), profile(seed));
        let (cols, rows) = size(&mut rng);
        let underline_color = capabilities.underline_color;
        let repertoire = Repertoire { underline_color, rare_attributes: true, ..repertoire(&capabilities) };
        let mut scene = Scene::new(seed, cols, rows, repertoire);
        let mut rig = rig(Alacritty::new(cols, rows), capabilities, seed);
        for _ in 0..30 {
            if rng.u8(..25) == 0 {
                // Alacritty cannot reflow a wide glyph into one column.
                let (cols, rows) = size(&mut rng);
                scene.frame.resize(cols.max(2), rows);
                rig.emulator.resize(cols.max(2), rows);
                rig.screen.invalidate();
            }
            rig.show(scene.advance());
            assert_eq!(rig.send(&scene.frame), "", "an unchanged frame costs nothing");
        }
    }
}

#[test]
fn any_mix_of_capabilities_is_sound() {
    for seed in seeds(300) {
        let (mut rng, mut mix) = (Rng::with_seed(seed), Capabilities::safe());
        let (cols, rows) = size(&mut rng);
        let mut scene = Scene::new(seed, cols, rows, repertoire(&mix));
        let mut rig = rig(Alacritty::new(cols, rows), mix.clone(), seed);
        for _ in 0..30 {
            [mix.background_erase, mix.erase_chars, mix.shift_chars, mix.axis_moves] =
                [(); 4].map(|()| rng.bool());
            [mix.save_cursor, mix.move_rows, mix.scroll_by, mix.repeat] = [(); 4].map(|()| rng.bool());
            rig.screen.set_capabilities(mix.clone());
            rig.show(scene.advance());
        }
    }
}

#[test]
fn vt100_shows_every_frame() {
    for seed in seeds(600) {
        let (cols, rows) = size(&mut Rng::with_seed(seed));
        let capabilities = if seed % 2 == 0 { Capabilities::safe() } else { Capabilities::xterm() };
        let mut scene = Scene::new(seed, cols, rows, repertoire(&capabilities));
        let mut rig = rig(
            vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0),
            capabilities,
            seed,
        );
        for _ in 0..30 {
            rig.show(scene.advance());
        }
    }
}

#[test]
fn libvterm_shows_every_frame_with_margins() {
    let folder = tempfile::tempdir().unwrap();
    let Some(program) = Libvterm::build(folder.path()) else { return };
    let mut with_margins = 0;
    for seed in seeds(150) {
        let (cols, rows) = size(&mut Rng::with_seed(seed));
        let mut capabilities = Capabilities::full();
        capabilities.underline_color = false;
        let mut scene = Scene::new(seed, cols.max(2), rows, repertoire(&capabilities));
        let mut rig = rig(Libvterm::new(&program, cols.max(2), rows), capabilities, seed);
        with_margins += (0..30).filter(|_| rig.show(scene.advance()).contains("\x1b[s")).count();
    }
    assert!(with_margins > 100, "only {with_margins} frames scrolled a pane");
}

#[test]
fn tmux_shows_a_sample() {
    let Some(tmux) = Tmux::start(36, 10) else { return };
    let mut capabilities = profile(2);
    capabilities.background_erase = false;
    let repertoire = Repertoire { rare_attributes: true, ..repertoire(&capabilities) };
    let mut rig = Rig::new(tmux, capabilities);
    for seed in seeds(8) {
        let mut scene = Scene::new(seed, 36, 10, repertoire);
        rig.label = format!("seed {seed}");
        for _ in 0..20 {
            rig.show(scene.advance());
        }
    }
}

/// Alacritty draws these clusters 1, 2, 4 and 6 columns wide. Their own cells may be wrong, but no others.
#[test]
fn glyphs_of_disputed_width_do_not_disturb_other_cells() {
    let is_disputed = |frame: &Frame, col, row| DISPUTED.contains(&&*frame.grapheme(col, row));
    for seed in seeds(300) {
        let (cols, rows) = size(&mut Rng::with_seed(seed));
        let repertoire = Repertoire { disputed: true, ..repertoire(&profile(seed)) };
        let mut scene = Scene::new(seed, cols, rows, repertoire);
        let mut rig = rig(Alacritty::new(cols, rows), profile(seed), seed);
        for _ in 0..30 {
            let frame = scene.advance();
            let sent = rig.send(frame);
            for (col, row) in (0..rows).flat_map(|row| (0..cols).map(move |col| (col, row))) {
                let wanted =
                    (frame.grapheme(col, row).to_string(), rig.emulator.keeps(frame.style(col, row)));
                if !wanted.0.is_empty() && !is_disputed(frame, col, row) {
                    let shown = visible(rig.emulator.cell(col, row));
                    assert_eq!(
                        shown,
                        visible(wanted),
                        "seed {seed}, column {col}, row {row}, after {sent:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn cells_left_to_another_program_survive() {
    for seed in seeds(200) {
        let mut rng = Rng::with_seed(seed);
        let (cols, rows) = size(&mut rng);
        let (col, row) = (rng.u16(..cols), rng.u16(..rows));
        let mut scene = Scene::new(seed, cols, rows, repertoire(&profile(seed)));
        let mut rig = rig(Alacritty::new(cols, rows), profile(seed), seed);
        rig.emulator.feed(format!("\x1b[{};{}H#", row + 1, col + 1).as_bytes());
        for _ in 0..20 {
            let mut frame = scene.advance().clone();
            frame.leave(col, row, 1);
            let sent = rig.show(&frame);
            assert_eq!(
                rig.emulator.cell(col, row),
                ("#".to_owned(), Style::new()),
                "seed {seed}, after {sent:?}"
            );
        }
    }
}
