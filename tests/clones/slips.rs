//! Slips: found where a name was overlooked, and not where it was meant.

use crate::tree::{NONE, PARSE, SUM, Tree, sum_with_a_slip};

/// Each slip as `file:line found expected`, the likeliest first.
fn slips(files: &[(&str, &str)]) -> Vec<String> {
    let tree = Tree::of(files);
    let describe = |slip: &undula::clones::Slip| {
        format!("{}:{} {} {}", tree.name(slip.path()), slip.line(), slip.found(), slip.expected())
    };
    tree.report().slips().into_iter().map(describe).collect()
}

/// `original` beside a copy in which all uses of `old` but those in `kept` are `new`. They must be found as copies.
fn slips_of_copy(name: &str, original: &str, [old, new]: [&str; 2], kept: &str) -> Vec<String> {
    assert!(original.contains(kept) && kept.contains(old));
    let copy = original.replace(kept, "\0").replace(old, new).replace('\0', kept);
    let files = [(&format!("a{name}")[..], original), (&format!("b{name}")[..], &copy)];
    assert_eq!(Tree::of(&files).groups().len(), 1, "{copy}");
    slips(&files)
}

#[test]
fn a_missed_renaming_is_pointed_out_on_whichever_side_it_is() {
    let renamed = SUM.replace("sum", "mass").replace("total", "other").replace("items", "parts");
    assert_eq!(Tree::of(&[("a.c", SUM), ("b.c", &renamed)]).groups(), ["renamed a.c:1-13 b.c:1-13"]);
    for (original, copy) in [("a.c", "b.c"), ("b.c", "a.c")] {
        for (right, wrong, line) in
            [("mass +=", "sum +=", 7), ("return mass", "return sum", 12), ("int mass", "int sum", 3)]
        {
            let tree = Tree::of(&[(original, SUM), (copy, &renamed.replace(right, wrong))]);
            assert_eq!(tree.groups(), ["near a.c:1-13 b.c:1-13"]);
            let report = tree.report();
            let slips = report.groups()[0].slips().iter();
            let slips: Vec<_> = slips
                .map(|slip| (tree.name(slip.path()), slip.line(), slip.found(), slip.expected()))
                .collect();
            assert_eq!(slips, [(copy.into(), line, "sum", "mass")]);
        }
    }
}

#[test]
fn a_field_spelt_like_a_renamed_variable_is_no_slip() {
    let original = SUM.replace("items->packed", "items->sum");
    let report =
        Tree::of(&[("a.c", &original), ("b.c", &original.replace("sum", "mass").replace("->mass", "->sum"))])
            .report();
    assert_eq!((report.groups().len(), report.groups()[0].slips().len()), (1, 0));
}

#[test]
fn types_tags_parameters_labels_and_expected_values_are_no_slips() {
    let rust = "\
fn mix(data: &[u8], seed: u8) -> u8 {
    let mut state: u8 = seed.rotate_left(3);
    for (index, byte) in data.iter().enumerate() {
        let low = convert::<u8>(index % 7, byte.count_ones());
        state = state.wrapping_mul(31) ^ low;
    }
    state
}
";
    assert_eq!(slips_of_copy(".rs", rust, ["u8", "u32"], "data: &[u8]"), NONE);
    assert_eq!(slips_of_copy(".rs", rust, ["u8", "u32"], "::<u8>"), NONE);
    assert_eq!(slips_of_copy(".rs", rust, ["state", "hash"], "= state."), ["b.rs:5 state hash"]);

    let jsx = "\
export function Card({ title, count, onOpen }) {
  return (
    <div className=\"card\" onClick={() => onOpen(title)}>
      <div className=\"head\">{title.trim()}</div>
      <div className=\"count\">{count > 9 ? '9+' : count}</div>
    </div>
  );
}
";
    assert_eq!(
        slips_of_copy(".jsx", jsx, ["div", "small"], "<div className=\"head\">{title.trim()}</div>"),
        NONE
    );
    assert_eq!(slips_of_copy(".c", SUM, ["limit", "most"], "int limit"), NONE);

    let with_label = SUM.replace("break;", "goto sum;").replace("    return", "sum:\n    return");
    let copy = with_label.replace("sum", "mass").replace("goto mass", "goto sum").replace("mass:", "sum:");
    assert_eq!(slips(&[("a.c", &with_label), ("b.c", &copy)]), NONE);

    let test = "\
def test_moves(self):
    left.resize(width=3, height=4)
    board = Board([left, Box(1, 2)], margin=5)
    board.move(left, by=(7, -2))
    left.shrink(board.margin * 2)
    self.assertEqual(board.first(), left)
