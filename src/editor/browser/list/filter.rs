//! Which groups the words typed above the list let through.

use crate::clones::Group;

/// Every word must be the kind, the category, `slip`, or part of a name or a path. A word after `!` must not be.
pub fn passes(group: &Group, lowercase_filter: &str) -> bool {
    lowercase_filter.split_whitespace().all(|word| match word.strip_prefix('!') {
        Some(unwanted) => unwanted.is_empty() || !has(group, unwanted),
        None => has(group, word),
    })
}

fn has(group: &Group, word: &str) -> bool {
    match word {
        "slip" | "slips" => !group.slips().is_empty(),
        "exact" | "renamed" | "near" => group.kind().to_string() == word,
        _ if group.category.to_string() == word => true,
        _ => group.copies().iter().any(|copy| {
            let path = copy.path().to_string_lossy();
            [copy.name().unwrap_or_default(), &path].iter().any(|text| text.to_lowercase().contains(word))
        }),
    }
}
