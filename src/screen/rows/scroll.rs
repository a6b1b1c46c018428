//! The cheapest commands for one scroll or for erasing a band of rows.
//!
//! Each way of doing it is written into the plan, priced, and taken back; then the best is written again.

use super::shift::RowShift;
use crate::screen::model::cell::GridCell;
use crate::screen::output::context::FrameContext;
use crate::screen::output::motion::{Band, KnownCursor};
use crate::screen::output::plan::Plan;
use crate::screen::output::state::TerminalState;
use crate::screen::terminal::control::Control;

/// A region is worth this much more than it costs when the scroll before wanted the same one: it will likely be
/// wanted again.
const REPEAT_CREDIT: u32 = 8;

#[derive(Clone, Copy, Debug)]
enum ScrollCommand {
    /// LF on the last row of the region, or RI on its first.
    Index,
    /// SU or SD.
    Scroll,
    /// DL or IL, with the other as well if the region goes on below the band.
    Lines,
}

#[derive(Clone, Copy, Debug)]
struct ScrollWay {
    region: Band,
    command: ScrollCommand,
}

/// Adds `shift`, which must be [portable](RowShift::portable), to the plan.
pub(crate) fn perform(context: &FrameContext<'_>, plan: &mut Plan, shift: RowShift) {
    plan.use_plain_pen(context);
    match shift {
        RowShift::Scroll { band, by } => scroll(context, plan, band, by),
        RowShift::Erase(band) => erase_to_edge(context, plan, band),
    }
}

fn erase_to_edge(context: &FrameContext<'_>, plan: &mut Plan, band: Band) {
    if band.end < context.rows() {
        plan.move_to(context, band.end - 1, context.cols - 1);
        plan.push(Control::EraseAbove);
    } else if band.top > 0 {
        plan.move_to(context, band.top, 0);
        plan.push(Control::EraseBelow);
    } else {
        plan.push(Control::EraseAll);
        // A few consoles also send the cursor home.
        plan.terminal.cursor = KnownCursor::LOST;
    }
}

fn scroll(context: &FrameContext<'_>, plan: &mut Plan, band: Band, by: isize) {
    let start = plan.checkpoint(context);
    let before = plan.terminal;
    // The move to the first uncovered text is part of the price, since the ways leave the cursor in different places.
    let uncovered_row = if by > 0 { band.end - by.unsigned_abs() } else { band.top };
    let uncovered_cells = &context.wanted[uncovered_row].cells;
    let text_col = uncovered_cells.iter().position(|&cell| cell != GridCell::BLANK).unwrap_or(0);

    let always_possible = ScrollWay { region: Band { top: 0, end: band.end }, command: ScrollCommand::Lines };
    let ways = [
        ScrollWay { region: before.region, command: ScrollCommand::Lines },
        always_possible,
        ScrollWay { region: band, command: ScrollCommand::Index },
        ScrollWay { region: band, command: ScrollCommand::Scroll },
        ScrollWay { region: context.whole(), command: ScrollCommand::Lines },
    ];
    let mut best = always_possible;
    let mut best_price = u32::MAX;
    for way in ways {
        let is_possible = match way.command {
            ScrollCommand::Lines => way.region.top <= band.top && band.end <= way.region.end,
            ScrollCommand::Index => true,
            ScrollCommand::Scroll => context.capabilities().scroll_by,
        };
        if !is_possible {
            continue;
        }
        scroll_by_way(context, plan, band, by, way);
        if context.tidy {
            plan.set_region(context, context.whole());
        }
        let onward = plan.move_rules(context).price(plan.terminal.cursor, uncovered_row, text_col);
        let handicap =
            if suits_the_next_scroll(context, &before, band, way.region) { 0 } else { REPEAT_CREDIT };
        let price = plan.price + onward + handicap;
        if price < best_price {
            best = way;
            best_price = price;
        }
        plan.roll_back(start);
    }
    scroll_by_way(context, plan, band, by, best);
    plan.terminal.note_scroll(band);
}

/// Guesses whether the next scroll will find `region` set and useful.
fn suits_the_next_scroll(
    context: &FrameContext<'_>,
    before: &TerminalState,
    band: Band,
    region: Band,
) -> bool {
    let last = before.last_scrolled;
    // A list or a page scrolls the same rows again and again.
    let same_rows_again = region == band && band == last;
    // Lines are inserted and deleted at different rows, but above the same status line.
    let same_end_again = region == Band { top: 0, end: band.end } && band.end == last.end;
    // With no such pattern, a region that is set already and ends at the right row is as good a guess as any.
    let keeps_a_useful_region = region == before.region && region.end == band.end && band != last;
    // A tidy screen drops its region after every frame.
    let region_lasts = !context.tidy;
    region_lasts && (same_rows_again || same_end_again) || keeps_a_useful_region
}

fn scroll_by_way(context: &FrameContext<'_>, plan: &mut Plan, band: Band, by: isize, way: ScrollWay) {
    let up = by > 0;
    let count = by.unsigned_abs();
    plan.set_region(context, way.region);
    match way.command {
        ScrollCommand::Scroll => {
            plan.push(if up { Control::ScrollUp(count) } else { Control::ScrollDown(count) })
        }
        ScrollCommand::Index => {
            let row = if up { band.end - 1 } else { band.top };
            // Any column will do, unless the tty may add a return to the line feed.
            let cursor = plan.terminal.cursor;
            let may_stay = cursor.row == Some(row) && !context.tidy;
            let col = if may_stay { cursor.col.unwrap_or(0) } else { 0 };
            plan.move_to(context, row, col);
            plan.push(if up { Control::LineFeeds(count) } else { Control::ReverseIndexes(count) });
        }
        ScrollCommand::Lines => {
            // Some terminals go to the first column after IL and DL and some stay, so each starts there.
            let mut at_row = |row: usize, control: Control| {
                plan.move_to(context, row, 0);
                plan.push(control);
            };
            // The rows below the band move too, unless the opposite command makes up for it.
            let has_rows_below = band.end < way.region.end;
            if up {
                at_row(band.top, Control::DeleteLines(count));
                if has_rows_below {
                    at_row(band.end - count, Control::InsertLines(count));
                }
            } else {
                if has_rows_below {
                    at_row(band.end - count, Control::DeleteLines(count));
                }
                at_row(band.top, Control::InsertLines(count));
            }
        }
    }
}
