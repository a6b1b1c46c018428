//! A folder of files to search, and code to put in it.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;
use undula::clones::{Options, Report, find};

/// 13 lines.
pub const SUM: &str = "\
static int total(struct list *items, int limit)
{
    int sum = 0;
    for (int i = 0; i < items->count; i++) {
        if (sum > limit)
            break;
        sum += weigh(items->all[i], limit / 2);
    }
    while (sum % 4 != 0 && !items->packed)
        sum++;
    log_value(\"weight\", sum);
    return sum;
}
";

/// 11 lines.
pub const PARSE: &str = "\
char *skip_word(char *text, size_t *length)
{
    char *start = text;
    do {
        switch (*text) {
        case '\\\\': text += 2; continue;
        default: *length = (size_t)(++text - start);
        }
    } while (*text > ' ');
    return text == start ? NULL : text;
}
";

pub const NONE: [&str; 0] = [];

/// A copy of [`SUM`] with one use of a name left behind, on line 12.
pub fn sum_with_a_slip() -> String {
    SUM.replace("sum", "mass").replace("return mass", "return sum")
}

pub struct Tree(tempfile::TempDir);

impl Tree {
    pub fn of(files: &[(&str, &str)]) -> Self {
        let tree = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            tree.write(name, text);
        }
        tree
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    pub fn report(&self) -> Report {
        find(&[self.path()], &Options::default()).unwrap()
    }

    pub fn name(&self, path: &Path) -> String {
        path.strip_prefix(self.path()).unwrap().to_string_lossy().into()
    }

    /// Each group as its kind and its copies in order of name, such as `exact a.c:1-13 b.c:1-13`.
    pub fn groups_with(&self, options: &Options) -> Vec<String> {
        let describe = |group: &undula::clones::Group| {
            let copies = group.copies().iter();
            let mut copies: Vec<_> =
                copies.map(|copy| (self.name(copy.path()), copy.start_line(), copy.end_line())).collect();
            copies.sort();
            copies.iter().fold(group.kind().to_string(), |all, (name, start, end)| {
                format!("{all} {name}:{start}-{end}")
            })
        };
        find(&[self.path()], options).unwrap().groups().iter().map(describe).collect()
    }

    pub fn groups(&self) -> Vec<String> {
        self.groups_with(&Options::default())
    }

    /// Runs a program in a folder of the tree, which is also its home, so that no user's settings count.
    fn command(&self, program: &str, folder: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.path().join(folder));
        command.env("HOME", self.path()).env("XDG_CONFIG_HOME", self.path().join(".config"));
        // Set when the tests run from a hook, where they would lead to the project's own repository.
        for variable in ["GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"] {
            command.env_remove(variable);
        }
        command
    }

    /// Runs `undula --dups` in a folder of the tree.
    pub fn run_in(&self, folder: &str, arguments: &[&str]) -> Output {
        self.command(env!("CARGO_BIN_EXE_undula"), folder).arg("--dups").args(arguments).output().unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        self.run_in("", arguments)
    }

    pub fn status(&self, arguments: &[&str]) -> i32 {
        self.run(arguments).status.code().unwrap()
    }

    pub fn printed(&self, format: &str, arguments: &[&str]) -> String {
        let output = self.run(&[&["--format", format], arguments].concat());
        assert!(!output.stdout.is_empty(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.printed("json", arguments)).unwrap()
    }

    /// Each group that the command reports, as its files in the order given. A new copy has a `+`.
    pub fn reported(&self, arguments: &[&str]) -> Vec<String> {
        let name = |copy: &Value| {
            let mark = if copy["new"] == true { "+" } else { "" };
            format!("{mark}{}", copy["path"].as_str().unwrap())
        };
        let names = |group: &Value| {
            group["copies"].as_array().unwrap().iter().map(name).collect::<Vec<_>>().join(" ")
        };
        self.json(arguments)["groups"].as_array().unwrap().iter().map(names).collect()
    }

    /// Fails unless the command ends with status 2 and names `cause`.
    pub fn assert_refuses(&self, arguments: &[&str], cause: &str) {
        let output = self.run(arguments);
        assert_eq!(output.status.code(), Some(2), "{arguments:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(cause), "{output:?}");
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path().join(name)).unwrap();
    }

    /// Runs git, whose arguments are separated by spaces.
    pub fn git(&self, folder: &str, arguments: &str) {
        let mut git = self.command("git", folder);
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.org"]).args(arguments.split(' '));
        let output = git.output().expect("git is installed");
        assert!(output.status.success(), "{output:?}");
    }
}
