//! What stands around a pair's rows: the heading, the legend and the hints.

use super::state::Pair;
use crate::clones::pair::{End, MarkKind, RowKind};
use crate::editor::browser::signs;
use crate::editor::ui::command::{
    BrowseCommand, ChangeCommand, Direction, GrowCommand, Motion, PairCommand, PaneCommand,
};
use crate::editor::ui::paint::{Hint, draw_bar, print_in, width_of};
use crate::editor::ui::{Command, Scene, over};
use crate::editor::workspace::{Area, Workspace};
use crate::screen::Frame;
use crate::text::{counted, printable};

const LONGEST_NAME: usize = 24;

impl Pair {
    pub fn draw_heading(&self, frame: &mut Frame, area: Area, scene: Scene<'_>) {
        let mut parts: Vec<String> = self.plan.series.iter().map(|series| series.heading.clone()).collect();
        let growing_regions = self.growing.as_ref().map(|growing| &growing.growth.regions);
        if let Some([left, right]) = growing_regions.or(self.plan.regions.as_ref()) {
            parts.push(format!(
                "lines {}-{} and {}-{}",
                left.start + 1,
                left.end,
                right.start + 1,
                right.end
            ));
        }
        if let Some(growing) = &self.growing {
            let now = signs::percent(growing.growth.similarity);
            parts.push(format!("{now} alike, from {}", signs::percent(growing.first_similarity)));
        } else {
            parts.push(self.likeness());
            parts.push(self.verdict(scene.workspace));
        }
        if self.alignment.criteria.ignores_spacing {
            parts.push("spacing ignored".into());
        }
        let key = if self.plan.criteria.is_for_versions() {
            "! changed  + only here  > moved "
        } else {
            "= same  ~ renamed  ! changed  + only here "
        };
        draw_bar(frame, area, &format!(" {}", parts.join(" · ")), key, scene.ui.theme.inactive_status);
    }

    /// The figure for copies looks past a changed name or value, which the rows still show as a difference.
    fn likeness(&self) -> String {
        let overlooks_a_difference = self.alignment.similarity >= 1.0
            && !self.plan.criteria.is_for_versions()
            && !self.alignment.differences_in_focus().is_empty();
        if overlooks_a_difference {
            return "alike but for names and values".into();
        }
        format!("{} alike", signs::percent(self.alignment.similarity))
    }

    /// It says "no differences" only if the bytes are equal.
    fn verdict(&self, workspace: &Workspace) -> String {
        let differences = self.alignment.differences_in_focus();
        let here = self.current_rows(workspace).start;
        let reached = differences.partition_point(|rows| rows.start <= here);
        if reached > 0 && differences[reached - 1].contains(&here) {
            return format!("difference {reached} of {}", differences.len());
        }
        if !differences.is_empty() {
            return counted(differences.len(), "difference");
        }
        if let Some([left, right]) = self.differing_formats(workspace) {
            return format!("same text, saved as {left} and as {right}");
        }
        match (self.alignment.focus_has(RowKind::Renamed), self.alignment.focus_has(RowKind::Layout)) {
            (true, _) => "the same but for names".into(),
            (false, true) if self.plan.criteria.is_for_versions() => "the same but for spacing".into(),
            _ if self.plan.criteria.is_for_versions() => "no differences".into(),
            // Between copies, even equal rows may be indented differently.
            _ => "the same code".into(),
        }
    }

    /// The note on the cursor's row, where its moved code went, or else the renamings.
    pub fn draw_legend(&self, frame: &mut Frame, area: Area, scene: Scene<'_>) {
        let row = self.current_rows(scene.workspace).start;
        if let Some(note) =
            self.plan.notes.iter().find(|note| self.alignment.row_of(note.side, note.line) == row)
        {
            print_in(frame, area.after_cols(1), &note.text, scene.ui.theme.error);
        } else if let Some((side, other)) =
            self.alignment.row(row).moved.and_then(|_| self.alignment.other_end(row))
        {
            let way = if side == 0 { "from" } else { "to" };
            let line = self.alignment.line_near(side, other) + 1;
            let key = scene.ui.keymap.hint(Command::Pair(PairCommand::OtherEnd));
            print_in(
                frame,
                area,
                &format!(" Moved {way} line {line}; {key} goes there"),
                scene.ui.theme.accent,
            );
        } else {
            self.draw_renamings(frame, area, row, scene);
        }
    }

