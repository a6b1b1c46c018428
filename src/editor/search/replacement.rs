//! Asks what to replace the matches with, and shows what that makes of the first one.

use super::finder::Finder;
use super::replace::{Proposal, Round, quoted};
use crate::editor::ui::dialog::Field;
use crate::editor::ui::paint::draw_notice;
use crate::editor::ui::{Command, Context, Dialog, Handle, Input, KeyCode, Scene};
use crate::editor::workspace::{Matches, Target, Workspace};
use crate::screen::Frame;
use crate::text::{Pattern, RopeExt, Selection, Template, printable};

pub struct ReplacementPrompt {
    finder: Handle<Finder>,
    target: Target,
    pattern: Pattern,
    /// Where the round will start.
    from: usize,
    label: String,
    is_regex: bool,
    field: Field,
    /// What becomes of the match that the find prompt has selected, or the mistake in the replacement.
    preview: Result<Option<String>, String>,
}

impl ReplacementPrompt {
    /// The finder is set free of the selection, to which only this round keeps.
    pub fn open(finder: &mut Finder, from: usize, target: Target, cx: &mut Context<'_>) {
        let Some(pattern) = finder.pattern.clone() else { return };
        finder.release_scopes();
        let place = if pattern.is_confined() { " in the selection" } else { "" };
        cx.workspace.matches = Some(Matches::OfPattern(pattern.clone()));
        let mut prompt = Self {
            finder: finder.handle.clone(),
            target,
            pattern,
            from,
            label: format!("Replace {}{place} with", quoted(&finder.query.text)),
            is_regex: finder.query.regex,
            field: Field::of_lines(&finder.replacement).with_history("replacement").selected(),
            preview: Ok(None),
        };
        prompt.update_preview(cx.workspace);
        cx.open_dialog(target, prompt);
    }

    fn template(&self, workspace: &Workspace) -> Result<Template, String> {
        self.pattern.template(self.field.text(), workspace[self.target.document].buffer.format().ending)
    }

    fn update_preview(&mut self, workspace: &Workspace) {
        let text = workspace[self.target.document].text();
        let start = workspace[self.target.view].primary().range().start;
        self.preview = self.template(workspace).map(|template| {
            let here = start..text.next_grapheme(start);
            Proposal::first(&self.pattern, &template, text, here, None, |_| true)
                .map(|first| first.describe(text))
        });
    }
}

impl Dialog for ReplacementPrompt {
    fn input(
        mut self: Box<Self>,
        input: &Input,
        _: Option<Command>,
        cx: &mut Context<'_>,
    ) -> Option<Box<dyn Dialog>> {
        if !matches!(input, Input::Key(key) if key.code == KeyCode::Enter && !key.alt) {
            if self.field.handle(input, cx.ui) {
                self.update_preview(cx.workspace);
            }
            return Some(self);
        }
        let Ok(template) = self.template(cx.workspace) else { return Some(self) };
        let typed = self.field.accept(cx.ui);
        self.finder.then(self.target, cx, |finder, _| finder.replacement = typed);
        Round::new(self.pattern, template, self.from, self.target, &cx.workspace[self.target.document])
            .offer_next(cx);
        None
    }

    fn cancel(self: Box<Self>, cx: &mut Context<'_>) {
        cx.workspace.matches = None;
        cx.workspace[self.target.view].jump_to(Selection::at(self.from));
    }

    fn draw(&self, scene: Scene<'_>, frame: &mut Frame) {
        let theme = &scene.ui.theme;
        let (above, line) = scene.ui.screen.split_bottom(1);
        match &self.preview {
            Err(mistake) => {
                _ = draw_notice(frame, above, &printable(&format!("Bad replacement: {mistake}")), theme.error)
            }
            // A tiny screen keeps its rows for the text.
            Ok(Some(change)) if above.rows > 2 => {
                _ = draw_notice(frame, above, &printable(change), theme.faint)
            }
            Ok(_) => {}
        }
        let note = if self.is_regex { "$1 is the first group" } else { "" };
        self.field.draw(frame, line, theme, &self.label, note);
    }
}
