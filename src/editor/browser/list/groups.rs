//! The groups that the list shows, and which two copies of each.

use std::path::{Path, PathBuf};

use super::filter;
use crate::clones::pair::Regions;
use crate::clones::{Group, Kind, LeftBehind, Region, Report, Slip};
use crate::editor::browser::pair::Note;
use crate::editor::browser::searching::Findings;
use crate::editor::ui::Choice;
use crate::editor::ui::command::Direction;
use crate::editor::ui::dialog::Field;

/// Two of the copies of a group.
#[derive(Clone, Copy, Debug)]
pub struct Shown {
    pub group: usize,
    pub copies: [usize; 2],
    pub count: usize,
}

impl Shown {
    /// With another copy on `side`, if there is one.
    pub fn stepped(mut self, direction: Direction, side: usize) -> Option<Self> {
        self.copies[side] = direction.cycle(self.copies[side], self.count);
        if self.copies[0] == self.copies[1] {
            self.copies[side] = direction.cycle(self.copies[side], self.count);
        }
        (self.count > 2).then_some(self)
    }
}

pub struct Groups {
    pub findings: Findings,
    /// The report's groups, and then a group of two for each slip that is in none and each copy left behind.
    all: Vec<Group>,
    pub filter: Field,
    /// The groups that pass the filter, which are what `choice` counts.
    pub passing: Vec<usize>,
    pub choice: Choice,
    /// The folder that all paths begin with, which the rows leave out.
    pub folder: Option<PathBuf>,
}

impl Groups {
    pub fn new(findings: Findings) -> Self {
        let all = listed(&findings.report);
        let folder = common_folder(&all);
        let mut groups = Self {
            findings,
            all,
            filter: Field::new(""),
            passing: Vec::new(),
            choice: Choice::default(),
            folder,
        };
        groups.apply_filter();
        groups
    }

    pub fn all(&self) -> &[Group] {
        &self.all
    }

    /// Whether it stands only for a slip or a note, so that its figures mean nothing.
    pub fn is_lone_slip(&self, index: usize) -> bool {
        index >= self.findings.report.groups().len()
    }

    pub fn left_behind(&self, index: usize) -> Option<&LeftBehind> {
        let report = &self.findings.report;
        report.left_behind.get(index.checked_sub(report.groups().len() + report.lone_slips.len())?)
    }

    pub fn selected(&self) -> Option<usize> {
        Some(self.passing[self.choice.current()?])
    }

    pub fn apply_filter(&mut self) {
        let words = self.filter.text().to_lowercase();
        self.passing =
            (0..self.all().len()).filter(|&index| filter::passes(&self.all()[index], &words)).collect();
        self.choice = Choice { count: self.passing.len(), selected: 0, top: 0, ..self.choice };
    }

    /// The selected group stays so.
    pub fn clear_filter(&mut self) {
        let selected = self.selected();
        self.filter.set_text("");
        self.apply_filter();
        self.choice.selected = selected.unwrap_or(0);
    }

    /// Takes away the first slip of the group at `index`, or the group if it has none.
    pub fn remove_dismissed(&mut self, index: usize) {
        self.change_findings(|Findings { report, .. }| {
            report.dismissed += 1;
            match report.groups.get_mut(index) {
                Some(group) if !group.slips.is_empty() => drop(group.slips.remove(0)),
                Some(_) => drop(report.groups.remove(index)),
                None => drop(report.lone_slips.remove(index - report.groups.len())),
            }
        });
    }

    /// Keeps the filter, and the selected group in its row if it is still there.
    pub fn change_findings(&mut self, change: impl FnOnce(&mut Findings)) {
        let places = |group: &Group| -> Vec<_> {
            group.copies().iter().map(|copy| (copy.path().to_owned(), copy.start_line())).collect()
        };
        let wanted = self.selected().map(|index| places(&self.all()[index]));
        let old = self.choice;
        change(&mut self.findings);
        self.all = listed(&self.findings.report);
        self.folder = common_folder(&self.all);
        self.apply_filter();
        let same = self.passing.iter().position(|&index| Some(places(&self.all()[index])) == wanted);
        self.choice.selected = same.unwrap_or(old.selected).min(self.passing.len().saturating_sub(1));
        self.choice.top = self.choice.selected.saturating_sub(old.selected.saturating_sub(old.top));
    }

    /// The first copy and the second, unless another has a slip or is the one asked about.
    pub fn first_shown(&self, index: usize) -> Shown {
        let group = &self.all()[index];
        // The likeliest slip is best seen beside the copy that it was made from.
        let place_of = |region: &Region| {
            group.copies().iter().position(|copy| copy.path == region.path && copy.lines == region.lines)
        };
        let original = group.slips().first().and_then(|slip| place_of(&slip.pair[0]));
        let first = group.asked_about.or(original).unwrap_or(0);
        let with_slip =
            group.slips().iter().find_map(|slip| group.copies().iter().position(|copy| copy.holds(slip)));
        let second = with_slip.filter(|&other| other != first).unwrap_or(if first == 0 { 1 } else { 0 });
        Shown { group: index, copies: [first, second], count: group.copies().len() }
    }

    pub fn regions(&self, shown: Shown) -> [&Region; 2] {
        shown.copies.map(|copy| &self.all()[shown.group].copies()[copy])
    }

    /// Why each slip in the two copies is suspected, at its line. The copies are at `now`.
    pub fn slip_notes(&self, shown: Shown, now: &Regions) -> Vec<Note> {
        let found = self.regions(shown);
        let mut notes = Vec::new();
        for slip in self.all()[shown.group].slips() {
            if let Some(side) = found.iter().position(|region| region.holds(slip)) {
                let line = now[side].start + (slip.line - found[side].lines.start);
                notes.push(Note { side, line, text: format!("Possible slip: {}", slip.reason()) });
            }
        }
        notes
    }
}

fn listed(report: &Report) -> Vec<Group> {
    let of_pair = |copies: [Region; 2], slips: Vec<Slip>| Group {
        kind: Kind::Renamed,
        category: Default::default(),
        tokens: 0,
        saves: 0,
        copies: copies.into(),
        slips,
        sample: Default::default(),
        asked_about: None,
    };
    let slips = report.lone_slips.iter().map(|slip| of_pair(slip.pair.clone(), vec![slip.clone()]));
    let notes =
        report.left_behind.iter().map(|note| of_pair([note.changed.clone(), note.copy.clone()], Vec::new()));
    report.groups().iter().cloned().chain(slips).chain(notes).collect()
}

fn common_folder(groups: &[Group]) -> Option<PathBuf> {
    let mut paths = groups.iter().flat_map(Group::copies).map(Region::path);
    let mut folder: &Path = paths.next()?.parent()?;
    for path in paths {
        folder = folder.ancestors().find(|folder| path.starts_with(folder))?;
    }
    Some(folder.to_owned())
}
