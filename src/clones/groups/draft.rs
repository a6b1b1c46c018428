//! A group's copies in terms of lines and whole definitions, each with the likeness that the user will see.

use std::ops::Range;

use super::similarity::Similarity;
use super::weight;
use crate::clones::baseline::NewTokens;
use crate::clones::kind::Kind;
use crate::clones::search::{LEAST_SIMILARITY, Member, TokenGroup, completed};
use crate::clones::slips::{self, Suspect};
use crate::clones::source::Source;
use crate::clones::source::category::Category;
use crate::clones::source::token::Token;

/// In tokens. A call stays in the place of each copy that is only a part of a definition.
const CALL_COST: usize = 12;

/// Which code is newer than the baseline.
pub(crate) enum Novelty {
    /// There is no baseline.
    Unknown,
    /// For each file.
    ByToken(Vec<NewTokens>),
    /// For each group and member.
    ByMember(Vec<Vec<bool>>),
}

/// A member as it will be reported.
#[derive(Clone)]
pub(crate) struct DraftCopy<'a> {
    pub file: u32,
    pub source: &'a Source,
    /// What matched, or the whole definitions around it.
    pub tokens: Range<usize>,
    pub lines: Range<usize>,
    /// To the first copy, in per cent.
    pub similarity: u8,
    pub is_new: bool,
    /// The tokens that merging it would save, if it were in no other group.
    pub worth: usize,
    /// It begins and ends as definitions do.
    pub is_whole: bool,
}

impl<'a> DraftCopy<'a> {
    pub fn own_tokens(&self) -> &'a [Token] {
        &self.source.tokens[self.tokens.clone()]
    }

    /// The figure for the two copies' lines, which is what the side-by-side view has.
    pub fn similarity_to(&self, other: &Self) -> u8 {
        let on_lines =
            [self, other].map(|copy| &copy.source.tokens[copy.source.tokens_on(copy.lines.clone())]);
        // A copy that is a small part of its lines, as in packed code, is judged by itself.
        let is_packed =
            (on_lines[0].len() + on_lines[1].len()) * 3 > (self.tokens.len() + other.tokens.len()) * 4;
        let [a, b] = if is_packed { [self.own_tokens(), other.own_tokens()] } else { on_lines };
        Similarity::percent_of(a, b)
    }

    /// Whether it has two definitions side by side.
    pub fn is_run(&self) -> bool {
        let is_inside =
            |tokens: &Range<usize>| self.tokens.start <= tokens.start && tokens.end <= self.tokens.end;
        let mut inside =
            self.source.outline.named_in(&self.tokens).map(|named| named.tokens).filter(is_inside);
        inside.next().is_some_and(|first| inside.any(|other| other.start >= first.end))
    }

    fn kind(&self, first: &Self) -> Kind {
        let [ours, theirs] = [self, first].map(|copy| copy.own_tokens().iter().map(|token| token.symbol));
        let is_same = ours.eq(theirs);
        if is_same && (self.similarity == 100 || self.has_whole_statements() && first.has_whole_statements())
        {
            Kind::Exact
        } else if self.similarity == 100 {
            Kind::Renamed
        } else {
            Kind::Near
        }
    }

    /// Whether all that the copy shares its first and last line with is other statements.
    fn has_whole_statements(&self) -> bool {
        let tokens = &self.source.tokens;
        let is_boundary = |at: usize| {
            let starts_line = tokens.get(at).is_none_or(|token| token.indent().is_some() || token.in_text());
            starts_line || tokens[..at].last().is_none_or(|last| matches!(last.shape, b';' | b'{' | b'}'))
        };
        is_boundary(self.tokens.start) && is_boundary(self.tokens.end)
    }
}

pub(crate) struct DraftGroup<'a> {
    /// Two or more. The others are compared with the first.
    pub copies: Vec<DraftCopy<'a>>,
    pub category: Category,
    pub saves: usize,
    pub suspects: Vec<Suspect>,
}

impl DraftGroup<'_> {
    /// That of the copy least like the first.
    pub fn kind(&self) -> Kind {
        self.copies[1..].iter().map(|copy| copy.kind(&self.copies[0])).max().unwrap_or(Kind::Exact)
    }

    pub fn has_whole_definitions(&self) -> bool {
        self.copies.iter().filter(|copy| copy.is_whole).count() * 2 > self.copies.len()
    }

    /// Makes the copy at `index` the one that the others are compared with.
    pub fn put_first(&mut self, index: usize) {
        let first = DraftCopy { similarity: 100, ..self.copies.remove(index) };
        self.copies.sort_by_key(|copy| (copy.file, copy.tokens.start));
        for copy in &mut self.copies {
            copy.similarity = copy.similarity_to(&first);
        }
        // The former first stays, as the figure is the same from either side.
        self.copies.retain(|copy| copy.similarity >= LEAST_SIMILARITY || copy.is_new);
        self.copies.insert(0, first);
    }
}

pub(super) struct Drafter<'a> {
    pub sources: &'a [Source],
    pub novelty: &'a Novelty,
    pub min_tokens: usize,
}

