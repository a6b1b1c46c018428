//! Growing the two regions of a pair line by line, while their similarity follows.
//!
//! A step moves only the bar beside the region and the figure. The rows are aligned again once, at the end.

use super::state::{Growing, Pair};
use crate::clones::pair::End;
use crate::editor::ui::command::{Direction, FileCommand, GrowCommand, Motion};
use crate::editor::ui::{Command, Context, Offer};
use crate::screen::WindowCause;

/// How a pair that is growing takes a command. What means nothing here ends the growing, and does nothing else.
pub fn offer(command: Command) -> Option<Offer> {
    match command {
        Command::Grow(_) => Some(Offer::Usual),
        Command::Move(Motion::Row(Direction::Back)) => Some(Offer::As("Move that end of the region up")),
        Command::Move(Motion::Row(_)) => Some(Offer::As("Move that end of the region down")),
        Command::General(_) | Command::File(FileCommand::Quit) => None,
        // These belong to other views, whose keys have their own meanings here.
        Command::List(_) | Command::Matches(_) | Command::Plot(_) => None,
        _ => Some(Offer::Unlisted),
    }
}

impl Pair {
    /// Starts from the regions of the pair; if it has none, from the selection or the cursor's line and what is beside it.
    pub fn start_growing(&mut self, cx: &mut Context<'_>) {
        if self.alignment.is_patched {
            return self.realign_now(cx, Self::start_growing);
        }
        let regions = match self.plan.regions {
            Some(_) => self.alignment.regions(),
            None => {
                let view = self.view(cx.workspace);
                let lines = view.primary().lines(cx.workspace[view.document].text());
                let first =
                    self.alignment.row_of(self.side, lines.start).min(self.current_rows(cx.workspace).start);
                let rows = first..self.alignment.row_of(self.side, lines.end - 1) + 1;
                [0, 1].map(|side| self.alignment.lines_in(side, &rows))
            }
        };
        let growth = self.alignment.growth(regions);
        let first_similarity = growth.similarity;
        self.growing = Some(Growing { growth, end: End::Tail, moves_both_sides: false, first_similarity });
        self.view_mut(cx.workspace).move_window(WindowCause::Jump);
    }

    pub fn grow(&mut self, command: Command, cx: &mut Context<'_>) {
        let Some(growing) = &mut self.growing else { return };
        let mut cause = WindowCause::Jump;
        match command {
            Command::Move(Motion::Row(direction)) => {
                let is_outwards = (direction == Direction::Back) == (growing.end == End::Head);
                for side in (0..2).filter(|&side| growing.moves_both_sides || side == self.side) {
                    if is_outwards {
                        growing.growth.grow(side, growing.end);
                    } else {
                        growing.growth.shrink(side, growing.end);
                    }
                }
                cause = WindowCause::Step;
            }
            Command::Grow(GrowCommand::Head) | Command::Move(Motion::LineEdge(Direction::Back)) => {
                growing.end = End::Head
            }
            Command::Grow(GrowCommand::Tail) | Command::Move(Motion::LineEdge(_)) => growing.end = End::Tail,
            Command::Grow(GrowCommand::BothSides) => growing.moves_both_sides ^= true,
            Command::Grow(GrowCommand::OtherSide) => self.switch_side(cx.workspace),
            Command::Move(Motion::Character(direction)) => {
                if self.side != usize::from(direction == Direction::Forward) {
                    self.switch_side(cx.workspace);
                }
            }
            _ => return self.stop_growing(cx),
        }
        self.view_mut(cx.workspace).move_window(cause);
    }

    pub fn stop_growing(&mut self, cx: &mut Context<'_>) {
        let Some(growing) = self.growing.take() else { return };
        let regions = Some(growing.growth.regions);
        if self.plan.regions != regions {
            self.plan.regions = regions;
            self.realign_now(cx, |_, _| {});
        }
    }
}
