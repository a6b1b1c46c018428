//! Where a line should start, by the rules of its language.
//!
//! No parser is involved. Patterns look at the line itself, and the lines above are trusted to be indented as their
//! author wants. So it works on code that is half written, and a wrong guess costs one Backspace.

mod table;

use ropey::Rope;

use super::RopeExt;
use table::AlignedLine;
pub use table::{Rules, usual_spaces};

/// How many lines up the start of a block or a statement is looked for.
const REACH: usize = 1000;
/// Of a longer line, only the end is read. Such a line is generated, and a key must not wait for it.
const LONGEST_LINE: usize = 2000;

/// A line as the patterns see it.
struct CodeLine {
    number: usize,
    indentation: String,
    code: String,
}

impl CodeLine {
    fn depth(&self) -> usize {
        self.indentation.len()
    }

    /// How many brackets it closes that it has not opened, and how many it leaves open.
    fn unpaired_brackets(&self) -> Unpaired {
        let mut unpaired = Unpaired { closing: 0, opening: 0 };
        for byte in self.code.bytes() {
            match byte {
                b'(' | b'[' | b'{' => unpaired.opening += 1,
                b')' | b']' | b'}' if unpaired.opening > 0 => unpaired.opening -= 1,
                b')' | b']' | b'}' => unpaired.closing += 1,
                _ => {}
            }
        }
        unpaired
    }
}

struct Unpaired {
    closing: usize,
    opening: usize,
}

/// A text with the rules that apply to it.
pub struct Indenter<'a> {
    pub text: &'a Rope,
    pub rules: &'a Rules,
}

