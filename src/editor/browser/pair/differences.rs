//! Going from one difference to the next, and giving one across.

use std::ops::Range;

use super::state::{Pair, Visit};
use crate::clones::pair::{Doubt, Given, Mark, MarkKind};
use crate::editor::ui::command::{ChangeCommand, Direction, PairCommand};
use crate::editor::ui::dialog::{Item, Picker};
use crate::editor::ui::{Command, Context, Subject};
use crate::editor::workspace::{Draft, Workspace};
use crate::text::{Edit, Format, LineEnding, RopeExt, Selection, counted, printable};

/// Where two lines differ.
enum InLine {
    /// Counted from the start of the line.
    Word(Range<usize>),
    Ending,
}

impl Pair {
    /// Puts the cursor on the first word that differs in `rows`, or just after them if its side has no line there.
    pub fn go_to(&mut self, rows: Range<usize>, workspace: &mut Workspace) {
        let layout = workspace.layout(self.views[self.side]);
        let line = layout.text.line_range(self.alignment.line_near(self.side, rows.start));
        let at = |offset: usize| layout.text.floor_grapheme((line.start + offset).min(line.end));
        let word = match self.first_difference_in(rows.start).filter(|_| !rows.is_empty()) {
            Some(InLine::Word(bytes)) => [at(bytes.start), at(bytes.end)],
            Some(InLine::Ending) => [line.end; 2],
            None => [layout.text.indentation(line.start).end; 2],
        };
        let [start_column, end_column] = word.map(|at| layout.column_at(at));
        let view = self.view_mut(workspace);
        view.jump_to(Selection::at(word[0]));
        // All of the word should show if it fits, and its start in any case.
        view.reveal_column(end_column);
        view.reveal_column(start_column);
        self.window.wanted = Some(rows.clone());
        self.visit = (!rows.is_empty()).then_some(Visit { rows, cursor: word[0] });
    }

    /// On the focused side.
    fn first_difference_in(&self, row: usize) -> Option<InLine> {
        let row = row.min(self.alignment.row_count() - 1);
        self.alignment.row(row).lines[self.side]?;
        let marks = self.alignment.marks(row);
        let counts = |mark: &&Mark| mark.kind == MarkKind::Changed || self.plan.criteria.is_for_versions();
        let [own, other] = [self.side, 1 - self.side].map(|side| marks.sides[side].iter().find(counts));
        match (own, other) {
            // The other side has something here that this one lacks.
            (Some(own), Some(other))
                if other.bytes.start < own.bytes.start && self.plan.criteria.is_for_versions() =>
            {
                Some(InLine::Word(other.bytes.clone()))
            }
            (Some(first), _) | (None, Some(first)) => Some(InLine::Word(first.bytes.clone())),
            (None, None) => marks.endings.map(|_| InLine::Ending),
        }
    }

    pub fn go_to_difference(&mut self, direction: Direction, cx: &mut Context<'_>) {
        let here = self.current_rows(cx.workspace).start;
        let mut differences = self.alignment.differences.iter();
        let found = match direction {
            Direction::Forward => differences.find(|rows| rows.start > here),
            Direction::Back => differences.rfind(|rows| rows.start < here),
        };
        if let Some(rows) = found.cloned() {
            return self.go_to(rows, cx.workspace);
        }
        // The user is asking to see a difference, and may have moved away from this one's first word.
        if let Some(rows) = self.alignment.difference_at(here).cloned() {
            self.go_to(rows, cx.workspace);
        }
        let mut news =
            format!("No {} difference", if direction == Direction::Forward { "later" } else { "earlier" });
        if let Some(noun) = self.plan.series.as_ref().and_then(|series| series.noun) {
            news += &format!(
                "; {} goes to another {noun}",
                cx.hint(Command::Pair(PairCommand::Neighbour(direction)))
            );
        }
        cx.say(news);
    }

    pub fn go_to_other_end(&mut self, cx: &mut Context<'_>) {
        let rows = [self.cursor_row(cx.workspace)].into_iter().chain(self.current_rows(cx.workspace));
        let mut moved = rows.filter(|&row| self.alignment.row(row).moved.is_some());
        let Some((side, row)) = moved.next().and_then(|row| self.alignment.other_end(row)) else {
            return cx.say("The code here has not moved");
        };
        self.side = side;
        self.go_to(row..row + 1, cx.workspace);
    }

