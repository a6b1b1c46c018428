//! Every command with its name, its default keys and its title. This feeds the keys, the palette, the help and the
//! key reference.

use super::ui::command::Direction::{Back, Forward};
use super::ui::command::{
    BrowseCommand as B, ChangeCommand as Ch, ConflictCommand as Co, CursorCommand as Cu, EditCommand as E,
    FileCommand as F, GeneralCommand as G, GrowCommand as Gr, ListCommand as L, MatchesCommand as Ma,
    Motion as M, PagerCommand as Pg, PairCommand as Pr, PaneCommand as Pn, PlotCommand as Pl,
    ProjectCommand as Pj, SearchCommand as S, WindowCommand as W,
};
use super::ui::{Command, CommandEntry, CommandGroup, KeyScope, Keymap};
use Command::{
    Browse, Change, Complete, Conflict, Cursors, Edit, Escape, File, General, Grow, List, Matches, Move,
    Pager, Pair, Pane, Plot, Project, Retrace, Search, Window,
};

impl Default for Keymap {
    fn default() -> Self {
        Self::new(GROUPS)
    }
}

const fn entry(
    name: &'static str,
    keys: &'static str,
    title: &'static str,
    command: Command,
) -> CommandEntry {
    CommandEntry { command, name, keys, title }
}

const fn group(title: &'static str, scope: KeyScope, entries: &'static [CommandEntry]) -> CommandGroup {
    CommandGroup { title, scope, entries }
}

pub static GROUPS: &[CommandGroup] = &[
    group("Files", KeyScope::Everywhere, FILES),
    group("Editing", KeyScope::Everywhere, EDITING),
    group("Searching", KeyScope::Everywhere, SEARCHING),
    group("Selecting", KeyScope::Everywhere, SELECTING),
    group("Moving", KeyScope::Everywhere, MOVING),
    group("Comparing", KeyScope::Everywhere, COMPARING),
    group("Side by side", KeyScope::Everywhere, SIDE_BY_SIDE),
    group("The screen", KeyScope::Everywhere, SCREEN),
    group("With --readonly", KeyScope::Pager, PAGER),
    group("In a list", KeyScope::List, LIST),
    group("In the list of matches", KeyScope::Matches, MATCHES),
    group("While growing the regions", KeyScope::Growing, GROWING),
    group("In the dot plot", KeyScope::Plot, PLOT),
];

#[rustfmt::skip]
const FILES: &[CommandEntry] = &[
    entry("save", "Ctrl+S", "Save", File(F::Save)),
    entry("quit", "Ctrl+Q", "Quit", File(F::Quit)),
    entry("abort", "", "Abort: quit without saving, and make git give up", File(F::Abort)),
    entry("palette", "Ctrl+P", "Find a command", General(G::Palette)),
    entry("help", "F1", "Help: show the keys", General(G::Help)),
    entry("open", "Ctrl+O", "Open a file", File(F::Open)),
    entry("new", "Ctrl+N", "New buffer", File(F::New)),
    entry("save-as", "Alt+S", "Save as", File(F::SaveAs)),
    entry("save-all", "Alt+Shift+S", "Save all", File(F::SaveAll)),
    entry("close", "Ctrl+W", "Close the buffer", File(F::Close)),
    entry("buffers", "Ctrl+E", "Switch buffer", File(F::Buffers)),
    entry("next-buffer", "Alt+. Ctrl+PageDown", "Next buffer", File(F::Neighbour(Forward))),
    entry("previous-buffer", "Alt+, Ctrl+PageUp", "Previous buffer", File(F::Neighbour(Back))),
    entry("suspend", "Alt+Z", "Suspend to the shell", General(G::Suspend)),
    entry("reload", "", "Reload from disk", File(F::Reload)),
    entry("stop-reading", "", "Stop loading the file or reading the pipe", File(F::StopReading)),
    entry("recover", "", "Recover unsaved work", File(F::Recover)),
    entry("reopen-as", "", "Reopen in another encoding", File(F::ReopenAs)),
    entry("convert-encoding", "", "Convert the encoding", File(F::ConvertEncoding)),
    entry("convert-line-endings", "", "Convert the line endings", File(F::ConvertLineEndings)),
];

