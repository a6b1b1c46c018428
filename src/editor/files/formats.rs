//! Choosing an encoding or a line ending. Converting is an edit like any other, and can be undone.

use crate::editor::Editor;
use crate::editor::dialog::{Item, Picker};
use crate::editor::jobs::Progress;
use crate::text::{Commit, Edit, Encoding, Format, LineEnding, Reading, raw};

fn encoding_item(encoding: Encoding, marked: bool) -> Item {
    let alias = if encoding.name() == "windows-1252" { " (Latin-1, ISO-8859-1)" } else { "" };
    Item::new(format!("{}{alias}{}", encoding.name(), if marked { " with BOM" } else { "" }), "")
}

impl Editor {
    pub(super) fn pick_reading(&mut self) {
        let (id, encodings): (_, Vec<_>) = (self.view().document, Encoding::all().collect());
        let items = Encoding::all().map(|encoding| encoding_item(encoding, false));
        self.open_dialog(Picker::new("Reopen as", items, move |editor, index| {
            editor.reload(id, Some(Reading::In(encodings[index])));
        }));
    }

    pub(super) fn pick_encoding(&mut self) {
        let marks = |encoding: Encoding| {
            [false, true].into_iter().filter(move |&marked| !marked || !encoding.mark().is_empty())
        };
        let choices: Vec<_> = Encoding::all()
            .flat_map(|encoding| marks(encoding).map(move |marked| (encoding, marked)))
            .collect();
        let items: Vec<_> =
            choices.iter().map(|&(encoding, marked)| encoding_item(encoding, marked)).collect();
        self.open_dialog(Picker::new("Convert to", items, move |editor, index| {
            let (encoding, marked) = choices[index];
            editor.convert(Format { encoding, marked, ..editor.document().buffer.format() }, |_| {});
        }));
    }

    pub(super) fn pick_line_ending(&mut self) {
        let items = ["LF (Unix)", "CRLF (Windows)", "CR (classic Mac)"].map(|label| Item::new(label, ""));
        self.open_dialog(Picker::new("Convert line endings to", items, |editor, index| {
            let format = Format { ending: LineEnding::ALL[index], ..editor.document().buffer.format() };
            editor.rewrite(format, Some(format.ending), |_| {});
        }));
    }

    /// Changes the encoding of the focused document, and then does `then`.
    pub(in crate::editor) fn convert(
        &mut self,
        format: Format,
        then: impl FnOnce(&mut Self) + Send + 'static,
    ) {
        self.rewrite(format, None, then);
    }

    fn rewrite(
        &mut self,
        format: Format,
        ending: Option<LineEnding>,
        then: impl FnOnce(&mut Self) + Send + 'static,
    ) {
        if self.refuses_edits() {
            return;
        }
        let (text, old) = (self.text().clone(), self.document().buffer.format().encoding);
        let (length, recodes) = (text.len_bytes(), old != format.encoding);
        let work = move |progress: &Progress| {
            let (mut replacements, mut at, mut previous) = (Vec::new(), 0, ' ');
            for (count, c) in text.chars().enumerate() {
                if count % 65_536 == 0 && !progress.reach(at) {
                    return Err("Stopped; nothing was converted".to_owned());
                }
                match ending {
                    Some(ending) if c == '\n' => {
                        replacements.push((at - usize::from(previous == '\r')..at + 1, ending.text()))
                    }
                    // One stray byte would throw every later UTF-16 character out of step.
                    _ if recodes
                        && matches!(format.encoding, Encoding::Utf16(_))
                        && raw::carried_byte(c).is_some() =>
                    {
                        return Err(format!(
                            "Line {} has bytes that are not text, which UTF-16 cannot hold",
                            text.byte_to_line(at) + 1
                        ));
                    }
                    _ if recodes && matches!(old, Encoding::Legacy(_)) && raw::is_spelling(c) => {
                        replacements.push((at..at + c.len_utf8(), ""))
                    }
                    _ => {}
                }
                (at, previous) = (at + c.len_utf8(), c);
            }
            Ok(Edit::new(&text, replacements).prepared(text))
        };
        self.foreground("Converting", Some(length), work, move |editor, outcome| match outcome {
            Ok((edit, result)) => {
                let after = editor.view().selections.through(&edit, &result);
                editor.commit(Commit { format, result: Some(result), ..editor.draft(edit, after) });
                editor.say(format!("It will be saved as {format}"));
                then(editor);
            }
            Err(cause) => editor.fail(cause),
        });
    }
}
