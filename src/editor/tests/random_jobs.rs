//! Every command, by key and by palette, in every view, while jobs end at arbitrary moments and old journals wait.
//!
//! After each step, only the document that the user addressed may have changed, and no unsaved text may have become
//! unrecoverable. The latter is judged by copying the journals, as a crash would leave them, and replaying the copies.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use fastrand::Rng;
use ropey::Rope;

use super::focus::{FUNCTION, Project};
use super::*;
use crate::editor::ui::command::{EditCommand, FileCommand, GeneralCommand};
use crate::editor::ui::{Command, CommandEntry, Offer};
use crate::editor::workspace::DocumentId;
use crate::text::Format;
use crate::text::journal::{self, LostBuffer, Recovered};

const LOST_NOTE: &str = "// typed before the crash\n";
/// Steps that lead deeper than single random keys often would. Their keys are still given one at a time.
const PHRASES: [&str; 14] = [
    "<Ctrl+T> s u m <Tab> q <Enter> y",
    "<Ctrl+T> i n t <Tab> q <Ctrl+K> <Enter> y <Alt+Shift+S>",
    "<Alt+Shift+S> <Enter> o",
    "<Alt+Q>",
    "<Alt+Q> <Enter>",
    "<Alt+C>",
    "<F6>",
    "<F2>",
    "<F4>",
    "<Ctrl+R> s u m <Enter> q <Enter> a",
    "<Alt+C> <Ctrl+R> i <Enter> j <Enter> y a",
    "<Alt+C> <F6> <Enter>",
    "<F4> <Tab> <Enter>",
    "<Ctrl+F> i <Enter>",
];
/// What is typed, also in answer to questions. It lacks the `d` that would discard an old journal.
const TYPED: [&str; 12] =
    ["<Enter>", "<Enter>", "<Esc>", "<Esc>", "<Down>", "y", "n", "a", "s", "q", "r", "c"];

/// These would reach outside the project's folder, or end the run, or need a merge or `--readonly`.
fn is_left_out(command: Command) -> bool {
    use FileCommand::{Abort, Open, Quit, SaveAs};
    matches!(
        command,
        Command::File(Abort | Open | Quit | SaveAs)
            | Command::General(GeneralCommand::Palette)
            | Command::Edit(EditCommand::Filter)
            | Command::Conflict(_)
            | Command::Pager(_)
    )
}

struct Run {
    project: Project,
    bench: Bench,
    random: Rng,
    seed: u64,
    /// What had the focus when the user began the present command, with its dialogs and jobs.
    addressed: Vec<DocumentId>,
    texts: BTreeMap<DocumentId, Rope>,
    were_clean: Vec<DocumentId>,
    /// The text of the old journal has yet to be in a buffer.
    is_note_lost: bool,
    commands_run: BTreeSet<&'static str>,
}

impl Run {
    fn new(seed: u64, commands_run: BTreeSet<&'static str>) -> Self {
        let project = Project::new();
        fs::write(project.path("c.c"), FUNCTION.replace("sum", "mass")).unwrap();
        fs::write(project.path("linked.h"), "int linked;\n").unwrap();
        fs::hard_link(project.path("linked.h"), project.path("link.h")).unwrap();
        fs::write(project.path("locked.h"), "int locked;\n").unwrap();
        let mut read_only = project.path("locked.h").metadata().unwrap().permissions();
        read_only.set_readonly(true);
        fs::set_permissions(project.path("locked.h"), read_only).unwrap();
        project.crash_after_typing("b.c", LOST_NOTE);
        let mut bench = project.bench();
        bench.editor.shared.agenda.workers.instant_bytes = None;
        bench.holds_jobs = true;
        if seed % 4 == 3 {
            bench.editor.compare_files(["a.c", "c.c"].map(|name| Comparand::File(project.path(name))), false);
        } else {
            bench.editor.open(project.path(["x.c", "a.c", "x.c"][seed as usize % 4]), None);
        }
        bench.start();
        Self {
            project,
            bench,
            random: Rng::with_seed(seed),
            seed,
            addressed: Vec::new(),
            texts: BTreeMap::new(),
            were_clean: Vec::new(),
            is_note_lost: true,
            commands_run,
        }
    }

    fn has_dialog(&self) -> bool {
        !self.bench.editor.stack.dialogs.is_empty()
    }

    /// Ends jobs at random, and in any case those that the next key would wait for.
    fn let_jobs_end(&mut self) {
        while self.bench.job_count() > 0 && (self.bench.is_waiting() || self.random.u8(..4) == 0) {
            let focus = self.bench.target();
            let had_dialog = self.has_dialog() && !self.bench.is_waiting();
            let was_waiting = self.bench.is_waiting();
            self.bench.end_job(self.random.usize(..self.bench.job_count()));
            assert!(
                !had_dialog || self.bench.target() == focus,
                "seed {}: the focus moved under a dialog",
                self.seed
            );
            self.check(was_waiting);
        }
    }

