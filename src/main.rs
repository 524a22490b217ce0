use std::process::ExitCode;

/// Terms and models are many small values, which it allocates much faster than glibc does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    eqmut::cli::main()
}
