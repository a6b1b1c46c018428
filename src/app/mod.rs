//! The program around the editor: arguments, settings, the terminal and the event loop.

mod arguments;
mod config;
mod diff;
mod dups;
mod event_loop;
mod keys;
#[cfg(unix)]
mod relay;
#[cfg_attr(not(unix), allow(dead_code, reason = "parts serve only the relay"))]
mod short_output;
mod terminal;
mod watcher;

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Format, Target};
use config::Config;
use diff::DiffOptions;

use crate::clones;
use crate::editor::{Duplicates, Editor};
use crate::text::load::{self, describe};
use crate::text::save::as_root;
use crate::text::unified::Spacing;
use crate::text::{printable, printable_path};

/// Runs the command.
pub fn main() -> ExitCode {
    // To save a file that needs root, the editor has sudo run it a second time, for nothing but that.
    if let [flag, path] = &std::env::args_os().skip(1).collect::<Vec<_>>()[..]
        && flag == as_root::ARGUMENT
    {
        return if as_root::serve(path.as_ref()) { ExitCode::SUCCESS } else { ExitCode::from(2) };
    }
    run(&Arguments::read()).unwrap_or_else(|cause| {
        complain(&cause);
        ExitCode::from(2)
    })
}

/// Unlike `eprintln!`, this does not panic when the terminal is gone.
fn complain(text: &str) {
    let _ = writeln!(io::stderr(), "undula: {}", printable(text));
}

/// A reader that has seen enough, such as `head`, is no error.
fn check_output(written: io::Result<()>) -> Result<(), String> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {}", describe(&error)))
        }
        _ => Ok(()),
    }
}

fn run(arguments: &Arguments) -> Result<ExitCode, String> {
    let for_pager = ["line-numbers=false", "wrap=true"].map(String::from);
    let config =
        Config::load(&[if arguments.is_pager() { &for_pager[..] } else { &[] }, &arguments.set].concat())?;
    if let Some(reference) = reference(arguments, &config) {
        return check_output(reference.and_then(|text| io::stdout().write_all(&text)))
            .map(|()| ExitCode::SUCCESS);
    }
    #[cfg(unix)]
    if let Some(command) = &arguments.relay {
        config.mistakes.iter().for_each(|mistake| complain(mistake));
        return relay::run(command, config.settings.pacing);
    }
    if arguments.relay.is_some() {
        return Err("--relay needs the pseudo-terminals of Linux, macOS or another Unix".into());
    }
    if arguments.dups {
        return find_duplicates(arguments, config);
    }
    if arguments.diff { compare(arguments, config) } else { edit(arguments, config) }
}

/// The piece of documentation that was asked for, if any was.
fn reference(arguments: &Arguments, config: &Config) -> Option<io::Result<Vec<u8>>> {
    let mut text = Vec::new();
    if let Some(shell) = arguments.completions {
        clap_complete::generate(shell, &mut arguments::command(), "undula", &mut text);
        Some(Ok(text))
    } else if arguments.man {
        Some(clap_mangen::Man::new(arguments::command()).render(&mut text).map(|()| text))
    } else {
        arguments.keys.then(|| {
            config.mistakes.iter().for_each(|mistake| complain(mistake));
            Ok(config.keymap.reference().into_bytes())
        })
    }
}

/// Refuses, while the shell can still show why, a file that the editor could not open.
fn check_openable(path: &Path, config: &Config, may_be_missing: bool) -> Result<(), String> {
    match load::open(path, config.settings.max_file_size) {
        Err(error) if !(may_be_missing && error.is_missing()) => {
            Err(format!("cannot open {}: {error}", printable_path(path)))
        }
        _ => Ok(()),
    }
}

fn edit(arguments: &Arguments, config: Config) -> Result<ExitCode, String> {
    let targets = arguments.targets();
    for Target { path, .. } in &targets {
        match path {
            Some(path) if path.as_os_str().is_empty() => return Err("a file's name is empty".into()),
            Some(path) if !path.is_dir() => check_openable(path, &config, true)?,
            None if io::stdin().is_terminal() => {
                return Err("`-` reads standard input, but nothing is piped in".into());
            }
            _ => {}
        }
    }
    // In `a | undula | b` and in `undula | b`, b gets the text as it is on quitting.
    let passes_on = !io::stdout().is_terminal();
    let mut read_already = Vec::new();
    if arguments.is_pager() && !passes_on {
        match short_output::print_if_short()
            .map_err(|error| format!("cannot show the input: {}", describe(&error)))?
        {
            Some(start) => read_already = start,
            None => return Ok(ExitCode::SUCCESS),
        }
    }
    run_editor(config, arguments.readonly || arguments.is_pager(), |editor| {
        if passes_on && targets.is_empty() {
            editor.pass_on_last();
        }
        for Target { path, place } in targets {
            match path {
                Some(path) => editor.open(path, place),
                None => {
                    editor.open_pipe(
                        io::Cursor::new(std::mem::take(&mut read_already)).chain(io::stdin()),
                        place,
                    );
                    if passes_on {
                        editor.pass_on_last();
                    }
                }
            }
        }
        editor.start_editing();
    })
}

fn find_duplicates(arguments: &Arguments, config: Config) -> Result<ExitCode, String> {
    let (paths, options) = (arguments.paths(), &arguments.dups_options);
    let format = match arguments.format {
        None if io::stdout().is_terminal() && !options.wants_report() => {
            let (search, report) = dups::search(&paths, options)?;
            if report.has_nothing_to_show() {
                return check_output(report.write(clones::Format::Text, io::stdout()))
                    .map(|()| ExitCode::SUCCESS);
            }
            return run_editor(config, arguments.readonly, |editor| {
                editor.show_duplicates(Duplicates { search, report })
            });
        }
        None | Some(Format::Text) => clones::Format::Text,
        Some(Format::Json) => clones::Format::Json,
        Some(Format::Sarif) => clones::Format::Sarif,
        Some(Format::Html) => clones::Format::Html,
        Some(Format::Patch) => clones::Format::Patch,
        Some(Format::Unified) => {
            return Err("the --format for --dups is text, json, sarif, html or patch".into());
        }
    };
    dups::report(&paths, options, format)
}

fn compare(arguments: &Arguments, config: Config) -> Result<ExitCode, String> {
    if !matches!(arguments.format, None | Some(Format::Unified)) {
        return Err("the only --format for --diff is unified".into());
    }
    let options = DiffOptions {
        spacing: if arguments.ignore_spacing { Spacing::Ignored } else { Spacing::Counts },
        readonly: arguments.readonly,
        opens_view: arguments.format.is_none() && io::stdout().is_terminal(),
    };
    diff::run(arguments.paths(), &options, config)
}

/// Runs the editor until it quits. `prepare` opens what it should start with.
fn run_editor(config: Config, readonly: bool, prepare: impl FnOnce(&mut Editor)) -> Result<ExitCode, String> {
    event_loop::run(config, readonly, |editor| {
        editor.keep_places_in(config::places_file());
        prepare(editor);
    })
}
