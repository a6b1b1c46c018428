//! Text that is still arriving, from a large file or from a pipe. It is added to its document piece by piece.

use std::fs::File;
use std::io::{self, Read};
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::task::Poll;
use std::time::{Duration, Instant};

use ropey::Rope;

use crate::editor::ui::{Context, Intent, Pending, Progress};
use crate::editor::workspace::{CodeReader, ColourCode, Document, DocumentId, Stage};
use crate::text::load::{self, DiskVersion, Loaded, Loader, OpenError, Stamp};
use crate::text::{Format, Reading};

/// Every piece costs a frame, so they come no oftener than this.
const PIECE_INTERVAL: Duration = Duration::from_millis(100);
/// A pipe that is silent for this long has said what it has to say for now.
const PIPE_PAUSE: Duration = Duration::from_millis(15);
/// How many blocks a pipe's reader may be ahead of their decoding.
const BLOCKS_AHEAD: usize = 4;

enum Arrival {
    Text(Rope, Format),
    /// A pipe's text, with the colour codes that were taken out of it.
    Coloured(Rope, Format, Vec<ColourCode>),
    /// The last of a file.
    Whole(DiskVersion),
    Failed(OpenError),
}

struct Feed {
    document: DocumentId,
    /// Of a file.
    length: Option<u64>,
    arrivals: Pending<Arrival>,
}

#[derive(Default)]
pub struct Incoming {
    feeds: Vec<Feed>,
}

impl Incoming {
    pub fn is_reading(&self, id: DocumentId) -> bool {
        self.feeds.iter().any(|feed| feed.document == id)
    }

    /// Goes on with a file whose start `loader` has been given.
    pub fn read_rest(
        &mut self,
        id: DocumentId,
        file: File,
        stamp: Stamp,
        loader: Loader,
        cx: &mut Context<'_>,
    ) {
        cx.workspace[id].stage = Stage::Loading { percent: 0 };
        let arrivals =
            cx.agenda.workers.stream(move |progress, send| read_file(file, stamp, loader, progress, send));
        self.feeds.push(Feed { document: id, length: Some(stamp.length), arrivals });
    }

    pub fn read_pipe(&mut self, source: impl Read + Send + 'static, cx: &mut Context<'_>) -> DocumentId {
        let mut document = Document::titled("[standard input]", Rope::new(), Format::default());
        document.stage = Stage::Streaming;
        document.is_locked = cx.workspace.is_read_only;
        let id = cx.workspace.add_document(document);
        let loader = Loader::new(Reading::Detect, cx.workspace.settings.max_file_size);
        let arrivals =
            cx.agenda.workers.stream(move |progress, send| read_pipe(source, loader, progress, send));
        self.feeds.push(Feed { document: id, length: None, arrivals });
        id
    }

    /// A pipe keeps what has come. A file is closed, since saving its start would lose the rest.
    pub fn stop(&mut self, id: DocumentId, cx: &mut Context<'_>) {
        self.feeds.retain(|feed| feed.document != id);
        if cx.workspace[id].is_loading() {
            cx.say(format!("Stopped loading {}", cx.workspace[id].name()));
            cx.workspace.close_document(id);
        } else {
            cx.say("Stopped reading");
            cx.workspace[id].stage = Stage::Whole;
        }
    }

    pub fn take_arrivals(&mut self, cx: &mut Context<'_>) {
        // Saving a pipe's text ends its reading, as closing it does.
        self.feeds.retain(|feed| {
            cx.workspace.has_document(feed.document) && cx.workspace[feed.document].stage != Stage::Whole
        });
        self.feeds.retain(|feed| feed.take_arrivals(cx));
    }
}

