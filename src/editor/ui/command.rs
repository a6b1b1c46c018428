//! Everything that a user can ask for, as values.
//!
//! A key, the palette and a click all turn into one of these. They are grouped so that a layer can take a whole group
//! and match on it exhaustively. Names and default keys are in the shell's table.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    General(GeneralCommand),
    File(FileCommand),
    Edit(EditCommand),
    /// The next word that completes the one being typed, or the one before.
    Complete(Direction),
    Cursors(CursorCommand),
    Move(Motion),
    /// The same motion with Shift held.
    Select(Motion),
    /// Along the places that the cursor has jumped from.
    Retrace(Direction),
    Window(WindowCommand),
    Change(ChangeCommand),
    Conflict(ConflictCommand),
    Pager(PagerCommand),
    Search(SearchCommand),
    Project(ProjectCommand),
    Matches(MatchesCommand),
    Pane(PaneCommand),
    Browse(BrowseCommand),
    List(ListCommand),
    Pair(PairCommand),
    Grow(GrowCommand),
    Plot(PlotCommand),
    /// Backs out of whatever the user is in.
    Escape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Also down, and right.
    Forward,
    Back,
}

impl Direction {
    /// `count` steps this way, as a signed number.
    pub fn times(self, count: usize) -> isize {
        if self == Self::Forward { count as isize } else { -(count as isize) }
    }

    /// The neighbour of `index` among `count` things in a ring.
    pub fn cycle(self, index: usize, count: usize) -> usize {
        if self == Self::Forward { (index + 1) % count } else { (index + count - 1) % count }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Character(Direction),
    Word(Direction),
    Row(Direction),
    Page(Direction),
    LineEdge(Direction),
    FileEdge(Direction),
    Bracket,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeneralCommand {
    Palette,
    Help,
    Suspend,
    Repaint,
    RedisplayCost,
    Set,
    ToggleWrap,
    ToggleLineNumbers,
    ToggleWhitespace,
    Language,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileCommand {
    Save,
    SaveAs,
    SaveAll,
    Quit,
    Abort,
    Open,
    New,
    Close,
    Buffers,
    Neighbour(Direction),
    Reload,
    Recover,
    ReopenAs,
    ConvertEncoding,
    ConvertLineEndings,
    CompareWithDisk,
    CompareWithCommit,
    ToggleMarksBase,
    StopReading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditCommand {
    Undo,
    Redo,
    Cut,
    Copy,
    Paste,
    CutLine,
    DuplicateLines,
    MoveLines(Direction),
    Comment,
    Tab,
    Indent,
    Outdent,
    Newline,
    Delete(Direction),
    DeleteWord(Direction),
    Filter,
    Sort,
    Join,
    Trim,
    UpperCase,
    LowerCase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CursorCommand {
    SelectAll,
    Mark,
    NextOccurrence,
    SkipOccurrence,
    AllOccurrences,
    Add(Direction),
    GoToLine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowCommand {
    Scroll(Direction),
    Centre,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeCommand {
    Visit(Direction),
    Revert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConflictCommand {
    KeepOurs,
    KeepTheirs,
    KeepBoth,
    Compare,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PagerCommand {
    Row(Direction),
    HalfPage(Direction),
    Page(Direction),
    Edge(Direction),
    Find,
    Again(Direction),
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchCommand {
    Find,
    FindRegex,
    Again(Direction),
    Replace,
    FindWithTypos,
    FindSimilar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProjectCommand {
    Search,
    Replace,
    UndoReplace,
}

/// In the list of a project's matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchesCommand {
    OtherField,
    LeaveOut,
    LeaveOutFile,
    Narrow,
    Skipped,
    Case,
    WholeWord,
    Regex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PaneCommand {
    SplitRight,
    SplitDown,
    Next,
    Close,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BrowseCommand {
    Copies,
    EditCopies,
    Duplicates,
    Plot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListCommand {
    Open,
    Skipped,
    Dismiss,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PairCommand {
    /// The next copy of a group, or the next file of a change.
    Neighbour(Direction),
    Give,
    Take,
    Fold,
    Grow,
    Renamings,
    OtherEnd,
    IgnoreSpacing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GrowCommand {
    Head,
    Tail,
    BothSides,
    OtherSide,
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlotCommand {
    Open,
    Match(Direction),
    Corner,
    ZoomIn,
    ZoomOut,
    /// Forward plots only longer matches.
    Length(Direction),
    Blocks,
    Itself,
}

impl Command {
    /// Whether it means the same on the start of a file as on the whole, so that it need not wait for a load.
    pub fn works_while_loading(self) -> bool {
        use FileCommand::{Abort, Buffers, Close, Neighbour, New, Open, Quit, StopReading};
        match self {
            Self::General(_)
            | Self::Move(_)
            | Self::Select(_)
            | Self::Retrace(_)
            | Self::Window(_)
            | Self::Pane(_)
            | Self::Pager(_)
            | Self::Escape => true,
            Self::File(command) => {
                matches!(command, Quit | Abort | Open | New | Close | Buffers | Neighbour(_) | StopReading)
            }
            Self::Edit(command) => command == EditCommand::Copy,
            Self::Cursors(command) => matches!(command, CursorCommand::Mark | CursorCommand::GoToLine),
            Self::Search(command) => {
                matches!(command, SearchCommand::Find | SearchCommand::FindRegex | SearchCommand::Again(_))
            }
            _ => false,
        }
    }
}
