//! Changing settings while the editor runs. Nothing here is written to the settings file.

use std::cell::OnceCell;

use crate::editor::dialog::{Field, HistoryKind, Item, Picker, Prompt};
use crate::editor::theme::Theme;
use crate::editor::{Editor, SETTINGS, language};

impl Editor {
    pub(super) fn pick_setting(&mut self) {
        let items = SETTINGS.map(|setting| Item::new(setting.key, setting.purpose));
        self.open_dialog(Picker::new("Setting", items, |editor, index| {
            let setting = &SETTINGS[index];
            let field = Field::new("").with_history(HistoryKind::Setting);
            editor.open_dialog(
                Prompt::new(setting.key, field, |editor, value| editor.set(setting.key, &value))
                    .noting(setting.values),
            );
        }));
    }

    fn set(&mut self, key: &str, value: &str) {
        let theme = self.settings.theme;
        if let Err(cause) = self.settings.set(key, value) {
            return self.fail(cause);
        }
        if self.settings.theme != theme {
            self.theme = Theme::named(self.settings.theme);
            self.documents.values_mut().for_each(|document| *document.highlighter.get_mut() = None);
        }
    }

    pub(super) fn pick_language(&mut self) {
        let mut syntaxes: Vec<_> =
            language::syntaxes().syntaxes().iter().filter(|syntax| !syntax.hidden).collect();
        syntaxes.sort_by_key(|syntax| syntax.name.to_lowercase());
        let items: Vec<_> = syntaxes.iter().map(|syntax| Item::new(&syntax.name, "")).collect();
        self.open_dialog(Picker::new("Language", items, move |editor, index| {
            let document = editor.document_mut();
            document.language =
                OnceCell::from(Some(syntaxes[index]).filter(|syntax| syntax.name != language::PLAIN));
            *document.highlighter.get_mut() = None;
        }));
    }
}
