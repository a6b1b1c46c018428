//! A job that nobody waits for any longer stops.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use ropey::Rope;

use super::*;
use crate::clones::pair::{Alignment, Plot, Purpose, Text};
use crate::text::difference::edit_between;
use crate::text::{Edit, Progress};

/// Whether `work` gives up when its job is dropped just after it has begun.
fn stops<T>(work: impl FnOnce() -> T) -> bool {
    let progress = Arc::<Progress>::default();
    let outcome = progress.run_droppable(|| {
        progress.drop_work();
        work()
    });
    outcome.is_none()
}

#[test]
fn every_kind_of_long_work_passes_a_stop_point() {
    let source =
        |name: &str| (0..400).map(|n| format!("int {name}{n} = f(a, b + {n});\n")).collect::<String>();
    let text = |name| Arc::new(Text::new(source(name), Path::new("a.c")));
    let texts = [text("old"), text("new")];
    let [old, new] = ["old", "new"].map(|name| Rope::from(source(name)));
    let plot = Plot::new([text("old"), text("old")], 8);

    assert!(stops(|| text("old")));
    assert!(stops(|| Alignment::new(texts.clone(), None, Purpose::Versions.into())));
    assert!(stops(|| Plot::new(texts.clone(), 8)));
    assert!(stops(|| plot.dots(&plot.whole(), 20, 80)));
    assert!(stops(|| edit_between(&old, &new)));
    assert!(stops(|| Edit::new(
        &old,
        (0..400).map(|line| (old.line_to_byte(line)..old.line_to_byte(line) + 1, ""))
    )));
    assert!(!stops(|| old.len_lines()));
}

#[test]
fn a_dropped_job_never_starts_unless_it_has_effects() {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    let count = |_: &Progress| RUNS.fetch_add(1, Ordering::Relaxed);
    let mut bench = Bench::new("", "|", 60, 12);
    drop(bench.editor.shared.agenda.workers.start(None, count));
    bench.end_all_jobs();
    assert_eq!(RUNS.load(Ordering::Relaxed), 0);

    bench.editor.shared.context().foreground(Subject::Nothing, "Saving", None, count, |_, _| {});
    bench.editor.shared.agenda.steps.clear();
    bench.end_all_jobs();
    assert_eq!(RUNS.load(Ordering::Relaxed), 1);
}
