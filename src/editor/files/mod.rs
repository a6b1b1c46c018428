//! The dealings between documents and their files.

mod open;
mod outside;
mod pick;
mod recovery;
mod save;

pub use open::Place;
pub use outside::Outside;
pub use save::After;
