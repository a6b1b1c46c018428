//! ratatui's own widgets, drawn through the stock backend and through ours, must leave equal screens.

use std::io::{self, Write};
use std::num::NonZeroU16;
use std::sync::{Arc, Mutex, MutexGuard};

use alacritty_terminal::grid::Dimensions;
use ratatui::backend::{Backend, ClearType, CrosstermBackend, WindowSize};
use ratatui::buffer::{Buffer, Cell, CellDiffOption};
use ratatui::layout::{Constraint, Layout, Position, Rect, Size};
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::Line;
use ratatui::widgets::{
    Axis, Block, Chart, Clear, Dataset, List, ListState, Paragraph, Row, Table, TableState, Widget, Wrap,
};
use ratatui::{Frame, Terminal, TerminalOptions, Viewport};
use undula::screen::{Capabilities, RatatuiBackend, Screen};

use crate::emulators::{Alacritty, Emulator, visible};

/// An emulator that a backend writes to and asks.
#[derive(Clone)]
struct Tty(Arc<Mutex<TtyState>>);

struct TtyState {
    emulator: Alacritty,
    received: String,
}

impl Tty {
    /// A terminal in which a shell has been at work.
    fn used(lines: usize) -> Self {
        let mut emulator = Alacritty::new(60, 20);
        emulator.feed("$ some earlier command, and quite a long one at that\r\n".repeat(lines).as_bytes());
        Self(Arc::new(Mutex::new(TtyState { emulator, received: String::new() })))
    }

    fn lock(&self) -> MutexGuard<'_, TtyState> {
        self.0.lock().unwrap()
    }

    fn size(&self) -> (u16, u16) {
        let term = &self.lock().emulator.term;
        (term.columns() as u16, term.screen_lines() as u16)
    }
}

impl Write for Tty {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut inner = self.lock();
        inner.emulator.feed(bytes);
        inner.received += &String::from_utf8_lossy(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The stock backend, with its questions put to the emulator instead of the process's terminal.
struct Stock(CrosstermBackend<Tty>, Tty);

macro_rules! forward {
    ($($name:ident($($argument:ident: $type:ty),*);)*) => {
        $(fn $name(&mut self, $($argument: $type),*) -> io::Result<()> { Backend::$name(&mut self.0, $($argument),*) })*
    };
}

impl Backend for Stock {
    type Error = io::Error;

    forward! { append_lines(count: u16); hide_cursor(); show_cursor(); clear(); clear_region(kind: ClearType); flush(); }
    #[cfg(feature = "scrolling-regions")]
    forward! {
        scroll_region_up(rows: std::ops::Range<u16>, count: u16);
        scroll_region_down(rows: std::ops::Range<u16>, count: u16);
    }

    fn draw<'a, I: Iterator<Item = (u16, u16, &'a Cell)>>(&mut self, content: I) -> io::Result<()> {
        self.0.draw(content)
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        Ok(self.1.lock().emulator.cursor().into())
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        self.0.set_cursor_position(position)
    }

    fn size(&self) -> io::Result<Size> {
        Ok(self.1.size().into())
    }

    fn window_size(&mut self) -> io::Result<WindowSize> {
        Ok(WindowSize { columns_rows: self.size()?, pixels: Size::ZERO })
    }
}

fn backend_on(tty: &Tty) -> RatatuiBackend<Tty> {
    let (mut capabilities, sized) = (Capabilities::full(), tty.clone());
    capabilities.margins = false;
    RatatuiBackend::with_capabilities(tty.clone(), capabilities).size_from(move || Ok(sized.size()))
}

struct Pair {
    stock: Terminal<Stock>,
    ours: Terminal<RatatuiBackend<Tty>>,
    ttys: [Tty; 2],
}

/// Does the same to both terminals, then compares them.
macro_rules! both {
    ($pair:ident . $($call:tt)*) => {{
        $pair.stock.$($call)*.unwrap();
        $pair.ours.$($call)*.unwrap();
        $pair.assert_equal();
    }};
}

impl Pair {
    fn new(viewport: Viewport, shell_lines: usize) -> Self {
        // The stock backend would drop its colours under NO_COLOR.
        ratatui::crossterm::style::force_color_output(true);
        let ttys = [Tty::used(shell_lines), Tty::used(shell_lines)];
        let (options, asked) = (TerminalOptions { viewport }, ttys[1].clone());
        let stock = Stock(CrosstermBackend::new(ttys[0].clone()), ttys[0].clone());
        let ours = backend_on(&ttys[1]).cursor_from(move || Ok(asked.lock().emulator.cursor()));
        let stock = Terminal::with_options(stock, options.clone()).unwrap();
        Self { stock, ours: Terminal::with_options(ours, options).unwrap(), ttys }
    }

