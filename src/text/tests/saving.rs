use std::cell::{Cell, RefCell};
use std::fs;
use std::io::{self, ErrorKind};
#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::text::Format;
use crate::text::load::DiskVersion;
use crate::text::save::{Expected, Save, SaveError, Step};

struct Bench {
    root: TempDir,
    file: PathBuf,
}

impl Bench {
    fn holding(contents: &str) -> Self {
        let root = tempfile::tempdir().unwrap();
        let file = root.path().join("file");
        fs::write(&file, contents).unwrap();
        Self { root, file }
    }

    fn save(
        &self,
        path: &Path,
        text: &str,
        expected: Expected,
        before: &dyn Fn(Step) -> io::Result<()>,
    ) -> Result<DiskVersion, SaveError> {
        let (format, backup_folder) = (Format::default(), Some(self.root.path()));
        Save {
            path,
            text: &text.into(),
            format,
            expected,
            override_read_only: false,
            token: "t",
            backup_folder,
            before,
        }
        .run()
    }

    fn simply_save(&self, path: &Path, text: &str) -> Result<DiskVersion, SaveError> {
        self.save(path, text, Expected::Anything, &|_| Ok(()))
    }

    fn holds(&self, name: &str, wanted: &str) -> bool {
        fs::read(self.root.path().join(name)).is_ok_and(|found| found == wanted.as_bytes())
    }

    fn names(&self) -> usize {
        fs::read_dir(self.root.path()).unwrap().count()
    }
}

#[test]
fn whichever_step_fails_a_whole_version_is_on_disk_throughout() {
    let (short, long) = ("short\n".repeat(50_000), "a longer line\n".repeat(50_000));
    for (old, new, linked) in [(&short, &long, false), (&short, &long, true), (&long, &short, true)] {
        for failing in 0.. {
            let bench = Bench::holding(old);
            if linked {
                fs::hard_link(&bench.file, bench.root.path().join("link")).unwrap();
            }
            let steps = RefCell::new(Vec::new());
            let outcome = bench.save(&bench.file, new, Expected::Anything, &|step| {
                assert!(
                    bench.holds("file", old)
                        || bench.holds("file", new)
                        || bench.holds("undula-t.backup", old),
                    "{step:?}"
                );
                steps.borrow_mut().push(step);
                if steps.borrow().len() == failing + 1 { Err(ErrorKind::StorageFull.into()) } else { Ok(()) }
            });
            let steps = steps.into_inner();
            assert!(bench.holds("file", if outcome.is_ok() { new } else { old }), "{steps:?}");
            assert_eq!(bench.names(), 1 + usize::from(linked), "{steps:?}");
            let Some(failed) = steps.get(failing) else {
                assert!(outcome.is_ok() && failing >= 6);
                break;
            };
            let has_another_way = matches!(failed, Step::CopyOwnership | Step::BackUp | Step::SyncBackup);
            assert_eq!(outcome.is_ok(), has_another_way, "{steps:?}");
        }
    }
}

#[test]
fn when_going_back_fails_too_the_backup_is_kept_and_named() {
    let bench = Bench::holding("old");
    fs::hard_link(&bench.file, bench.root.path().join("link")).unwrap();
    let fail = |step| {
        if matches!(step, Step::Truncate | Step::Restore) {
            Err(io::Error::other("disk gone"))
        } else {
            Ok(())
        }
    };
    let message = bench.save(&bench.file, "new", Expected::Anything, &fail).unwrap_err().to_string();
    assert!(message.ends_with("undula-t.backup") && bench.holds("undula-t.backup", "old"), "{message}");
}

#[test]
#[cfg(unix)]
fn a_read_only_folder_and_a_bind_mount_are_written_in_place() {
    for (refused, kind) in
        [(Step::CreateTemporary, ErrorKind::PermissionDenied), (Step::Rename, ErrorKind::ResourceBusy)]
    {
        let bench = Bench::holding("old text");
        let inode = bench.file.metadata().unwrap().ino();
        bench
            .save(&bench.file, "new", Expected::Anything, &|step| {
                if step == refused { Err(kind.into()) } else { Ok(()) }
            })
            .unwrap();
        assert!(bench.holds("file", "new") && bench.names() == 1);
        assert_eq!(bench.file.metadata().unwrap().ino(), inode);
    }
}

#[test]
fn a_mount_without_renaming_or_truncating_still_takes_a_save() {
    let lacking = |step| match step {
        Step::Rename | Step::Truncate => Err(io::Error::from(ErrorKind::Unsupported)),
        _ => Ok(()),
    };
    let bench = Bench::holding("a long old text");
    bench.save(&bench.file, "short", Expected::Anything, &lacking).unwrap();
    bench.save(&bench.root.path().join("new"), "text", Expected::Nothing, &lacking).unwrap();
    assert!(bench.holds("file", "short") && bench.holds("new", "text") && bench.names() == 2);
}

