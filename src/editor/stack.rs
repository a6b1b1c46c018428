//! The layers in the order in which they get commands, and the dialogs over them.

use std::cell::{Ref, RefMut};
use std::time::Instant;

use super::ui::{Command, Context, Dialog, Held, Input, Intent, Layer, Offer, Subject};
use super::workspace::{Target, Workspace};

pub struct OpenDialog {
    pub subject: Subject,
    pub dialog: Box<dyn Dialog>,
}

pub struct Stack {
    /// The last is on top. While there is one, it gets all input.
    pub dialogs: Vec<OpenDialog>,
    /// Layers without a screen that are asked even before the one on show.
    ahead: Vec<Held<dyn Layer>>,
    /// The last is on show. The first, the ordinary panes, is never taken off.
    screens: Vec<Held<dyn Layer>>,
    /// The other layers without a screen, in the order in which they are asked.
    features: Vec<Held<dyn Layer>>,
}

impl Stack {
    pub fn new(ahead: Vec<Held<dyn Layer>>, panes: Held<dyn Layer>, features: Vec<Held<dyn Layer>>) -> Self {
        Self { dialogs: Vec::new(), ahead, screens: vec![panes], features }
    }

    pub fn screen(&self) -> Ref<'_, dyn Layer> {
        self.screens[self.screens.len() - 1].borrow()
    }

    pub fn screen_mut(&mut self) -> RefMut<'_, dyn Layer> {
        self.screens[self.screens.len() - 1].borrow_mut()
    }

    pub fn shows_panes(&self) -> bool {
        self.screens.len() == 1
    }

    pub fn push_screen(&mut self, screen: Held<dyn Layer>) {
        self.screens.push(screen);
    }

    /// What a command would be addressed to now.
    pub fn target(&self, workspace: &Workspace) -> Option<Target> {
        self.screen().focus(workspace).map(|view| workspace.target(view))
    }

    /// The layers that get commands: of the screens, only the one on show.
    fn active(&self) -> impl Iterator<Item = &Held<dyn Layer>> {
        self.ahead.iter().chain(self.screens.last()).chain(&self.features)
    }

    /// How the command would be taken now, if at all.
    pub fn offer(&self, command: Command, workspace: &Workspace) -> Option<Offer> {
        let target = self.target(workspace);
        self.active().find_map(|layer| layer.borrow().offer(command, target, workspace))
    }

    /// Gives the command to the first layer that takes it.
    pub fn command(&mut self, command: Command, cx: &mut Context<'_>) {
        let target = self.target(cx.workspace);
        if let Some(layer) =
            self.active().find(|layer| layer.borrow().offer(command, target, cx.workspace).is_some())
        {
            layer.borrow_mut().command(command, target, cx);
        }
    }

    pub fn input(&mut self, input: &Input, cx: &mut Context<'_>) {
        let target = self.target(cx.workspace);
        for layer in self.active() {
            if layer.borrow_mut().input(input, target, cx) {
                return;
            }
        }
    }

    /// Unlike a command, an intent reaches covered screens too, since it may be what uncovers them.
    pub fn intent(&mut self, mut intent: Intent, cx: &mut Context<'_>) {
        for layer in self.ahead.iter().chain(self.screens.iter().rev()).chain(&self.features) {
            match layer.borrow_mut().intent(intent, cx) {
                Some(passed_on) => intent = passed_on,
                None => return,
            }
        }
    }

    /// Closes what has ended or lost its subject, and lets the rest catch up with the workspace.
    pub fn follow(&mut self, cx: &mut Context<'_>) {
        // The features come first: they may add text that has arrived, or close a document that failed to load.
        cx.ui.has_dialog = !self.dialogs.is_empty();
        for layer in self.ahead.iter().chain(&self.features) {
            layer.borrow_mut().follow(cx);
        }
        self.dialogs.retain(|open| open.subject.is_in(cx.workspace));
        cx.ui.has_dialog = !self.dialogs.is_empty();
        while let Some(index) = self.screens.iter().rposition(|screen| screen.borrow().is_over(cx.workspace))
        {
            self.screens.remove(index).borrow_mut().close(cx);
        }
        for screen in &self.screens {
            screen.borrow_mut().follow(cx);
        }
    }

    /// Gives the layers their turn at what has been waiting. It stops at the first that asks for a step, since that
    /// may open a dialog or move the focus.
    pub fn when_quiet(&mut self, cx: &mut Context<'_>) {
        let target = self.target(cx.workspace);
        let changes = cx.workspace.changes_to_files();
        for layer in self.active() {
            layer.borrow_mut().when_quiet(target, cx);
            if !cx.agenda.steps.is_empty() {
                return;
            }
        }
        // A reload is an edit, which the screens have to hear of before the next key or frame.
        if cx.workspace.changes_to_files() != changes {
            self.follow(cx);
        }
    }

    pub fn next_wake(&self) -> Option<Instant> {
        self.active().filter_map(|layer| layer.borrow().next_wake()).min()
    }
}