    #[track_caller]
    fn assert_equal(&self) {
        let (cols, rows) = self.ttys[0].size();
        let [stock, ours] = self.ttys.each_ref().map(Tty::lock);
        let (stock, ours) = (&stock.emulator, &ours.emulator);
        for (col, row) in (0..rows).flat_map(|row| (0..cols).map(move |col| (col, row))) {
            assert_eq!(
                visible(ours.cell(col, row)),
                visible(stock.cell(col, row)),
                "column {col}, row {row}"
            );
            assert_eq!(ours.link(col, row), stock.link(col, row), "column {col}, row {row}");
            assert_eq!(
                ours.is_brightened(col, row),
                stock.is_brightened(col, row),
                "column {col}, row {row}"
            );
        }
        assert_eq!(ours.cursor_visible(), stock.cursor_visible());
        if stock.cursor_visible() == Some(true) {
            assert_eq!(ours.cursor(), stock.cursor());
        }
    }

    fn resize(&self, cols: u16, rows: u16) {
        self.ttys.iter().for_each(|tty| tty.lock().emulator.resize(cols, rows));
    }

    /// Writes to both terminals behind ratatui's back.
    fn interfere(&self, bytes: &[u8]) {
        for tty in &self.ttys {
            tty.lock().emulator.feed(bytes);
        }
    }

    /// What our backend has sent since the last call.
    fn take_sent(&self) -> String {
        std::mem::take(&mut self.ttys[1].lock().received)
    }

    fn history(&self) -> [usize; 2] {
        self.ttys.each_ref().map(|tty| tty.lock().emulator.term.history_size())
    }
}

fn entry(index: usize) -> String {
    let words = ["alpha", "bravo delta", "charlie", "echo foxtrot golf", "hotel"];
    format!("{} {} {}", words[index % 5], index * 7919 % 1000, words[index * index % 3])
}

fn list(frame: &mut Frame, area: Rect, step: usize) {
    let list = List::new((0..200).map(entry)).block(Block::bordered().title("日本語 list").cyan());
    let mut state = ListState::default().with_selected(Some(step));
    frame.render_stateful_widget(list.highlight_style(Style::new().black().on_yellow()), area, &mut state);
}

fn widgets(frame: &mut Frame, step: usize) {
    let [top, bottom] = Layout::vertical([Constraint::Fill(1); 2]).areas(frame.area());
    let [[first, second], [third, fourth]] =
        [top, bottom].map(|half| Layout::horizontal([Constraint::Fill(1); 2]).areas(half));
    list(frame, first, step);

    let rows = (0..99).map(|index| Row::new([index.to_string(), entry(index + step / 9)]));
    let header = Row::new(["n", "name"]).style(Style::new().bold().underlined().underline_color(Color::Red));
    let table = Table::new(rows, [3, 20]).header(header).row_highlight_style(Style::new().reversed());
    frame.render_stateful_widget(table, second, &mut TableState::new().with_selected(step * 2));

    let text: Vec<_> = (0..99)
        .map(|index| Line::from(vec![entry(index).italic(), " 漢字e\u{301}".fg(Color::Rgb(9, 99, 199))]))
        .collect();
    frame.render_widget(Paragraph::new(text).wrap(Wrap { trim: true }).scroll((step as u16, 0)), third);

    let points: Vec<_> = (0..60).map(|x| (f64::from(x), (f64::from(x + step as i32) / 5.0).sin())).collect();
    let axis = |bounds| Axis::default().bounds(bounds).labels(["lo", "hi"]);
    let chart = Chart::new(vec![Dataset::default().data(&points).light_green()]);
    frame.render_widget(
        chart.x_axis(axis([0.0, 60.0])).y_axis(axis([-1.0, 1.0])).bg(Color::Indexed(236)),
        fourth,
    );

    if step % 7 > 3 {
        let area = Rect { height: 3, ..frame.area().centered_horizontally(Constraint::Length(21)) }
            .intersection(top);
        frame.render_widget(Clear, area);
        frame.render_widget(Paragraph::new("Sure?").block(Block::bordered()).on_blue(), area);
        frame.set_cursor_position(area.as_position());
    }
}

#[test]
fn full_screen_through_clearing_and_resizing() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    for step in 0..45 {
        match step {
            15 => both!(pair.clear()),
            22 => pair.resize(71, 25),
            30 => pair.resize(40, 12),
            _ => {}
        }
        both!(pair.draw(|frame| widgets(frame, step)));
    }
    both!(pair.set_cursor_position((3, 4)));
    both!(pair.show_cursor());
}