    fn give(&mut self, input: Input, command: Option<Command>) {
        self.let_jobs_end();
        // Saving an unnamed buffer asks for a name, which would be taken from the current folder.
        self.bench.draw();
        let input = if self.bench.shows("Save as:") { Input::Key(Key::plain(KeyCode::Esc)) } else { input };
        let is_a_question_of_the_editor = self.bench.shows("unsaved edits");
        if !self.has_dialog() || is_a_question_of_the_editor {
            self.addressed = self.bench.target().map(|target| target.document).into_iter().collect();
        }
        if is_a_question_of_the_editor {
            self.addressed.extend(self.bench.workspace().document_at(&self.project.path("b.c")));
        }
        if matches!(command, Some(Command::Pair(_))) || self.bench.shows("Command:") {
            // Giving a difference edits the other side, which is on show too.
            let workspace = self.bench.workspace();
            let in_pair =
                |&id: &DocumentId| workspace.views_of(id).iter().any(|&view| workspace[view].is_reserved);
            self.addressed.extend(workspace.document_ids().into_iter().filter(in_pair));
        }
        if self.bench.shows("    Find")
            || self.bench.shows("Undo the last replace")
            || self.edits_copies(command)
        {
            // A replace across the project is addressed to all of it, and so is an edit of every copy.
            self.addressed = self.bench.workspace().document_ids();
        }
        self.bench.editor.handle(Event::Input(input));
        self.bench.serve_clipboard();
        self.check(true);
    }

    fn edits_copies(&self, command: Option<Command>) -> bool {
        let undoes = command == Some(Command::Edit(EditCommand::Undo)) || self.bench.shows("Command:");
        let offer = self.bench.editor.stack.offer(Command::Edit(EditCommand::Undo), self.bench.workspace());
        self.bench.shows(" for the edit since ") || undoes && matches!(offer, Some(Offer::As(_)))
    }

    fn press(&mut self, key: &str) {
        let key: Key = key.trim_start_matches('<').trim_end_matches('>').parse().unwrap();
        self.give(Input::Key(key), self.bench.editor.shared.ui.keymap.command(key));
    }

    fn run_command(&mut self, entry: &'static CommandEntry) {
        self.let_jobs_end();
        let offer = self.bench.editor.stack.offer(entry.command, self.bench.workspace());
        let title = match offer.filter(|_| !self.has_dialog()) {
            Some(Offer::Usual) => entry.title,
            Some(Offer::As(title)) => title,
            _ => "",
        };
        if !title.is_empty() {
            self.commands_run.insert(entry.name);
        }
        match entry.keys.split_whitespace().next() {
            Some(key) if title.is_empty() || self.random.bool() => {
                self.give(Input::Key(key.parse().unwrap()), Some(entry.command))
            }
            _ if title.is_empty() => {}
            _ => {
                self.press("<Ctrl+P>");
                self.give(Input::Paste(title.into()), None);
                self.press("<Enter>");
            }
        }
    }

