//! Applies MutantBench's diffs, which have no context, and some of which are a line late.

use anyhow::{Context, Result};

#[derive(Default)]
struct Hunk<'a> {
    first_line: usize,
    removed: Vec<&'a str>,
    added: Vec<&'a str>,
}

pub fn apply(source: &str, diff: &str) -> Result<String> {
    let mut lines: Vec<&str> = source.lines().collect();
    // From the end, so that no hunk moves the lines of one that is still to come.
    for Hunk { first_line, removed, added } in hunks(diff)?.into_iter().rev() {
        let words = |line: &str| line.split_whitespace().collect::<String>();
        let fits = |&start: &usize| {
            lines.get(start..start + removed.len()).is_some_and(|found| {
                found.iter().zip(&removed).all(|(found, wanted)| words(found) == words(wanted))
            })
        };
        // A hunk that only adds names the line before it.
        let early_by = if removed.is_empty() { &[0][..] } else { &[1, 2] };
        let start = (early_by.iter().filter_map(|&back| first_line.checked_sub(back)).find(fits))
            .with_context(|| format!("the diff does not fit line {first_line}"))?;
        lines.splice(start..start + removed.len(), added);
    }
    Ok(lines.join("\n") + "\n")
}

fn hunks(diff: &str) -> Result<Vec<Hunk<'_>>> {
    let mut hunks = Vec::<Hunk>::new();
    for line in diff.lines() {
        if let Some(header) = line.strip_prefix("@@ -") {
            let first_line = header.split([',', ' ']).next().unwrap_or_default().parse()?;
            hunks.push(Hunk { first_line, ..Hunk::default() });
            continue;
        }
        let hunk = hunks.last_mut().context("the diff does not start with `@@`")?;
        hunk.removed.extend(line.strip_prefix('-'));
        hunk.added.extend(line.strip_prefix('+'));
    }
    Ok(hunks)
}

#[cfg(test)]
mod tests {
    use super::apply;

    #[test]
    fn hunks_replace_delete_and_add() {
        let diff = "@@ -1,2 +0,0 @@\n-a\n-b\n@@ -3 +1 @@\n-c\n+x\n@@ -4,0 +3 @@\n+y\n";
        assert_eq!(apply("a\nb\n  c\nd\n", diff).unwrap(), "x\nd\ny\n");
    }

    #[test]
    fn a_hunk_may_be_one_line_late_but_no_more() {
        assert_eq!(apply("a\nb\nc\n", "@@ -2 +2 @@\n-a\n+x\n").unwrap(), "x\nb\nc\n");
        assert!(apply("a\nb\nc\n", "@@ -3 +3 @@\n-a\n+x\n").is_err());
    }
}
