//! The command. All its work is in the library.

/// A grammar is many small allocations, for which this is much quicker than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cfgpipe::cli_main()
}
