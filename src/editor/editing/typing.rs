//! Typing, deleting and undoing, at every cursor at once.

use std::ops::Range;

use super::Streak;
use crate::editor::indent::Unit;
use crate::editor::{Editor, brackets, view};
use crate::text::words::{self, Class};
use crate::text::{Commit, Edit, Grouping, RopeExt, Selection, Travel};

/// How far back a closing bracket looks for the line to align with.
const OPENER_REACH: usize = 64 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Back,
    Forward,
    WordBack,
    WordForward,
}

/// What to do at one cursor.
pub struct Typed {
    pub range: Range<usize>,
    pub text: String,
    /// Where the cursor ends up, counted from the start of `text`.
    pub cursor: usize,
}

impl Typed {
    pub fn over(range: Range<usize>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { range, cursor: text.len(), text }
    }
}

impl Editor {
    /// Makes one edit of what `plan` wants at each selection. It is also given the selection's index.
    pub(super) fn type_at_cursors(
        &mut self,
        continues: bool,
        plan: impl Fn(&Self, usize, Selection) -> Typed,
    ) {
        let (mut replacements, mut old_end, mut new_end) = (Vec::new(), 0, 0);
        let after = self.view().selections.map(|selection| {
            let Typed { range, text, cursor } = plan(self, replacements.len(), selection);
            let start = range.start.max(old_end);
            let new_start = new_end + (start - old_end);
            (old_end, new_end) = (range.end.max(start), new_start + text.len());
            replacements.push((range, text));
            Selection::at(new_start + cursor)
        });
        let grouping = if continues { Grouping::Continue } else { Grouping::NewStep };
        self.commit(Commit { grouping, ..self.draft(Edit::new(self.text(), replacements), after) });
    }

    pub(in crate::editor) fn type_char(&mut self, c: char) {
        let class = words::class(c);
        // A word and the blanks after it are one undo step.
        let continues = matches!(self.previous_streak, Streak::Typed(last) if last != Class::Blank || class == Class::Blank);
        self.type_at_cursors(continues, |editor, _, selection| {
            editor.aligned_closer(selection, c).unwrap_or_else(|| Typed::over(selection.range(), c))
        });
        self.streak = Streak::Typed(class);
    }

    /// A closing bracket typed on a blank line lines up with the line of its opener.
    fn aligned_closer(&self, selection: Selection, c: char) -> Option<Typed> {
        if !self.settings.auto_indent || !matches!(c, ')' | ']' | '}') || !selection.is_empty() {
            return None;
        }
        let (text, at) = (self.text(), selection.head);
        let blanks = Some(text.indentation(at))
            .filter(|blanks| *blanks == text.line_around(at) && at == blanks.end)?;
        let wanted = text.indentation(brackets::partner(self.document(), at, c as u8, OPENER_REACH)?);
        (wanted.len() < blanks.len()).then(|| Typed::over(blanks, format!("{}{c}", text.piece(wanted))))
    }

    pub(super) fn newline(&mut self) {
        self.type_at_cursors(false, |editor, _, selection| {
            let (document, range) = (editor.document(), selection.range());
            let (text, ending) = (document.text(), document.buffer.format().ending.text());
            if !editor.settings.auto_indent {
                return Typed::over(range, ending);
            }
            let blanks = text.indentation(range.start);
            let fresh_line = format!("{ending}{}", text.piece(blanks.start..blanks.end.min(range.start)));
            if range.start <= blanks.end {
                // The blanks move down with the cursor, so none are left trailing.
                return Typed::over(blanks.start..range.end, fresh_line);
            }
            let around =
                (text.char_before(range.start).unwrap_or(' '), text.char_at(range.end).unwrap_or(' '));
            let opens =
                matches!(around.0, '{' | '[' | '(') || around.0 == ':' && document.habits.colon_indents;
            let deeper = if opens { document.habits.unit(&editor.settings).text() } else { String::new() };
            let mut typed = Typed::over(range, format!("{fresh_line}{deeper}"));
            if matches!(around, ('{', '}') | ('[', ']') | ('(', ')')) {
                typed.text += &fresh_line;
            }
            typed
        });
    }

    pub(super) fn tab(&mut self) {
        let spans_lines = |selection: &Selection| {
            self.text().line_around(selection.range().start).end < selection.range().end
        };
        if self.view().selections.all().iter().any(spans_lines) {
            return self.indent_lines();
        }
        self.type_at_cursors(matches!(self.previous_streak, Streak::Typed(_)), |editor, _, selection| {
            let (range, layout) = (selection.range(), editor.layout());
            match editor.document().habits.unit(&editor.settings) {
                Unit::Tab => Typed::over(range, "\t"),
                Unit::Spaces(size) => {
                    let column = layout.column_of(&layout.row_at(range.start), range.start);
                    Typed::over(range, " ".repeat(size - column % size))
                }
            }
        });
        self.streak = Streak::Typed(Class::Blank);
    }

    pub(super) fn delete(&mut self, reach: Reach) {
        let by_character =
            matches!(reach, Reach::Back | Reach::Forward) && self.view().selections.primary().is_empty();
        let revision = self.document().buffer.revision();
        self.type_at_cursors(
            by_character && self.previous_streak == Streak::Deleted,
            |editor, _, selection| {
                let (text, at) = (editor.text(), selection.head);
                let range = match reach {
                    _ if !selection.is_empty() => selection.range(),
                    Reach::Back => {
                        editor.indent_stop_before(at).unwrap_or_else(|| text.previous_grapheme(at))..at
                    }
                    Reach::Forward => at..text.next_grapheme(at),
                    Reach::WordBack => words::previous_word_start(text, at)..at,
                    Reach::WordForward => at..words::next_word_end(text, at),
                };
                Typed::over(range, "")
            },
        );
        if by_character && self.document().buffer.revision() != revision {
            self.streak = Streak::Deleted;
        }
    }

    /// Among the spaces that indent a line, Backspace takes a whole level.
    fn indent_stop_before(&self, at: usize) -> Option<usize> {
        let Unit::Spaces(size) = self.document().habits.unit(&self.settings) else { return None };
        let blanks = self.settings.auto_indent.then(|| self.text().indentation(at))?;
        let depth = Some(at - blanks.start)
            .filter(|&depth| depth > 0 && depth.is_multiple_of(size) && at == blanks.end)?;
        (!self.text().piece(blanks).contains('\t')).then_some(at - size.min(depth))
    }

    pub(super) fn travel(&mut self, travel: Travel) {
        if self.refuses_edits() {
            return;
        }
        let id = self.view().document;
        let document = self.documents.get_mut(&id);
        match document.and_then(|document| document.travel(travel, view::follower(&mut self.views, id))) {
            Some(selections) => self.view_mut().select(selections),
            None => self.say(if travel == Travel::Undo { "Nothing to undo" } else { "Nothing to redo" }),
        }
    }
}