    /// Those in the window come first if not all fit, as in a long copy.
    fn draw_renamings(&self, frame: &mut Frame, mut area: Area, row: usize, scene: Scene<'_>) {
        let theme = &scene.ui.theme;
        let renamings = self.alignment.renamings(row);
        let label = |index: usize| renamings[index].spellings.each_ref().map(|name| clipped(name)).join("→");
        // A label takes several columns, so there is never room for more of them than there are columns.
        let mut order: Vec<_> = (0..renamings.len().min(area.cols.into())).collect();
        let needed: usize = order.iter().map(|&index| usize::from(width_of(&label(index))) + 2).sum();
        if needed > usize::from(area.cols) {
            let mut in_window = self.renamings_in_window(row);
            order.retain(|index| !in_window.contains(index));
            in_window.append(&mut order);
            order = in_window;
        }
        for (count, index) in order.into_iter().enumerate() {
            let label = label(index);
            let left_over = renamings.len() - count;
            let more =
                format!(" +{left_over} ({})", scene.ui.keymap.hint(Command::Pair(PairCommand::Renamings)));
            let kept_for_more = if left_over > 1 { width_of(&more) + 1 } else { 0 };
            if 1 + width_of(&label) + kept_for_more > area.cols {
                print_in(frame, area, &more, theme.faint);
                break;
            }
            let style = over(theme.text, signs::renamed_style(index, theme));
            area = print_in(frame, area.after_cols(1), &label, style).after_cols(1);
        }
    }

    /// Which of the renamings that hold at `row` are marked on the screen, in order.
    fn renamings_in_window(&self, row: usize) -> Vec<usize> {
        let mut indices = Vec::new();
        for (&other, marks) in &self.marks {
            if !std::ptr::eq(self.alignment.renamings(other), self.alignment.renamings(row)) {
                continue;
            }
            for mark in marks.sides.iter().flatten() {
                if let MarkKind::Renamed(index) = mark.kind {
                    indices.push(index);
                }
            }
        }
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    pub fn hints(&self, screen: Area) -> Vec<Hint> {
        let pair_hint = |command, label| Hint::new(Command::Pair(command), label);
        if let Some(growing) = &self.growing {
            let names = if signs::is_stacked(screen) {
                ["the upper", "the lower"]
            } else {
                ["the left", "the right"]
            };
            let side = if growing.moves_both_sides { "both" } else { names[self.side] };
            let end = if growing.end == End::Head { "head" } else { "tail" };
            return vec![
                Hint::new(Command::Move(Motion::Row(Direction::Back)), "and"),
                Hint::new(
                    Command::Move(Motion::Row(Direction::Forward)),
                    format!("move the {end} of {side}"),
                ),
                Hint::new(Command::Grow(GrowCommand::Head), "head"),
                Hint::new(Command::Grow(GrowCommand::Tail), "tail"),
                Hint::new(Command::Grow(GrowCommand::OtherSide), "side"),
                Hint::new(Command::Grow(GrowCommand::BothSides), "both"),
                Hint::new(Command::Grow(GrowCommand::Done), "done"),
            ];
        }
        let mut hints = Vec::new();
        if !self.plan.stands_alone {
            hints.push(Hint::new(Command::Escape, "back"));
        }
        hints.push(Hint::new(Command::Change(ChangeCommand::Visit(Direction::Forward)), "difference"));
        hints.push(Hint::new(Command::Pane(PaneCommand::Next), "side"));
        if let Some(noun) = self.plan.series.as_ref().and_then(|series| series.noun) {
            hints.push(pair_hint(PairCommand::Neighbour(Direction::Forward), noun));
        }
        hints.push(pair_hint(PairCommand::Give, "give"));
        hints.push(pair_hint(PairCommand::Take, "take"));
        hints.push(Hint::new(Command::Browse(BrowseCommand::Plot), "plot"));
        hints.push(pair_hint(PairCommand::Grow, "grow"));
        hints.push(pair_hint(PairCommand::Fold, if self.folds.is_on { "unfold" } else { "fold" }));
        if self.plan.criteria.is_for_versions() {
            hints.push(pair_hint(PairCommand::IgnoreSpacing, "spacing"));
        }
        hints
    }
}

fn clipped(name: &str) -> String {
    match name.char_indices().nth(LONGEST_NAME) {
        Some((cut, _)) => format!("{}…", printable(&name[..cut])),
        None => printable(name).into_owned(),
    }
}
