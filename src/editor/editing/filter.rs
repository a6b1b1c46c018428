//! Passes the selected text through a shell command, and puts the command's output in its place.
//!
//! The text reaches the command only on its standard input.

use std::io::Write;
use std::process::{Child, Stdio};
use std::time::Duration;

use ropey::Rope;

use super::typed::{Typed, type_at_cursors};
use crate::editor::ui::dialog::{Field, Prompt};
use crate::editor::ui::{Context, Progress};
use crate::editor::workspace::Target;
use crate::platform;
use crate::text::load::{self, describe};
use crate::text::{ByteSize, Format, Reading, RopeExt, Selection, encode_all, raw};

/// How often a running command is checked for having been stopped.
const POLL: Duration = Duration::from_millis(2);

pub fn ask_command(target: Target, cx: &mut Context<'_>) {
    let has_selection = !cx.workspace[target.view].primary().is_empty();
    let label = if has_selection { "Filter through" } else { "Insert the output of" };
    let prompt = Prompt::new(label, Field::new("").with_history("command"), move |cx, command| {
        if !command.trim().is_empty() {
            filter(command, target, cx);
        }
    });
    cx.open_dialog(target, prompt.noting("a shell command"));
}

/// What a command that has succeeded printed.
struct Printed {
    output: String,
    complaint: Option<String>,
}

/// The command runs once for each selection. If one run fails, nothing changes.
fn filter(command: String, target: Target, cx: &mut Context<'_>) {
    let text = cx.workspace[target.document].text().clone();
    let ending = cx.workspace[target.document].line_ending();
    let selections = cx.workspace[target.view].selections.clone();
    let limit = cx.workspace.settings.max_file_size;
    let work = move |progress: &Progress| {
        let filter_one = |selection: &Selection| {
            pass_through(&text.piece(selection.range()), ending, |input| {
                run(&command, input, limit, progress)
            })
        };
        selections.all().iter().map(filter_one).collect::<Result<Vec<_>, String>>()
    };
    cx.compute(target, "Running the command", None, work, move |cx, results| match results {
        Some(Ok(results)) => put_in(&results, target, cx),
        Some(Err(cause)) => cx.fail(format!("Nothing was changed: {cause}")),
        None => {}
    });
}

/// Commands expect LF, so CRLF is hidden from them. Mixed endings could not be put back, and pass as they are.
fn pass_through(
    selected: &str,
    usual_ending: &str,
    run: impl Fn(&str) -> Result<Printed, String>,
) -> Result<Printed, String> {
    let breaks = selected.matches('\n').count();
    let is_crlf =
        if breaks == 0 { usual_ending == "\r\n" } else { selected.matches("\r\n").count() == breaks };
    let mut input = selected.replace(raw::is_spelling, "");
    if is_crlf {
        input = input.replace("\r\n", "\n");
    }
    let Printed { mut output, complaint } = run(&input)?;
    // Most commands end their last line, whether or not the selection did.
    if !input.ends_with('\n') && output.ends_with('\n') {
        output.pop();
    }
    if output == input {
        output = selected.into();
    } else if is_crlf {
        output = output.replace("\r\n", "\n").replace('\n', "\r\n");
    }
    Ok(Printed { output, complaint })
}

fn put_in(results: &[Printed], target: Target, cx: &mut Context<'_>) {
    type_at_cursors(target, false, cx, |spot| {
        let output = results.get(spot.index).map_or("", |printed| &printed.output);
        let mut typed = Typed::over(spot.selection.range(), output);
        if !spot.selection.is_empty() {
            typed.after.anchor = 0;
        }
        typed
    });
    if let Some(complaint) = results.iter().find_map(|printed| printed.complaint.as_ref()) {
        cx.fail(format!("The command said: {complaint}"));
    } else if results.iter().all(|printed| printed.output.is_empty()) {
        cx.say("The command printed nothing");
    }
}

fn run(command: &str, input: &str, limit: ByteSize, progress: &Progress) -> Result<Printed, String> {
    let bytes = encode_all(&Rope::from(input), Format::default());
    let mut shell = platform::shell_command(command);
    let spawned = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.map_err(|error| format!("cannot start the shell: {}", describe(&error)))?;
    let (Some(mut stdin), Some(stdout), Some(stderr)) =
        (child.stdin.take(), child.stdout.take(), child.stderr.take())
    else {
        return Err("the command has no pipes".into());
    };
    // Each pipe has a thread, or a command that fills one while we wait on another would never end.
    std::thread::scope(|scope| {
        // A command need not read all that it is given.
        scope.spawn(move || drop(stdin.write_all(&bytes)));
        let complaint = scope.spawn(move || platform::read_complaint(stderr));
        let output = scope.spawn(move || {
            load::read(stdout, Reading::Exactly(Format::default()), limit, |done| {
                progress.reach(done as usize)
            })
        });
        let has_succeeded = wait(&mut child, progress, || output.is_finished());
        let complaint = complaint.join().ok().flatten();
        match output.join() {
            Ok(Err(error)) => Err(format!("the command's output cannot be taken: {error}")),
            // A pipeline has the status of its last command, so `nosuch | cat` succeeds. It fails by what it says.
            Ok(Ok(Some(loaded))) if has_succeeded && (loaded.text.len_bytes() > 0 || complaint.is_none()) => {
                Ok(Printed { output: loaded.text.to_string(), complaint })
            }
            _ => Err(complaint.unwrap_or_else(|| "the command failed".into())),
        }
    })
}

/// Returns whether the command succeeded. If the user stops it, it is killed with all that it has started.
fn wait(child: &mut Child, progress: &Progress, is_output_over: impl Fn() -> bool) -> bool {
    while !progress.is_stopped() {
        match child.try_wait() {
            Ok(Some(status)) if is_output_over() => return status.success(),
            Ok(_) => std::thread::sleep(POLL),
            Err(_) => break,
        }
    }
    platform::kill_shell(child);
    let _ = child.wait();
    false
}
