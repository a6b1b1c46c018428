//! The screen manager, judged by terminal emulators that it shares no code with.

mod allocation;
#[cfg(feature = "ratatui")]
mod backend;
mod budget;
mod capabilities;
mod clusters;
mod economy;
mod emulators;
#[cfg(all(unix, feature = "ratatui"))]
mod entry_points;
mod frames;
mod programs;
mod random_frames;
mod rules;
mod scenes;
