//! Two copies of the selected group, aligned, under the list. It reads the files but opens no buffers.

use std::sync::Arc;

use super::opening::Snapshots;
use super::paint;
use super::pair::Copies;
use crate::clones::pair::{Alignment, Purpose, Text};
use crate::clones::{Group, Region, read_text};
use crate::editor::Editor;
use crate::editor::draw::print_in;
use crate::editor::panes::Area;
use crate::editor::theme::{Theme, over};
use crate::screen::Frame;
use crate::text::{RopeExt, printable_path};

/// More than any screen shows, and few enough to align between two keys.
const MOST_LINES: usize = 400;
const MOST_SLIPS: usize = 3;

pub struct Preview {
    regions: [Region; 2],
    alignment: Alignment,
    slips: Vec<String>,
    /// The row of the first slip.
    slip_row: Option<usize>,
}

impl Preview {
    pub fn new(editor: &Editor, snapshots: &Snapshots, group: &Group, copies: Copies) -> Self {
        let regions = copies.shown.map(|index| group.copies()[index].clone());
        let texts = regions.each_ref().map(|region| {
            let searched = editor.document_at(region.path()).and_then(|id| snapshots.get(&id));
            let text = match searched {
                Some((_, text)) => text.piece(0..text.len_bytes()).into_owned(),
                None => read_text(region.path(), u64::MAX).unwrap_or_default(),
            };
            let lines: Vec<_> =
                text.lines().skip(region.lines.start).take(region.lines.len().min(MOST_LINES)).collect();
            Arc::new(Text::new(dedented(&lines), region.path()))
        });
        let alignment = Alignment::new(texts, None, Purpose::Copies);
        let slip_row = group.slips().iter().find_map(|slip| {
            let side = regions.iter().position(|region| region.holds(slip))?;
            Some(alignment.row_of(side, slip.line - regions[side].lines.start))
        });
        let slips = group.slips().iter().take(MOST_SLIPS);
        let name = |path: &std::path::Path| printable_path(path.file_name().unwrap_or_default().as_ref());
        let slips = slips
            .map(|slip| format!(" Possible slip at {}:{}: {slip}", name(slip.path()), slip.line()))
            .collect();
        Self { regions, alignment, slips, slip_row }
    }

    pub fn draw(&self, frame: &mut Frame, area: Area, theme: &Theme) {
        let (notes, area) = area.split_rows(self.slips.len() as u16);
        (0..)
            .zip(&self.slips)
            .for_each(|(row, slip)| _ = print_in(frame, notes.line(row), slip, theme.error));
        let halves = paint::halves(area);
        if !paint::is_stacked(area) {
            paint::divider(frame, halves[0], theme);
        }
        let height = usize::from(halves[0].rows.saturating_sub(1));
        let top = self.slip_row.filter(|&row| row >= height).map_or(0, |row| row - height / 2);
        for (side, half) in halves.into_iter().enumerate() {
            let (title, body) = half.split_rows(1);
            let place =
                crate::editor::draw::shortened(&self.regions[side].to_string(), title.cols.saturating_sub(2));
            paint::bar(frame, title, &format!(" {place}"), "", theme.inactive_status);
            for (index, row) in (0..body.rows).zip(top..self.alignment.rows.len()) {
                self.draw_row(frame, body.line(index), side, row, theme);
            }
        }
    }

    fn draw_row(&self, frame: &mut Frame, area: Area, side: usize, index: usize, theme: &Theme) {
        let (row, text) = (self.alignment.rows[index], &self.alignment.texts[side]);
        let number = row.lines[side]
            .map(|line| (self.regions[side].start_line() + line).to_string())
            .unwrap_or_default();
        let (sign, style) = paint::sign(row.kind, row.lines[side].is_some(), theme);
        let area = print_in(frame, area, &format!("{number:>5} "), theme.faint);
        let mut area = print_in(frame, area, sign, style).split_cols(1).1;
        let Some(line) = row.lines[side] else { return };
        let mut at = text.bytes_of(line..line).start;
        let end = at + text.line(line).trim_end_matches('\n').len();
        for mark in &self.alignment.marks(index)[side] {
            area = print_in(frame, area, &text.as_str()[at..mark.bytes.start], theme.text);
            let style = over(theme.text, paint::mark_style(mark.kind, row.kind, theme));
            area = print_in(frame, area, &text.as_str()[mark.bytes.clone()], style);
            at = mark.bytes.end;
        }
        print_in(frame, area, &text.as_str()[at..end], theme.text);
    }
}

/// The lines without their common indentation, and with spaces for tabs.
fn dedented(lines: &[&str]) -> String {
    let lines: Vec<_> = lines.iter().map(|line| line.trim_end().replace('\t', "    ")).collect();
    let indents = lines
        .iter()
        .filter(|line| !line.is_empty())
        .map(|line| line.len() - line.trim_start_matches(' ').len());
    let common = indents.min().unwrap_or(0);
    lines.iter().map(|line| line.get(common..).unwrap_or_default()).collect::<Vec<_>>().join("\n")
}
