//! The `bp` command. Its code is in the library beside this file, which the Python package shares.

fn main() -> std::process::ExitCode {
    bp_cli::main()
}
