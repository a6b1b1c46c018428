//! The `undula` command.

fn main() -> std::process::ExitCode {
    undula::run_command()
}
