//! The same keys give the same text, however they are split into reads and whenever jobs and colouring get their turn.

use fastrand::Rng;

use super::*;

/// These would end the run or write files, or bring a list on show whenever their search happens to end.
const LEFT_OUT: [&str; 12] = [
    "quit",
    "abort",
    "save",
    "save-as",
    "save-all",
    "close",
    "open",
    "filter",
    "palette",
    "copies",
    "duplicates",
    "recover",
];
const FILES: [(&str, &str); 5] = [
    ("a.js", "/* ( */\nfunction f(s) {\n  return s.replace(/'/g, `(${s}`) + \")\";\n}\n"),
    ("a.py", "def f(a):\n    \"\"\"return (\n    \"\"\"\n    if a:  # )\n        return [a, '(']\n"),
    (
        "a.md",
        "- one item that is long enough to be wrapped, and more than once at that width (it is)\n\n1. two\n",
    ),
    ("a.c", "f(\n<<<<<<< a\nb)\n=======\nc)\n>>>>>>> d\n"),
    ("a.html", "<ul>\n  <li>it's</li>\n</ul>\n<script>\n  f('(');\n</script>\n"),
];
const PHRASES: [&str; 9] = ["s.replace(/'/g, x);", "f(\"", "if a:", "else:", "/* (", "<p>", "- ", "{", "s"];

fn keys_of(text: &str) -> impl Iterator<Item = Input> {
    text.chars().map(|c| Input::Key(Key::plain(KeyCode::Char(c))))
}

fn random_inputs(random: &mut Rng) -> Vec<Input> {
    let all = || table::GROUPS.iter().flat_map(|group| group.entries);
    // A list's key may mean something else outside it, such as "Save as".
    let keys_left_out: Vec<_> = all()
        .filter(|entry| LEFT_OUT.contains(&entry.name))
        .flat_map(|entry| entry.keys.split_whitespace())
        .collect();
    let is_used = |entry: &&ui::CommandEntry| {
        !LEFT_OUT.contains(&entry.name)
            && !entry.keys.split_whitespace().any(|key| keys_left_out.contains(&key))
    };
    let entries: Vec<_> = all().filter(is_used).collect();
    let key = |name: &str| Input::Key(name.parse().unwrap());
    let mut inputs = Vec::new();
    for _ in 0..60 {
        let entry = entries[random.usize(..entries.len())];
        match (random.u8(..10), entry.keys.split_whitespace().next()) {
            (0..3, _) => inputs.extend(keys_of(random.choice(PHRASES).unwrap())),
            (3..5, _) => {
                inputs.push(key(random.choice(["Enter", "Esc", "Down", "End", "Ctrl+]", "y"]).unwrap()))
            }
            (_, Some(name)) => inputs.push(key(name)),
            // Without the Esc, a dialog that is open would take the title, and the Enter might run anything.
            (_, None) => {
                inputs.extend([key("Esc"), key("Ctrl+P"), Input::Paste(entry.title.into()), key("Enter")])
            }
        }
    }
    inputs
}

/// Gives the inputs with `between` after each, and returns every document's text and the cursors.
fn outcome(
    file: &std::path::Path,
    inputs: &[Input],
    mut between: impl FnMut(&mut Bench),
) -> (Vec<String>, String) {
    let mut bench = Bench::empty("", None, 50, 10);
    bench.editor.shared.workspace.current_folder = file.parent().unwrap().into();
    bench.editor.shared.agenda.workers.instant_bytes = None;
    bench.editor.open(file.into(), None);
    bench.editor.start();
    for input in inputs {
        // Such a key is meant to stop a job that is still running.
        while matches!(input, Input::Key(key) if key.cancels()) && bench.is_waiting() {
            bench.serve_clipboard();
            if bench.job_count() > 0 {
                bench.end_job(0);
            }
        }
        bench.editor.handle(Event::Input(input.clone()));
        between(&mut bench);
    }
    bench.settle();
    let mut paths = bench.workspace().documents().filter_map(|(_, document)| document.path());
    assert!(paths.all(|path| path.parent() == file.parent()), "a file outside the test's folder");
    let texts = bench.workspace().documents().map(|(_, document)| document.text().to_string()).collect();
    (texts, bench.target().map(|_| bench.marked()).unwrap_or_default())
}

#[test]
fn the_same_keys_give_the_same_text_however_they_are_batched() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join(".jj")).unwrap();
    for (name, text) in FILES {
        std::fs::write(folder.path().join(name), text.repeat(4)).unwrap();
    }
    for seed in 0..crate::text::tests::rounds(120) {
        let mut random = Rng::with_seed(seed);
        let file = folder.path().join(FILES[seed as usize % FILES.len()].0);
        let inputs = random_inputs(&mut random);
        let one_by_one = outcome(&file, &inputs, |bench| _ = bench.pause());
        let in_bursts = outcome(&file, &inputs, |bench| match random.u8(..12) {
            0 => bench.settle(),
            1 | 2 => _ = bench.editor.draw(&mut bench.frame),
            3 => _ = bench.editor.work_while_idle(),
            4 | 5 if bench.job_count() > 0 => bench.end_job(random.usize(..bench.job_count())),
            _ => {}
        });
        assert_eq!(one_by_one, in_bursts, "seed {seed}, in bursts");
        assert_eq!(one_by_one, outcome(&file, &inputs, |_| {}), "seed {seed}, all at once");
    }
}