#[rustfmt::skip]
const EDITING: &[CommandEntry] = &[
    entry("undo", "Ctrl+Z", "Undo", Edit(E::Undo)),
    entry("redo", "Ctrl+Y Ctrl+Shift+Z", "Redo", Edit(E::Redo)),
    entry("cut", "Ctrl+X Shift+Delete", "Cut the selection or line", Edit(E::Cut)),
    entry("copy", "Ctrl+C Ctrl+Insert", "Copy the selection or line", Edit(E::Copy)),
    entry("paste", "Ctrl+V Shift+Insert", "Paste", Edit(E::Paste)),
    entry("cut-line", "Ctrl+K", "Cut the line", Edit(E::CutLine)),
    entry("duplicate-lines", "Alt+D", "Duplicate lines", Edit(E::DuplicateLines)),
    entry("move-lines-up", "Alt+Up", "Move lines up", Edit(E::MoveLines(Back))),
    entry("move-lines-down", "Alt+Down", "Move lines down", Edit(E::MoveLines(Forward))),
    entry("comment", "Ctrl+/ Alt+/", "Comment or uncomment", Edit(E::Comment)),
    entry("complete", "Ctrl+U Alt+Enter", "Complete the word", Complete(Forward)),
    entry("complete-back", "Alt+Shift+U", "Go back to the previous completion", Complete(Back)),
    entry("filter", "Alt+|", "Filter through a shell command", Edit(E::Filter)),
    entry("join-lines", "Alt+Shift+J", "Join lines", Edit(E::Join)),
    entry("sort-lines", "", "Sort the selected lines", Edit(E::Sort)),
    entry("trim-lines", "", "Trim the blanks at the ends of lines", Edit(E::Trim)),
    entry("upper-case", "", "Change to upper case", Edit(E::UpperCase)),
    entry("lower-case", "", "Change to lower case", Edit(E::LowerCase)),
    entry("tab", "Tab", "Tab, or indent selected lines", Edit(E::Tab)),
    entry("indent", "", "Indent lines", Edit(E::Indent)),
    entry("outdent", "Shift+Tab", "Outdent lines", Edit(E::Outdent)),
    entry("newline", "Enter", "Break the line", Edit(E::Newline)),
    entry("backspace", "Backspace", "Delete backward", Edit(E::Delete(Back))),
    entry("delete", "Delete", "Delete forward", Edit(E::Delete(Forward))),
    entry("delete-word-back", "Alt+Backspace Ctrl+Backspace", "Delete the word before", Edit(E::DeleteWord(Back))),
    entry("delete-word", "Ctrl+Delete Alt+Delete", "Delete the word after", Edit(E::DeleteWord(Forward))),
];

#[rustfmt::skip]
const SEARCHING: &[CommandEntry] = &[
    entry("find", "Ctrl+F", "Find", Search(S::Find)),
    entry("find-next", "F3 Alt+N", "Find next", Search(S::Again(Forward))),
    entry("find-previous", "Shift+F3 Alt+P", "Find previous", Search(S::Again(Back))),
    entry("replace", "Ctrl+R", "Replace", Search(S::Replace)),
    entry("find-in-project", "Ctrl+T Ctrl+Shift+F", "Find in the project", Project(Pj::Search)),
    entry("replace-in-project", "Alt+Shift+R Ctrl+Shift+R", "Replace in the project", Project(Pj::Replace)),
    entry("undo-project-replace", "", "Undo the last replace in the project", Project(Pj::UndoReplace)),
    entry("find-with-typos", "Alt+T", "Find, allowing typos", Search(S::FindWithTypos)),
    entry("find-similar", "Alt+L", "Find code like the selection", Search(S::FindSimilar)),
    entry("go-to-line", "Ctrl+G", "Go to line", Cursors(Cu::GoToLine)),
];

#[rustfmt::skip]
const SELECTING: &[CommandEntry] = &[
    entry("select-all", "Ctrl+A", "Select all", Cursors(Cu::SelectAll)),
    entry("mark", "Ctrl+Space Alt+A", "Select without Shift", Cursors(Cu::Mark)),
    entry("next-occurrence", "Ctrl+D", "Add a cursor at the next occurrence", Cursors(Cu::NextOccurrence)),
    entry("skip-occurrence", "Alt+Shift+D", "Move that cursor on to the next occurrence", Cursors(Cu::SkipOccurrence)),
    entry("all-occurrences", "Alt+Shift+L", "Select all occurrences", Cursors(Cu::AllOccurrences)),
    entry("cursor-above", "Alt+Shift+Up Ctrl+Alt+Up", "Add a cursor above", Cursors(Cu::Add(Back))),
    entry("cursor-below", "Alt+Shift+Down Ctrl+Alt+Down", "Add a cursor below", Cursors(Cu::Add(Forward))),
    entry("escape", "Esc", "Clear cursors, selection and marks", Escape),
];

