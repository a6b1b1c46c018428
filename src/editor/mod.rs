//! Editor state, commands and views.