#[test]
fn a_scrolling_list_takes_a_fraction_of_the_stock_bytes() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    for step in 0..100 {
        both!(pair.draw(|frame| list(frame, frame.area(), step)));
    }
    let [stock, ours] = pair.ttys.each_ref().map(|tty| tty.lock().received.len());
    assert!(ours * 4 < stock, "{ours} against {stock}");
}

#[test]
fn a_fixed_viewport_leaves_its_surroundings() {
    for area in [Rect::new(7, 3, 40, 12), Rect::new(0, 2, 60, 10), Rect::new(0, 8, 60, 12)] {
        let mut pair = Pair::new(Viewport::Fixed(area), 19);
        for step in 0..30 {
            if step % 12 == 0 {
                both!(pair.clear());
            }
            both!(pair.draw(|frame| widgets(frame, step)));
        }
        assert!(pair.ttys[1].lock().emulator.row_text(0, 60).starts_with("$ some"));
    }
}

#[test]
fn an_inline_viewport_keeps_the_scrollback() {
    for shell_lines in [0, 5, 30] {
        let mut pair = Pair::new(Viewport::Inline(8), shell_lines);
        for step in 0..40 {
            match step {
                20 => both!(pair.clear()),
                31 => pair.resize(70, 24),
                _ if step % 3 == 2 => {
                    let lines = || {
                        Paragraph::new(
                            (0..30).map(|index| Line::from(entry(step + index)).green()).collect::<Vec<_>>(),
                        )
                    };
                    both!(pair.insert_before([1, 2, 25, 1][step % 4], |buffer| {
                        lines().render(buffer.area, buffer)
                    }));
                }
                _ => {}
            }
            both!(pair.draw(|frame| list(frame, frame.area(), step)));
            assert_eq!(pair.history()[1], pair.history()[0]);
            // The shell's prompt will follow from this row.
            assert_eq!(pair.ttys[1].lock().emulator.cursor().1, pair.ttys[0].lock().emulator.cursor().1);
        }
    }
}

#[test]
fn with_no_way_to_find_the_cursor_an_inline_viewport_opens_at_the_bottom() {
    let tty = Tty::used(5);
    let mut terminal =
        Terminal::with_options(backend_on(&tty), TerminalOptions { viewport: Viewport::Inline(2) }).unwrap();
    terminal.insert_before(1, |buffer| "日本 done".render(buffer.area, buffer)).unwrap();
    terminal.draw(|frame| frame.render_widget("working", frame.area())).unwrap();
    let emulator = &tty.lock().emulator;
    assert_eq!([17, 18].map(|row| emulator.row_text(row, 60)), ["日本 done", "working"]);
    assert!(emulator.row_text(0, 60).starts_with("$ some"));
}

#[test]
fn the_blank_sent_after_an_emoji_does_not_erase_it() {
    let tty = Tty::used(0);
    let mut terminal = Terminal::new(backend_on(&tty)).unwrap();
    for text in ["ab x", "⌨\u{fe0f} x"] {
        terminal.draw(|frame| frame.render_widget(text, frame.area())).unwrap();
    }
    assert_eq!(tty.lock().emulator.row_text(0, 60), "⌨\u{fe0f}  x");
}

