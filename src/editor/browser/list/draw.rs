//! Paints the list: a summary, the filter, a row for each group, and the preview under them.

use super::groups::Groups;
use super::preview::Preview;
use crate::clones::Category;
use crate::editor::ui::paint::{Hint, draw_bar, draw_hints, print_in, shortened, width_of};
use crate::editor::ui::{Scene, over};
use crate::editor::workspace::Area;
use crate::screen::Frame;
use crate::text::{counted, printable, printable_path};

const HEADING: &str = "     # kind    copies tokens alike saves note    what and where";
/// A lower screen has no room for the heading and the hints.
const FEWEST_ROWS_FOR_EXTRAS: u16 = 8;
const FEWEST_ROWS_FOR_PREVIEW: u16 = 12;
/// With less room than this, a row has the name and the first place only.
const NARROWEST_FOR_TWO_PLACES: u16 = 66;
/// On a wide screen each column stays within sight of the one before.
const WIDEST_NAME: u16 = 32;
const WIDEST_PLACE: u16 = 44;

pub struct Areas {
    title: Area,
    filter: Area,
    heading: Area,
    pub rows: Area,
    preview: Area,
    pub hints: Area,
}

impl Areas {
    pub fn of(screen: Area, groups: &Groups) -> Self {
        let extra_rows = u16::from(screen.rows >= FEWEST_ROWS_FOR_EXTRAS);
        let (title, rest) = screen.split_rows(1);
        let (filter, rest) = rest.split_rows(1);
        let (heading, rest) = rest.split_rows(extra_rows);
        let (rest, hints) = rest.split_bottom(extra_rows);
        // The list gets two fifths, and the preview the rest.
        let share = if rest.rows < FEWEST_ROWS_FOR_PREVIEW {
            rest.rows
        } else {
            (u32::from(rest.rows) * 2 / 5) as u16
        };
        let (rows, preview) = rest.split_rows(groups.all().len().max(1).min(share.into()) as u16);
        Self { title, filter, heading, rows, preview, hints }
    }
}

pub fn draw(
    frame: &mut Frame,
    groups: &Groups,
    preview: Option<&Preview>,
    state: &str,
    hints: &[Hint],
    scene: Scene<'_>,
) {
    let theme = &scene.ui.theme;
    let areas = Areas::of(scene.ui.screen, groups);
    let summary = match groups.findings.search.focus {
        Some(_) => format!(" Copies of the code at the cursor: {}", counted(groups.all().len(), "group")),
        None => format!(" {}", groups.findings.report.summary()),
    };
    let [of_code, of_all] = [&[Category::Code][..], &[]].map(|lines| groups.findings.report.share(lines));
    let share = if (1..of_all.lines).contains(&of_code.lines) {
        format!("{}% of code is duplicated, {}% of all ", of_code.percent(), of_all.percent())
    } else {
        format!("{} ", of_all.sentence())
    };
    let has_room =
        groups.findings.search.focus.is_none() && width_of(&summary) + width_of(&share) < areas.title.cols;
    let state = if state.is_empty() && has_room { &share } else { state };
    draw_bar(frame, areas.title, &summary, state, theme.status);
    print_in(frame, areas.heading, HEADING, theme.faint);
    for (place, row) in groups.choice.rows() {
        let text = row_text(groups, groups.passing[place], row.cols);
        if place == groups.choice.selected {
            draw_bar(frame, row, &format!(">{text}"), "", over(theme.text, theme.selection));
        } else {
            draw_bar(frame, row, &format!(" {text}"), "", theme.text);
        }
    }
    if groups.passing.is_empty() && !groups.all().is_empty() {
        print_in(frame, areas.rows.line(0), " No group passes the filter", theme.faint);
    } else if let Some(preview) = preview.filter(|_| !groups.passing.is_empty()) {
        preview.draw(frame, areas.preview, theme);
    }
    draw_hints(frame, areas.hints, hints, scene.ui);
    let note = match groups.filter.text() {
        "" => "a name, a path, exact, near, slip, test, !word ".into(),
        _ => format!("{} of {} ", groups.passing.len(), groups.all().len()),
    };
    groups.filter.draw(frame, areas.filter, theme, " Filter", &note);
}

fn row_text(groups: &Groups, index: usize, cols: u16) -> String {
    let group = &groups.all()[index];
    let category = group.category.to_string();
    let note = match category.as_str() {
        _ if !group.slips().is_empty() => "slip",
        "code" => "",
        other => other,
    };
    let measures = if groups.left_behind(index).is_some() {
        "a change left this copy behind".into()
    } else if groups.is_lone_slip(index) {
        String::new()
    } else {
        let copies = group.copies().len();
        format!(
            "{:7} {copies:6} {:6} {:4}% {:5}",
            group.kind(),
            group.tokens(),
            group.similarity(),
            group.saves()
        )
    };
    let figures = format!("{:>5} {measures:33} {note:7} ", index + 1);
    // One column goes to the pointer.
    let room = cols.saturating_sub(width_of(&figures) + 1);
    let copies = groups.regions(groups.first_shown(index));
    let count = if room < NARROWEST_FOR_TWO_PLACES { 1 } else { 2 };
    let name_width = (room / (2 + 3 * count) * 2).min(WIDEST_NAME);
    let place_width = ((room - name_width) / count).saturating_sub(1);
    let name = printable(copies.iter().find_map(|copy| copy.name()).unwrap_or_default());
    let mut row = figures + &padded(&cut_short(&name, name_width), name_width);
    for copy in &copies[..count.into()] {
        let below_folder = groups.folder.as_ref().and_then(|folder| copy.path().strip_prefix(folder).ok());
        let new = if copy.is_new { " (new)" } else { "" };
        let place =
            format!("{}:{}{new}", printable_path(below_folder.unwrap_or(copy.path())), copy.start_line());
        row += &format!(" {}", padded(&shortened(&place, place_width), place_width.min(WIDEST_PLACE)));
    }
    row
}

/// Unlike a path, a name is known by its start.
fn cut_short(name: &str, width: u16) -> String {
    if width_of(name) <= width {
        return name.into();
    }
    let mut starts = name.char_indices().rev().map(|(end, _)| &name[..end]);
    starts.find(|start| width_of(start) < width).map_or(String::new(), |start| format!("{start}…"))
}

fn padded(text: &str, width: u16) -> String {
    format!("{text}{}", " ".repeat(width.saturating_sub(width_of(text)).into()))
}
