// Uses eqmut as a library: `cargo run --release --example library`.

use eqmut::{Options, Solver, Verdict};

const MAX: &str = "class Max { static int max(int a, int b) { return a > b ? a : b; } }";

fn main() -> Result<(), eqmut::Error> {
    // First of all, since this program is also started as the solver's process.
    let options = Options::new(Solver::bundled());

    let pair = eqmut::compare(MAX, &MAX.replace("a > b", "a >= b"), &options)?;
    println!("a >= b is {}", pair.finding.verdict);

    for result in eqmut::check(MAX, &options)? {
        let (change, finding) = (result.change, result.finding);
        print!(
            "{}: {} => {} is {}",
            change.id, change.original, change.replacement, finding.verdict
        );
        match (finding.verdict, finding.witness) {
            (Verdict::Killable, Some(kill)) => {
                println!(" by max({}, {})", kill.args[0], kill.args[1])
            }
            _ => println!(": {}", finding.reason.unwrap_or_default()),
        }
    }
    Ok(())
}
