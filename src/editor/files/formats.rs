//! Choosing an encoding or a line ending. Converting is an edit like any other, and can be undone.

use std::ops::Range;

use ropey::Rope;

use super::outside::reload;
use crate::editor::ui::dialog::{Item, Picker};
use crate::editor::ui::{Context, Progress};
use crate::editor::workspace::DocumentId;
use crate::text::{Edit, Encoding, Format, LineEnding, Reading, raw};

const CHARS_BETWEEN_REPORTS: usize = 1 << 16;

fn encoding_item(encoding: Encoding, marked: bool) -> Item {
    let alias = if encoding.name() == "windows-1252" { " (Latin-1, ISO-8859-1)" } else { "" };
    Item::new(format!("{}{alias}{}", encoding.name(), if marked { " with BOM" } else { "" }), "")
}

pub fn pick_reading(id: DocumentId, cx: &mut Context<'_>) {
    let encodings: Vec<_> = Encoding::all().collect();
    let items = Encoding::all().map(|encoding| encoding_item(encoding, false));
    let picker =
        Picker::new("Reopen as", items, move |cx, index| reload(id, Some(Reading::In(encodings[index])), cx));
    cx.open_dialog(id, picker);
}

pub fn pick_encoding(id: DocumentId, cx: &mut Context<'_>) {
    let current = cx.workspace[id].buffer.format();
    let mut formats = Vec::new();
    for encoding in Encoding::all() {
        formats.push(Format { encoding, marked: false, ..current });
        if !encoding.mark().is_empty() {
            formats.push(Format { encoding, marked: true, ..current });
        }
    }
    let items: Vec<_> = formats.iter().map(|format| encoding_item(format.encoding, format.marked)).collect();
    let picker =
        Picker::new("Convert to", items, move |cx, index| convert_encoding(id, formats[index], cx, |_| {}));
    cx.open_dialog(id, picker);
}

pub fn pick_line_ending(id: DocumentId, cx: &mut Context<'_>) {
    let items = ["LF (Unix)", "CRLF (Windows)", "CR (classic Mac)"].map(|label| Item::new(label, ""));
    let picker = Picker::new("Convert line endings to", items, move |cx, index| {
        let from = cx.workspace[id].buffer.format();
        let to = Format { ending: LineEnding::ALL[index], ..from };
        convert(id, Conversion { from, to, rewrites_endings: true }, cx, |_| {});
    });
    cx.open_dialog(id, picker);
}

/// Changes the document's encoding, and then does `then`.
pub fn convert_encoding(
    id: DocumentId,
    to: Format,
    cx: &mut Context<'_>,
    then: impl FnOnce(&mut Context<'_>) + 'static,
) {
    let from = cx.workspace[id].buffer.format();
    convert(id, Conversion { from, to, rewrites_endings: false }, cx, then);
}

fn convert(
    id: DocumentId,
    conversion: Conversion,
    cx: &mut Context<'_>,
    then: impl FnOnce(&mut Context<'_>) + 'static,
) {
    if cx.refuses_edits(id) {
        return;
    }
    let text = cx.workspace[id].text().clone();
    let revision = cx.workspace[id].revision();
    let length = text.len_bytes();
    let work = move |progress: &Progress| {
        let replacements = conversion.replacements(&text, progress)?;
        Ok::<_, String>(Edit::new(&text, replacements).prepared(text))
    };
    cx.compute(id, "Converting", Some(length), work, move |cx, outcome| match outcome {
        Some(Ok((edit, result))) => {
            if !edit.is_empty() || conversion.to != conversion.from {
                let result = (cx.workspace[id].revision() == revision).then_some(result);
                cx.workspace.edit_document(id, edit, result, conversion.to);
            }
            cx.say(format!("It will be saved as {}", conversion.to));
            then(cx);
        }
        Some(Err(cause)) => cx.fail(cause),
        None => cx.say("Stopped; nothing was converted"),
    });
}

#[derive(Clone, Copy)]
struct Conversion {
    from: Format,
    to: Format,
    /// Every line gets the new ending, also in a file that mixes them.
    rewrites_endings: bool,
}

impl Conversion {
    fn replacements(
        self,
        text: &Rope,
        progress: &Progress,
    ) -> Result<Vec<(Range<usize>, &'static str)>, String> {
        let recodes = self.from.encoding != self.to.encoding;
        // One stray byte would throw every later UTF-16 character out of step.
        let refuses_stray_bytes = recodes && matches!(self.to.encoding, Encoding::Utf16(_));
        let drops_spellings = recodes && matches!(self.from.encoding, Encoding::Legacy(_));
        let mut replacements = Vec::new();
        let mut at = 0;
        let mut previous = ' ';
        for (count, c) in text.chars().enumerate() {
            if count.is_multiple_of(CHARS_BETWEEN_REPORTS) && !progress.reach(at) {
                break;
            }
            if self.rewrites_endings && c == '\n' {
                let start = if previous == '\r' { at - 1 } else { at };
                replacements.push((start..at + 1, self.to.ending.text()));
            } else if refuses_stray_bytes && raw::carried_byte(c).is_some() {
                let line = text.byte_to_line(at) + 1;
                return Err(format!("Line {line} has bytes that are not text, which UTF-16 cannot hold"));
            } else if drops_spellings && raw::is_spelling(c) {
                replacements.push((at..at + c.len_utf8(), ""));
            }
            at += c.len_utf8();
            previous = c;
        }
        Ok(replacements)
    }
}
