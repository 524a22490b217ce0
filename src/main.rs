use std::process::ExitCode;

fn main() -> ExitCode {
    eqmut::cli::main()
}
