//! Nothing in a file hides the copies after it, and code is found within whatever it is embedded in.

use crate::tree::{NONE, Tree};

/// 8 lines.
const JS: &str = "\
function total(items, limit) {
  let sum = 0;
  for (const item of items.all) {
    if (sum > limit) break;
    sum += weigh(item, 'gross', limit / 2);
  }
  return sum % 4 === 0 ? [sum, \"even\"] : report(`odd`, sum);
}
";

/// 6 lines.
const SHELL: &str = "\
total() {
  for item in \"$@\"; do
    if [ -f \"$item\" ]; then sum=$((sum + $(wc -c < $item))); else echo 'none' >&2; fi
  done
  case $sum in 0) return 1 ;; *) printf '%d' $((sum / 2)) | tee -a log ;; esac
}
";

/// 6 lines.
const PYTHON: &str = "\
def total(items, limit):
    found = {}
    for item in sorted(items.all, key=len):
        if item not in found and len(found) < limit:
            found[item] = weigh(item, \"gross\", limit // 2)
    return sum(found.values()) % 4
";

/// Fails unless `code` is found whole in a file that has `before` and `after` around it.
fn assert_found(name: &str, before: &str, code: &str, after: &str, plain_extension: &str) {
    let plain = format!("z.{plain_extension}");
    let tree = Tree::of(&[(name, &format!("{before}{code}{after}")), (&plain, code)]);
    let (start, count) = (before.lines().count(), code.lines().count());
    assert_eq!(
        tree.groups(),
        [format!("exact {name}:{}-{} {plain}:1-{count}", start + 1, start + count)],
        "{before}"
    );
}

#[test]
fn nothing_before_a_copy_hides_it() {
    let later_comment = "/* the end */\n";
    for before in [
        "const a = <p>Accepts image/* files</p>;\n",
        "const a = <p title=\"it's\">Press ` or {key ? <b>'</b> : null}</p>;\n",
        "const a = `${text.replace(/`/g, '')} ${`${{ a: 1 }.a}`}`;\n",
        "const id = <T>(x: T) => x, n = <number>y;\n",
        "if (a) /`/.test(b);\n",
        "a ` stray\n",
        "glob(lib/*.js);\n",
    ] {
        assert_found("a.tsx", before, JS, later_comment, "js");
    }
    assert_found("a.js", "/* never closed\n", JS, "", "js");
    for before in [
        "x=\"$(echo \"it's\")\"\n",
        "x=$'it\\'s'\n",
        "x=\"`echo \"it's\"`\" y=\"${z:-\"'\"}\"\n",
        "cat <<eof <<\\END\nit's\neof\n\"\nEND\n",
        "echo don't\n",
        "echo a \" stray\n",
    ] {
        assert_found("a.sh", before, SHELL, "", "sh");
    }
    assert_found("a.py", "x = f\"{names[\"it's\"]:>{width}} {{\"\ny = \"\"\" stray\n", PYTHON, "", "py");
    assert_found("a.groovy", "x = '''\nlib/*.jar\n'''\ny = \"${z[\"'\"]}\"\n", JS, later_comment, "groovy");
    assert_found("a.rb", "x = \"#{y[\"'\"]}\" + %q(\")\n", JS, "", "rb");
    assert_found(
        "a.php",
        "<p>Don't</p>\n<a href=\"<?= $u[\"x\"] ?>\"><?php // it's ?>\"\n<?php\n",
        JS,
        "",
        "php",
    );
    assert_found("a.md", "Write `<!--` first.\n\n```js\n", JS, "```\n<!-- note -->\n", "js");
}

#[test]
fn code_is_found_in_pages_components_and_fences() {
    assert_found("a.html", "<p>It's</p>\n<SCRIPT type=\"module\">\n", JS, "</SCRIPT>\n", "js");
    assert_found("a.php", "<?php f() ?>\n<script>\n", JS, "</script>\n", "js");
    assert_found(
        "a.vue",
        "<template><p :a=\"`b`\">It's `{{ c }}</p></template>\n<script>\n",
        JS,
        "</script>",
        "js",
    );
    assert_found("a.svelte", "{#if a}<p>It's /*</p>{/if}\n<script lang=\"ts\">\n", JS, "</script>", "js");
    assert_found(
        "a.md",
        "# It's\n\n````text\n```\n````\n\n~~~ python title=a\n",
        PYTHON,
        "~~~\nIt's\n",
        "py",
    );
}

#[test]
fn code_is_found_in_a_notebook_at_the_lines_of_its_file() {
    let source: Vec<_> = PYTHON.split_inclusive('\n').collect();
    let notebook = serde_json::json!({
        "cells": [
            { "cell_type": "markdown", "source": ["It's \"é\""] },
            { "cell_type": "code", "outputs": [{ "text": source }], "source": source },
        ],
        "metadata": { "kernelspec": { "language": "python" } },
    });
    let notebook = format!("{notebook:#}").replace('é', "\\u00e9");
    let first =
        notebook.lines().enumerate().filter(|(_, line)| line.contains("def total")).last().unwrap().0 + 1;
    let tree = Tree::of(&[("a.ipynb", &notebook), ("b.py", PYTHON)]);
    assert_eq!(tree.groups(), [format!("exact a.ipynb:{first}-{} b.py:1-6", first + 5)]);
}

#[test]
fn a_long_string_is_a_copy_by_itself() {
    let lines: String = (0..30).map(|n| format!("select part{n} from table{}\n", n % 7)).collect();
    let query = format!("one = \"\"\"\n{lines}\"\"\"\n");
    let tree = Tree::of(&[("a.py", &query), ("b.py", &format!("pass\n{query}"))]);
    assert_eq!(tree.groups(), ["exact a.py:1-32 b.py:2-33"]);
    let tree = Tree::of(&[("a.js", &format!("f(`\n{lines}`);\nif (x) {{}}\nf(`\n{lines}`);\n"))]);
    assert_eq!(tree.groups(), ["exact a.js:1-32 a.js:34-65"]);
}

#[test]
fn comments_of_vue_and_scss_are_comments() {
    let licence =
        "Permission is granted, free of charge, to any person (or firm) to use and sell this. ".repeat(9);
    let rules: String =
        (0..9).map(|n| format!(".a{n} {{ background: url(//host/{n}.png); top: {n}px; }}\n")).collect();
    let script = format!("<script>\n{JS}</script>\n");
    for (extension, open, close, code) in [("vue", "<!--", "-->", &script), ("scss", "//", "", &rules)] {
        let groups = |one: String, other: String| {
            Tree::of(&[(&format!("a.{extension}"), &one), (&format!("b.{extension}"), &other)]).groups()
        };
        let head = format!("{open} {licence}{close}\n");
        assert_eq!(groups(format!("{head}a"), format!("{head}b")), NONE);
        assert_eq!(groups(code.clone(), code.clone()).len(), 1);
        assert_eq!(groups(format!("{open} undula:ignore-start {close}\n{code}"), code.clone()), NONE);
    }
}

#[test]
fn a_remark_on_one_function_does_not_make_the_file_generated() {
    assert_found(
        "a.js",
        "import a from 'a';\n\n// Generated by the wizard, and then edited.\n",
        JS,
        "",
        "js",
    );
    assert_found("a.py", "def f():\n    \"\"\"Generated from the rows.\"\"\"\n\n", PYTHON, "", "py");
    let made = format!("# Generated by Django 5.2\nimport a\n{PYTHON}");
    assert_eq!(Tree::of(&[("a.py", &made), ("b.py", PYTHON)]).groups(), NONE);
}
