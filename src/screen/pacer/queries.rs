//! The queries that are on their way, and which of them a reply answers.
//!
//! Replies carry no numbers, but they come in order. So after one is lost, each would be taken for the one before it.
//! A query of another kind ends that: when its reply comes, all earlier ones have been answered or never will be.

use std::collections::VecDeque;

use super::Seconds;

/// The length of the longer query. The time that it takes itself is part of the round trip.
pub(super) const QUERY_BYTES: u64 = 4;
/// A terminal that has fallen silent leaves no more than this many to remember.
const MOST_PENDING: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum QueryKind {
    /// Device status: four bytes each way.
    Status,
    /// Primary device attributes. Every terminal answers, but with up to 40 bytes.
    Attributes,
}

impl QueryKind {
    pub fn bytes(self) -> &'static [u8] {
        match self {
            Self::Status => b"\x1b[5n",
            Self::Attributes => b"\x1b[c",
        }
    }

    pub fn answered_by(sequence: &[u8]) -> Option<Self> {
        match sequence {
            b"\x1b[0n" => Some(Self::Status),
            [0x1B, b'[', b'?', .., b'c'] => Some(Self::Attributes),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct PendingQuery {
    pub kind: QueryKind,
    /// The pacer asked it, and nobody else wants the reply.
    pub is_ours: bool,
    /// Nothing was ahead of it on the link.
    pub is_light: bool,
    /// It does more than check on the query before it.
    pub is_worth_checking: bool,
    /// Where in the stream it ends.
    pub offset: u64,
    pub asked_at: Seconds,
    /// What the link was then thought to carry.
    pub rate: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Queries {
    pending: VecDeque<PendingQuery>,
    last_offset: u64,
    last_reply_at: Option<Seconds>,
    /// Some terminals, such as st before 0.9.1, ignore the status query.
    status_works: bool,
}

impl Queries {
    pub fn oldest(&self) -> Option<&PendingQuery> {
        self.pending.front()
    }

    pub fn newest(&self) -> Option<&PendingQuery> {
        self.pending.back()
    }

    #[cfg(feature = "editor")]
    pub fn unanswered(&self) -> (usize, bool) {
        (self.pending.len(), self.pending.iter().any(|query| !query.is_ours))
    }

    /// From now on a reply can be late, even if none has come yet.
    #[cfg(feature = "editor")]
    pub fn expect_replies(&mut self, now: Seconds) {
        self.last_reply_at = Some(now);
    }

    /// Where in the stream the last query ends.
    pub fn last_offset(&self) -> u64 {
        self.last_offset
    }

    pub fn last_reply_at(&self) -> Option<Seconds> {
        self.last_reply_at
    }

    pub fn has_two_kinds(&self) -> bool {
        self.status_works
    }

    /// What to ask a terminal that has yet to answer: one kind at once, and the other behind some output.
    pub fn opening(&self, has_output: bool) -> Option<QueryKind> {
        let was_asked = |kind| self.pending.iter().any(|query| query.kind == kind);
        if !was_asked(QueryKind::Status) {
            Some(QueryKind::Status)
        } else if has_output && !was_asked(QueryKind::Attributes) {
            Some(QueryKind::Attributes)
        } else {
            None
        }
    }

    pub fn usual(&self) -> QueryKind {
        if self.status_works { QueryKind::Status } else { QueryKind::Attributes }
    }

    /// The kind whose reply cannot be taken for that of the oldest query.
    pub fn contrasting(&self) -> QueryKind {
        match self.oldest() {
            Some(PendingQuery { kind: QueryKind::Status, .. }) => QueryKind::Attributes,
            _ => self.usual(),
        }
    }

    pub fn push(&mut self, query: PendingQuery) {
        if self.pending.len() == MOST_PENDING {
            self.pending.pop_front();
        }
        self.last_offset = query.offset;
        self.pending.push_back(query);
    }

    /// With only one kind of query, forgetting the unanswered ones is the only way back into step.
    pub fn write_off(&mut self) {
        if !self.status_works {
            self.pending.clear();
        }
    }

    /// Returns the query that a reply of this kind answers, and drops those before it.
    pub fn answer(&mut self, kind: QueryKind, now: Seconds) -> Option<PendingQuery> {
        let index = self.pending.iter().position(|query| query.kind == kind)?;
        self.pending.drain(..index);
        self.last_reply_at = Some(now);
        self.status_works |= kind == QueryKind::Status;
        self.pending.pop_front()
    }
}
