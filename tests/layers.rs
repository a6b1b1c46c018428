//! Folders import each other in one direction, and the editor's shell stays thin.

use std::fs;
use std::path::{Path, PathBuf};

/// Each folder of `src` with the folders that it may use, besides itself.
const LAYERS: [(&str, &[&str]); 8] = [
    ("compare", &[]),
    ("screen", &["compare"]),
    ("platform", &[]),
    ("text", &["compare", "platform"]),
    ("project", &["platform", "text"]),
    ("clones", &["compare", "platform", "text", "project"]),
    ("editor", &["compare", "screen", "platform", "text", "project", "clones"]),
    ("app", &["compare", "screen", "platform", "text", "project", "clones", "editor"]),
];

/// The same within `src/editor`. None of them may use the shell, which is the files beside them.
const EDITOR_LAYERS: [(&str, &[&str]); 6] = [
    ("workspace", &[]),
    ("ui", &["workspace"]),
    ("editing", &["workspace", "ui"]),
    ("search", &["workspace", "ui"]),
    ("files", &["workspace", "ui"]),
    ("browser", &["workspace", "ui"]),
];

/// The browser's screens, each of which may use only those before it.
const BROWSER_SCREENS: [&str; 3] = ["plot", "pair", "list"];

struct SourceFile {
    /// From `src`.
    path: PathBuf,
    /// Without comments and tests.
    code: String,
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

fn sources(folder: &str) -> Vec<SourceFile> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |path: PathBuf| {
        let source = fs::read_to_string(&path).unwrap();
        let lines = source.lines().take_while(|&line| line != "mod tests {");
        let code = lines.filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join("\n");
        SourceFile { path: path.strip_prefix(&root).unwrap().to_owned(), code }
    };
    let is_test = |file: &SourceFile| file.path.iter().any(|part| part == "tests" || part == "tests.rs");
    let files: Vec<_> =
        files_under(&root.join(folder)).into_iter().map(read).filter(|file| !is_test(file)).collect();
    assert!(!files.is_empty(), "{folder}");
    files
}

impl SourceFile {
    /// Every path that starts with `crate::` or `super::`, from the crate's root. `{` ends a path, as its last part.
    fn paths_used(&self) -> Vec<Vec<String>> {
        let own_module = self.path.with_extension("");
        let own_module: Vec<_> =
            own_module.iter().map(|part| part.to_str().unwrap()).filter(|&part| part != "mod").collect();
        let mut paths = Vec::new();
        for word in self.code.split(|c: char| !c.is_alphanumeric() && !"_:{".contains(c)) {
            let word = word.trim_start_matches('{');
            let mut parts = word.split("::").peekable();
            let mut path = match parts.peek() {
                Some(&"crate") if word.contains("::") => Vec::new(),
                Some(&"super") if word.contains("::") => own_module.clone(),
                _ => continue,
            };
            for part in parts {
                match part {
                    "crate" => {}
                    "super" => _ = path.pop(),
                    _ => path.push(part),
                }
            }
            paths.push(path.into_iter().map(String::from).collect());
        }
        paths
    }

    /// The names directly under the module `parent` that it uses.
    fn uses_under(&self, parent: &[&str]) -> Vec<String> {
        let paths = self
            .paths_used()
            .into_iter()
            .filter(|path| path.len() > parent.len() && path[..parent.len()] == *parent);
        paths.map(|path| path[parent.len()].clone()).collect()
    }
}

fn check_layers(parent: &[&str], layers: &[(&str, &[&str])]) {
    let mut uses_seen = 0;
    for &(layer, allowed) in layers {
        for file in sources(&[parent, &[layer]].concat().join("/")) {
            for used in file.uses_under(parent) {
                assert!(used == layer || allowed.contains(&used.as_str()), "{:?} uses {used}", file.path);
                uses_seen += usize::from(used != layer);
            }
        }
    }
    assert!(uses_seen > layers.len());
}

#[test]
fn layers_use_only_those_below_them() {
    check_layers(&[], &LAYERS);
}

#[test]
fn the_editors_folders_use_only_those_below_them_and_never_the_shell() {
    check_layers(&["editor"], &EDITOR_LAYERS);
}

#[test]
fn the_browsers_screens_know_each_other_in_one_direction() {
    for (index, screen) in BROWSER_SCREENS.iter().enumerate() {
        for file in sources(&format!("editor/browser/{screen}")) {
            for used in file.uses_under(&["editor", "browser"]) {
                assert!(
                    !BROWSER_SCREENS[index + 1..].iter().any(|later| used.contains(later)),
                    "{:?} uses {used}",
                    file.path
                );
            }
        }
    }
}

#[test]
fn of_the_editor_only_the_browser_uses_the_duplicate_finder() {
    let uses_it = |file: &SourceFile| file.uses_under(&[]).iter().any(|used| used == "clones");
    let users: Vec<_> = sources("editor").into_iter().filter(uses_it).map(|file| file.path).collect();
    assert!(!users.is_empty() && users.iter().all(|path| path.starts_with("editor/browser")), "{users:?}");
}

#[test]
fn only_project_starts_git_reads_ignore_rules_or_walks_a_tree() {
    let files: Vec<_> = LAYERS.iter().flat_map(|(layer, _)| sources(layer)).collect();
    let with = |text: &str| -> Vec<_> {
        let found = files.iter().filter(|file| file.code.contains(text));
        found.map(|file| file.path.to_str().unwrap().replace('\\', "/")).collect()
    };
    assert_eq!(with("new(\"git\")"), ["project/git.rs"]);
    assert_eq!(with("\".gitignore\""), ["project/walk.rs"]);
    assert!(with("\".git\"").iter().all(|path| path.starts_with("project/")));
    // The others list one folder: of journals, of descriptors, or of names to complete.
    let may_list = ["project/walk.rs", "text/journal/", "platform/", "editor/ui/dialog/"];
    for path in [with("read_dir("), with("WalkBuilder")].concat() {
        assert!(may_list.iter().any(|start| path.starts_with(start)), "{path}");
    }
}

#[test]
fn the_shell_is_in_three_files() {
    let files: Vec<_> = sources("editor")
        .into_iter()
        .filter(|file| file.code.contains("impl Editor"))
        .map(|file| file.path)
        .collect();
    assert!((1..=3).contains(&files.len()), "{files:?}");
}

#[test]
fn only_the_outer_layers_know_the_terminal_and_only_platform_knows_unix() {
    for (layer, _) in LAYERS.into_iter().filter(|&(layer, _)| layer != "platform") {
        for SourceFile { path, code } in sources(layer) {
            // The entry points for ratatui set up the terminal, as the ones that they replace do.
            let owns_a_terminal = layer == "app" || path.starts_with("screen/ratatui");
            assert!(owns_a_terminal || !code.contains("crossterm::"), "{path:?} touches the terminal");
            let unix_names = ["os::unix", "rustix::", "signal_hook::", "xattr::"];
            assert!(unix_names.iter().all(|name| !code.contains(name)), "{path:?}");
        }
    }
}