    fn step(&mut self, entries: &[&'static CommandEntry]) {
        match self.random.u8(..20) {
            0..4 => PHRASES[self.random.usize(..PHRASES.len())].split(' ').for_each(|key| self.press(key)),
            4..9 => {
                let key = TYPED[self.random.usize(..TYPED.len())];
                self.press(key);
            }
            9 => {
                self.bench.editor.clock_skew += Duration::from_secs(1);
                self.bench.editor.run_timers();
                self.check(false);
            }
            10 if !self.has_dialog() && self.random.bool() => self.change_a_file_from_outside(),
            _ if self.has_dialog() && self.random.bool() => self.press("<Esc>"),
            _ => {
                let applies = |entry: &&&CommandEntry| {
                    let offer = self.bench.editor.stack.offer(entry.command, self.bench.workspace());
                    offer.is_some_and(|offer| offer != Offer::Unlisted)
                };
                let applying: Vec<_> = entries.iter().filter(applies).copied().collect();
                let choices = if self.random.u8(..8) == 0 { entries } else { &applying };
                // The commands of a view that is seldom reached would otherwise never get their turn.
                let untried = applying.iter().find(|entry| !self.commands_run.contains(entry.name));
                let entry = untried.copied().unwrap_or(choices[self.random.usize(..choices.len())]);
                self.run_command(entry);
            }
        }
    }

    /// Nothing can be promised until the editor has heard of it, so that comes before the next check.
    fn change_a_file_from_outside(&mut self) {
        self.let_jobs_end();
        self.bench.end_all_jobs();
        if self.has_dialog() {
            return;
        }
        let path = self.project.path(["a.c", "x.c", "linked.h"][self.random.usize(..3)]);
        if self.random.u8(..4) == 0 {
            let _ = fs::remove_file(path);
        } else {
            fs::write(path, format!("{FUNCTION}// {}\n", self.random.u32(..))).unwrap();
        }
        self.bench.editor.handle(Event::DiskChanged);
        self.bench.end_all_jobs().pause().end_all_jobs();
        self.check(false);
        self.check_recovery();
    }

    /// Without `may_edit`, the step was none of the user's doing.
    fn check(&mut self, may_edit: bool) {
        let workspace = self.bench.workspace();
        let mut has_changed = self.texts.len() != workspace.documents().count();
        for (id, document) in workspace.documents() {
            assert!(document.real_path().is_none_or(|path| path.starts_with(self.project.path(""))));
            let old = self.texts.get(&id).unwrap_or(document.changes.base());
            if old != document.text() {
                // A document follows its file by itself, also when that has been saved through another link.
                let is_reload = !document.buffer.is_modified() && self.were_clean.contains(&id);
                let is_allowed =
                    is_reload || may_edit && (self.addressed.contains(&id) || !self.texts.contains_key(&id));
                assert!(
                    is_allowed,
                    "seed {}: {} changed\n{}",
                    self.seed,
                    document.name(),
                    self.bench.rows().join("\n")
                );
                has_changed = true;
            }
        }
        self.texts = workspace.documents().map(|(id, document)| (id, document.text().clone())).collect();
        let clean = workspace.documents().filter(|(_, document)| !document.has_own_edits());
        self.were_clean = clean.map(|(id, _)| id).collect();
        if has_changed || self.is_note_lost && !self.project.has_orphan(&self.project.path("b.c")) {
            self.check_recovery();
        }
    }

    /// What a new editor would offer for a file if this one were killed now.
    fn recoverable(&self, lost: &[LostBuffer], path: Option<&Path>) -> Vec<String> {
        let on_disk = path.and_then(|path| fs::read(path).ok()).unwrap_or_default();
        let on_disk = Rope::from(crate::text::decode(&on_disk));
        let text_of = |buffer: &LostBuffer| match buffer.recover(&on_disk, Format::default()) {
            Recovered::Text { text, .. } => text.to_string(),
            Recovered::Listing(listing) => listing,
            Recovered::Nothing => on_disk.to_string(),
        };
        let mut texts: Vec<_> =
            lost.iter().filter(|buffer| buffer.path.as_deref() == path).map(text_of).collect();
        texts.push(on_disk.to_string());
        texts
    }

    fn check_recovery(&mut self) {
        let workspace = self.bench.workspace();
        assert!(workspace.recovery.flusher()());
        let copies = tempfile::tempdir().unwrap();
        for entry in fs::read_dir(self.project.recovery_folder()).unwrap().flatten() {
            fs::copy(entry.path(), copies.path().join(entry.file_name())).unwrap();
        }
        let orphans = journal::survey(copies.path()).orphans;
        let lost: Vec<_> = orphans.iter().flat_map(|orphan| orphan.read().unwrap()).collect();
        for (_, document) in workspace.documents().filter(|(_, document)| document.buffer.is_modified()) {
            let is_safe =
                self.recoverable(&lost, document.real_path()).contains(&document.text().to_string());
            assert!(is_safe, "seed {}: a crash would lose the edits to {}", self.seed, document.name());
        }
        if self.is_note_lost {
            let has_note = |text: &String| text.contains(LOST_NOTE.trim());
            self.is_note_lost = !self.texts.values().any(|text| has_note(&text.to_string()));
            let is_waiting = self.recoverable(&lost, Some(&self.project.path("b.c"))).iter().any(has_note);
            assert!(
                !self.is_note_lost || is_waiting,
                "seed {}: the old journal went without being restored",
                self.seed
            );
        }
    }
}

#[test]
fn only_the_addressed_document_changes_and_nothing_unsaved_is_lost() {
    let entries: Vec<_> = table::GROUPS
        .iter()
        .flat_map(|group| group.entries)
        .filter(|entry| !is_left_out(entry.command))
        .collect();
    let mut commands_run = BTreeSet::new();
    for seed in 0..crate::text::tests::rounds(48) {
        let mut run = Run::new(seed, commands_run);
        for _ in 0..150 {
            run.step(&entries);
        }
        commands_run = run.commands_run;
    }
    let never_run: Vec<_> =
        entries.iter().map(|entry| entry.name).filter(|name| !commands_run.contains(name)).collect();
    // No file here is large enough to be still loading.
    assert_eq!(never_run, ["stop-reading"]);
}