    /// The rows of the selection; or else of the difference at the cursor, or beside it if its side has no line there.
    fn rows_to_carry(&self, workspace: &Workspace) -> Option<Range<usize>> {
        let view = self.view(workspace);
        if !view.primary().is_empty() {
            let lines = view.primary().lines(workspace[view.document].text());
            return Some(
                self.alignment.row_of(self.side, lines.start)
                    ..self.alignment.row_of(self.side, lines.end - 1) + 1,
            );
        }
        let here = self.current_rows(workspace);
        let beside = [here.start.saturating_sub(1), here.end]
            .into_iter()
            .filter_map(|row| self.alignment.difference_at(row));
        let mut without_lines = beside.filter(|rows| self.alignment.lines_in(self.side, rows).is_empty());
        self.alignment.difference_at(here.start).or_else(|| without_lines.next()).cloned()
    }

    /// Makes the other side like side `from` at the cursor. The edit is made as if typed on that side, and the cursor
    /// stays there so that Undo takes it back.
    pub fn carry(&mut self, from: usize, cx: &mut Context<'_>) {
        let rows = self.rows_to_carry(cx.workspace);
        let carries_format =
            self.alignment.differences.is_empty() && self.differing_formats(cx.workspace).is_some();
        if rows.is_none() && !carries_format {
            let next = cx.hint(Command::Change(ChangeCommand::Visit(Direction::Forward)));
            return cx.say(format!("No difference here; {next} goes to the next"));
        }
        let target = self.target(1 - from);
        let [source, document] = [from, 1 - from].map(|side| &cx.workspace[self.plan.documents[side]]);
        let name = document.name();
        if document.is_locked {
            return cx.fail(format!("{name} is read-only"));
        }
        let mut to_check = None;
        let (draft, done) = match rows {
            Some(rows) if !carries_format => {
                let ropes = self.plan.documents.map(|id| cx.workspace[id].text());
                let Given { replaced, text, doubt } =
                    self.alignment.give(from, &rows, ropes, document.line_ending());
                match doubt {
                    Some(clash @ Doubt::Clash(_)) => {
                        return cx.fail(format!("Not copied to {name}: {clash}"));
                    }
                    other => to_check = other,
                }
                let start = Selection::at(replaced.start);
                let draft = Draft::new(Edit::new(document.text(), [(replaced, text)]), start);
                cx.workspace[target.view].selections = start.into();
                match self.alignment.lines_in(from, &rows).len() {
                    0 => (draft, "Removed the lines from".into()),
                    lines => (draft, format!("Copied {} to", counted(lines, "line"))),
                }
            }
            _ => {
                let format = source.buffer.format();
                let draft = Draft::new(Edit::default(), cx.workspace[target.view].selections.clone())
                    .in_format(format);
                (draft, format!("Gave the format {format} to"))
            }
        };
        let moved = if self.side == from { ", where the cursor is now" } else { "" };
        cx.workspace[target.view].is_scrolled_away = self.view(cx.workspace).is_scrolled_away;
        self.side = 1 - from;
        cx.edit(target, draft);
        match to_check {
            Some(doubt) => cx.fail(format!("{done} {name}, but {doubt}")),
            None => cx.say(format!("{done} {name}{moved}")),
        }
    }

    /// The formats of two versions, if equal text would still be saved as different bytes.
    pub fn differing_formats(&self, workspace: &Workspace) -> Option<[Format; 2]> {
        let [left, right] = self.plan.documents.map(|id| workspace[id].buffer.format());
        // LF and CRLF are in the text itself. Only a lone CR is not.
        let is_cr = |format: Format| format.ending == LineEnding::Cr;
        let differ =
            left.encoding != right.encoding || left.marked != right.marked || is_cr(left) != is_cr(right);
        (differ && self.plan.criteria.is_for_versions() && self.plan.regions.is_none())
            .then_some([left, right])
    }

    pub fn list_renamings(&self, cx: &mut Context<'_>) {
        let renamings = self.alignment.renamings(self.cursor_row(cx.workspace));
        if renamings.is_empty() {
            return cx.say("Nothing is renamed here");
        }
        let mut rows = Vec::new();
        let mut items = Vec::new();
        for renamed in renamings {
            let [left, right] = renamed.spellings.each_ref().map(|name| printable(name));
            items.push(Item::new(
                format!("{left} → {right}"),
                format!("line {}", renamed.lines[self.side] + 1),
            ));
            rows.push(self.alignment.row_of(0, renamed.lines[0]));
        }
        let pair = self.handle.clone();
        let picker = Picker::new("Renaming", items, move |cx, index| {
            let row = rows[index];
            pair.then(Subject::Nothing, cx, move |pair, cx| pair.go_to(row..row, cx.workspace));
        });
        cx.open_dialog(self.target(self.side), picker);
    }
}
