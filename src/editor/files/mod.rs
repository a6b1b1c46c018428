//! The dealings between documents and their files: opening, saving, closing, recovery and changes from outside.

mod buffers;
mod closing;
mod commit;
mod edit_many;
mod formats;
mod incoming;
mod last_places;
mod open;
mod outside;
mod pick;
mod recovery;
mod save;
mod save_all;

use std::time::Instant;

pub use closing::{output, output_written};
use commit::CommitWatch;
use incoming::Incoming;
use last_places::Returns;
use outside::DiskWatch;
pub use recovery::end_journal;

use super::ui::command::FileCommand;
use super::ui::{Command, Context, Intent, Layer, Offer};
use super::workspace::{DocumentId, Target, Workspace};

#[derive(Default)]
pub struct Files {
    incoming: Incoming,
    watch: DiskWatch,
    commits: CommitWatch,
    returns: Returns,
}

impl Layer for Files {
    fn offer(&self, command: Command, target: Option<Target>, _: &Workspace) -> Option<Offer> {
        use FileCommand::{Abort, Buffers, New, Open, Quit, Recover, SaveAll, StopReading};
        match command {
            // These need no text in view. Any other would act on a document that the user cannot see.
            Command::File(Quit | Abort | Open | New | Buffers | Recover | SaveAll) => Some(Offer::Usual),
            Command::File(StopReading) => Offer::when(self.incoming.is_reading(target?.document)),
            Command::File(_) => Offer::when(target.is_some()),
            _ => None,
        }
    }

    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>) {
        let Command::File(command) = command else { return };
        let document = target.map(|target| target.document);
        match (command, document) {
            (FileCommand::Quit, _) => closing::quit(document, cx),
            (FileCommand::SaveAll, _) => save_all::save_all(cx),
            (FileCommand::Abort, _) => closing::abort(cx),
            (FileCommand::Open, _) => pick::pick_file(&cx.workspace.current_folder.clone(), cx),
            (FileCommand::New, _) => buffers::new_buffer(cx),
            (FileCommand::Buffers, _) => buffers::pick_buffer(cx),
            (FileCommand::Recover, _) => recovery::pick_recovery(cx),
            (FileCommand::StopReading, Some(id)) => self.incoming.stop(id, cx),
            (_, Some(id)) => use_document(command, id, cx),
            (_, None) => {}
        }
    }

    fn intent(&mut self, intent: Intent, cx: &mut Context<'_>) -> Option<Intent> {
        match intent {
            Intent::Open(path, _) if path.is_dir() => pick::pick_file(&path, cx),
            Intent::Open(path, place) => {
                let is_new = cx.workspace.document_at(&path).is_none();
                if let Some(id) = open::open(&path, &mut self.incoming, cx) {
                    if is_new && place.is_none() {
                        self.returns.plan(id, cx.workspace);
                    }
                    open::show(id, place, cx);
                }
            }
            Intent::OpenPipe(source, place) => {
                let id = self.incoming.read_pipe(source, cx);
                open::show(id, place, cx);
            }
            Intent::Load(path, then) => open::load_whole(&path, then, &mut self.incoming, cx),
            Intent::EditFiles(edits, then) => edit_many::edit_files(edits, then, cx),
            Intent::Started => recovery::claim(cx.workspace.take_unclaimed(), true, cx),
            Intent::CheckDisk => self.watch.plan_check(),
            Intent::CheckCommit(id) => self.commits.check_now(id, cx),
            other => return Some(other),
        }
        None
    }

    fn follow(&mut self, cx: &mut Context<'_>) {
        self.incoming.take_arrivals(cx);
        self.returns.catch_up(cx);
    }

    fn when_quiet(&mut self, target: Option<Target>, cx: &mut Context<'_>) {
        // This comes before any key, so no edit reaches a file before what waits for it has been offered.
        recovery::claim(cx.workspace.take_unclaimed(), false, cx);
        self.commits.catch_up(cx);
        // One thing at a time: recovery may be about to ask a question of its own.
        if cx.agenda.steps.is_empty() {
            self.watch.catch_up(target.map(|target| target.document), cx);
        }
    }

    fn next_wake(&self) -> Option<Instant> {
        self.watch.next_wake()
    }
}

fn use_document(command: FileCommand, id: DocumentId, cx: &mut Context<'_>) {
    match command {
        FileCommand::Save => save::save(id, save::then_nothing(), cx),
        FileCommand::SaveAs => save::ask_save_as(id, save::then_nothing(), cx),
        FileCommand::Close => closing::close(id, cx),
        FileCommand::Neighbour(direction) => buffers::show_neighbour(id, direction, cx),
        FileCommand::Reload => outside::reload(id, None, cx),
        FileCommand::ReopenAs => formats::pick_reading(id, cx),
        FileCommand::ConvertEncoding => formats::pick_encoding(id, cx),
        FileCommand::ConvertLineEndings => formats::pick_line_ending(id, cx),
        FileCommand::CompareWithDisk => outside::compare_with_disk(id, cx),
        FileCommand::CompareWithCommit => commit::compare_with_commit(id, cx),
        FileCommand::ToggleMarksBase => commit::toggle_marks_base(id, cx),
        _ => {}
    }
}