";
    assert_eq!(slips_of_copy("_test.py", test, ["left", "right"], "first(), left)"), NONE);
    assert_eq!(slips_of_copy("_test.py", test, ["left", "right"], "move(left"), ["b_test.py:4 left right"]);
    let with_local = test.replace("left.resize", "left = Box");
    assert_eq!(
        slips_of_copy("_test.py", &with_local, ["left", "right"], "first(), left)"),
        ["b_test.py:6 left right"]
    );
}

#[test]
fn a_slip_is_found_at_the_head_of_a_block_and_in_a_function_of_like_rows() {
    let blocks = "\
fn measure(all: &mut Timer) {
    let mut group = all.begin(\"text\", 3);
    group.time(\"lines\", |clock| {
        let text = load(PATH)?;
        clock.run(|| text.lines().count() + 1);
    });
    group.finish();
}
";
    assert_eq!(slips_of_copy(".rs", blocks, ["group", "batch"], "group.time"), ["b.rs:3 group batch"]);

    let rows: String = (0..12).map(|n| format!("    check({}, rope.line_of({n}));\n", n / 3)).collect();
    let function = format!("fn lines() {{\n    let rope = load(PATH);\n{rows}}}\n");
    assert_eq!(slips_of_copy(".rs", &function, ["rope", "slice"], "rope.line_of(7)"), ["b.rs:10 rope slice"]);
}

#[test]
fn a_name_left_over_from_the_statement_before_is_a_slip() {
    let in_function = |body: &str| slips(&[("a.c", &format!("void f(struct v o)\n{{\n{body}\n}}\n"))]);
    for (body, slip) in [
        (
            "    p->in = make();\n    if (!p->in)\n        return;\n    p->out = make();\n    if (!p->in)\n        return;",
            "a.c:7 in out",
        ),
        ("    p->in = make(); if (!p->in) return;\n    p->out = make(); if (!p->in) return;", "a.c:4 in out"),
        (
            "    if (s->media)\n        close(s->media);\n    if (s->video)\n        close(s->media);",
            "a.c:6 media video",
        ),
        ("    if (in) free(in);\n    if (out) free(in);", "a.c:4 in out"),
        ("    p->out = (char *)malloc(9);\n    if (p->in == NULL)\n        return;", "a.c:4 in out"),
    ] {
        assert_eq!(in_function(body), [slip], "{body}");
    }
    for body in [
        "    x += o.x; y += o.y; z += o.z;",
        "    p->x = x;\n    p->y = y;\n    p->mid_x = x;\n    p->mid_y = y;",
        "    p->x = q->x;\n    p->mid_x = q->x;\n    g(q->mid_x);",
        "    g({\n    name: name,\n    opts: opts,\n    optsOrig: opts,\n    });",
        "    p->out = malloc(9);\n    if (!p->in)\n        p->in = malloc(9);",
        "    x = a.y * b.z - a.z * b.y;\n    y = a.z * b.x - a.x * b.z;\n    z = a.x * b.y - a.y * b.x;",
        "    s->height = height;\n    s->width = width;\n    s->max_width = width;",
        "    c->argc = argc;\n    c->argv = argv;\n    c->room = argc;",
        "    a->used += a->spare;\n    all->used += a->spare;",
        "    r->size = n->size.all;\n    r->time = n->time.all;\n    r->time_ns = n->time.ns;",
        "    ok = begin();\n    if (ok)\n        g();\n    n = count();\n    if (ok)\n        h();",
    ] {
        assert_eq!(in_function(body), NONE, "{body}");
    }
}

#[test]
fn each_slip_is_told_once_with_its_reason_and_the_likeliest_first() {
    let check = "void f(void)\n{\n    in = make();\n    if (!in) fail();\n    out = make();\n    if (!in) fail();\n}\n";
    let (longer, slipped) = (format!("{PARSE}{SUM}"), format!("{PARSE}{}", sum_with_a_slip()));
    let files = [("a.c", &longer[..]), ("b.c", &slipped), ("c.c", SUM), ("d.c", SUM), ("e.c", check)];
    let mut found = slips(&files);
    found.sort();
    assert_eq!(found, ["b.c:23 sum mass", "e.c:6 in out"]);

    let weak = SUM.replace("limit", "most").replace("most / 2", "limit / 2");
    let files = [("a.c", SUM), ("b.c", &weak), ("e.c", check)];
    assert_eq!(slips(&files), ["e.c:6 in out", "b.c:7 limit most"]);
    let text = Tree::of(&files).printed("text", &[]);
    assert!(text.contains("`limit` is as in a.c:7, but became `most` on lines 1 and 5"), "{text}");
}
