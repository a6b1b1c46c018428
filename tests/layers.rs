//! A layer may use only those listed for it.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [(&str, &[&str]); 7] = [
    ("compare", &[]),
    ("screen", &["compare"]),
    ("platform", &[]),
    ("text", &["compare", "platform"]),
    ("clones", &["compare", "platform", "text"]),
    ("editor", &["compare", "screen", "platform", "text", "clones"]),
    ("app", &["compare", "screen", "platform", "text", "clones", "editor"]),
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// Each file of the layer, without its comments and tests.
fn code_of(layer: &str) -> Vec<(PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let code = |path: PathBuf| {
        let source = fs::read_to_string(&path).unwrap();
        let lines = source
            .lines()
            .take_while(|&line| line != "mod tests {")
            .filter(|line| !line.trim().starts_with("//"));
        (path.strip_prefix(&root).unwrap().to_owned(), lines.collect())
    };
    let is_test = |path: &Path| path.iter().any(|part| part == "tests" || part == "tests.rs");
    sources(&root.join(layer)).into_iter().map(code).filter(|(path, _)| !is_test(path)).collect()
}

#[test]
fn layers_use_only_those_below_them() {
    for (layer, allowed) in LAYERS {
        let files = code_of(layer);
        assert!(!files.is_empty());
        for (path, code) in files {
            assert!(!code.contains("crate::{"), "{path:?}: name one layer in each `use`");
            for (other, _) in LAYERS.iter().filter(|(other, _)| *other != layer && !allowed.contains(other)) {
                let uses_it = code.contains(&format!("crate::{other}"))
                    || code.contains(&format!("super::super::{other}::"));
                assert!(!uses_it, "{path:?} uses {other}");
            }
        }
    }
}

#[test]
fn only_the_outer_layers_know_the_terminal_and_only_platform_knows_unix() {
    for (layer, _) in LAYERS.into_iter().filter(|&(layer, _)| layer != "platform") {
        for (path, code) in code_of(layer) {
            // The entry points for ratatui set up the terminal, as the ones that they replace do.
            let owns_a_terminal = layer == "app" || path.starts_with("screen/ratatui");
            assert!(owns_a_terminal || !code.contains("crossterm::"), "{path:?} touches the terminal");
            assert!(
                ["os::unix", "rustix::", "signal_hook::", "xattr::"].iter().all(|name| !code.contains(name)),
                "{path:?}"
            );
        }
    }
}