#[rustfmt::skip]
const MOVING: &[CommandEntry] = &[
    entry("word-left", "Ctrl+Left Alt+B Alt+Left", "Word left", Move(M::Word(Back))),
    entry("word-right", "Ctrl+Right Alt+F Alt+Right", "Word right", Move(M::Word(Forward))),
    entry("line-start", "Home", "Start of the line, then of its text", Move(M::LineEdge(Back))),
    entry("line-end", "End", "End of the line", Move(M::LineEdge(Forward))),
    entry("page-up", "PageUp", "Page up", Move(M::Page(Back))),
    entry("page-down", "PageDown", "Page down", Move(M::Page(Forward))),
    entry("file-start", "Ctrl+Home Alt+<", "Start of the file", Move(M::FileEdge(Back))),
    entry("file-end", "Ctrl+End Alt+>", "End of the file", Move(M::FileEdge(Forward))),
    entry("matching-bracket", "Ctrl+]", "Matching bracket", Move(M::Bracket)),
    entry("go-back", "Ctrl+B", "Go back to where the cursor was", Retrace(Back)),
    entry("go-forward", "Alt+Shift+B", "Go forward again", Retrace(Forward)),
    entry("left", "Left", "Left", Move(M::Character(Back))),
    entry("right", "Right", "Right", Move(M::Character(Forward))),
    entry("up", "Up", "Up", Move(M::Row(Back))),
    entry("down", "Down", "Down", Move(M::Row(Forward))),
];

#[rustfmt::skip]
const COMPARING: &[CommandEntry] = &[
    entry("next-change", "F7 Alt+J", "Next conflict, change or difference", Change(Ch::Visit(Forward))),
    entry("previous-change", "Shift+F7 Alt+K", "Previous conflict, change or difference", Change(Ch::Visit(Back))),
    entry("revert-change", "Alt+U", "Revert this change", Change(Ch::Revert)),
    entry("keep-ours", "Alt+1", "Keep our side of the conflict", Conflict(Co::KeepOurs)),
    entry("keep-theirs", "Alt+2", "Keep their side of the conflict", Conflict(Co::KeepTheirs)),
    entry("keep-both", "Alt+3", "Keep both sides of the conflict", Conflict(Co::KeepBoth)),
    entry("compare-sides", "Alt+4", "Compare the sides of the conflict", Conflict(Co::Compare)),
    entry("compare-with-disk", "", "Compare with the file on disk", File(F::CompareWithDisk)),
    entry("compare-with-commit", "", "Compare with git's last commit", File(F::CompareWithCommit)),
    entry("toggle-marks", "Alt+Shift+C", "Mark changes since the last commit, or the last save", File(F::ToggleMarksBase)),
    entry("copies", "Alt+C", "Show copies of this code", Browse(B::Copies)),
    entry("edit-copies", "Alt+Shift+E", "Make this change in every copy", Browse(B::EditCopies)),
    entry("duplicates", "Alt+Q", "Browse duplicated code", Browse(B::Duplicates)),
    entry("plot", "F4 Alt+G", "Dot plot of the repeats", Browse(B::Plot)),
];

#[rustfmt::skip]
const SIDE_BY_SIDE: &[CommandEntry] = &[
    entry("next-copy", "F8 Alt+Y", "Next copy or file", Pair(Pr::Neighbour(Forward))),
    entry("previous-copy", "Shift+F8", "Previous copy or file", Pair(Pr::Neighbour(Back))),
    entry("give-difference", "F5 Alt+E", "Give this difference across", Pair(Pr::Give)),
    entry("take-difference", "Shift+F5 Alt+I", "Take this difference from across", Pair(Pr::Take)),
    entry("other-end", "Alt+0", "Go to the other end of moved code", Pair(Pr::OtherEnd)),
    entry("ignore-spacing", "Alt+Space Alt+_", "Ignore spacing, or stop", Pair(Pr::IgnoreSpacing)),
    entry("fold", "F9 Alt+-", "Fold or unfold equal lines", Pair(Pr::Fold)),
    entry("grow", "F2 Alt+R", "Grow or shrink the regions", Pair(Pr::Grow)),
    entry("renamings", "Alt+=", "List the renamings", Pair(Pr::Renamings)),
];

#[rustfmt::skip]
const SCREEN: &[CommandEntry] = &[
    entry("split-right", "Alt+V", "Split the pane side by side", Pane(Pn::SplitRight)),
    entry("split-down", "Alt+H", "Split the pane top and bottom", Pane(Pn::SplitDown)),
    entry("next-pane", "F6 Alt+O", "Next pane", Pane(Pn::Next)),
    entry("close-pane", "Alt+X", "Close the pane", Pane(Pn::Close)),
    entry("scroll-up", "Ctrl+Up", "Scroll up", Window(W::Scroll(Back))),
    entry("scroll-down", "Ctrl+Down", "Scroll down", Window(W::Scroll(Forward))),
    entry("center", "Alt+M", "Centre the cursor's line", Window(W::Centre)),
    entry("toggle-wrap", "Alt+W", "Wrap long lines, or stop", General(G::ToggleWrap)),
    entry("toggle-line-numbers", "", "Show or hide line numbers", General(G::ToggleLineNumbers)),
    entry("toggle-whitespace", "", "Show or hide spaces and tabs", General(G::ToggleWhitespace)),
    entry("set", "", "Change a setting", General(G::Set)),
    entry("language", "", "Choose the syntax language", General(G::Language)),
    entry("repaint", "Ctrl+L", "Repaint the screen", General(G::Repaint)),
    entry("redisplay-cost", "F12", "Show what each redisplay costs", General(G::RedisplayCost)),
];

