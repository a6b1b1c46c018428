//! Draws the pictures of the README from the real program's output: `cargo test --test pictures`. Unix only.

#[cfg(unix)]
mod scenes;
#[cfg(unix)]
#[path = "../support/mod.rs"]
mod support;
#[cfg(unix)]
mod svg;

fn main() {
    #[cfg(unix)]
    for (name, terminal) in [("editor", scenes::editor()), ("pair", scenes::pair()), ("plot", scenes::plot())]
    {
        let path = format!("{}/docs/pictures/{name}.svg", env!("CARGO_MANIFEST_DIR"));
        std::fs::write(&path, svg::draw(terminal.emulator.screen())).expect("the folder is writable");
        println!("wrote {path}");
    }
}
