//! Finds slips: places where code was copied and adapted, and one name seems to have been overlooked.
//!
//! [`renamed`] looks in the groups that the search found, and [`neighbours`] and [`checks`] in runs of statements too
//! short to be groups. In mature code nearly every irregular name is meant, so most of each is about keeping quiet.

mod checks;
mod evidence;
mod neighbours;
mod renamed;
mod statements;
mod suspect;

pub(super) use evidence::final_score;
pub(super) use renamed::suspects_in;
pub(crate) use suspect::Cause;
pub(super) use suspect::Suspect;

use super::source::spelling::TokenText;

/// The suspects among the neighbouring statements of one file.
pub(super) fn suspects_among_neighbours(file: u32, code: TokenText) -> Vec<Suspect> {
    let statements = statements::split(code.tokens);
    let mut suspects = neighbours::find(file, code, &statements);
    suspects.extend(checks::find(file, code, &statements));
    suspects
}
