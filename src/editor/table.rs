//! Every command, with its default keys.

use super::motion::Motion;
use super::typing::Reach;
use super::{Action, Command};
use crate::editor::dialog::Help;
use crate::editor::files::After;
use crate::editor::panes::Split;
use crate::editor::{Editor, Readout, Request, browser};
use crate::text::Travel;

const fn act(name: &'static str, keys: &'static str, title: &'static str, run: fn(&mut Editor)) -> Command {
    Command { name, title, keys, action: Action::Do(run) }
}

const fn go(name: &'static str, keys: &'static str, title: &'static str, motion: Motion) -> Command {
    Command { name, title, keys, action: Action::Move(motion) }
}

pub static GROUPS: &[(&str, &[Command])] = &[
    ("Files", FILES),
    ("Editing", EDITING),
    ("Searching", SEARCHING),
    ("Selecting", SELECTING),
    ("Moving", MOVING),
    ("Comparing", COMPARING),
    ("Side by side", SIDE_BY_SIDE),
    ("The screen", SCREEN),
];

#[rustfmt::skip]
const FILES: &[Command] = &[
    act("save", "Ctrl+S", "Save", |e| e.save(e.view().document, After::Stay)),
    act("quit", "Ctrl+Q", "Quit", |e| e.quit(Vec::new())),
    act("palette", "Ctrl+P", "Find a command", Editor::open_palette),
    act("help", "F1", "Help: show the keys", |e| e.open_dialog(Help::new(e))),
    act("open", "Ctrl+O", "Open a file", |e| e.pick_file(".".as_ref())),
    act("new", "Ctrl+N", "New buffer", Editor::new_buffer),
    act("save-as", "Alt+S", "Save as", |e| e.ask_save_as(e.view().document, After::Stay)),
    act("close", "Ctrl+W", "Close the buffer", Editor::close_buffer),
    act("buffers", "Ctrl+E", "Switch buffer", Editor::pick_buffer),
    act("next-buffer", "Alt+. Ctrl+PageDown", "Next buffer", |e| e.show_neighbour(true)),
    act("previous-buffer", "Alt+, Ctrl+PageUp", "Previous buffer", |e| e.show_neighbour(false)),
    act("suspend", "Alt+Z", "Suspend to the shell", |e| e.requests.push(Request::Suspend)),
    act("reload", "", "Reload from disk", |e| e.reload(e.view().document, None)),
    act("recover", "", "Recover unsaved work", Editor::pick_recovery),
    act("reopen-as", "", "Reopen in another encoding", Editor::pick_reading),
    act("convert-encoding", "", "Convert the encoding", Editor::pick_encoding),
    act("convert-line-endings", "", "Convert the line endings", Editor::pick_line_ending),
];

#[rustfmt::skip]
const EDITING: &[Command] = &[
    act("undo", "Ctrl+Z", "Undo", |e| e.travel(Travel::Undo)),
    act("redo", "Ctrl+Y Ctrl+Shift+Z", "Redo", |e| e.travel(Travel::Redo)),
    act("cut", "Ctrl+X Shift+Delete", "Cut the selection or line", Editor::cut),
    act("copy", "Ctrl+C Ctrl+Insert", "Copy the selection or line", Editor::copy),
    act("paste", "Ctrl+V Shift+Insert", "Paste", Editor::paste),
    act("cut-line", "Ctrl+K", "Cut the line", Editor::cut_lines),
    act("duplicate-lines", "Alt+D", "Duplicate lines", Editor::duplicate_lines),
    act("move-lines-up", "Alt+Up", "Move lines up", |e| e.move_lines(false)),
    act("move-lines-down", "Alt+Down", "Move lines down", |e| e.move_lines(true)),
    act("comment", "Ctrl+/ Alt+/", "Comment or uncomment", Editor::toggle_comment),
    act("tab", "Tab", "Tab, or indent selected lines", Editor::tab),
    act("indent", "", "Indent lines", Editor::indent_lines),
    act("outdent", "Shift+Tab", "Outdent lines", Editor::outdent_lines),
    act("newline", "Enter", "Break the line", Editor::newline),
    act("backspace", "Backspace", "Delete backward", |e| e.delete(Reach::Back)),
    act("delete", "Delete", "Delete forward", |e| e.delete(Reach::Forward)),
    act("delete-word-back", "Alt+Backspace Ctrl+Backspace", "Delete the word before", |e| e.delete(Reach::WordBack)),
    act("delete-word", "Ctrl+Delete Alt+Delete", "Delete the word after", |e| e.delete(Reach::WordForward)),
];

#[rustfmt::skip]
const SEARCHING: &[Command] = &[
    act("find", "Ctrl+F", "Find", Editor::open_find),
    act("find-next", "F3 Alt+N", "Find next", |e| e.find_again(true)),
    act("find-previous", "Shift+F3 Alt+P", "Find previous", |e| e.find_again(false)),
    act("replace", "Ctrl+R", "Replace", Editor::open_replace),
    act("find-with-typos", "Alt+T", "Find, allowing typos", Editor::open_typo_find),
    act("find-similar", "Alt+L", "Find code like the selection", Editor::find_similar),
    act("go-to-line", "Ctrl+G", "Go to line", Editor::ask_line),
];

