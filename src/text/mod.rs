//! Text, and the files it comes from.