impl Feed {
    /// Returns whether more may come.
    fn take_arrivals(&self, cx: &mut Context<'_>) -> bool {
        let id = self.document;
        loop {
            match self.arrivals.poll() {
                Poll::Pending => return true,
                Poll::Ready(Some(Arrival::Text(more, format))) => {
                    cx.workspace.append(id, more, format);
                    if let Some(length) = self.length {
                        let percent = self.arrivals.progress().done() as u64 * 100 / length.max(1);
                        cx.workspace[id].stage = Stage::Loading { percent: percent.min(99) as u8 };
                    }
                }
                Poll::Ready(Some(Arrival::Coloured(more, format, codes))) => {
                    let document = &mut cx.workspace[id];
                    document.colour_codes.extend(codes, document.buffer.text().len_bytes());
                    cx.workspace.append(id, more, format);
                }
                Poll::Ready(Some(Arrival::Whole(version))) => {
                    cx.workspace[id].file.loaded(version);
                    cx.workspace[id].stage = Stage::Whole;
                    cx.workspace.track(id);
                    // A change during the load went unheeded.
                    cx.ask(Intent::CheckDisk);
                    return false;
                }
                Poll::Ready(Some(Arrival::Failed(error))) if self.length.is_some() => {
                    cx.fail(format!("Cannot open {}: {error}", cx.workspace[id].name()));
                }
                Poll::Ready(Some(Arrival::Failed(error))) => {
                    cx.fail(format!("Only the start of standard input was read: {error}"));
                }
                Poll::Ready(None) if self.length.is_some() => {
                    cx.workspace.close_document(id);
                    return false;
                }
                Poll::Ready(None) => {
                    cx.workspace[id].note_end_of_pipe();
                    return false;
                }
            }
        }
    }
}

fn read_file(file: File, stamp: Stamp, mut loader: Loader, progress: &Progress, send: &dyn Fn(Arrival)) {
    let mut last_piece = Instant::now();
    let outcome = load::for_each_block(file, |block| {
        let received = loader.push(block)?;
        if last_piece.elapsed() >= PIECE_INTERVAL {
            let (text, format) = loader.take(false);
            send(Arrival::Text(text, format));
            last_piece = Instant::now();
        }
        Ok(progress.reach(received as usize))
    });
    match outcome {
        Ok(true) => {
            let Loaded { text, format, hash } = loader.finish();
            send(Arrival::Text(text, format));
            send(Arrival::Whole(DiskVersion { stamp, hash }));
        }
        Ok(false) => {}
        Err(error) => send(Arrival::Failed(error)),
    }
}

fn read_pipe(
    source: impl Read + Send + 'static,
    mut loader: Loader,
    progress: &Progress,
    send: &dyn Fn(Arrival),
) {
    // A read from a pipe can block for ever, so it happens on a thread that nobody waits for.
    let (sender, blocks) = sync_channel::<io::Result<Vec<u8>>>(BLOCKS_AHEAD);
    std::thread::spawn(move || {
        let pass_on = |block: &[u8]| io::Result::Ok(sender.send(Ok(block.to_vec())).is_ok());
        if let Err(error) = load::for_each_block(source, pass_on) {
            let _ = sender.send(Err(error));
        }
    });
    let mut reader = CodeReader::default();
    let mut send_text = |text, format, is_last| {
        let (text, codes) = reader.read(text, is_last);
        send(Arrival::Coloured(text, format, codes));
    };
    // When the text that has not been sent yet began to arrive.
    let mut unsent_since: Option<Instant> = None;
    let mut failure = None;
    while failure.is_none() && !progress.is_stopped() {
        let next = match unsent_since {
            Some(_) => blocks.recv_timeout(PIPE_PAUSE),
            None => blocks.recv().map_err(RecvTimeoutError::from),
        };
        let has_paused = matches!(next, Err(RecvTimeoutError::Timeout));
        match next {
            Ok(Ok(block)) => failure = loader.push(&block).err(),
            Ok(Err(cause)) => failure = Some(cause.into()),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        if has_paused || unsent_since.get_or_insert_with(Instant::now).elapsed() >= PIECE_INTERVAL {
            let (text, format) = loader.take(true);
            send_text(text, format, false);
            unsent_since = None;
        }
    }
    let Loaded { text, format, .. } = loader.finish();
    send_text(text, format, true);
    if let Some(error) = failure {
        send(Arrival::Failed(error));
    }
}
