//! The screen manager, judged by terminal emulators that it shares no code with.

mod allocation;
#[cfg(feature = "ratatui")]
mod backend;
mod budget;
mod capabilities;
mod clusters;
mod economy;
mod emulators;
mod frames;
mod programs;
mod random_frames;
mod rules;
mod scenes;
