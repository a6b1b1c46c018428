//! Reads the lines of many regions again for a report, each file once.

use rayon::prelude::*;

use super::region::Region;
use crate::clones::source::reading::read_text;

/// What `take` makes of each region's lines, in the order of `regions`. A file that has shrunk or gone since the
/// search gives fewer lines, or none.
pub fn of<T: Send>(regions: &[&Region], take: impl Fn(&Region, &[&str]) -> T + Sync) -> Vec<T> {
    let mut order: Vec<_> = (0..regions.len()).collect();
    order.sort_by_key(|&index| regions[index].path.as_os_str());
    let by_file = order.par_chunk_by(|&a, &b| regions[a].path.as_os_str() == regions[b].path.as_os_str());
    let in_file = |indices: &[usize]| {
        let text = read_text(&regions[indices[0]].path, u64::MAX).unwrap_or_default();
        let all: Vec<_> = text.lines().collect();
        let excerpt = |&index: &usize| {
            let lines = &regions[index].lines;
            (index, take(regions[index], &all[lines.start.min(all.len())..lines.end.min(all.len())]))
        };
        indices.iter().map(excerpt).collect::<Vec<_>>()
    };
    let mut excerpts: Vec<_> = by_file.flat_map_iter(in_file).collect();
    excerpts.sort_unstable_by_key(|&(index, _)| index);
    excerpts.into_iter().map(|(_, excerpt)| excerpt).collect()
}
