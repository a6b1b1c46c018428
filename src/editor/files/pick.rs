//! The file picker.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::editor::ui::dialog::{Item, Picker, expand_home, looks_like_path};
use crate::editor::ui::{Context, Intent, Subject};
use crate::editor::workspace::Place;
use crate::project::{self, Listing};
use crate::text::printable_path;

/// Keeps the picker's memory within bounds when it is opened on a whole disk.
const MOST_FILES: usize = 500_000;

pub fn pick_file(folder: &Path, cx: &mut Context<'_>) {
    // The picker pulls files from the walk as it has time, and this keeps the path of each.
    let paths = Rc::<RefCell<Vec<PathBuf>>>::default();
    let listed = Rc::clone(&paths);
    let root = folder.to_owned();
    let items = files_under(folder).take(MOST_FILES).map(move |path| {
        listed.borrow_mut().push(without_dot(&path));
        Item::new(printable_path(path.strip_prefix(&root).unwrap_or(&path)), "")
    });
    let title =
        if folder == Path::new(".") { "Open".into() } else { format!("Open in {}", printable_path(folder)) };
    let open_listed = move |cx: &mut Context<'_>, index: usize, place| {
        cx.ask(Intent::Open(paths.borrow()[index].clone(), place))
    };
    let folder = folder.to_owned();
    let picker = Picker::of_files(title, items, open_listed, move |cx, typed| {
        let name = if looks_like_path(typed) { expand_home(typed) } else { folder.join(typed) };
        let (path, place) = Place::split_from(name.as_os_str());
        cx.ask(Intent::Open(without_dot(&path), place));
    });
    cx.open_dialog(Subject::Nothing, picker);
}

fn files_under(folder: &Path) -> Box<dyn Iterator<Item = PathBuf>> {
    let files = project::files(folder, Listing { hidden: true, ignored: false }, |_, _| true);
    Box::new(files.flatten().filter(|path| path.is_file()))
}

/// `./name` as `name`, which is how the status line should show it.
fn without_dot(path: &Path) -> PathBuf {
    path.strip_prefix(".").ok().filter(|rest| rest.file_name().is_some()).unwrap_or(path).to_owned()
}
