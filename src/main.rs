//! The `cubelet` program.

fn main() -> std::process::ExitCode {
    cubelet::main()
}
