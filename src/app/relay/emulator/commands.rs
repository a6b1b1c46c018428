//! Sorts the program's commands. Those that draw go to the emulator, and the others become requests to the terminal.

use std::sync::mpsc::Receiver;

use alacritty_terminal::event::Event;
use alacritty_terminal::grid::Dimensions;
use alacritty_terminal::index::{Column, Line};
use alacritty_terminal::term::cell::Flags;
use alacritty_terminal::term::{Term, TermMode};
use alacritty_terminal::vte::ansi::*;
use unicode_width::UnicodeWidthChar;

use super::{BLINK, EventSender};
use crate::app::relay::requests::{Query, Requests};
use crate::app::relay::settings::Setting;
use crate::screen::code_point_width;

// The emulator sets no limit on any of these.
const MOST_MARKS_IN_A_CELL: usize = 16;
const LONGEST_TITLE: usize = 512;
const LONGEST_LINK: usize = 4096;
const DEEPEST_KEY_STACK: usize = 16;

const ALTERNATE_SCREEN: PrivateMode = PrivateMode::Named(NamedPrivateMode::SwapScreenAndSetRestoreCursor);

pub struct Commands {
    pub term: Term<EventSender>,
    events: Receiver<Event>,
    pub requests: Requests,
    /// The flags of kitty's keyboard protocol, for the main screen and the alternate one.
    key_stacks: [Vec<KeyboardModes>; 2],
}

impl Commands {
    pub fn new(term: Term<EventSender>, events: Receiver<Event>) -> Self {
        Self { term, events, requests: Requests::default(), key_stacks: Default::default() }
    }

    pub fn take_events(&mut self) {
        for event in self.events.try_iter() {
            match event {
                Event::PtyWrite(answer) => self.requests.push(Query::Answered(answer)),
                // The terminal saves its own title first, and so can put it back.
                Event::Title(title) => self.requests.settings.set(
                    Setting::Title,
                    format!("\x1b[22;2t\x1b]2;{title}\x07"),
                    "\x1b[23;2t",
                ),
                _ => self.requests.settings.unset(Setting::Title),
            }
        }
    }

    fn push_query(&mut self, query: Query) {
        // The answers to earlier queries go first.
        self.take_events();
        self.requests.push(query);
    }

    /// Changes the key flags of the present screen, and asks the terminal for those that then hold.
    fn change_keys(&mut self, change: impl FnOnce(&mut Vec<KeyboardModes>)) {
        let stack = &mut self.key_stacks[usize::from(self.term.mode().contains(TermMode::ALT_SCREEN))];
        change(stack);
        stack.drain(..stack.len().saturating_sub(DEEPEST_KEY_STACK));
        match stack.last().map_or(0, KeyboardModes::bits) {
            0 => self.requests.settings.unset(Setting::KittyKeys),
            flags => self.requests.settings.set(Setting::KittyKeys, format!("\x1b[>{flags}u"), "\x1b[<u"),
        }
    }

    /// How many marks the cell before the cursor holds, which is where the next one would go.
    fn marks_before_cursor(&self) -> usize {
        let cursor = &self.term.grid().cursor;
        let row = &self.term.grid()[cursor.point.line];
        let mut col = cursor.point.column.saturating_sub(usize::from(!cursor.input_needs_wrap));
        if row[Column(col)].flags.contains(Flags::WIDE_CHAR_SPACER) {
            col = col.saturating_sub(1);
        }
        row[Column(col)].zerowidth().map_or(0, <[char]>::len)
    }

    /// Some vowel signs, such as Bengali's AA, have no width for the emulator, but have one for the C library and so
    /// for the program. A letter takes the cell, and is then replaced.
    fn input_spacing_mark(&mut self, mark: char) {
        self.term.input('x');
        let grid = self.term.grid_mut();
        let (line, col) = (grid.cursor.point.line, grid.cursor.point.column.0);
        let col = col.saturating_sub(usize::from(!grid.cursor.input_needs_wrap));
        grid[line][Column(col)].c = mark;
    }
}

/// Passes methods on to the emulator as they are.
macro_rules! emulated {
    ($($name:ident($($argument:ident: $kind:ty),*);)*) => {
        $(fn $name(&mut self, $($argument: $kind),*) { self.term.$name($($argument),*) })*
    };
}