#[test]
fn a_whole_buffer_is_drawn_around_its_skipped_cells() {
    let tty = Tty::used(3);
    let mut buffer = Buffer::empty(Rect::new(0, 0, 60, 20));
    buffer.set_string(0, 0, "日本 new", Style::new());
    buffer[(0, 1)].set_diff_option(CellDiffOption::Skip);
    Screen::new(tty.clone(), Capabilities::xterm()).refresh_buffer(&buffer, Some((2, 1))).unwrap();
    let emulator = &tty.lock().emulator;
    assert_eq!([0, 1, 2].map(|row| emulator.row_text(row, 60)), ["日本 new", "$", ""]);
    assert_eq!(emulator.cursor(), (2, 1));
}

#[test]
fn the_cursor_is_put_right_after_a_child_has_shown_hidden_or_moved_it() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    for (interference, cursor) in
        [("\x1b[?25h", None), ("\x1b[?25l", Some((3, 2))), ("\x1b[9;9H", Some((3, 2)))]
    {
        for _ in 0..3 {
            pair.interfere(interference.as_bytes());
            both!(pair.draw(|frame| {
                frame.render_widget("unchanged", frame.area());
                if let Some(cursor) = cursor {
                    frame.set_cursor_position(cursor);
                }
            }));
        }
    }
    pair.interfere(b"\x1b[5;5H");
    both!(pair.hide_cursor());
    both!(pair.show_cursor());
}

#[test]
fn bold_black_is_not_brightened_to_grey() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    let line =
        Line::from(vec!["plain".black().on_cyan(), "bold".black().bold().on_cyan(), "red".red().bold()]);
    both!(pair.draw(|frame| frame.render_widget(&line, frame.area())));
    assert!(pair.take_sent().contains("1;38;5;0mbold"));
}

#[test]
fn rapid_blink_is_sent_as_itself() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    let line = Line::from(vec!["both".slow_blink().rapid_blink().red(), "rapid".rapid_blink().red()]);
    both!(pair.draw(|frame| frame.render_widget(&line, frame.area())));
    assert!(pair.take_sent().contains("\x1b[5;6;31mboth\x1b[25;6mrapid"));
}

fn put_link(buffer: &mut Buffer, place: (u16, u16), text: &str) {
    let width = NonZeroU16::new(text.len() as u16).unwrap();
    let symbol = format!("\x1b]8;;file:///{text}\x1b\\{text}\x1b]8;;\x1b\\");
    buffer[place].set_symbol(&symbol).set_diff_option(CellDiffOption::ForcedWidth(width));
}

#[test]
fn links_work_as_they_scroll_and_the_rows_scroll_again_once_they_are_gone() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    for step in 0..30 {
        both!(pair.draw(|frame| {
            let lines: Vec<Line> =
                (step..step + 20).map(|index| format!("{index:9} {}", entry(index)).into()).collect();
            frame.render_widget(Paragraph::new(lines), frame.area());
            // Each cell under a link differs from the text that takes its place, so that ratatui sends it again.
            for row in (0..20).filter(|&row| [3, 4, 12].contains(&(step + usize::from(row)))) {
                frame.buffer_mut().set_string(0, row, "#####", Style::new());
                put_link(frame.buffer_mut(), (0, row), "click");
            }
        }));
        assert_eq!(pair.ours.backend().report().rows_shifted == 19, step > 12, "step {step}");
        if step == 0 {
            assert_eq!(pair.ttys[1].lock().emulator.link(2, 3).as_deref(), Some("file:///click"));
        }
    }
}

#[test]
fn a_link_that_spans_several_cells_takes_in_those_between() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    both!(pair.draw(|frame| {
        frame.render_widget("a-long-link and text", frame.area());
        let one_cell = CellDiffOption::ForcedWidth(NonZeroU16::MIN);
        frame.buffer_mut()[(0, 0)].set_symbol("\x1b]8;;file:///x\x07a").set_diff_option(one_cell);
        frame.buffer_mut()[(10, 0)].set_symbol("k\x1b]8;;\x07").set_diff_option(one_cell);
    }));
    assert!(pair.ttys[1].lock().emulator.link(5, 0).is_some());
}

