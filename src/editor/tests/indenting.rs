use super::*;

/// Types `code` into an empty file without any of its indentation, which the editor has to supply.
#[track_caller]
fn check_typing(name: &str, code: &str) {
    let mut bench = Bench::new(&format!("{name} indent=2"), "|", 60, 12);
    for (index, line) in code.lines().enumerate() {
        if index > 0 {
            bench.press("<Enter>");
        }
        for c in line.trim_start().chars() {
            bench.give(Input::Key(Key::plain(KeyCode::Char(c))));
        }
    }
    assert_eq!(bench.text().to_string(), code);
}

#[test]
fn python_is_indented_as_it_is_typed() {
    check_typing(
        "a.py",
        "def f():  # note
  if a == '#':
    return (
      1
    )
  elif b:
    x = ':'  # no:
  else:
    try:
      if c:
        y()
    except E:
      returned = 1
      raise
    finally:
      pass
    z = [
      2,
    ]",
    );
    check_with("a.py", "def f(a,\n      b):|", "<Enter>x", "def f(a,\n      b):\n    x|");
    check_with("a.py", "if a:\n    return |b", "<Enter>", "if a:\n    return \n    |b");
    check_with(
        "a.py",
        "if a:\n    if b:\n        x\n    |",
        "else:",
        "if a:\n    if b:\n        x\n    else:|",
    );
}

#[test]
fn yaml_is_indented_as_it_is_typed() {
    check_typing(
        "a.yml",
        "steps:
  - name: it's # one
    uses: b
  - name: c
    with:
      - d
      - e: f
      - run: |
          g",
    );
}

#[test]
fn shell_is_indented_as_it_is_typed() {
    check_typing(
        "a.sh",
        "for f in $#; do
  if [ -e \"$f\" ]; then # why
    find . | echo done
    fi=1
  elif x
  then
    case $f in
      a|b)
        y
        ;;
      *) z;;
    esac
  else
    echo then
  fi
done",
    );
}

#[test]
fn ruby_and_lua_are_indented_as_they_are_typed() {
    check_typing(
        "a.rb",
        "class A
  def b; end
  def c
    return if x
    d.each do |e|
      ending = if e
        1
      else
        2
      end
    end
  rescue E
    case f
    when 1
      g
    end
  end
end",
    );
    check_typing(
        "a.lua",
        "local function f(a) -- note
  if a then
    g(function()
      repeat
        h()
      until a
    end)
  elseif b then
    if c then d() end
  else
    e()
  end
end",
    );
}

#[test]
fn markdown_text_goes_under_its_item_and_a_marker_under_the_last() {
    check_typing("a.md", "- one\n  more\n- two\n1. three\n   more\n2. four");
    check_with("a.md", "- one|", "<Enter><Tab>- a<Enter>- b", "- one\n    - a\n    - b|");
}

#[test]
fn brace_languages_are_indented_as_they_are_typed() {
    check_typing(
        "a.c",
        "int f() { // note
  puts(\"{\"); /* { */
  if (a)
    b('(');
  else
  {
    switch (c) {
      case 1:
        d();
      default:
        e();
    }
  }
}",
    );
    check_with("a.js", "if (a) b(c)|", "<Enter>", "if (a) b(c)\n|");
    check_with("a.go", "if a &&\n\tb {|", "<Enter>c<Enter>}", "if a &&\n\tb {\n\tc\n}|");
    check_with(
        "a.rs",
        "fn f<'a>(a: u8,\n     b: &'a u8) {|",
        "<Enter>x<Enter>}",
        "fn f<'a>(a: u8,\n     b: &'a u8) {\n    x\n}|",
    );
}

#[test]
fn tags_comments_and_here_documents_are_indented_as_they_are_typed() {
    check_typing(
        "a.html",
        "<ul>
  <li>a<br>
  <li>
    <img
      src=\"b\"
    />
  </li>
</ul>
<script>
  if (a < b) {
    c();
  }
</script>",
    );
    check_typing(
        "a.jsx",
        "/**
 * (a
 */
const a = (
  <>
    {b && (
      <C d={e}>
        it's
      </C>
    )}
  </>
);
f = g
  .h()
  .i();
j();",
    );
    check_typing("a.sh", "if a; then\n  cat <<EOF\nf (\nb\nEOF\n  c\nfi");
    check_typing("a.md", "in [0, 1\n- a\n\nb :(\nc");
    check_typing(
        "a.html",
        "{% if a %}\n  <p>\n    @if (b) {\n      {{ c }}\n    }\n  </p>\n{% else %}\n  d\n{% endif %}",
    );
    check_typing("a.erb", "<p>\n  <br>\n  <%= a('<b>') %>\n</p>");
    check_with("a.html", "<p>|</p>", "<Enter>", "<p>\n  |\n</p>");
}

#[test]
fn the_rest_of_a_statement_goes_where_its_formatter_puts_it() {
    check_typing("a.c", "longer(a,\n       b);\nc =\n    d;\n#if E\nf();");
    check_typing("a.rs", "fn a<T>()\nwhere\n  T: B,\n{\n  if c\n    && d\n  {\n    e\n      .f()\n  }\n}");
}

#[test]
fn a_level_of_half_a_tab_takes_spaces_and_two_take_a_tab() {
    let folder = tempfile::tempdir().unwrap();
    let config = "[*]\nindent_style = tab\nindent_size = 4\ntab_width = 8";
    std::fs::write(folder.path().join(".editorconfig"), config).unwrap();
    let check =
        |before, keys, after| check_with(folder.path().join("a.c").to_str().unwrap(), before, keys, after);
    check("|a", "<Tab>", "    |a");
    check("|a", "<Tab><Tab>", "\t|a");
    check("\t|a", "<Backspace>", "    |a");
    check("\ta|", "<Shift+Tab>", "    a|");
    check("    {|", "<Enter>", "    {\n\t|");
}

#[test]
fn a_line_that_is_left_empty_keeps_no_blanks() {
    check("  a|\nb", "<Enter><Up>", "  |a\n\nb");
    check("  a|\nb", "<Enter><Down>x", "  a\n\nbx|");
    check("  a|\nb", "<Enter><Up><Ctrl+Z>", "  a|\nb");
    check("  a|\nb", "<Enter>c<Up>", "  a|\n  c\nb");
    check("  a\n  |\nb", "<Up>", "  |a\n  \nb");
}

#[test]
fn a_doc_comment_or_a_shebang_is_commented_out_not_cut_short() {
    check_with("a.rs", "/// doc|", "<Ctrl+/>", "// /// doc|");
    check_with("a.rs", "//! doc|", "<Ctrl+/><Ctrl+/>", "//! doc|");
    check_with("a.sh", "#!/bin/sh|", "<Ctrl+/>", "# #!/bin/sh|");
}

#[test]
fn a_tab_width_alone_leaves_the_indent_to_the_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(".editorconfig"), "[*]\ntab_width = 8").unwrap();
    check_with(folder.path().join("a").to_str().unwrap(), "a\n  b\n|", "<Tab>", "a\n  b\n  |");
}