impl Handler for Commands {
    emulated! {
        goto(line: i32, col: usize);
        goto_line(line: i32);
        goto_col(col: usize);
        move_up(rows: usize);
        move_down(rows: usize);
        move_forward(cols: usize);
        move_backward(cols: usize);
        move_down_and_cr(rows: usize);
        move_up_and_cr(rows: usize);
        backspace();
        carriage_return();
        linefeed();
        reverse_index();
        save_cursor_position();
        restore_cursor_position();
        put_tab(count: u16);
        move_forward_tabs(count: u16);
        move_backward_tabs(count: u16);
        set_horizontal_tabstop();
        clear_tabs(mode: TabulationClearMode);
        set_scrolling_region(top: usize, bottom: Option<usize>);
        scroll_up(rows: usize);
        scroll_down(rows: usize);
        insert_blank_lines(rows: usize);
        delete_lines(rows: usize);
        insert_blank(cols: usize);
        erase_chars(cols: usize);
        clear_line(mode: LineClearMode);
        decaln();
        set_active_charset(index: CharsetIndex);
        configure_charset(index: CharsetIndex, charset: StandardCharset);
        set_mode(mode: Mode);
        unset_mode(mode: Mode);
        report_mode(mode: Mode);
        identify_terminal(intermediate: Option<char>);
        device_status(kind: usize);
        text_area_size_chars();
        push_title();
    }

    fn input(&mut self, c: char) {
        match c.width() {
            Some(0) if code_point_width(c) == 1 => self.input_spacing_mark(c),
            Some(0) if self.marks_before_cursor() >= MOST_MARKS_IN_A_CELL => {}
            _ => self.term.input(c),
        }
    }

    /// With a count beyond the row's end, the emulator would erase cells before the cursor.
    fn delete_chars(&mut self, cols: usize) {
        self.term.delete_chars(cols.min(self.term.columns() - self.term.grid().cursor.point.column.0));
    }

    fn clear_screen(&mut self, mode: ClearMode) {
        // From the second row, the emulator would miss the first.
        if matches!(mode, ClearMode::Above) && self.term.grid().cursor.point.line == Line(1) {
            self.term.grid_mut().reset_region(..Line(1));
        }
        self.term.clear_screen(mode);
    }

    fn terminal_attribute(&mut self, attribute: Attr) {
        let flags = &mut self.term.grid_mut().cursor.template.flags;
        match attribute {
            Attr::BlinkSlow | Attr::BlinkFast => flags.insert(BLINK),
            Attr::CancelBlink => flags.remove(BLINK),
            other => self.term.terminal_attribute(other),
        }
    }

    fn set_hyperlink(&mut self, link: Option<Hyperlink>) {
        let is_fit =
            |link: &Hyperlink| link.uri.len() <= LONGEST_LINK && !link.uri.contains(char::is_control);
        self.term.set_hyperlink(link.filter(is_fit).map(|link| Hyperlink { id: None, ..link }));
    }

    fn reset_state(&mut self) {
        self.term.reset_state();
        self.key_stacks = Default::default();
        self.requests.settings.unset_all_but_title();
    }

    fn set_private_mode(&mut self, mode: PrivateMode) {
        if let Some(setting) = Setting::of_mode(mode.raw()) {
            self.requests.settings.set_mode(setting, mode.raw());
        }
        // The emulator lacks the older ways to the alternate screen.
        match mode.raw() {
            47 | 1047 => self.term.set_private_mode(ALTERNATE_SCREEN),
            1048 => self.term.save_cursor_position(),
            _ => self.term.set_private_mode(mode),
        }
        self.change_keys(|_| {});
    }

    fn unset_private_mode(&mut self, mode: PrivateMode) {
        let settings = &mut self.requests.settings;
        // As in xterm, turning any kind of mouse events off ends them all.
        if let Some(setting) = Setting::of_mode(mode.raw())
            && (setting == Setting::MouseEvents || settings.has_mode(setting, mode.raw()))
        {
            settings.unset(setting);
        }
        match mode.raw() {
            47 | 1047 => self.term.unset_private_mode(ALTERNATE_SCREEN),
            1048 => self.term.restore_cursor_position(),
            _ => self.term.unset_private_mode(mode),
        }
        self.change_keys(|_| {});
    }

    fn report_private_mode(&mut self, mode: PrivateMode) {
        let Some(setting) = Setting::of_mode(mode.raw()) else { return self.term.report_private_mode(mode) };
        let state = if self.requests.settings.has_mode(setting, mode.raw()) { 1 } else { 2 };
        self.push_query(Query::Answered(format!("\x1b[?{};{state}$y", mode.raw())));
    }

