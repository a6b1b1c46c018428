//! Hands two documents to the models in `clones::pair`, without keeping a key waiting when they are large.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ropey::Rope;

use crate::clones::pair::Text;
use crate::editor::ui::{Context, Progress, Subject};
use crate::editor::workspace::{DocumentId, Workspace};
use crate::text::ByteSize;

/// An alignment takes about 17 bytes of memory for each byte of text.
const LARGEST: ByteSize = ByteSize(64 << 20);

/// Two documents as they were at one moment. Cheap to make, and may go to another thread.
pub struct TextPair {
    ropes: [Rope; 2],
    /// They decide the languages.
    paths: [PathBuf; 2],
    is_one_document: bool,
}

impl TextPair {
    pub fn of(ids: [DocumentId; 2], workspace: &Workspace) -> Self {
        let documents = ids.map(|id| &workspace[id]);
        let path = |side: usize| documents[side].path().or(documents[1 - side].path());
        Self {
            ropes: documents.map(|document| document.text().clone()),
            paths: [0, 1].map(|side| path(side).unwrap_or(Path::new("")).to_owned()),
            is_one_document: ids[0] == ids[1],
        }
    }

    pub fn bytes(&self) -> usize {
        self.ropes.iter().map(Rope::len_bytes).sum()
    }

    /// The same text twice is one text, which is how the models know not to match it with itself.
    pub fn into_texts(self) -> [Arc<Text>; 2] {
        let read = |side: usize| Arc::new(Text::new(self.ropes[side].to_string(), &self.paths[side]));
        let left = read(0);
        let right = if self.is_one_document { Arc::clone(&left) } else { read(1) };
        [left, right]
    }
}

/// Runs `work` on the two texts before any later input. `then` gets nothing if they are too large or the user stops it.
pub fn compare<T: Send + 'static>(
    ids: [DocumentId; 2],
    cx: &mut Context<'_>,
    work: impl FnOnce([Arc<Text>; 2]) -> T + Send + 'static,
    then: impl FnOnce(&mut Context<'_>, Option<T>) + 'static,
) {
    if let Some(&large) = ids.iter().find(|&&id| cx.workspace[id].text().len_bytes() as u64 > LARGEST.0) {
        let name = cx.workspace[large].name();
        cx.fail(format!(
            "{name} is over {LARGEST}, too large for this view; --diff --format unified takes it"
        ));
        return then(cx, None);
    }
    let pair = TextPair::of(ids, cx.workspace);
    let bytes = pair.bytes();
    let job = move |progress: &Progress| {
        let texts = pair.into_texts();
        // Reading the tokens is about a third of the work.
        progress.reach(bytes / 3).then(|| work(texts))
    };
    cx.compute(Subject::Documents(ids), "Comparing", Some(bytes), job, |cx, outcome| {
        then(cx, outcome.flatten())
    });
}
