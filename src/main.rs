//! The `cfgpipe` command.

fn main() -> std::process::ExitCode {
    cfgpipe::cli_main()
}