#[rustfmt::skip]
const PAGER: &[CommandEntry] = &[
    entry("pager-page-down", "Space f", "A page forward", Pager(Pg::Page(Forward))),
    entry("pager-page-up", "b", "A page back", Pager(Pg::Page(Back))),
    entry("pager-half-down", "d", "Half a page forward", Pager(Pg::HalfPage(Forward))),
    entry("pager-half-up", "u", "Half a page back", Pager(Pg::HalfPage(Back))),
    entry("pager-down", "j Enter", "A row forward", Pager(Pg::Row(Forward))),
    entry("pager-up", "k", "A row back", Pager(Pg::Row(Back))),
    entry("pager-start", "g", "To the start", Pager(Pg::Edge(Back))),
    entry("pager-end", "Shift+G", "To the end", Pager(Pg::Edge(Forward))),
    entry("pager-find", "/", "Find a regular expression", Pager(Pg::Find)),
    entry("pager-next", "n", "The next match", Pager(Pg::Again(Forward))),
    entry("pager-previous", "Shift+N", "The previous match", Pager(Pg::Again(Back))),
    entry("pager-quit", "q", "Leave the pager", Pager(Pg::Quit)),
];

#[rustfmt::skip]
const LIST: &[CommandEntry] = &[
    entry("list-open", "Enter", "Open the selected entry", List(L::Open)),
    entry("list-skipped", "Tab", "List the files that were skipped", List(L::Skipped)),
    entry("list-dismiss", "Alt+D", "Dismiss the slip or the group", List(L::Dismiss)),
];

#[rustfmt::skip]
const MATCHES: &[CommandEntry] = &[
    entry("matches-other-field", "Tab Shift+Tab", "Switch between the query and its replacement", Matches(Ma::OtherField)),
    entry("matches-leave-out", "Ctrl+K", "Leave this match out, or put it back", Matches(Ma::LeaveOut)),
    entry("matches-leave-out-file", "Alt+K", "Leave this file out, or put it back", Matches(Ma::LeaveOutFile)),
    entry("matches-narrow", "Alt+P", "Search only some paths or globs", Matches(Ma::Narrow)),
    entry("matches-skipped", "Alt+S", "Name the files that were not searched", Matches(Ma::Skipped)),
    entry("matches-case", "Alt+C", "Match case, or ignore it", Matches(Ma::Case)),
    entry("matches-whole-word", "Alt+W", "Match whole words only, or stop", Matches(Ma::WholeWord)),
    entry("matches-regex", "Alt+R", "Use a regular expression, or stop", Matches(Ma::Regex)),
];

#[rustfmt::skip]
const GROWING: &[CommandEntry] = &[
    entry("grow-head", "h", "Move the head of the region", Grow(Gr::Head)),
    entry("grow-tail", "t", "Move the tail of the region", Grow(Gr::Tail)),
    entry("grow-side", "Tab", "Move the other region", Grow(Gr::OtherSide)),
    entry("grow-both", "b", "Move both regions, or one", Grow(Gr::BothSides)),
    entry("grow-done", "Enter", "Stop growing", Grow(Gr::Done)),
];

#[rustfmt::skip]
const PLOT: &[CommandEntry] = &[
    entry("plot-open", "Enter", "Open the match or rectangle side by side", Plot(Pl::Open)),
    entry("plot-next-match", "Tab", "Next match", Plot(Pl::Match(Forward))),
    entry("plot-previous-match", "Shift+Tab", "Previous match", Plot(Pl::Match(Back))),
    entry("plot-select", "Space", "Start a rectangle, or drop it", Plot(Pl::Corner)),
    entry("plot-zoom-in", "z", "Zoom in", Plot(Pl::ZoomIn)),
    entry("plot-zoom-out", "u Backspace", "Zoom out", Plot(Pl::ZoomOut)),
    entry("plot-longer", "+ =", "Plot only longer matches", Plot(Pl::Length(Forward))),
    entry("plot-shorter", "-", "Plot shorter matches too", Plot(Pl::Length(Back))),
    entry("plot-blocks", "b", "Draw with blocks or with Braille", Plot(Pl::Blocks)),
    entry("plot-itself", "s", "Plot a side against itself", Plot(Pl::Itself)),
];
