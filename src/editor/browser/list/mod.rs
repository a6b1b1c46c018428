//! The list of groups, which typing filters.

use std::path::Path;

use super::opening::{Snapshots, open_copies, search_again};
use super::pair::Copies;
use super::preview::Preview;
use super::{back, paint};
use crate::clones::{Group, Report, Search};
use crate::editor::Editor;
use crate::editor::dialog::{Field, Item, Picker};
use crate::editor::draw::{print_in, shortened, width_of};
use crate::editor::key::{Input, KeyCode, MouseButton, MouseEventKind, ScrollDirection};
use crate::editor::mouse::WHEEL_ROWS;
use crate::editor::panes::Area;
use crate::editor::theme::over;
use crate::screen::Frame;
use crate::text::printable_path;

const HEADING: &str = "     # kind    copies tokens alike  saves      where";

pub struct List {
    pub search: Search,
    pub report: Report,
    pub snapshots: Snapshots,
    filter: Field,
    /// The groups that pass the filter.
    shown: Vec<usize>,
    /// Indices into `shown`.
    selected: usize,
    top: usize,
    preview: Option<(usize, Preview)>,
    area: Area,
    /// The folder that all paths begin with, which the rows leave out.
    folder: Option<std::path::PathBuf>,
}

impl List {
    pub fn new(search: Search, report: Report, snapshots: Snapshots) -> Self {
        let mut paths = report.groups().iter().flat_map(Group::copies).map(|copy| copy.path());
        let first = paths.next().and_then(Path::parent);
        let folder =
            paths.fold(first, |folder, path| folder?.ancestors().find(|folder| path.starts_with(folder)));
        Self {
            shown: (0..report.groups().len()).collect(),
            folder: folder.map(Path::to_owned),
            search,
            report,
            snapshots,
            filter: Field::new(""),
            selected: 0,
            top: 0,
            preview: None,
            area: Area::default(),
        }
    }

    /// Keeps the filter, and the selected group if it is still there.
    pub fn take_place_of(&mut self, old: Self) {
        let places = |group: &Group| {
            group.copies().iter().map(|copy| (copy.path().to_owned(), copy.start_line())).collect::<Vec<_>>()
        };
        let wanted = old.group().map(|index| places(&old.report.groups()[index])).unwrap_or_default();
        self.filter = old.filter;
        self.apply_filter();
        let same = self.shown.iter().position(|&index| places(&self.report.groups()[index]) == wanted);
        self.selected = same.unwrap_or(old.selected).min(self.shown.len().saturating_sub(1));
        self.top = self.selected.saturating_sub(old.selected.saturating_sub(old.top));
    }

    fn group(&self) -> Option<usize> {
        self.shown.get(self.selected).copied()
    }

    /// Every word must be the kind, `slip`, or part of a path. A word after `!` must not be.
    fn apply_filter(&mut self) {
        let filter = self.filter.text().to_lowercase();
        let has = |group: &Group, word: &str| match word {
            "slip" | "slips" => !group.slips().is_empty(),
            "exact" | "renamed" | "near" => group.kind().to_string() == word,
            _ => {
                group.copies().iter().any(|copy| copy.path().to_string_lossy().to_lowercase().contains(word))
            }
        };
        let passes = |group: &Group| {
            filter.split_whitespace().all(|word| match word.strip_prefix('!') {
                Some(unwanted) => unwanted.is_empty() || !has(group, unwanted),
                None => has(group, word),
            })
        };
        self.shown =
            (0..self.report.groups().len()).filter(|&index| passes(&self.report.groups()[index])).collect();
        (self.selected, self.top) = (0, 0);
    }

    /// The first copy and the second, unless another has a slip or is the one asked about.
    fn copies(&self, index: usize) -> Copies {
        let group = &self.report.groups()[index];
        let holder =
            group.slips().iter().find_map(|slip| group.copies().iter().position(|copy| copy.holds(slip)));
        let first = group.asked_about.unwrap_or(0);
        let second = holder.filter(|&other| other != first).unwrap_or(usize::from(first == 0));
        Copies { group: index, shown: [first, second], count: group.copies().len() }
    }

    fn select(&mut self, by: isize) {
        self.selected = self.selected.saturating_add_signed(by).min(self.shown.len().saturating_sub(1));
    }

    fn row_text(&self, index: usize, cols: u16) -> String {
        let group = &self.report.groups()[index];
        let (kind, count, tokens, saves) =
            (group.kind(), group.copies().len(), group.tokens(), group.saves());
        let slip = if group.slips().is_empty() { "" } else { "slip" };
        let figures = format!(
            "{:>5} {kind:7} {count:6} {tokens:6} {:4}% {saves:6} {slip:4} ",
            index + 1,
            group.similarity()
        );
        let room = cols.saturating_sub(width_of(&figures) + 3) / 2;
        let [first, second] = self.copies(index).shown.map(|copy| {
            let copy = &group.copies()[copy];
            let path = self
                .folder
                .as_ref()
                .and_then(|folder| copy.path().strip_prefix(folder).ok())
                .unwrap_or(copy.path());
            shortened(&format!("{}:{}", printable_path(path), copy.start_line()), room)
        });
        format!("{figures}{first:0$}  {second}", usize::from(room.min(44)))
    }
}

