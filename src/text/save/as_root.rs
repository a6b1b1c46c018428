//! Saves a file that needs root, by running this program again under `sudo` or `doas`.
//!
//! `sudo tee` would empty the file before the new text has arrived. The second undula makes an ordinary save
//! instead, so a whole version is on disk throughout. No shell is involved: the name is one argument, and the text
//! comes through a pipe behind a line with its hash, so that a text cut short is never saved.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, thread};

use super::{Expected, Save, SaveError, version_of};
use crate::platform;
use crate::text::load::{self, DiskVersion, Stamp, describe};
use crate::text::paths::{folder_of, follow_links};
use crate::text::{ByteSize, Format, Reading, printable, printable_path};

/// The first argument of the second undula; the file's path is the other. It is no part of the command's interface.
pub const ARGUMENT: &str = "--save-standard-input-as";

/// The second undula prints one of these, or else the error.
const SAVED: &str = "saved";
const CHANGED: &str = "changed";

impl Save<'_> {
    /// Like `run`, through `tool`, which may ask for a password on the terminal. Only `path`, `text`, `format`,
    /// `expected` and `token` count.
    pub fn run_as_root(&self, tool: &Path) -> Result<DiskVersion, SaveError> {
        let target = follow_links(self.path)?;
        let hash = self.write_text(&mut io::sink(), &|_| Ok(()))?;
        let expected = match self.expected {
            Expected::Nothing => "nothing".into(),
            Expected::Anything => "anything".into(),
            Expected::Version(version) => format!("{:x}", version.hash),
        };
        let mut child = Command::new(tool)
            .arg(platform::own_program()?)
            .arg(ARGUMENT)
            .arg(&target)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(|error| {
                SaveError::AsRoot(format!("cannot run {}: {}", printable_path(tool), describe(&error)))
            })?;
        let mut input = child.stdin.take().expect("it was piped");
        let errors = child.stderr.take().expect("it was piped");
        let complaint = thread::spawn(|| relay(errors));
        // If the password is refused, nobody reads this, and the tool's own words say more than "broken pipe".
        if writeln!(input, "{hash:x} {expected} {}", self.token).is_ok() {
            let _ = self.write_text(&mut input, &|_| Ok(()));
        }
        drop(input);
        let output = child.wait_with_output()?;
        let complaint = complaint.join().unwrap_or_default();
        match last_line(&output.stdout).as_deref() {
            Some(SAVED) => Ok(version_of(&target, hash)),
            Some(CHANGED) => Err(SaveError::Changed),
            Some(error) => Err(SaveError::AsRoot(error.into())),
            None => {
                let silent = || format!("{} ended with {}", printable_path(tool), output.status);
                Err(SaveError::AsRoot(last_line(&complaint).unwrap_or_else(silent)))
            }
        }
    }
}

/// Shows what the tool says, such as "Sorry, try again", and keeps it for when the editor's screen is back.
fn relay(mut errors: impl Read) -> Vec<u8> {
    let mut said = Vec::new();
    let _ = load::for_each_block(&mut errors, |block| {
        said.extend(block);
        let _ = io::stderr().write_all(block);
        io::Result::Ok(true)
    });
    said
}

fn last_line(output: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(output);
    text.trim_end().lines().last().map(|line| printable(line).into_owned())
}

/// The body of the second undula. Returns whether the file was saved.
pub fn serve(path: &Path) -> bool {
    let outcome = save_from(io::stdin().lock(), path);
    let answer = match &outcome {
        Ok(()) => SAVED.into(),
        Err(SaveError::Changed) => CHANGED.into(),
        Err(error) => error.to_string(),
    };
    let _ = writeln!(io::stdout(), "{answer}");
    outcome.is_ok()
}

pub(in crate::text) fn save_from(input: impl Read, path: &Path) -> Result<(), SaveError> {
    let incomplete = || SaveError::AsRoot("the text did not arrive whole".into());
    let mut input = BufReader::new(input);
    let mut head = String::new();
    input.read_line(&mut head)?;
    let [hash, expected, token] = head.split_whitespace().collect::<Vec<_>>()[..] else {
        return Err(incomplete());
    };
    // Any bytes survive being read and written as UTF-8.
    let format = Format::default();
    let Ok(Some(loaded)) = load::read(input, Reading::Exactly(format), ByteSize::UNLIMITED, |_| true) else {
        return Err(incomplete());
    };
    // The token becomes part of a file name.
    let is_plain = token.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    if !is_plain || hash != format!("{:x}", loaded.hash) {
        return Err(incomplete());
    }
    let expected = match expected {
        "nothing" => Expected::Nothing,
        "anything" => Expected::Anything,
        hash => {
            let hash = u128::from_str_radix(hash, 16).map_err(|_| incomplete())?;
            Expected::Version(DiskVersion { stamp: Stamp::default(), hash })
        }
    };
    fs::create_dir_all(folder_of(path))?;
    let save = Save {
        path,
        text: &loaded.text,
        format,
        expected,
        override_read_only: true,
        token,
        backup_folder: None,
        before: &|_| Ok(()),
    };
    save.run().map(drop)
}