impl<'a> Drafter<'a> {
    /// `index` is the group's number. Nothing if no two of its members are alike enough.
    pub fn draft(&self, index: usize, token_group: &TokenGroup) -> Option<DraftGroup<'a>> {
        let copies = self.copies(index, &token_group.members);
        let category_of = |copy: &DraftCopy| copy.source.category_of(copy.tokens.clone());
        let mut ranked: Vec<_> = copies.iter().map(|copy| (category_of(copy), copy.worth)).collect();
        ranked.sort_unstable();
        // It takes two copies to make a group, so it ranks as the second best does.
        let category = ranked.get(1)?.0;
        // Nobody merges the copies that a bundle or a test has of the same code.
        let worths = ranked.iter().take_while(|(own, _)| *own <= category).map(|&(_, worth)| worth);
        Some(DraftGroup {
            category,
            // Merging keeps one copy.
            saves: worths.clone().sum::<usize>() - worths.min()?,
            suspects: slips::suspects_in(self.sources, &token_group.members),
            copies,
        })
    }

    /// The members that are alike enough, as whole definitions unless that loses too many of them.
    fn copies(&self, index: usize, members: &[Member]) -> Vec<DraftCopy<'a>> {
        let matched: Vec<_> = members.iter().map(Member::tokens).collect();
        let whole = self.whole_definitions(members).unwrap_or_else(|| matched.clone());
        let copies = self.place(index, members, &whole);
        if copies.len() == members.len() || whole == matched {
            return copies;
        }
        // A large group can spare a quarter of its members for the sake of clean ends.
        let as_matched = self.place(index, members, &matched);
        if as_matched.len() * 3 > copies.len() * 4 { as_matched } else { copies }
    }

    /// Each member's tokens, with an end moved out to its definition's where the model and most others can do so too.
    /// Nothing if two members would then overlap.
    fn whole_definitions(&self, members: &[Member]) -> Option<Vec<Range<usize>>> {
        let mut whole = Vec::new();
        let mut clean_heads = Vec::new();
        let mut clean_tails = Vec::new();
        for member in members {
            let outline = &self.sources[member.file as usize].outline;
            let tokens = completed(outline, &member.tokens());
            clean_heads.push(outline.begins_at(tokens.start));
            clean_tails.push(outline.ends_at(tokens.end));
            whole.push(tokens);
        }
        let agree = |is_clean: &[bool]| {
            is_clean[0] && is_clean.iter().filter(|&&clean| clean).count() * 2 > members.len()
        };
        let (heads_agree, tails_agree) = (agree(&clean_heads), agree(&clean_tails));
        for (member, tokens) in members.iter().zip(&mut whole) {
            if !heads_agree {
                tokens.start = member.tokens().start;
            }
            if !tails_agree {
                tokens.end = member.tokens().end;
            }
        }

        let mut in_order: Vec<_> = members.iter().map(|member| member.file).zip(&whole).collect();
        in_order.sort_unstable_by_key(|&(file, tokens)| (file, tokens.start));
        let are_apart = in_order
            .is_sorted_by(|(file, tokens), (next_file, next)| file != next_file || tokens.end <= next.start);
        are_apart.then_some(whole)
    }

    /// What merging each member would save. Declarations count in full only if most copies have them nearly as they are.
    fn worths(&self, members: &[Member]) -> Vec<usize> {
        let nearly_exact = members[1..].iter().filter(|member| member.likeness.is_nearly_exact()).count();
        let weight = weight::of(
            &self.sources[members[0].file as usize],
            members[0].tokens(),
            nearly_exact * 2 >= members.len(),
        );
        let worth = |member: &Member| member.likeness.worth(member.chain.matched()) * weight / 100;
        let mut worths: Vec<_> = members.iter().map(worth).collect();
        // The model has no likeness of its own, so that of its best copy stands for it.
        worths[0] = worths[1..].iter().copied().max().unwrap_or(0);
        worths
    }

    /// The members at `extents`, but for those that are not alike enough there.
    fn place(&self, index: usize, members: &[Member], extents: &[Range<usize>]) -> Vec<DraftCopy<'a>> {
        let worths = self.worths(members);
        let mut copies = Vec::<DraftCopy>::with_capacity(extents.len());
        for (number, (member, tokens)) in members.iter().zip(extents).enumerate() {
            let source = &self.sources[member.file as usize];
            let is_new = match self.novelty {
                Novelty::Unknown => false,
                Novelty::ByMember(token_groups) => token_groups[index][number],
                Novelty::ByToken(files) => {
                    files[member.file as usize].make_copy(member.tokens(), self.min_tokens)
                }
            };
            let lines = source.lines_of(tokens.clone());
            let is_whole = source.outline.begins_at(tokens.start) && source.outline.ends_at(tokens.end);
            let mut copy = DraftCopy {
                file: member.file,
                source,
                tokens: tokens.clone(),
                lines,
                similarity: 100,
                is_new,
                worth: worths[number].saturating_sub(if is_whole { 0 } else { CALL_COST }),
                is_whole,
            };
            if let Some(first) = copies.first() {
                copy.similarity = copy.similarity_to(first);
            }
            if copy.similarity >= LEAST_SIMILARITY {
                copies.push(copy);
            }
        }
        copies
    }
}
