//! Finds all the copies of one region, the model, among the places where its seeds recur.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashSet;

use super::chain::Chain;
use super::corpus::Corpus;
use super::coverage::Coverage;
use super::definitions::shares_only_heads;
use super::grower::Grower;
use super::likeness::Likeness;
use super::links::Link;
use super::matching::{Run, longest_around};
use super::places::{self, LikelyPlace, ModelSeed};
use super::token_group::Member;
use super::trim;

/// A repetitive model has a great many likely places and a copy in few of them, so each copy found pays for only
/// this many attempts.
const ATTEMPTS_PER_MEMBER: usize = 3;
const FREE_ATTEMPTS: usize = 6;
/// Code that an earlier group has told of is tried in only this many places, unless it has all of the model's seeds.
const ATTEMPTS_ON_TOLD_CODE: usize = 8;

/// The tokens that a group's members occupy: the end of each, by file and start.
#[derive(Default)]
struct Occupied(BTreeMap<(u32, usize), usize>);

impl Occupied {
    fn add(&mut self, member: &Member) {
        self.0.insert((member.file, member.tokens().start), member.tokens().end);
    }

    fn overlaps(&self, file: u32, tokens: Range<usize>) -> bool {
        let last_begun = self.0.range((file, 0)..(file, tokens.end)).next_back();
        last_begun.is_some_and(|(_, &end)| end > tokens.start)
    }
}

pub struct CopyFinder<'a> {
    pub corpus: &'a Corpus<'a>,
    pub coverage: &'a Coverage<'a>,
    pub grower: &'a mut Grower,
}

impl CopyFinder<'_> {
    /// The link's first region, then all its copies in order of place.
    pub fn members(&mut self, link: &Link, model_seeds: &[ModelSeed]) -> Vec<Member> {
        let model_file = link.files.a;
        let model = link.chain.in_a();
        let itself = Chain::whole(Run::new(model.start, model.start, model.len()));
        let mut members = vec![
            Member { file: model_file, likeness: Likeness::of_itself(model.len()), chain: itself },
            self.member(model_file, link.files.b, link.chain.clone()),
        ];
        self.add_others(&mut members, model_seeds);
        members[1..].sort_by_key(|member| (member.file, member.tokens().start));
        self.agree_on_ends(&mut members);
        members
    }

    fn member(&mut self, model_file: u32, file: u32, chain: Chain) -> Member {
        let (a, b) = (self.corpus.tokens(model_file), self.corpus.tokens(file));
        Member { file, likeness: Likeness::of(a, b, &chain, &mut self.grower.renaming), chain }
    }

    fn add_others(&mut self, members: &mut Vec<Member>, model_seeds: &[ModelSeed]) {
        let min_tokens = self.corpus.min_tokens;
        let model_file = members[0].file;
        let model = members[0].tokens();
        let least = model.len() - self.corpus.tolerance(model.len());
        let mut occupied = Occupied::default();
        for member in members.iter() {
            occupied.add(member);
        }
        let mut diagonals_tried = HashSet::default();
        let mut attempts = 0;
        let mut attempts_on_told_code = 0;
        for LikelyPlace { file, seed, on_diagonal } in
            places::likely(model_seeds, model.len(), self.corpus.sampling.length)
        {
            if occupied.overlaps(file, seed.in_b()) || diagonals_tried.contains(&(file, seed.diagonal())) {
                continue;
            }
            if on_diagonal < model_seeds.len() && self.coverage.is_removed(file, seed.in_b().start) {
                attempts_on_told_code += 1;
                if attempts_on_told_code > ATTEMPTS_ON_TOLD_CODE {
                    continue;
                }
            }
            attempts += 1;
            if attempts > FREE_ATTEMPTS + ATTEMPTS_PER_MEMBER * members.len() {
                break;
            }
            let (a, b) = (self.corpus.tokens(model_file), self.corpus.tokens(file));
            let Some(anchor) = longest_around(a, b, seed, &model) else { continue };
            let chain = self.grower.grow(a, b, anchor, &model, least.min(min_tokens));
            diagonals_tried.extend(chain.runs().iter().map(|run| (file, run.diagonal())));
            if chain.in_a().len() < least || occupied.overlaps(file, chain.in_b()) {
                continue;
            }
            let member = self.member(model_file, file, chain);
            let outlines = self.corpus.outlines([model_file, file]);
            if member.likeness.is_copy(min_tokens) && !shares_only_heads(&member.chain, outlines) {
                occupied.add(&member);
                members.push(member);
            }
        }
    }

    /// Two copies often share a line more than the rest do. Without that line, all are copies of the same code.
    fn agree_on_ends(&mut self, members: &mut [Member]) {
        let min_tokens = self.corpus.min_tokens;
        let model_file = members[0].file;
        let model = members[0].tokens();
        let mut common = model.clone();
        for matched in members.iter().map(|member| member.chain.in_a()) {
            common = common.start.max(matched.start)..common.end.min(matched.end);
        }
        if common == model || common.len() < min_tokens {
            return;
        }
        let tokens = self.corpus.tokens(model_file);
        let common = trim::keeping_whole(tokens, &model, trim::both(tokens, common));
        if common == model || model.len() - common.len() > self.corpus.tolerance(model.len()) {
            return;
        }
        let is_long = |chain: &Chain| chain.in_a().len().min(chain.in_b().len()) >= min_tokens;
        let clipped = members.iter().map(|member| member.chain.clipped(&common).filter(is_long));
        let Some(chains) = clipped.collect::<Option<Vec<_>>>() else { return };
        for (member, chain) in members.iter_mut().zip(chains) {
            *member = self.member(model_file, member.file, chain);
        }
    }
}
