//! A group of copies.

use super::region::Region;
use super::slip::Slip;
use crate::clones::dismissed::Sample;
use crate::clones::kind::Kind;
use crate::clones::source::category::Category;

/// Two or more copies of the same code.
#[derive(Clone, Debug)]
pub struct Group {
    pub(crate) kind: Kind,
    pub(crate) category: Category,
    pub(crate) tokens: usize,
    pub(crate) saves: usize,
    /// What a dismissal knows it by.
    pub(crate) sample: Sample,
    pub(crate) copies: Vec<Region>,
    pub(crate) slips: Vec<Slip>,
    /// In a search for the copies of one place, the copy that is there.
    pub(crate) asked_about: Option<usize>,
}

impl Group {
    /// The kind of the copy least like the first.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The length of the first copy.
    pub fn tokens(&self) -> usize {
        self.tokens
    }

    /// An estimate of the tokens that merging the copies would save, less what other groups tell of.
    pub fn saves(&self) -> usize {
        self.saves
    }

    /// The copy that the others were compared with, then the others in order of path and line.
    pub fn copies(&self) -> &[Region] {
        &self.copies
    }

    /// The uses of a name that a renaming seems to have missed, the likeliest first.
    pub fn slips(&self) -> &[Slip] {
        &self.slips
    }

    /// What the group is, in one line with nothing from the project in it.
    pub(crate) fn headline(&self) -> String {
        let Self { kind, tokens, saves, .. } = self;
        let sort = match self.category {
            Category::Code => "",
            Category::Test => " in tests or examples",
            Category::Derived => " in derived code",
            Category::Data => " in data or prose",
        };
        let (count, similarity) = (self.copies.len(), self.similarity());
        format!("{count} {kind} copies of {tokens} tokens{sort}, {similarity}% alike; merging saves {saves}")
    }

    /// That of the copy least like the first.
    pub(crate) fn similarity(&self) -> u8 {
        self.copies.iter().map(|copy| copy.similarity).min().unwrap_or(100)
    }
}
