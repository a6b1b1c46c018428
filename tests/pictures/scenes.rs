//! Takes the program to each screen that has a picture.

use std::time::Duration;

use crate::support::keys::{DOWN, END};
use crate::support::{Sandbox, Terminal, UNDULA};

const ORDERS: &str = r#"from shop.money import rounded


def order_total(order, rates):
    """What the customer pays."""
    total = 0
    for item in order.items:
        price = item.price * item.count
        if item.discount is not None:
            price -= price * item.discount
        total += price
    if total > rates.free_above:
        return rounded(total)
    total += rates.postage(order.weight)
    log.debug("summed up", total)
    return rounded(total)


def is_late(order, today):
    return order.due < today
"#;

const QUOTES: &str = r#"from shop.money import rounded


def quote_amount(quote, rates):
    amount = 0
    for line in quote.items:
        price = line.price * line.count
        if line.discount is not None:
            price -= price * line.discount
        price += line.deposit
        amount += price
    if amount > rates.free_above:
        return rounded(total)
    amount += rates.postage(quote.weight)
    log.debug("summed up", amount)
    return rounded(amount)
"#;

fn start(sandbox: &Sandbox, arguments: &[&str], rows: u16) -> Terminal {
    Terminal::run(sandbox.command(UNDULA).args(arguments), 112, rows)
}

/// Lets the colours arrive.
fn settled(mut terminal: Terminal) -> Terminal {
    terminal.pump(Duration::from_millis(500));
    terminal
}

/// An unsaved line, and what the scroll after it cost.
pub fn editor() -> Terminal {
    let sandbox = Sandbox::with("window.rs", include_str!("../../src/editor/workspace/window.rs"));
    let mut terminal = start(&sandbox, &["window.rs:38"], 24);
    terminal.wait_for("38:1").send(END).send("\r// Typed just now.").send(&DOWN.repeat(8)).send("\x1b[24~");
    let mut terminal = settled(terminal);
    terminal.send(DOWN).wait_for("48:");
    settled(terminal)
}

/// A renamed copy with an added line and a slip.
pub fn pair() -> Terminal {
    let sandbox = Sandbox::with("orders.py", ORDERS);
    sandbox.write("quotes.py", QUOTES);
    let mut terminal = start(&sandbox, &["--dups"], 24);
    terminal.wait_for("1 group").send("\r").wait_for("Copies 1 and 2");
    settled(terminal)
}

/// A file of like tests against itself.
pub fn plot() -> Terminal {
    let sandbox = Sandbox::with("recovery.rs", include_str!("../editor/recovery.rs"));
    let mut terminal = start(&sandbox, &["recovery.rs"], 28);
    terminal.wait_for("1:1").send("\x1bOS").wait_for("next match").send("-\t");
    settled(terminal)
}
