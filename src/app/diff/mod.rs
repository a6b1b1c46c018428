//! `undula --diff A B`: side by side on a terminal, and as a unified diff anywhere else.

mod operands;
mod print;
mod view;

use std::path::PathBuf;
use std::process::ExitCode;

use operands::Operands;

use super::config::Config;
use crate::text::unified::Spacing;

pub struct DiffOptions {
    pub spacing: Spacing,
    pub readonly: bool,
    pub opens_view: bool,
}

pub fn run(paths: Vec<PathBuf>, options: &DiffOptions, config: Config) -> Result<ExitCode, String> {
    let limit = config.settings.max_file_size;
    let differ = match Operands::read(paths)? {
        Operands::Files(files) if options.opens_view => return view::files(files, options, config),
        Operands::Folders(folders) if options.opens_view => return view::folders(&folders, options, config),
        Operands::Files(files) => print::files(&files, options.spacing, limit)?,
        Operands::Folders(folders) => print::folders(&folders, options.spacing, limit)?,
    };
    // As `diff` does: 0 if they are the same, 1 if they differ.
    Ok(ExitCode::from(u8::from(differ)))
}
