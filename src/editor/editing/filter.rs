//! Passes the selected text through a shell command, and puts the command's output in its place.
//!
//! The text reaches the command only on its standard input.

use std::io::{self, Read, Write};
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
/// More of a command's complaint than this would not be read.
const MOST_ERROR_BYTES: u64 = 64 << 10;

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

/// The command runs once for each selection. If one run fails, nothing changes.
fn filter(command: String, target: Target, cx: &mut Context<'_>) {
    let text = cx.workspace[target.document].text().clone();
    let selections = cx.workspace[target.view].selections.clone();
    let limit = cx.workspace.settings.max_file_size;
    let work = move |progress: &Progress| {
        let filter_one = |selection: &Selection| {
            let input = text.piece(selection.range()).replace("\r\n", "\n").replace(raw::is_spelling, "");
            let mut output = run(&command, &input, limit, progress)?;
            // Most commands end their last line, whether or not the selection did.
            if !input.ends_with('\n') && output.ends_with('\n') {
                output.pop();
            }
            Ok(output)
        };
        selections.all().iter().map(filter_one).collect::<Result<Vec<_>, String>>()
    };
    cx.compute(target, "Running the command", None, work, move |cx, outputs| match outputs {
        Some(Ok(outputs)) => type_at_cursors(target, false, cx, |spot| {
            let output = outputs.get(spot.index).map_or("", String::as_str);
            let mut typed = Typed::over(spot.selection.range(), spot.document.with_own_endings(output));
            if !spot.selection.is_empty() {
                typed.after.anchor = 0;
            }
            typed
        }),
        Some(Err(cause)) => cx.fail(format!("Nothing was changed: {cause}")),
        None => {}
    });
}

fn run(command: &str, input: &str, limit: ByteSize, progress: &Progress) -> Result<String, String> {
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
        let complaint = scope.spawn(move || read_complaint(stderr));
        let output = scope.spawn(move || {
            load::read(stdout, Reading::Exactly(Format::default()), limit, |done| {
                progress.reach(done as usize)
            })
        });
        let has_succeeded = wait(&mut child, progress, || output.is_finished());
        match output.join() {
            Ok(Err(error)) => Err(format!("the command's output cannot be taken: {error}")),
            Ok(Ok(Some(loaded))) if has_succeeded => Ok(loaded.text.to_string()),
            _ => Err(complaint.join().ok().flatten().unwrap_or_else(|| "the command failed".into())),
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

/// The last line that says anything.
fn read_complaint(mut stderr: impl Read) -> Option<String> {
    let mut bytes = Vec::new();
    stderr.by_ref().take(MOST_ERROR_BYTES).read_to_end(&mut bytes).ok()?;
    io::copy(&mut stderr, &mut io::sink()).ok()?;
    String::from_utf8_lossy(&bytes).lines().map(str::trim).rfind(|line| !line.is_empty()).map(String::from)
}
