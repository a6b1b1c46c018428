//! The list of the files that differ between two folders.

use std::rc::Rc;

use super::loading::{FilePair, load_both};
use super::pair::{self, Pair, Plan, Series, Stance};
use crate::editor::ui::command::{ChangeCommand, Direction, FileCommand, ListCommand, PairCommand};
use crate::editor::ui::paint::{Hint, draw_bar, draw_hints, hint_at, shortened};
use crate::editor::ui::{
    Choice, Command, Context, Handle, Held, Input, Intent, Layer, Offer, Pointed, Scene, Subject, clicked,
    hold, over,
};
use crate::editor::workspace::{Area, Target, Workspace};
use crate::screen::Frame;
use crate::text::counted;

const OPEN: Command = Command::List(ListCommand::Open);
const QUIT: Command = Command::File(FileCommand::Quit);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileStatus {
    Changed,
    Added,
    Removed,
    Renamed,
}

impl FileStatus {
    const ALL: [Self; 4] = [Self::Changed, Self::Added, Self::Removed, Self::Renamed];

    fn word(self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Renamed => "renamed",
        }
    }
}

pub struct ChangedFile {
    /// Safe to show.
    pub name: String,
    pub status: FileStatus,
    /// As the files were at the start.
    pub lines_removed: usize,
    pub lines_added: usize,
    pub sides: FilePair,
}

pub struct Changeset {
    handle: Handle<Self>,
    title: String,
    files: Vec<ChangedFile>,
    /// Whether each file has been opened.
    is_seen: Vec<bool>,
    choice: Choice,
    ignores_spacing: bool,
    is_over: bool,
}

struct ChangesetAreas {
    title: Area,
    rows: Area,
    hints: Area,
}

impl ChangesetAreas {
    fn of(screen: Area) -> Self {
        let (title, rest) = screen.split_rows(u16::from(screen.rows > 2));
        let (rows, hints) = rest.split_status();
        Self { title, rows, hints }
    }
}

impl Changeset {
    pub fn new(title: String, files: Vec<ChangedFile>, ignores_spacing: bool) -> Held<Self> {
        let choice = Choice { count: files.len(), ..Choice::default() };
        let is_seen = vec![false; files.len()];
        hold(|handle| Self { handle, title, is_seen, files, choice, ignores_spacing, is_over: false })
    }

    /// It takes the place of the pair that it `replaces`.
    fn open(&mut self, index: usize, replaces: Option<Handle<Pair>>, cx: &mut Context<'_>) {
        self.choice.selected = index;
        self.is_seen[index] = true;
        let changeset = self.handle.clone();
        let step = move |direction, stance: Stance, cx: &mut Context<'_>| {
            changeset.then(Subject::Nothing, cx, move |changeset, cx| changeset.step(direction, stance, cx));
        };
        let series = Series {
            heading: format!(
                "File {} of {}, {}",
                index + 1,
                self.files.len(),
                self.files[index].status.word()
            ),
            noun: (self.files.len() > 1).then_some("file"),
            step: Rc::new(step),
        };
        let ignores_spacing = self.ignores_spacing;
        load_both(self.files[index].sides.clone(), cx, move |cx, loaded| {
            let mut plan = Plan {
                borrowed: loaded.borrowed,
                series: Some(series),
                replaces,
                ..Plan::versions(loaded.documents)
            };
            plan.criteria.ignores_spacing = ignores_spacing;
            pair::open(plan, cx);
        });
    }

    fn step(&mut self, direction: Direction, stance: Stance, cx: &mut Context<'_>) {
        self.ignores_spacing = stance.ignores_spacing;
        match self
            .choice
            .selected
            .checked_add_signed(direction.times(1))
            .filter(|&next| next < self.files.len())
        {
            Some(next) => self.open(next, Some(stance.pair), cx),
            None if direction == Direction::Forward => cx.say("This is the last file"),
            None => cx.say("This is the first file"),
        }
    }

    fn summary(&self) -> String {
        let mut counts = Vec::new();
        for status in FileStatus::ALL {
            let count = self.files.iter().filter(|file| file.status == status).count();
            if count > 0 {
                counts.push(format!("{count} {}", status.word()));
            }
        }
        format!(" {}: {}", counted(self.files.len(), "file"), counts.join(", "))
    }
}

fn hints() -> [Hint; 2] {
    [Hint::new(OPEN, "open"), Hint::new(QUIT, "quit")]
}

impl Layer for Changeset {
    fn offer(&self, command: Command, _: Option<Target>, _: &Workspace) -> Option<Offer> {
        match command {
            OPEN => Some(Offer::Usual),
            // The keys that lead on within a file also lead into one.
            Command::Pair(PairCommand::Neighbour(_))
            | Command::Change(ChangeCommand::Visit(_))
            | Command::Escape => Some(Offer::Unlisted),
            _ => Choice::offer(command),
        }
    }

    fn command(&mut self, command: Command, _: Option<Target>, cx: &mut Context<'_>) {
        match command {
            Command::Move(motion) => self.choice.go(motion),
            Command::Escape => cx.say(format!("{} quits", cx.hint(QUIT))),
            _ => self.open(self.choice.selected, None, cx),
        }
    }

    fn input(&mut self, input: &Input, _: Option<Target>, cx: &mut Context<'_>) -> bool {
        let hints_area = ChangesetAreas::of(cx.ui.screen).hints;
        if let Some(command) = clicked(input).and_then(|mouse| hint_at(mouse, hints_area, &hints(), cx.ui)) {
            cx.run(command);
        } else if self.choice.point(input) == Pointed::Again {
            cx.run(OPEN);
        }
        true
    }

    fn intent(&mut self, intent: Intent, cx: &mut Context<'_>) -> Option<Intent> {
        if intent.leaves_screens() {
            self.is_over = true;
            cx.say(format!(
                "{} goes back to the changed files",
                cx.hint(Command::Pair(PairCommand::Neighbour(Direction::Forward)))
            ));
        }
        Some(intent)
    }

    fn follow(&mut self, cx: &mut Context<'_>) {
        self.choice.arrange(ChangesetAreas::of(cx.ui.screen).rows);
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let areas = ChangesetAreas::of(scene.ui.screen);
        draw_bar(frame, areas.title, &self.summary(), &format!("{} ", self.title), theme.status);
        for (index, row) in self.choice.rows() {
            let file = &self.files[index];
            let is_selected = index == self.choice.selected;
            let start = format!(
                "{}{} {:7} {:>7} {:>7}  ",
                if is_selected { '>' } else { ' ' },
                if self.is_seen[index] { '·' } else { ' ' },
                file.status.word(),
                format!("+{}", file.lines_added),
                format!("-{}", file.lines_removed),
            );
            let name = shortened(&file.name, row.cols.saturating_sub(start.chars().count() as u16));
            let style = if is_selected { over(theme.text, theme.selection) } else { theme.text };
            draw_bar(frame, row, &format!("{start}{name}"), "", style);
        }
        draw_hints(frame, areas.hints, &hints(), scene.ui);
    }

    fn is_over(&self, _: &Workspace) -> bool {
        self.is_over
    }

    fn close(&mut self, _: &mut Context<'_>) {
        // It may be shown again.
        self.is_over = false;
    }
}
