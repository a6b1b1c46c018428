//! What a search found, and the formats it is written in.

mod excerpts;
mod findings;
mod group;
mod html;
mod json;
mod left_behind;
mod region;
mod sarif;
mod share;
mod slip;
mod text;

use std::io::{self, Write};

pub use findings::Report;
pub use group::Group;
pub(crate) use left_behind::LeftBehind;
pub use region::Region;
pub(crate) use share::{FileShares, Share};
pub use slip::Slip;

/// How a [`Report`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people, with the first lines of each group's code.
    Text,
    /// One JSON object, whose `version` is 1.
    Json,
    /// SARIF 2.1.0, for code-scanning services.
    Sarif,
    /// One page that needs no other file, with the copies side by side.
    Html,
    /// A unified diff that brings along the copies which a change left behind. Only the command's `--since` finds any.
    Patch,
}

impl Report {
    /// Writes the report. Every format but [`Format::Json`] reads the files again.
    ///
    /// # Errors
    /// If writing to `out` fails.
    pub fn write(&self, format: Format, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        match format {
            Format::Text => text::write(self, &mut out)?,
            Format::Json => json::write(self, &mut out)?,
            Format::Sarif => sarif::write(self, &mut out)?,
            Format::Html => html::write(self, &mut out)?,
            Format::Patch => left_behind::write_patch(self, &mut out)?,
        }
        out.flush()
    }
}
