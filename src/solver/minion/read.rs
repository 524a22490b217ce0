//! MINION's output. "Solutions Found: 0" is also what a search that was cut short prints, so it
//! is a proof only if nothing shows that it was.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Result {
    NoSolution,
    /// The values of the `PRINT` list.
    Solution(Vec<i128>),
    TimedOut,
    OutOfNodes,
    /// A build without `domains64` refused a number.
    TooWide,
    /// No whole answer.
    Nothing,
}

pub fn read(output: &str, has_succeeded: bool, node_limit: Option<u64>) -> Result {
    let lines = || output.split_inclusive('\n').filter(|line| !line.starts_with('#'));
    let says = |words: &str| lines().any(|line| line.contains(words));
    let count = |label: &str| {
        let mut values = lines().filter_map(|line| line.strip_prefix(label)?.strip_suffix('\n'));
        values.next().filter(|_| values.next().is_none())?.trim().parse::<u64>().ok()
    };
    if says("Magnitude of") {
        return Result::TooWide;
    }
    if says("Time out") {
        return Result::TimedOut;
    }
    let (true, Some(solutions), Some(nodes)) =
        (has_succeeded, count("Solutions Found:"), count("Total Nodes:"))
    else {
        return Result::Nothing;
    };
    if solutions > 0 {
        let rows = lines().filter_map(|line| line.strip_prefix("Sol:"));
        let values: Option<Vec<i128>> =
            rows.flat_map(str::split_whitespace).map(|value| value.parse().ok()).collect();
        return values.map_or(Result::Nothing, Result::Solution);
    }
    if says("interrupted") || says("Ctrl+C") || says("Sol:") {
        return Result::Nothing;
    }
    if node_limit.is_some_and(|limit| nodes >= limit) || says("Node limit") {
        return Result::OutOfNodes;
    }
    Result::NoSolution
}

#[cfg(test)]
mod tests {
    use super::*;

    const END: &str = "Total Nodes: 100\nSolutions Found: 0\n";
    const SOLVED: &str =
        "# Minion\nSol: 1 -7 \n\nSolution Number: 1\nTotal Nodes: 6\nSolutions Found: 1\n";

    #[test]
    fn only_a_finished_search_is_a_proof() {
        assert_eq!(read(END, true, None), Result::NoSolution);
        assert_eq!(read(END, true, Some(101)), Result::NoSolution);
        assert_eq!(read(END, true, Some(100)), Result::OutOfNodes);
        assert_eq!(read(END, false, None), Result::Nothing);
        assert_eq!(read(&format!("Time out.\n{END}"), true, None), Result::TimedOut);
        assert_eq!(read(&format!("Search interrupted.\n{END}"), true, None), Result::Nothing);
        assert_eq!(read("Solutions Found: 0\n", true, None), Result::Nothing);
        assert_eq!(read(END.trim_end(), true, None), Result::Nothing);
    }

    #[test]
    fn a_file_name_cannot_pass_for_a_message() {
        assert_eq!(
            read(&format!("# Input filename: Time out/a.minion\n{END}"), true, None),
            Result::NoSolution
        );
    }

    #[test]
    fn a_solution_has_its_values() {
        assert_eq!(read(SOLVED, true, None), Result::Solution(vec![1, -7]));
    }

    #[test]
    fn fuzzed_output_is_a_proof_only_if_it_shows_no_solution() {
        let words =
            ["Sol:", "Solutions Found:", "Total Nodes:", "\n", "\r", "#", " ", "-", "0", "9", "é"];
        crate::fuzz::fuzz(&[SOLVED, END], &words, |bytes| {
            let text = String::from_utf8_lossy(bytes);
            if read(&text, true, Some(3000)) == Result::NoSolution {
                assert!(text.contains("Solutions Found:") && !text.contains("\nSol:"), "{text:?}");
            }
        });
    }
}
