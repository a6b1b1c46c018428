//! The file picker.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::editor::Editor;
use crate::editor::dialog::{Item, Picker, expand_home};
use crate::text::printable_path;

/// Keeps the picker's memory within bounds when it is opened on a whole disk.
const MOST_FILES: usize = 500_000;

impl Editor {
    pub(in crate::editor) fn pick_file(&mut self, folder: &Path) {
        let paths = Rc::<RefCell<Vec<PathBuf>>>::default();
        let (listed, root) = (Rc::clone(&paths), folder.to_owned());
        let walk = ignore::WalkBuilder::new(folder)
            .hidden(false)
            .require_git(false)
            .filter_entry(|entry| !matches!(entry.file_name().to_str(), Some(".git" | ".hg" | ".svn")))
            .sort_by_file_name(Ord::cmp)
            .build();
        let files = walk.flatten().filter(|entry| {
            entry
                .file_type()
                .is_some_and(|kind| kind.is_file() || kind.is_symlink() && entry.path().is_file())
        });
        let items = files.take(MOST_FILES).map(move |entry| {
            let path = entry.path();
            listed.borrow_mut().push(path.strip_prefix(".").unwrap_or(path).to_owned());
            Item::new(printable_path(path.strip_prefix(&root).unwrap_or(path)), "")
        });
        let title = if folder == Path::new(".") {
            "Open".into()
        } else {
            format!("Open in {}", printable_path(folder))
        };
        let picker =
            Picker::new(title, items, move |editor, index| editor.open(&paths.borrow()[index], None));
        let folder = folder.to_owned();
        self.open_dialog(picker.or_path(move |editor, typed| {
            let path = if crate::editor::dialog::looks_like_path(typed) {
                expand_home(typed)
            } else {
                folder.join(typed)
            };
            editor.open(
                path.strip_prefix(".").ok().filter(|rest| rest.file_name().is_some()).unwrap_or(&path),
                None,
            );
        }));
    }
}
