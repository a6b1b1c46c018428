//! What the other copy has for each name, built-in type and literal of the edited one.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::Doubt;
use crate::clones::pair::names::{Key, is_renamable, token_pairs};
use crate::clones::pair::text::Text;
use crate::clones::search::Role;
use crate::clones::source::token::LITERAL;

/// A shorter word in a comment or a string is more likely English than a name.
const SHORTEST_MENTION: usize = 3;

#[derive(Default)]
pub(super) struct Dictionary<'a> {
    /// For each of our words, what stands opposite it. The commonest is first.
    partners: HashMap<Key, Vec<&'a str>>,
    /// Their words that stand opposite any of ours.
    taken: HashSet<Key>,
    /// Our names that they spell otherwise, with their spelling.
    renamed: HashMap<&'a str, &'a str>,
    /// The words in and around each copy that the edit did not bring.
    in_scope: [HashSet<&'a str>; 2],
    /// The parts of our renamed names that their partners lack, in lower case: `sin` of `fastSin` beside `fastCos`.
    own_parts: HashSet<String>,
}

impl<'a> Dictionary<'a> {
    /// Learns from pairs of alike lines. What an earlier call has settled stays so.
    pub fn learn(&mut self, texts: [&'a Text; 2], lines: impl Iterator<Item = [usize; 2]>) {
        let mut counts = HashMap::<([Key; 2], [&str; 2]), usize>::default();
        for pair in lines.filter_map(|lines| token_pairs(texts, lines)).flatten() {
            let keys = [0, 1].map(|side| Key::of(texts[side], pair[side]));
            let token = texts[0].tokens()[pair[0]];
            if !is_renamable(token) || self.partners.contains_key(&keys[0]) || self.taken.contains(&keys[1]) {
                continue;
            }
            *counts.entry((keys, [0, 1].map(|side| texts[side].spelling(pair[side])))).or_default() += 1;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&((_, [ours, theirs]), count)| (Reverse(count), ours != theirs, theirs));
        for ((keys, [ours, theirs]), _) in counts {
            self.partners.entry(keys[0]).or_default().push(theirs);
            self.taken.insert(keys[1]);
            if ours != theirs && ours.starts_with(is_name_start) {
                self.renamed.entry(ours).or_insert(theirs);
                let shared: Vec<_> = parts(theirs).collect();
                self.own_parts.extend(parts(ours).filter(|part| !shared.contains(part)));
            }
        }
    }

    /// Learns from `lines` of the other copy that have no partners. Where a function `Sin` is `Cos`, and they have
    /// `math.Cos`, the field is renamed too.
    pub fn learn_other_roles(&mut self, text: &'a Text, lines: Range<usize>) {
        let originals: HashMap<_, _> = self.renamed.iter().map(|(&ours, &theirs)| (theirs, ours)).collect();
        for token in text.source.tokens_on(lines) {
            let key = Key::of(text, token);
            if let Some(ours) = originals.get(text.spelling(token)).filter(|_| !self.taken.contains(&key)) {
                self.partners.entry(key.spelt(ours)).or_insert_with(|| vec![text.spelling(token)]);
            }
        }
    }

    pub fn add_to_scope(&mut self, side: usize, text: &'a Text, lines: Range<usize>) {
        self.in_scope[side].extend(text.source.tokens_on(lines).map(|token| text.spelling(token)));
    }

    /// Whether the two copies had this word in one place at least.
    pub fn knows(&self, text: &Text, token: usize) -> bool {
        self.partners.contains_key(&Key::of(text, token))
    }

    pub fn has_several_partners(&self, text: &Text, token: usize) -> bool {
        self.partners.get(&Key::of(text, token)).is_some_and(|partners| partners.len() > 1)
    }

    /// The other copy's word for a token that the edit has written. With a doubt, it is the best that can be said.
    pub fn translate(&self, text: &Text, token: usize) -> (String, Option<Doubt>) {
        let word = text.spelling(token);
        let is_literal = text.tokens()[token].shape == LITERAL;
        let unsettled = Some(Doubt::Unsettled(word.into()));
        match self.partners.get(&Key::of(text, token)).map(Vec::as_slice) {
            _ if !is_renamable(text.tokens()[token]) => (word.into(), None),
            Some(&[partner]) if partner == word => (word.into(), None),
            // A 0 that is 1 in the other copy says nothing of another 0. A string is not written twice by chance.
            Some(_) if is_literal && !word.ends_with(['"', '`']) && word.len() <= 3 => {
                (word.into(), unsettled)
            }
            Some(&[partner]) => (partner.into(), None),
            Some(&[commonest, ..]) => (commonest.into(), unsettled),
            _ if is_literal => self.translate_prose(word),
            _ => (word.into(), self.doubt_about_new_name(text, token)),
        }
    }

    fn doubt_about_new_name(&self, text: &Text, token: usize) -> Option<Doubt> {
        let word = text.spelling(token);
        let key = Key::of(text, token);
        let [is_ours, is_theirs] = self.in_scope.each_ref().map(|words| words.contains(word));
        let is_called = text.tokens().get(token + 1).is_some_and(|next| next.shape == b'(');
        let is_type = text.tokens()[token].is_reserved();
        let may_be_local = key.role != Role::Field && !is_called && !word.starts_with(char::is_uppercase);
        if is_type {
            // They have it for one of our types, which leaves open what they would have for this one.
            self.taken.contains(&key).then(|| Doubt::Unsettled(word.into()))
        } else if self.taken.contains(&key) || may_be_local && is_theirs && !is_ours {
            Some(Doubt::Clash(word.into()))
        } else if is_ours && !is_theirs && !self.renamed.contains_key(word) {
            Some(Doubt::NoPartner(word.into()))
        } else {
            parts(word).any(|part| self.own_parts.contains(&part)).then(|| Doubt::Unsettled(word.into()))
        }
    }

    /// A comment or a string. A renamed name in it is replaced where it cannot be a plain word.
    pub fn translate_prose(&self, prose: &str) -> (String, Option<Doubt>) {
        let mut translated = String::new();
        let mut doubt = None;
        for piece in prose.split_inclusive(|c| !is_name_part(c)) {
            let word = piece.trim_end_matches(|c| !is_name_part(c));
            let is_code = translated.ends_with(['{', '$', '`']) || parts(word).nth(1).is_some();
            match self.renamed.get(word) {
                Some(partner) if is_code => translated += partner,
                _ => {
                    if parts(word)
                        .any(|part| part.len() >= SHORTEST_MENTION && self.own_parts.contains(&part))
                    {
                        doubt = Some(Doubt::Unsettled(word.into()));
                    }
                    translated += word;
                }
            }
            translated += &piece[word.len()..];
        }
        (translated, doubt)
    }
}

fn is_name_start(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '_' | '$' | '@')
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The words of a name, in lower case: `read`, `int` and `32` of `readInt32` and of `READ_INT_32`.
fn parts(name: &str) -> impl Iterator<Item = String> {
    let is_one_word = |a: &u8, b: &u8| {
        let is_hump = a.is_ascii_lowercase() && b.is_ascii_uppercase();
        !is_hump && a.is_ascii_digit() == b.is_ascii_digit()
    };
    let words =
        name.split(|c: char| !c.is_alphanumeric()).flat_map(move |run| run.as_bytes().chunk_by(is_one_word));
    words.map(|word| String::from_utf8_lossy(word).to_lowercase())
}