    fn set_keypad_application_mode(&mut self) {
        self.requests.settings.set(Setting::Keypad, "\x1b=", "\x1b>");
    }

    fn unset_keypad_application_mode(&mut self) {
        self.requests.settings.unset(Setting::Keypad);
    }

    fn set_modify_other_keys(&mut self, mode: ModifyOtherKeys) {
        let on = match mode {
            ModifyOtherKeys::Reset => return self.requests.settings.unset(Setting::ModifyOtherKeys),
            ModifyOtherKeys::EnableExceptWellDefined => "\x1b[>4;1m",
            ModifyOtherKeys::EnableAll => "\x1b[>4;2m",
        };
        self.requests.settings.set(Setting::ModifyOtherKeys, on, "\x1b[>4m");
    }

    fn report_modify_other_keys(&mut self) {
        self.push_query(Query::ForTerminal("\x1b[?4m".into()));
    }

    fn push_keyboard_mode(&mut self, flags: KeyboardModes) {
        self.change_keys(|stack| stack.push(flags));
    }

    fn pop_keyboard_modes(&mut self, count: u16) {
        self.change_keys(|stack| stack.truncate(stack.len().saturating_sub(count.into())));
    }

    fn set_keyboard_mode(&mut self, flags: KeyboardModes, how: KeyboardModesApplyBehavior) {
        self.change_keys(|stack| {
            let old = stack.pop().unwrap_or_default();
            stack.push(match how {
                KeyboardModesApplyBehavior::Replace => flags,
                KeyboardModesApplyBehavior::Union => old | flags,
                KeyboardModesApplyBehavior::Difference => old - flags,
            });
        });
    }

    fn report_keyboard_mode(&mut self) {
        self.push_query(Query::ForTerminal("\x1b[?u".into()));
    }

    fn set_cursor_style(&mut self, style: Option<CursorStyle>) {
        let Some(style) = style else { return self.requests.settings.unset(Setting::CursorShape) };
        let steady = match style.shape {
            CursorShape::Underline => 4,
            CursorShape::Beam => 6,
            _ => 2,
        };
        let number = if style.blinking { steady - 1 } else { steady };
        self.requests.settings.set(Setting::CursorShape, format!("\x1b[{number} q"), "\x1b[0 q");
    }

    fn set_title(&mut self, title: Option<String>) {
        let tidied = |title: String| title.chars().filter(|c| !c.is_control()).take(LONGEST_TITLE).collect();
        self.term.set_title(title.map(tidied));
    }

    fn pop_title(&mut self) {
        self.term.pop_title();
        // A few bytes have made an event of a whole title, so these must not pile up.
        self.take_events();
    }

    fn bell(&mut self) {
        self.requests.bell = true;
    }

    /// The palette has the first 256 indexes. The text, the background and the cursor follow, as OSC 10 to 12.
    fn set_color(&mut self, index: usize, Rgb { r, g, b }: Rgb) {
        let (set, reset) = match index.checked_sub(NamedColor::Foreground as usize) {
            Some(special) => (format!("1{special}"), format!("11{special}")),
            None => (format!("4;{index}"), format!("104;{index}")),
        };
        let on = format!("\x1b]{set};rgb:{r:02x}/{g:02x}/{b:02x}\x07");
        self.requests.settings.set(Setting::Colour(index), on, format!("\x1b]{reset}\x07"));
    }

    fn reset_color(&mut self, index: usize) {
        self.requests.settings.unset(Setting::Colour(index));
    }

    fn dynamic_color_sequence(&mut self, prefix: String, _: usize, end: &str) {
        self.push_query(Query::ForTerminal(format!("\x1b]{prefix};?{end}")));
    }

    fn text_area_size_pixels(&mut self) {
        self.push_query(Query::ForTerminal("\x1b[14t".into()));
    }

    fn clipboard_store(&mut self, selection: u8, base64: &[u8]) {
        let is_base64 = base64.iter().all(|byte| byte.is_ascii_alphanumeric() || b"+/=".contains(byte));
        if is_base64 && selection.is_ascii_alphanumeric() {
            let sequence =
                format!("\x1b]52;{};{}\x07", char::from(selection), String::from_utf8_lossy(base64));
            self.requests.copies[usize::from(selection == b'c')] = Some(sequence);
        }
    }

    fn clipboard_load(&mut self, selection: u8, end: &str) {
        if selection.is_ascii_alphanumeric() {
            self.push_query(Query::ForTerminal(format!("\x1b]52;{};?{end}", char::from(selection))));
        }
    }
}