/// The emulator shows no images, so this one paints itself with text, and moves the cursor as an image does.
#[test]
fn an_image_is_sent_once_and_is_neither_scrolled_nor_drawn_over() {
    const IMAGE: &str = "\x1bPq#0~~\x1b\\@@@@\x1b[B\x1b[4D@@@@\x1b[B\x1b[4D@@@@";
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    for step in 0..50 {
        let top = [None, Some(6), Some(9), None, None][step / 10];
        both!(pair.draw(|frame| {
            list(frame, frame.area(), 17 + step);
            if let Some(top) = top {
                let area = Rect::new(5, top, 4, 3);
                for place in area.positions() {
                    frame.buffer_mut()[place].set_diff_option(CellDiffOption::Skip);
                }
                let anchor = &mut frame.buffer_mut()[area.as_position()];
                anchor.reset();
                anchor.set_symbol(IMAGE).set_diff_option(CellDiffOption::ForcedWidth(NonZeroU16::MIN));
            }
        }));
        assert_eq!(pair.take_sent().contains(IMAGE), step == 10 || step == 20, "step {step}");
    }
    assert!(pair.ours.backend().report().rows_shifted > 10);
}

#[test]
fn a_cell_that_is_always_updated_is_sent_with_every_frame() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    for _ in 0..3 {
        both!(pair.draw(|frame| {
            frame.render_widget("a日c", frame.area());
            for col in [0, 1, 9] {
                frame.buffer_mut()[(col, 0)].set_diff_option(CellDiffOption::AlwaysUpdate);
            }
        }));
        pair.interfere(b"\x1b[H???\x1b[;10H?");
    }
}

#[test]
fn the_edge_of_a_pop_up_shows_on_the_second_cell_of_an_emoji() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    for (step, has_pop_up) in [false, true, true, false].into_iter().enumerate() {
        both!(pair.draw(|frame| {
            frame.render_widget("⚠\u{fe0f} careful".fg(Color::Indexed(step as u8)), frame.area());
            if has_pop_up {
                frame.render_widget(Block::bordered(), Rect::new(1, 0, 20, 3));
            }
        }));
        assert_eq!(pair.ttys[1].lock().emulator.cell(1, 0).0 == "┌", has_pop_up);
    }
}

#[test]
fn letters_that_ratatui_measures_too_narrow_are_not_lost() {
    let mut pair = Pair::new(Viewport::Fullscreen, 0);
    both!(pair.draw(|frame| frame.render_widget(Paragraph::new("বাংলা\nहिन्दी स्त्री\nnext"), frame.area())));
    let emulator = &pair.ttys[1].lock().emulator;
    assert_eq!([0, 1].map(|row| emulator.row_text(row, 60)), ["বাংলা", "हिन्दी स्त्री"]);
}

#[test]
fn a_terminal_of_no_size_is_no_error() {
    let backend = RatatuiBackend::new(io::sink()).size_from(|| Ok((0, 0)));
    let mut terminal = Terminal::new(backend).unwrap();
    terminal.draw(|frame| frame.render_widget("nothing", frame.area())).unwrap();
    terminal.clear().unwrap();
    assert_eq!(terminal.backend().report().bytes, 0);
}

#[test]
fn cells_go_out_on_a_plain_flush_and_before_bytes_that_are_written_after_them() {
    let tty = Tty::used(0);
    let backend = RatatuiBackend::with_capabilities(tty.clone(), Capabilities::xterm());
    let mut terminal = Terminal::new(backend.size_from(|| Ok((60, 20)))).unwrap();
    terminal.get_frame().render_widget("first", Rect::new(0, 0, 10, 1));
    terminal.flush().unwrap();
    Write::flush(terminal.backend_mut()).unwrap();
    assert!(tty.lock().received.contains("first"));

    terminal.get_frame().render_widget("second", Rect::new(0, 1, 10, 1));
    terminal.flush().unwrap();
    terminal.backend_mut().write_all(b"\x07").unwrap();
    let received = &tty.lock().received.clone();
    assert!(received.contains("second") && received.ends_with('\x07'));
}