#[rustfmt::skip]
const SELECTING: &[Command] = &[
    act("select-all", "Ctrl+A", "Select all", Editor::select_all),
    act("mark", "Ctrl+Space Alt+A", "Select without Shift", |e| e.marking = !e.marking),
    act("next-occurrence", "Ctrl+D", "Add a cursor at the next occurrence", Editor::add_next_occurrence),
    act("cursor-above", "Alt+Shift+Up Ctrl+Alt+Up", "Add a cursor above", |e| e.add_cursor(false)),
    act("cursor-below", "Alt+Shift+Down Ctrl+Alt+Down", "Add a cursor below", |e| e.add_cursor(true)),
    act("escape", "Esc", "Clear cursors, selection and marks", Editor::escape),
];

#[rustfmt::skip]
const MOVING: &[Command] = &[
    go("word-left", "Ctrl+Left Alt+B Alt+Left", "Word left", Motion::WordLeft),
    go("word-right", "Ctrl+Right Alt+F Alt+Right", "Word right", Motion::WordRight),
    go("line-start", "Home", "Start of the line, then of its text", Motion::LineStart),
    go("line-end", "End", "End of the line", Motion::LineEnd),
    go("page-up", "PageUp", "Page up", Motion::PageUp),
    go("page-down", "PageDown", "Page down", Motion::PageDown),
    go("file-start", "Ctrl+Home Alt+<", "Start of the file", Motion::FileStart),
    go("file-end", "Ctrl+End Alt+>", "End of the file", Motion::FileEnd),
    go("matching-bracket", "Ctrl+]", "Matching bracket", Motion::Bracket),
    go("left", "Left", "Left", Motion::Left),
    go("right", "Right", "Right", Motion::Right),
    go("up", "Up", "Up", Motion::Up),
    go("down", "Down", "Down", Motion::Down),
];

#[rustfmt::skip]
const COMPARING: &[Command] = &[
    act("next-change", "F7 Alt+J", "Next unsaved change or difference", |e| e.go_to_change(true)),
    act("previous-change", "Shift+F7 Alt+K", "Previous change or difference", |e| e.go_to_change(false)),
    act("revert-change", "Alt+U", "Revert this change", Editor::revert_change),
    act("compare-with-disk", "", "Compare with the file on disk", |e| e.compare_with_disk(e.view().document)),
    act("copies", "Alt+C", "Show copies of this code", browser::show_copies),
    act("duplicates", "Alt+Q", "Browse duplicated code", browser::show_duplicates),
    act("plot", "F4 Alt+G", "Dot plot of the repeats", browser::show_plot),
];

#[rustfmt::skip]
const SIDE_BY_SIDE: &[Command] = &[
    act("next-copy", "F8 Alt+Y", "Next copy", |e| browser::next_copy(e, true)),
    act("previous-copy", "Shift+F8", "Previous copy", |e| browser::next_copy(e, false)),
    act("give-difference", "F5 Alt+E", "Give this difference across", |e| browser::carry(e, true)),
    act("take-difference", "Shift+F5 Alt+I", "Take this difference from across", |e| browser::carry(e, false)),
    act("fold", "F9 Alt+-", "Fold or unfold equal lines", browser::toggle_folds),
    act("grow", "F2 Alt+R", "Grow or shrink the regions", browser::grow_regions),
    act("renamings", "Alt+=", "List the renamings", browser::list_renamings),
];

#[rustfmt::skip]
const SCREEN: &[Command] = &[
    act("split-right", "Alt+V", "Split the pane side by side", |e| e.split_pane(Split::SideBySide)),
    act("split-down", "Alt+H", "Split the pane top and bottom", |e| e.split_pane(Split::Stacked)),
    act("next-pane", "F6 Alt+O", "Next pane", Editor::focus_next_pane),
    act("close-pane", "Alt+X", "Close the pane", Editor::close_pane),
    act("scroll-up", "Ctrl+Up", "Scroll up", |e| e.scroll_row(false)),
    act("scroll-down", "Ctrl+Down", "Scroll down", |e| e.scroll_row(true)),
    act("center", "Alt+M", "Centre the cursor's line", Editor::centre),
    act("toggle-wrap", "Alt+W", "Wrap long lines, or stop", |e| e.settings.wrap ^= true),
    act("toggle-line-numbers", "", "Show or hide line numbers", |e| e.settings.line_numbers ^= true),
    act("set", "", "Change a setting", Editor::pick_setting),
    act("language", "", "Choose the syntax language", Editor::pick_language),
    act("repaint", "Ctrl+L", "Repaint the screen", |e| e.requests.push(Request::Repaint)),
    act("redisplay-cost", "F12", "Show what each redisplay costs", |e| e.readout = e.readout.xor(Some(Readout::default()))),
];
