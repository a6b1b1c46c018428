//! Makes one Undo take back an edit in all the copies that it was carried to.

use std::cell::Cell;
use std::rc::Rc;

use crate::editor::ui::command::EditCommand;
use crate::editor::ui::{Command, Context, Offer};
use crate::editor::workspace::Workspace;
use crate::text::counted;

pub const UNDO: Command = Command::Edit(EditCommand::Undo);

/// The workspace's count of changes just after an edit was carried. It is shared by whatever can be on show then.
#[derive(Clone, Default)]
pub struct LastCarry(Rc<Cell<Option<u64>>>);

impl LastCarry {
    pub const OFFER: Offer = Offer::As("Undo the edit of the copies");

    pub fn note(&self, workspace: &Workspace) {
        self.0.set(Some(workspace.changes_to_files()));
    }

    /// After any later change, Undo has its usual meaning again.
    pub fn is_latest(&self, workspace: &Workspace) -> bool {
        self.0.get() == Some(workspace.changes_to_files())
    }

    pub fn undo(&self, cx: &mut Context<'_>) {
        self.0.set(None);
        let (undone, _) = cx.workspace.undo_together();
        cx.say(format!("Took the edit back in {}", counted(undone, "file")));
    }
}
