//! What a terminal can do, how to ask it, and how its commands are spelled.
//!
//! # Where terminals disagree
//!
//! A wrong screen costs more than any byte saved, so the planner keeps these rules.
//!
//! - After the last column, erase and backspace differ. So: the next move is CR or absolute.
//! - The bottom-right cell scrolls some terminals. So: it is written with autowrap off.
//! - At the right edge, urxvt and st wrap a combining mark, tmux misplaces it with autowrap off, and PuTTY, st and GNU
//!   screen wrap an emoji sequence even then. So: the end of the row is printed further left and pushed into place with
//!   ICH. Without ICH, autowrap is off and the code points that do not fit are left out.
//! - tmux and GNU screen do not promise to erase in the current background. So: erase in the default one unless `bce`
//!   is known.
//! - Many terminals draw the cursor in the text colour of its cell. So: blanks on a coloured background are erased with
//!   a text colour that is used on it.
//! - Erased, inserted and scrolled-in cells may take on the pen. So: no erasing under reverse, underline or strike;
//!   scrolls and deletes use the default background.
//! - ICH and DCH split wide characters; libvterm ignores DCH outside the region. So: only on narrow rows, inside the
//!   region, which is dropped if the shift is worth it.
//! - Indic clusters, emoji with VS16 or ZWJ, flags and rarer marks vary in width. So: blank the cells, draw, move
//!   absolutely, and redraw what may have been spilt on.
//! - REP breaks under mosh, for non-ASCII text in older tmux, and near the right edge in libvterm. So: only on an
//!   identified terminal, ASCII only, short of the last two columns.
//! - The Linux console and Apple Terminal lack SU and SD; several lack ECH. So: used only where terminfo has them; for
//!   `TERM=xterm*`, SU and SD only once identified.
//! - terminfo claims margins that VTE lacks; WezTerm's have had bugs. So: only after a DECRQM answer, and never on
//!   WezTerm.
//! - The Linux console, st and libvterm take at most 16 parameters. So: a longer change of pen is split.
//! - Apple Terminal prints part of a DECRQM query. So: modes are asked about only after the terminal is identified.
//! - Relative moves stop or scroll at the region's edges; setting a region moves the cursor differently. So: edges are
//!   crossed absolutely, and an absolute move follows a new region.
//! - Some terminals save modes with the cursor. So: no restore reaches back past a change of mode.
//! - Alacritty misses the first row when ED erases upward from the second. So: that erase is not used.
//! - Scrolling inside a region loses scrollback. So: no row is moved in an inline viewport.
//! - Users can move tab stops. So: they are never used.

pub(super) mod capabilities;
pub(super) mod control;
pub(super) mod palette;
pub(super) mod probe;
pub(super) mod sgr;
pub(super) mod sink;
