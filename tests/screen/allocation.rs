//! A steady refresh allocates nothing, and memory stays bounded when colours never repeat.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use undula::screen::{Capabilities, Color, Frame, Screen, Style};

use crate::emulators::{Alacritty, Rig};
use crate::scenes::{Repertoire, Scene};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static LIVE_BYTES: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request is passed unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        LIVE_BYTES.set(LIVE_BYTES.get() + layout.size() as isize);
        // SAFETY: the caller upholds the contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE_BYTES.set(LIVE_BYTES.get() - layout.size() as isize);
        // SAFETY: the caller upholds the contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn no_refresh_after_the_first_allocates() {
    for seed in 0..20 {
        let mut scene = Scene::new(seed, 80, 24, Repertoire { rgb: true, ..Repertoire::default() });
        let mut screen = Screen::new(std::io::sink(), Capabilities::full());
        let at_start = ALLOCATIONS.get();
        screen.refresh(&scene.frame).unwrap();
        assert!(ALLOCATIONS.get() > at_start, "the allocator counts");
        for index in 0..50 {
            let frame = scene.advance();
            let before = ALLOCATIONS.get();
            screen.refresh(frame).unwrap();
            assert_eq!(ALLOCATIONS.get(), before, "seed {seed}, frame {index}");
        }
    }
}

#[test]
fn ever_new_colors_are_drawn_right_in_bounded_memory() {
    let mut rig = Rig::new(Alacritty::new(20, 3), Capabilities::full());
    let mut frame = Frame::new(20, 3);
    frame.print(0, 0, "ke\u{301}pt", Style::new().bg(Color::Indexed(3)));
    let before = LIVE_BYTES.get();
    for step in 0..4000_u16 {
        let [high, low] = step.to_be_bytes();
        for col in 0..20 {
            frame.put(col.into(), 1 + step % 2, "x", Style::new().fg(Color::Rgb(high, low, col)));
        }
        rig.show(&frame);
    }
    // Keeping all 80,000 styles would take over 6 MB. Alacritty's own buffer takes 2 MB, before the count begins.
    assert!(LIVE_BYTES.get() - before < 1 << 20);
}
