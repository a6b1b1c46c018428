//! Where a name really leads.

use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Follows symbolic links, dangling ones too, to the name that really holds the contents.
pub fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            // To take a link that cannot be read for the file would let a save replace the link.
            Err(error) if path.is_symlink() => return Err(error),
            Err(_) => return in_real_folder(&path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// The same name, in its folder's real place. Folders that do not exist yet are taken to be plain ones.
pub fn in_real_folder(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    for folder in path.ancestors().skip(1) {
        let Ok(mut real) = folder.canonicalize() else { continue };
        for part in path.strip_prefix(folder).unwrap_or(&path).components() {
            if part == Component::ParentDir {
                real.pop();
            } else {
                real.push(part);
            }
        }
        return Ok(real);
    }
    Ok(path)
}

/// Every name that is looked up on the way to `path`, each in its folder's real place: the folders above it, the
/// links and their targets. The route ends at the file, or at the first name that is missing.
pub fn route(path: &Path) -> Vec<PathBuf> {
    let mut names = Vec::new();
    let mut here = PathBuf::new();
    let mut rest = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let mut links = 0;
    while let Some(part) = rest.components().next() {
        let mut after: PathBuf = rest.components().skip(1).collect();
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(here.pop()),
            Component::Prefix(_) | Component::RootDir => here.push(part),
            Component::Normal(name) => {
                let entry = here.join(name);
                names.push(entry.clone());
                match fs::read_link(&entry) {
                    Ok(target) if links < MOST_LINKS => {
                        links += 1;
                        after = target.join(after);
                    }
                    _ if entry.is_dir() => here = entry,
                    _ => break,
                }
            }
        }
        rest = after;
    }
    names
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
