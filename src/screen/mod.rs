//! Frames in, terminal bytes out.
