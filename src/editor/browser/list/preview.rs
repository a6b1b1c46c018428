//! Two copies of the selected group, aligned, under the list. A job reads the files; no buffers are opened.

use std::path::Path;
use std::sync::Arc;

use ropey::Rope;

use super::groups::Groups;
use crate::clones::pair::{Alignment, Purpose, RowMarks, Text};
use crate::clones::{Region, Slip, read_text};
use crate::editor::browser::signs;
use crate::editor::ui::paint::{draw_bar, print_in, shortened};
use crate::editor::ui::{Context, Pending, Theme, over};
use crate::editor::workspace::Area;
use crate::screen::Frame;
use crate::text::printable_path;

/// More than any screen shows, and few enough to align between two keys.
const MOST_LINES: usize = 400;
const MOST_SLIPS: usize = 3;

pub struct Preview {
    regions: [Region; 2],
    alignment: Alignment,
    /// One for each row.
    marks: Vec<RowMarks>,
    slips: Vec<String>,
    /// The row of the first slip.
    slip_row: Option<usize>,
}

impl Preview {
    pub fn start(groups: &Groups, group: usize, cx: &Context<'_>) -> Pending<Self> {
        let regions = groups.regions(groups.first_shown(group)).map(Region::clone);
        let searched = regions.each_ref().map(|region| {
            let id = cx.workspace.document_at(region.path())?;
            groups.findings.searched_text(id).cloned()
        });
        let slips = groups.all()[group].slips().to_vec();
        cx.agenda.workers.start(None, move |_| Self::new(regions, &searched, &slips))
    }

    /// `searched` has the text of a side that the search did not take from the disk.
    fn new(regions: [Region; 2], searched: &[Option<Rope>; 2], slips: &[Slip]) -> Self {
        let texts = [0, 1].map(|side| {
            let region = &regions[side];
            let text = match &searched[side] {
                Some(text) => text.to_string(),
                None => read_text(region.path(), u64::MAX).unwrap_or_default(),
            };
            let lines = text.lines().skip(region.lines.start).take(region.lines.len().min(MOST_LINES));
            Arc::new(Text::new(dedented(lines), region.path()))
        });
        let alignment = Alignment::new(texts, None, Purpose::Copies.into());
        let marks = (0..alignment.row_count()).map(|row| alignment.marks(row)).collect();
        let slip_row = slips.iter().find_map(|slip| {
            let side = regions.iter().position(|region| region.holds(slip))?;
            Some(alignment.row_of(side, slip.line - regions[side].lines.start))
        });
        let describe = |slip: &Slip| {
            let name = printable_path(Path::new(slip.path().file_name().unwrap_or_default()));
            format!(" Possible slip at {name}:{}: {}", slip.line(), slip.reason())
        };
        Self {
            regions,
            alignment,
            marks,
            slips: slips.iter().take(MOST_SLIPS).map(describe).collect(),
            slip_row,
        }
    }

    pub fn draw(&self, frame: &mut Frame, area: Area, theme: &Theme) {
        let (notes, area) = area.split_rows(self.slips.len() as u16);
        for (row, slip) in (0..).zip(&self.slips) {
            print_in(frame, notes.line(row), slip, theme.error);
        }
        let halves = signs::halves(area);
        if !signs::is_stacked(area) {
            signs::draw_divider(frame, halves[0], theme);
        }
        let height = usize::from(halves[0].rows.saturating_sub(1));
        let top = self.slip_row.filter(|&row| row >= height).map_or(0, |row| row - height / 2);
        for (side, half) in halves.into_iter().enumerate() {
            let (title, body) = half.split_rows(1);
            let place = shortened(&self.regions[side].to_string(), title.cols.saturating_sub(2));
            draw_bar(frame, title, &format!(" {place}"), "", theme.inactive_status);
            for (index, row) in (0..body.rows).zip(top..self.alignment.row_count()) {
                self.draw_row(frame, body.line(index), side, row, theme);
            }
        }
    }

    fn draw_row(&self, frame: &mut Frame, area: Area, side: usize, index: usize, theme: &Theme) {
        let row = self.alignment.row(index);
        let number = row.lines[side].map(|line| (self.regions[side].start_line() + line).to_string());
        let (sign, style) = signs::sign(row.kind, number.is_some(), theme);
        let mut area = print_in(frame, area, &format!("{:>5} ", number.unwrap_or_default()), theme.faint);
        area = print_in(frame, area, sign, style).after_cols(1);
        let Some(line) = row.lines[side] else { return };
        let content = self.alignment.texts[side].line(line).trim_end_matches('\n');
        let mut at = 0;
        for mark in &self.marks[index].sides[side] {
            let style =
                over(theme.text, signs::mark_style(mark.kind, row.kind, self.alignment.criteria, theme));
            area = print_in(frame, area, &content[at..mark.bytes.start], theme.text);
            area = print_in(frame, area, &content[mark.bytes.clone()], style);
            at = mark.bytes.end;
        }
        print_in(frame, area, &content[at..], theme.text);
    }
}

/// The lines without their common indentation, and with spaces for tabs.
fn dedented<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let lines: Vec<_> = lines.map(|line| line.trim_end().replace('\t', "    ")).collect();
    let depth = |line: &String| line.len() - line.trim_start_matches(' ').len();
    let common = lines.iter().filter(|line| !line.is_empty()).map(depth).min().unwrap_or(0);
    lines.iter().map(|line| line.get(common..).unwrap_or_default()).collect::<Vec<_>>().join("\n")
}
