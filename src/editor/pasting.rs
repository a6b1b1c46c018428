//! Holds a paste back until the system's clipboard has been read, so that it never brings an older copy.

use std::sync::Arc;

use super::ui::{Context, Inquiry, Request, Step, Subject};

/// Whether a paste may go ahead now. If it may not, `ask_then` must be called.
pub fn is_ready(cx: &mut Context<'_>) -> bool {
    let was_answered = std::mem::take(&mut cx.ui.clipboard.inquiry) == Inquiry::Answered;
    was_answered || !cx.workspace.settings.system_clipboard
}

/// Asks for the clipboard, and takes `paste` again once the answer is there. Later keys wait behind it.
pub fn ask_then(paste: Step, cx: &mut Context<'_>) {
    cx.ui.clipboard.inquiry = Inquiry::Asked;
    cx.ui.requests.push(Request::ReadClipboard);
    let mut paste = Some(paste);
    cx.wait(Subject::Nothing, "Reading the clipboard", None, Arc::default(), move |cx, progress| {
        if progress.is_stopped() {
            cx.ui.clipboard.inquiry = Inquiry::Unasked;
            return true;
        }
        let is_answered = cx.ui.clipboard.inquiry == Inquiry::Answered;
        if let Some(paste) = paste.take_if(|_| is_answered) {
            cx.step(Subject::Nothing, paste);
        }
        is_answered
    });
}

/// `text` is `None` if the clipboard cannot be read, and then the paste brings what was copied here.
pub fn take_answer(text: Option<String>, cx: &mut Context<'_>) {
    if cx.ui.clipboard.inquiry != Inquiry::Asked {
        return;
    }
    cx.ui.clipboard.inquiry = Inquiry::Answered;
    if text.is_some_and(|text| cx.ui.clipboard.take_from_system(text)) {
        cx.say("Pasted the large copy that was made here; the system clipboard holds something else");
    }
}
