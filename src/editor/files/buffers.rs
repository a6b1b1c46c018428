//! Going from one open document to another.

use crate::editor::ui::command::Direction;
use crate::editor::ui::dialog::{Item, Picker};
use crate::editor::ui::{Context, Intent, Subject};
use crate::editor::workspace::{Document, DocumentId};

pub fn new_buffer(cx: &mut Context<'_>) {
    let id = cx.workspace.add_document(Document::empty());
    cx.ask(Intent::Show(id, None));
}

pub fn show_neighbour(current: DocumentId, direction: Direction, cx: &mut Context<'_>) {
    let all = cx.workspace.document_ids();
    match all.iter().position(|&id| id == current) {
        Some(index) if all.len() > 1 => cx.ask(Intent::Show(all[direction.cycle(index, all.len())], None)),
        _ => cx.say("No other buffer is open"),
    }
}

pub fn pick_buffer(cx: &mut Context<'_>) {
    let ids = cx.workspace.document_ids();
    let item = |document: &Document| {
        Item::new(document.name(), if document.buffer.is_modified() { "modified" } else { "" })
    };
    let items: Vec<_> = cx.workspace.documents().map(|(_, document)| item(document)).collect();
    let picker = Picker::new("Buffer", items, move |cx, index| cx.ask(Intent::Show(ids[index], None)));
    cx.open_dialog(Subject::Nothing, picker);
}
