//! The command line.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use clap::{CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint};

use crate::editor::{Place, SETTINGS};
use crate::platform;

/// A small terminal editor for slow links, and a side-by-side browser of duplicated code.
///
/// In the editor, F1 lists the keys, Ctrl+S saves and Ctrl+Q quits.
#[derive(Parser)]
#[command(name = "undula", version, override_usage = USAGE)]
pub struct Arguments {
    /// Files to edit, as FILE, FILE:LINE or FILE:LINE:COL. A missing file is created on save, a folder opens
    /// the file picker, `-` is standard input, and +LINE applies to the file after it
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    operands: Vec<OsString>,

    #[arg(last = true, hide = true)]
    literal_operands: Vec<OsString>,

    /// Change a setting for this run
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,

    /// Refuse edits, and take the keys of less. With piped input, be a pager
    #[arg(long)]
    pub readonly: bool,

    /// Compare two files or folders: side by side on a terminal, else as a unified diff
    #[arg(long, group = "mode")]
    pub diff: bool,

    /// With --diff, count lines that differ only in spacing as equal
    #[arg(short = 'w', long, requires = "diff")]
    pub ignore_spacing: bool,

    /// Find duplicated code in the files and folders given, or in the current folder
    #[arg(long, group = "mode")]
    pub dups: bool,

    /// Run COMMAND, or your shell, and send its screen only as fast as the link takes it. All that follows is the
    /// command's. There is no scrollback, and images do not show
    #[arg(long, value_name = "COMMAND", num_args = 0.., allow_hyphen_values = true)]
    #[arg(value_hint = ValueHint::CommandName, conflicts_with_all = ["mode", "operands", "readonly"])]
    pub relay: Option<Vec<OsString>>,

    /// Print a report instead of opening the view
    #[arg(long, requires = "mode")]
    pub format: Option<Format>,

    /// Print the keys and the names of the commands
    #[arg(long, exclusive = true, help_heading = "Reference")]
    pub keys: bool,

    /// Print the manual page
    #[arg(long, exclusive = true, help_heading = "Reference")]
    pub man: bool,

    /// Print completions for a shell
    #[arg(long, value_name = "SHELL", exclusive = true, help_heading = "Reference")]
    pub completions: Option<clap_complete::Shell>,

    #[command(flatten)]
    pub(super) dups_options: super::dups::DupsOptions,
}

const USAGE: &str = "undula [--set KEY=VALUE]... [+LINE] [--] [FILE[:LINE[:COL]]]...
       undula --diff A B [--ignore-spacing] [--format unified]
       undula --dups [PATH]... [--format text|json|sarif|html|patch]
       undula --relay [COMMAND [ARG]...]";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Sarif,
    Html,
    Patch,
    Unified,
}

/// Something to open.
#[derive(Debug, PartialEq, Eq)]
pub struct Target {
    /// `None` is standard input.
    pub path: Option<PathBuf>,
    pub place: Option<Place>,
}

pub fn command() -> clap::Command {
    let rows =
        SETTINGS.map(|setting| format!("  {:15}{} ({})\n", setting.key, setting.purpose, setting.values));
    Arguments::command().after_help(format!(
        "Settings, for --set and for undula/config.toml in the XDG config folder:\n{}",
        rows.concat()
    ))
}

impl Arguments {
    /// Prints the help, the version or a mistake and exits, if that is what the command line comes to.
    pub fn read() -> Self {
        Self::from_arg_matches(&command().get_matches()).unwrap_or_else(|error| error.exit())
    }

    /// The operands as they stand.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.operands.iter().chain(&self.literal_operands).map(PathBuf::from).collect()
    }

    /// Whether piped text is only to be read. man sets `MAN_PN` for its pager.
    pub fn is_pager(&self) -> bool {
        let is_for_reading = self.readonly || std::env::var_os("MAN_PN").is_some();
        is_for_reading
            && !self.diff
            && !self.dups
            && matches!(self.targets()[..], [Target { path: None, .. }])
    }

    pub fn targets(&self) -> Vec<Target> {
        let (mut targets, mut pending) = (Vec::new(), None);
        for (index, operand) in self.operands.iter().chain(&self.literal_operands).enumerate() {
            let may_be_option = index < self.operands.len();
            if let Some(place) = plus_line(operand).filter(|_| may_be_option) {
                pending = Some(place);
            } else if may_be_option && operand == "-" {
                targets.push(Target { path: None, place: pending.take() });
            } else {
                let (path, place) = Place::split_from(operand);
                targets.push(Target { path: Some(path), place: place.or(pending.take()) });
            }
        }
        if targets.is_empty() && platform::input_is_piped() {
            targets.push(Target { path: None, place: None });
        }
        if let Some(last) = targets.last_mut() {
            last.place = pending.or(last.place);
        }
        targets
    }
}

/// A bare `+` is the last line, as in vi.
fn plus_line(operand: &OsStr) -> Option<Place> {
    match operand.to_str()?.strip_prefix('+')? {
        "" => Some(Place { line: usize::MAX, column: 1 }),
        place => place.parse().ok(),
    }
}
