//! Hands two documents to the models, without keeping a key waiting when they are large.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ropey::Rope;

use crate::clones::pair::Text;
use crate::editor::Editor;
use crate::editor::document::DocumentId;
use crate::editor::jobs::Progress;
use crate::text::ByteSize;

/// An alignment takes about 17 bytes of memory for each byte of text.
const LARGEST: ByteSize = ByteSize(64 << 20);

/// Two documents as they were at one moment. Cheap to make, and may go to another thread.
pub struct Snapshot {
    /// Each with the name that decides its language.
    sides: [(Rope, PathBuf); 2],
    is_twin: bool,
}

impl Snapshot {
    pub fn of(editor: &Editor, ids: [DocumentId; 2]) -> Self {
        let documents = ids.map(|id| &editor.documents[&id]);
        let sides = [0, 1].map(|side| {
            let path = documents[side].path.as_deref().or(documents[1 - side].path.as_deref());
            (documents[side].text().clone(), path.unwrap_or(Path::new("")).to_owned())
        });
        Self { sides, is_twin: ids[0] == ids[1] }
    }

    pub fn bytes(&self) -> usize {
        self.sides.iter().map(|(text, _)| text.len_bytes()).sum()
    }

    /// The same text twice is one text, which is how the models know not to match it with itself.
    pub fn into_texts(self) -> [Arc<Text>; 2] {
        let read = |(text, path): &(Rope, PathBuf)| Arc::new(Text::new(text.to_string(), path));
        let left = read(&self.sides[0]);
        [Arc::clone(&left), if self.is_twin { left } else { read(&self.sides[1]) }]
    }
}

/// Runs `work` on the two texts as a foreground job. `then` gets nothing if they are too large or the user stops it.
pub fn compare<T: Send + 'static>(
    editor: &mut Editor,
    ids: [DocumentId; 2],
    work: impl FnOnce([Arc<Text>; 2]) -> T + Send + 'static,
    then: impl FnOnce(&mut Editor, Option<T>) + Send + 'static,
) {
    let mut documents = ids.iter().map(|id| &editor.documents[id]);
    if let Some(large) = documents.find(|document| document.text().len_bytes() as u64 > LARGEST.0) {
        let name = large.name();
        editor.fail(format!(
            "{name} is over {LARGEST}, too large for this view; --diff --format unified takes it"
        ));
        return then(editor, None);
    }
    let snapshot = Snapshot::of(editor, ids);
    let bytes = snapshot.bytes();
    let job = move |progress: &Progress| {
        let texts = snapshot.into_texts();
        progress.reach(bytes / 3).then(|| work(texts)).filter(|_| progress.reach(bytes))
    };
    editor.foreground("Comparing", Some(bytes), job, then);
}