pub fn handle(editor: &mut Editor, input: &Input, command: Option<&str>) {
    let Some(mut list) = editor.browser.list.take() else { return };
    let page = list.area.rows.saturating_sub(1).max(1) as isize;
    let mut then: fn(&mut Editor) = |_| {};
    match input {
        Input::Key(key) if key.cancels() && !list.filter.text().is_empty() => {
            let group = list.group();
            list.filter.set_text("");
            list.apply_filter();
            list.selected = group.unwrap_or(0);
        }
        Input::Key(key) if key.cancels() => then = back,
        Input::Key(_) if command == Some("replace") => then = search_again,
        Input::Key(key) if key.code == KeyCode::Enter => then = open_selected,
        Input::Key(key) if key.code == KeyCode::Tab => then = list_skipped,
        Input::Key(key) if key.code == KeyCode::Up => list.select(-1),
        Input::Key(key) if key.code == KeyCode::Down => list.select(1),
        Input::Key(key) if key.code == KeyCode::PageUp => list.select(-page),
        Input::Key(key) if key.code == KeyCode::PageDown => list.select(page),
        Input::Key(key) if key.code == KeyCode::Home => list.select(isize::MIN),
        Input::Key(key) if key.code == KeyCode::End => list.select(isize::MAX),
        Input::Mouse(mouse) => match mouse.kind {
            MouseEventKind::Scroll(ScrollDirection::Up) => list.select(-(WHEEL_ROWS as isize)),
            MouseEventKind::Scroll(ScrollDirection::Down) => list.select(WHEEL_ROWS as isize),
            MouseEventKind::Down(MouseButton::Left) if list.area.contains(mouse.column, mouse.row) => {
                match (list.top + usize::from(mouse.row - list.area.row)) as isize - list.selected as isize {
                    0 => then = open_selected,
                    by => list.select(by),
                }
            }
            _ => {}
        },
        _ if list.filter.handle(editor, input) => list.apply_filter(),
        _ => {}
    }
    editor.browser.list = Some(list);
    then(editor);
}

fn open_selected(editor: &mut Editor) {
    if let Some(copies) = editor.browser.list.as_ref().and_then(|list| Some(list.copies(list.group()?))) {
        open_copies(editor, copies);
    }
}

fn list_skipped(editor: &mut Editor) {
    let skipped = editor.browser.list.as_ref().map(|list| list.report.skipped().to_vec()).unwrap_or_default();
    let items: Vec<_> =
        skipped.iter().map(|file| Item::new(printable_path(&file.path), file.reason.to_string())).collect();
    if items.is_empty() {
        return editor.say("No file was skipped");
    }
    editor.open_dialog(Picker::new("Skipped", items, move |editor, index| {
        editor.open(&skipped[index].path, None)
    }));
}

pub fn draw(editor: &mut Editor, frame: &mut Frame) {
    let Some(mut list) = editor.browser.list.take() else { return };
    let (screen, theme) = (editor.screen, &editor.theme);
    let (title, rest) = screen.split_rows(1);
    let (filter, rest) = rest.split_rows(1);
    let (heading, rest) = rest.split_rows((screen.rows >= 8).into());
    let (rest, hints) = rest.split_rows(rest.rows - u16::from(screen.rows >= 8));
    let most = if rest.rows < 12 { rest.rows } else { rest.rows * 2 / 5 };
    let (rows, preview) = rest.split_rows(most.min(list.report.groups().len().clamp(1, 999) as u16));
    list.area = rows;

    let summary = match list.search.focus {
        Some(_) => format!(
            " Copies of the code at the cursor: {}",
            crate::clones::counted(list.report.groups().len(), "group")
        ),
        None => format!(" {}", list.report.summary()),
    };
    let state = if editor.browser.search.is_some() { "searching again… " } else { "" };
    paint::bar(frame, title, &summary, state, theme.status);
    print_in(frame, heading, HEADING, theme.faint);
    let height = usize::from(rows.rows).max(1);
    list.top = list.top.clamp((list.selected + 1).saturating_sub(height), list.selected);
    for (row, place) in (0..rows.rows).zip(list.top..list.shown.len()) {
        let (pointer, style) =
            if place == list.selected { ('>', over(theme.text, theme.selection)) } else { (' ', theme.text) };
        paint::bar(
            frame,
            rows.line(row),
            &format!("{pointer}{}", list.row_text(list.shown[place], rows.cols)),
            "",
            style,
        );
    }
    if let Some(index) = list.group() {
        let (group, copies) = (&list.report.groups()[index], list.copies(index));
        let kept = list.preview.take().filter(|(shown, _)| *shown == index);
        let current = kept.unwrap_or_else(|| (index, Preview::new(editor, &list.snapshots, group, copies)));
        current.1.draw(frame, preview, theme);
        list.preview = Some(current);
    } else if !list.report.groups().is_empty() {
        print_in(frame, rows.line(0), " No group passes the filter", theme.faint);
    }
    let keys = [
        ("Enter".into(), "open"),
        (editor.keymap.hint("quit"), "quit"),
        ("Esc".into(), if editor.browser.stands_alone { "clear" } else { "back" }),
        ("Tab".into(), "skipped files"),
        (editor.keymap.hint("replace"), "search again"),
    ];
    paint::hints(frame, hints, &keys[..keys.len() - usize::from(list.search.focus.is_some())], theme);
    let note = match list.filter.text() {
        "" => "part of a path, exact, renamed, near, slip, !word ".into(),
        _ => format!("{} of {} ", list.shown.len(), list.report.groups().len()),
    };
    if filter.rows > 0 {
        list.filter.draw(frame, filter, theme, " Filter", &note);
    }
    editor.browser.list = Some(list);
}