#[test]
#[cfg(unix)]
fn a_rename_that_worked_but_reported_failure_counts_as_a_save() {
    let bench = Bench::holding("old");
    let answer_is_lost = |step| {
        if step != Step::Rename {
            return Ok(());
        }
        fs::rename(bench.root.path().join(".undula-t.new"), &bench.file)?;
        Err(rustix::io::Errno::STALE.into())
    };
    bench.save(&bench.file, "new", Expected::Anything, &answer_is_lost).unwrap();
    assert!(bench.holds("file", "new") && bench.names() == 1);
}

#[test]
fn root_saves_neither_a_text_cut_short_nor_over_someone_elses() {
    use crate::text::save::as_root::save_from;
    let bench = Bench::holding("old");
    let hash = |text: &[u8]| format!("{:x}", xxhash_rust::xxh3::xxh3_128(text));
    let message = |expected: &[u8]| {
        [format!("{} {} t\n", hash(b"new\xff"), hash(expected)).as_bytes(), b"new\xff"].concat()
    };
    let whole = message(b"old");
    for length in 0..whole.len() {
        assert!(save_from(&whole[..length], &bench.file).is_err() && bench.holds("file", "old"));
    }
    assert!(matches!(save_from(&message(b"other")[..], &bench.file), Err(SaveError::Changed)));
    save_from(&whole[..], &bench.file).unwrap();
    assert_eq!(fs::read(&bench.file).unwrap(), b"new\xff");
}

#[test]
#[cfg(unix)]
fn links_stay_links() {
    let bench = Bench::holding("old");
    let at = |name| bench.root.path().join(name);
    symlink("file", at("b"))
        .and_then(|()| symlink("b", at("c")))
        .and_then(|()| symlink("unborn", at("dangling")))
        .unwrap();
    symlink("circle", at("circle")).unwrap();
    bench.simply_save(&at("c"), "one").and_then(|_| bench.simply_save(&at("dangling"), "two")).unwrap();
    assert!(bench.holds("file", "one") && bench.holds("unborn", "two"));
    assert!(["b", "c", "dangling"].into_iter().all(|name| at(name).is_symlink()));
    assert!(bench.simply_save(&at("circle"), "x").unwrap_err().to_string().contains("symbolic links"));
    fs::hard_link(&bench.file, at("hard")).unwrap();
    bench.simply_save(&at("hard"), "three").unwrap();
    assert!(bench.holds("file", "three") && bench.holds("hard", "three"));
}

#[test]
#[cfg(unix)]
fn mode_owner_and_attributes_survive_the_rename() {
    let bench = Bench::holding("old");
    // Only root can give a file away, and not every file system has attributes; what was set must stay.
    let _ = std::os::unix::fs::chown(&bench.file, Some(1234), Some(5678));
    let _ = xattr::set(&bench.file, "user.note", b"kept");
    fs::set_permissions(&bench.file, fs::Permissions::from_mode(0o4750)).unwrap();
    let facts = || {
        let metadata = bench.file.metadata().unwrap();
        (
            (metadata.mode(), metadata.uid(), metadata.gid(), xattr::get(&bench.file, "user.note").ok()),
            metadata.ino(),
        )
    };
    let (before, inode) = facts();
    bench.simply_save(&bench.file, "new").unwrap();
    assert_eq!(facts().0, before);
    assert_ne!(facts().1, inode);
}

#[test]
fn someone_elses_save_is_never_overwritten_unasked() {
    let [by_rename, in_place] = ["old"; 2].map(Bench::holding);
    fs::hard_link(&in_place.file, in_place.root.path().join("link")).unwrap();
    check_others_saves_are_kept(&by_rename);
    check_others_saves_are_kept(&in_place);
}

fn check_others_saves_are_kept(bench: &Bench) {
    let mine = Expected::Version(bench.simply_save(&bench.file, "one").unwrap());
    let is_refused = |expected, before: &dyn Fn(Step) -> io::Result<()>| {
        matches!(bench.save(&bench.file, "mine", expected, before), Err(SaveError::Changed))
    };
    assert!(is_refused(Expected::Nothing, &|_| Ok(())));
    let interfered = Cell::new(false);
    assert!(is_refused(mine, &|_| if interfered.replace(true) {
        Ok(())
    } else {
        fs::write(&bench.file, "during")
    }));
    fs::write(&bench.file, "two").unwrap();
    assert!(is_refused(mine, &|_| Ok(())) && bench.holds("file", "two"));
    fs::write(&bench.file, "one").unwrap();
    assert!(!is_refused(mine, &|_| Ok(())) && bench.holds("file", "mine"));
}