impl Indenter<'_> {
    /// The indentation of the line that a break at `at` starts. `unit` is one level. With `may_go_out` false, as in a
    /// string or before other text, it is never less than that of the line at `at`.
    pub fn after_break(&self, at: usize, unit: &str, may_go_out: bool) -> String {
        let line = self.line_up_to(at);
        let statement = self.statement_start(&line);
        let first = statement.as_ref().unwrap_or(&line);
        let mut indentation = first.indentation.clone() + &" ".repeat(self.hang(&line).unwrap_or(0));
        // A condition of several lines is judged by its first line and its last.
        let opens_over_lines = statement.as_ref().is_some_and(|first| {
            self.opens_one_line(&format!("{} {}", first.code, line.code)) || self.opens_as_statement(first)
        });
        if line.code.ends_with(['(', '[', '{'])
            || self.opens(&line.code)
            || self.opens_one_line(&line.code)
            || opens_over_lines
        {
            return self.condition_start(first).map_or(indentation, |start| start.indentation) + unit;
        }
        let is_finished = may_go_out && line.code.ends_with([';', ',', ')', ']', '}']);
        if statement.is_some() && !is_finished {
            return line.indentation;
        }
        if !may_go_out {
            return indentation;
        }
        let goes_on = line.unpaired_brackets().opening > 0 || line.code.ends_with('\\');
        if self.rules.ends.matches(&first.code) && !goes_on {
            return self
                .above(first)
                .find(|other| other.depth() < first.depth())
                .map_or(indentation, |opener| opener.indentation);
        }
        if line.code.ends_with(';') {
            // The statement may have been the whole body of an `if`, and that of another.
            let mut depth = first.depth();
            for opener in self.above(first) {
                if opener.depth() >= depth || !self.opens_one_line(&opener.code) {
                    break;
                }
                depth = opener.depth();
                indentation = opener.indentation;
            }
        }
        indentation
    }

    /// The indentation that the line ending at `at` should move out to once `typed` is added, if it should move.
    pub fn after_typing(&self, at: usize, typed: char) -> Option<String> {
        let blanks = self.text.indentation(at);
        if blanks.is_empty() || at < blanks.end || at - blanks.end > LONGEST_LINE {
            return None;
        }
        // Blanks at its end stay, since `- ` starts an item and `-` may start a number.
        let code = self.without_comments(&format!("{}{typed}", self.text.piece(blanks.end..at)));
        let rule = self.rules.aligned.iter().find(|rule| rule.line.matches(&code))?;
        let line = CodeLine {
            number: self.text.byte_to_line(at),
            indentation: self.text.piece(blanks).into(),
            code,
        };
        self.partner(&line, rule).map(|partner| partner.indentation)
    }

    /// The indentation of the statement that holds `at`. After `if (a &&` and `b) {`, it is that of the `if`.
    pub fn of_statement(&self, at: usize) -> String {
        let line = self.line_up_to(at);
        let first = self.statement_start(&line).unwrap_or(line);
        self.condition_start(&first).unwrap_or(first).indentation
    }

    /// The shallower line that `line` belongs beside.
    fn partner(&self, line: &CodeLine, rule: &AlignedLine) -> Option<CodeLine> {
        if rule.unless_after_opener
            && self.above(line).next().is_some_and(|previous| self.opens(&previous.code))
        {
            return None;
        }
        let is_partner = |other: &CodeLine| match &rule.with {
            Some(with) => with.matches(&other.code),
            None => self.opens(&other.code),
        };
        // Only the nearest line at each depth counts. An earlier one's block has been left already.
        let mut deepest = line.depth();
        for other in self.above(line) {
            // The last line of a long condition stands for nothing; its first line is further up at the same depth.
            let is_tail = self.rules.continues && other.code.starts_with(')');
            if other.depth() > deepest || is_tail {
                continue;
            }
            let is_shallower = other.depth() < line.depth();
            if is_partner(&other) {
                // In a list, only a line that stands just where Enter put it moves. A deeper one is nested on purpose.
                let is_at_hang = self.hang(&other).is_some_and(|hang| other.depth() + hang == line.depth());
                let may_move = is_at_hang || self.rules.hangs.regex().is_none();
                return (is_shallower && may_move).then_some(other);
            }
            if is_shallower && !rule.outwards {
                return None;
            }
            deepest = other.depth().checked_sub(1)?;
        }
        None
    }

    fn opens(&self, code: &str) -> bool {
        self.rules.opens.matches(code) && !self.rules.whole.matches(code)
    }

    fn opens_one_line(&self, code: &str) -> bool {
        // With the parentheses emptied, `if (a) b()` cannot pass for an `if` with a long condition.
        let mut depth = 0;
        let is_outside = |&c: &char| {
            depth -= i32::from(c == ')');
            let is_outside = depth <= 0;
            depth += i32::from(c == '(');
            is_outside
        };
        self.rules.opens_one_line.matches(&code.chars().filter(is_outside).collect::<String>())
    }

    /// The width of the list marker that `line` starts with.
    fn hang(&self, line: &CodeLine) -> Option<usize> {
        Some(self.rules.hangs.regex()?.captures(&line.code)?.get(1)?.len())
    }

    /// The first of the lines that lead up to `line` by an operator or a backslash at their ends.
    fn condition_start(&self, line: &CodeLine) -> Option<CodeLine> {
        let leads_on = |other: &CodeLine| ["&&", "||", "\\"].iter().any(|end| other.code.ends_with(end));
        self.above(line).take_while(|other| self.rules.continues && leads_on(other)).last()
    }

    /// Whether the first line of several opens a block by its first word, as `def f(a,` does in Ruby.
    fn opens_as_statement(&self, first: &CodeLine) -> bool {
        first.code.ends_with([',', '(']) && self.opens(&first.code)
    }

    /// The earlier line with the opening bracket that `line` closes last.
    fn statement_start(&self, line: &CodeLine) -> Option<CodeLine> {
        let mut unopened = line.unpaired_brackets().closing;
        // A line that starts by closing has been lined up with its opener already.
        if !self.rules.continues || unopened == 0 || line.code.starts_with('}') {
            return None;
        }
        for other in self.above(line) {
            let Unpaired { closing, opening } = other.unpaired_brackets();
            unopened = unopened.saturating_sub(opening) + closing;
            if unopened == 0 {
                return Some(other);
            }
        }
        None
    }

    /// The lines with code above `line`, the nearest first.
    fn above(&self, line: &CodeLine) -> impl Iterator<Item = CodeLine> + use<'_> {
        let numbers = (line.number.saturating_sub(REACH)..line.number).rev();
        numbers
            .map(|number| self.line_up_to(self.text.line_range(number).end))
            .filter(|line| !line.code.is_empty())
    }

    fn line_up_to(&self, end: usize) -> CodeLine {
        let blanks = self.text.indentation(end);
        let start = self.text.floor_char(end.saturating_sub(LONGEST_LINE)).max(blanks.end).min(end);
        CodeLine {
            number: self.text.byte_to_line(end),
            indentation: self.text.piece(blanks.start..blanks.end.min(end)).into(),
            code: self.without_comments(&self.text.piece(start..end)).trim().into(),
        }
    }

    /// The line with its comments taken away and its literals emptied, whichever starts first.
    fn without_comments(&self, line: &str) -> String {
        let mut code = String::new();
        let mut at = 0;
        loop {
            let comment = self.rules.comment.regex().and_then(|regex| regex.find_at(line, at));
            let literal = self.rules.literal.regex().and_then(|regex| regex.find_at(line, at));
            let Some(first) = comment.into_iter().chain(literal).min_by_key(|found| found.start()) else {
                return code + &line[at..];
            };
            code += &line[at..first.start()];
            if Some(first) == literal {
                code += "\"\"";
            }
            at = first.end();
        }
    }
}
