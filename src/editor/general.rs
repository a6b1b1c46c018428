//! The commands that belong to no feature. Settings changed here last until the editor quits.

use super::ui::command::GeneralCommand;
use super::ui::dialog::{Field, Item, Picker, Prompt};
use super::ui::{Command, Context, Layer, Offer, Request, Subject, Theme};
use super::workspace::{DocumentId, SETTINGS, Target, Workspace, language};

pub struct General;

impl Layer for General {
    fn offer(&self, command: Command, target: Option<Target>, _: &Workspace) -> Option<Offer> {
        use GeneralCommand::{Language, ToggleLineNumbers, ToggleWhitespace, ToggleWrap};
        match command {
            Command::General(Language | ToggleWrap | ToggleLineNumbers | ToggleWhitespace) => {
                Offer::when(target.is_some())
            }
            Command::General(_) => Some(Offer::Usual),
            _ => None,
        }
    }

    fn command(&mut self, command: Command, target: Option<Target>, cx: &mut Context<'_>) {
        let Command::General(command) = command else { return };
        match (command, target) {
            (GeneralCommand::Suspend, _) => cx.ui.requests.push(Request::Suspend),
            (GeneralCommand::Repaint, _) => cx.ui.requests.push(Request::Repaint),
            (GeneralCommand::Set, _) => pick_setting(cx),
            (GeneralCommand::ToggleLineNumbers, _) => cx.workspace.settings.line_numbers ^= true,
            (GeneralCommand::ToggleWhitespace, _) => cx.workspace.settings.whitespace ^= true,
            (GeneralCommand::ToggleWrap, Some(target)) => {
                cx.workspace.settings.wrap = Some(cx.workspace.layout(target.view).wrap.is_none());
            }
            (GeneralCommand::Language, Some(target)) => pick_language(target.document, cx),
            // The shell runs the others itself.
            _ => {}
        }
    }
}

fn pick_setting(cx: &mut Context<'_>) {
    let items = SETTINGS.map(|setting| Item::new(setting.key, setting.purpose));
    let ask_value = |cx: &mut Context<'_>, index: usize| {
        let key = SETTINGS[index].key;
        let field = Field::new("").with_history("setting");
        let prompt = Prompt::new(key, field, move |cx, value| set(key, &value, cx));
        cx.open_dialog(Subject::Nothing, prompt.noting(SETTINGS[index].values));
    };
    cx.open_dialog(Subject::Nothing, Picker::new("Setting", items, ask_value));
}

fn set(key: &str, value: &str, cx: &mut Context<'_>) {
    let old_theme = cx.workspace.settings.theme;
    if let Err(cause) = cx.workspace.settings.set(key, value) {
        return cx.fail(cause);
    }
    if cx.workspace.settings.theme != old_theme {
        apply_theme(cx);
    }
}

pub fn apply_theme(cx: &mut Context<'_>) {
    cx.ui.theme = Theme::named(cx.workspace.settings.theme, cx.ui.has_light_background);
    for document in cx.workspace.documents_mut() {
        document.forget_colours();
    }
}

fn pick_language(document: DocumentId, cx: &mut Context<'_>) {
    let mut syntaxes: Vec<_> =
        language::syntaxes().syntaxes().iter().filter(|syntax| !syntax.hidden).collect();
    syntaxes.sort_by_key(|syntax| syntax.name.to_lowercase());
    let items: Vec<_> = syntaxes.iter().map(|syntax| Item::new(&syntax.name, "")).collect();
    let picker = Picker::new("Language", items, move |cx, index| {
        let syntax = syntaxes[index];
        cx.workspace[document].set_language((syntax.name != language::PLAIN).then_some(syntax));
    });
    cx.open_dialog(document, picker);
}
