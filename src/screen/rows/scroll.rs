//! The cheapest commands for one scroll or for erasing a band of rows.
//!
//! Each way of doing it is written into the plan, priced, and taken back; then the best is written again.

use super::align::Shift;
use crate::screen::model::row::Cell;
use crate::screen::output::motion::{Band, Cursor};
use crate::screen::output::plan::{Plan, Scene};
use crate::screen::terminal::control::Control;

/// A region is worth this much more than it costs when the scroll before wanted the same one: it will likely be
/// wanted again.
const REPEAT_CREDIT: u32 = 8;

#[derive(Clone, Copy, Debug)]
enum Way {
    /// LF on the last row of the region, or RI on its first.
    Index,
    /// SU or SD.
    Scroll,
    /// DL or IL, with the other as well if the region goes on below the band.
    Lines,
}

/// Adds `shift` to the plan, and does the same to `sources`, which says what old row each row of the screen holds.
pub(crate) fn perform(scene: &Scene<'_>, plan: &mut Plan, shift: Shift, sources: &mut [Option<usize>]) {
    plan.use_plain_pen(scene);
    let (band, by) = match shift {
        Shift::Scroll { band, by } => (band, by),
        // Alacritty skips the first row when ED erases upward from the second.
        Shift::Erase(band) if band.end <= 2 && band.end < sources.len() => return,
        Shift::Erase(band) if band.top == 0 || band.end == sources.len() => {
            erase_to_edge(scene, plan, band);
            return sources[band.top..band.end].fill(None);
        }
        Shift::Erase(band) if band.height() < 2 => return,
        // The Linux console will not scroll a region by its whole height, so one row is left to the repair.
        Shift::Erase(band) => (band, 1 - band.height() as isize),
    };
    scroll(scene, plan, band, by);
    let (rows, count) = (&mut sources[band.top..band.end], by.unsigned_abs());
    if by > 0 {
        rows[..count].fill(None);
        rows.rotate_left(count);
    } else {
        rows.rotate_right(count);
        rows[..count].fill(None);
    }
}

fn erase_to_edge(scene: &Scene<'_>, plan: &mut Plan, band: Band) {
    if band.end < scene.wanted.len() {
        plan.move_to(scene, band.end - 1, scene.cols - 1);
        plan.push(Control::EraseAbove);
    } else if band.top > 0 {
        plan.move_to(scene, band.top, 0);
        plan.push(Control::EraseBelow);
    } else {
        plan.push(Control::EraseAll);
        // A few consoles also send the cursor home.
        plan.terminal.cursor = Cursor::LOST;
    }
}

fn scroll(scene: &Scene<'_>, plan: &mut Plan, band: Band, by: isize) {
    let (start, current) = (plan.checkpoint(), plan.terminal.region);
    let last = plan.terminal.last_scrolled;
    let first_blank = if by > 0 { band.end - by.unsigned_abs() } else { band.top };
    let from_top = Band { top: 0, end: band.end };
    let options = [
        (current, Way::Lines),
        (from_top, Way::Lines),
        (band, Way::Index),
        (band, Way::Scroll),
        (scene.whole(), Way::Lines),
    ];
    let mut best = (u32::MAX, options[1]);
    for (region, way) in options {
        let possible = match way {
            Way::Lines => region.top <= band.top && band.end <= region.end,
            Way::Index => true,
            Way::Scroll => scene.catalog.capabilities.scroll_by,
        };
        if !possible {
            continue;
        }
        scroll_by_way(scene, plan, band, by, region, way);
        if scene.tidy {
            plan.set_region(scene, scene.whole());
        }
        let drawing = scene.wanted[first_blank].cells.iter().position(|&cell| cell != Cell::BLANK);
        let onward = plan.roads(scene).price(plan.terminal.cursor, first_blank, drawing.unwrap_or(0));
        let will_pay = !scene.tidy
            && (region == band && band == last
                || region.end == band.end && band.end == last.end && region == from_top);
        let price = plan.price
            + onward
            + if will_pay || region == current && region.end == band.end && band != last {
                0
            } else {
                REPEAT_CREDIT
            };
        if price < best.0 {
            best = (price, (region, way));
        }
        plan.roll_back(start);
    }
    let (region, way) = best.1;
    scroll_by_way(scene, plan, band, by, region, way);
    (plan.terminal.last_scrolled, plan.terminal.region_toll) = (band, 0);
}

fn scroll_by_way(scene: &Scene<'_>, plan: &mut Plan, band: Band, by: isize, region: Band, way: Way) {
    let (up, count) = (by > 0, by.unsigned_abs());
    plan.set_region(scene, region);
    match way {
        Way::Scroll => plan.push(if up { Control::ScrollUp(count) } else { Control::ScrollDown(count) }),
        Way::Index => {
            let row = if up { band.end - 1 } else { band.top };
            let Cursor { row: at, col } = plan.terminal.cursor;
            plan.move_to(scene, row, col.filter(|_| at == Some(row) && !scene.tidy).unwrap_or(0));
            plan.push(if up { Control::LineFeeds(count) } else { Control::ReverseIndexes(count) });
        }
        Way::Lines => {
            let lower = (band.end < region.end).then_some(band.end - count);
            let (delete_at, insert_at) = if up { (Some(band.top), lower) } else { (lower, Some(band.top)) };
            for (row, control) in
                [(delete_at, Control::DeleteLines(count)), (insert_at, Control::InsertLines(count))]
            {
                if let Some(row) = row {
                    // Some terminals go to the first column after these and some stay, so start there.
                    plan.move_to(scene, row, 0);
                    plan.push(control);
                }
            }
        }
    }
}
