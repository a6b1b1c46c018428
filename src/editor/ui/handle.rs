//! The way back to one layer from a step that runs later, such as the end of a job or the answer to a dialog.
//!
//! Only a layer's maker gets its handle. So a layer can be reached only by those that it has given one to, and a step
//! never lands in another layer of the same type.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::context::{Context, Subject};

/// A layer as the stack holds it.
pub type Held<T> = Rc<RefCell<T>>;

/// It does not keep the layer alive.
pub struct Handle<T>(Weak<RefCell<T>>);

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Self(Weak::clone(&self.0))
    }
}

/// Leads nowhere.
impl<T> Default for Handle<T> {
    fn default() -> Self {
        Self(Weak::new())
    }
}

/// Makes a layer that knows its own handle.
pub fn hold<T>(make: impl FnOnce(Handle<T>) -> T) -> Held<T> {
    Rc::new_cyclic(|own| RefCell::new(make(Handle(Weak::clone(own)))))
}

impl<T: 'static> Handle<T> {
    /// Runs `action` on the layer after the steps asked for so far, unless the layer has been closed by then.
    pub fn then(
        &self,
        subject: impl Into<Subject>,
        cx: &mut Context<'_>,
        action: impl FnOnce(&mut T, &mut Context<'_>) + 'static,
    ) {
        let layer = Weak::clone(&self.0);
        cx.then(subject, move |cx| {
            // The shell runs a step only between its calls of layers, so nobody else has borrowed this one.
            if let Some(layer) = layer.upgrade() {
                action(&mut layer.borrow_mut(), cx);
            }
        });
    }
}
