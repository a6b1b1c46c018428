//! What a terminal can do, how to ask it, and how its commands are spelled.

pub(super) mod capabilities;
pub(super) mod control;
pub(super) mod palette;
pub(super) mod probe;
pub(super) mod sgr;
pub(super) mod sink;
