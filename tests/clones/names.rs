//! Each copy has the name of its definition.

use crate::tree::{SUM, Tree};

/// Statements that any language's lexer reads, and that are long enough to be a copy.
const BODY: &str = "\
total = weigh(items[0], limit / 2) + 1
log(\"weight\", total, items.count)
limit = -limit * scale(total % 4, [1, 2], !packed)
store(cache.slots[total - 1], limit > 9)
";

#[test]
fn a_definition_is_named_in_each_language() {
    for (extension, head, tail, name) in [
        ("c", "static const struct item *\nfirst(struct list *all,\n      int limit)\n{", "}", "first"),
        ("c", "static const struct ops table[2] = {", "};", "table"),
        (
            "cpp",
            "template <class T>\nstd::vector<std::pair<T, T>> Tree<T>::first(int n) const {",
            "}",
            "first",
        ),
        ("java", "@Override\npublic static <T> List<T> first(T[] all) throws Bad {", "}", "first"),
        ("java", "public class First<T> extends Base implements Other {", "}", "First"),
        ("go", "func (s *Server) First(n int) (int, error) {", "}", "First"),
        ("rs", "#[inline]\npub(crate) fn first<T: Ord>(all: &[T]) -> T {", "}", "first"),
        ("rs", "impl<T> Display for First<T> {", "}", "First"),
        ("py", "@cache(size=3)\nasync def first(\n    all,\n) -> int:", "", "first"),
        ("rb", "def self.first all", "end", "first"),
        ("ex", "defp first(all, limit) when limit > 0 do", "end", "first"),
        ("ts", "export const first: Finder<Item> = async (all) => {", "};", "first"),
        ("js", "List.prototype.first = function (all) {", "};", "first"),
        ("js", "it('finds the first', () => {", "});", "finds the first"),
        ("kt", "fun List<Int>.first(n: Int): Int {", "}", "first"),
        ("hs", "first :: [a] -> a\nfirst all (Just limit) = do", "", "first"),
        ("el", "(defun first-item (all)", "  )", "first-item"),
        ("sh", "first() {", "}", "first"),
        ("pl", "sub first {", "}", "first"),
    ] {
        let body: String = BODY.lines().map(|line| format!("    {line}\n")).collect();
        let text = format!("{head}\n{body}{tail}\n");
        let report =
            Tree::of(&[(&format!("a.{extension}"), &text), (&format!("b.{extension}"), &text)]).report();
        assert_eq!(report.groups()[0].copies()[0].name(), Some(name), "{head}");
    }
}

#[test]
fn a_part_of_a_function_has_its_name_and_loose_statements_have_none() {
    let body: String = BODY.lines().map(|line| format!("      {line}\n")).collect();
    let own: String = (1..12).map(|n| format!("    x = {}y;\n", "~".repeat(n))).collect();
    let method =
        format!("class A {{\n  first(all) {{\n{own}    each(all, (item) => {{\n{body}    }});\n  }}\n}}\n");
    let report = Tree::of(&[("a.js", &method), ("b.js", BODY)]).report();
    let names: Vec<_> = report.groups()[0].copies().iter().map(|copy| copy.name()).collect();
    assert_eq!(names, [Some("first"), None]);
}

#[test]
fn every_report_gives_the_names() {
    let tree = Tree::of(&[
        ("a.c", SUM),
        ("b.c", &SUM.replace("total", "heft").replace("{\n    int", "{\n\n\n\n    int")),
    ]);
    assert_eq!(tree.json(&[])["groups"][0]["copies"][1]["name"], "heft");
    assert!(tree.printed("text", &[]).contains("b.c:1-16 heft\n"));
    assert!(tree.printed("html", &[]).contains("<code>b.c:1-16</code> <b>heft</b>"));
    assert!(tree.printed("sarif", &[]).contains(r#""logicalLocations":[{"name":"heft"}]"#));
}
