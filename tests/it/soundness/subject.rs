//! A generated class, and eqmut's claims about its mutants.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde_json::Value;

#[derive(Clone)]
pub struct Subject {
    pub class: String,
    /// ASCII, laid out as the generator describes.
    pub source: String,
    /// Results from eqmut's JSON, at most one a mutant for each way of judging.
    pub claims: Vec<Value>,
}

/// A claim that does not hold.
#[derive(Clone)]
pub struct Fault {
    pub subject: Subject,
    pub claim: Value,
    evidence: String,
}

impl Subject {
    pub fn new(class: String, source: String) -> Subject {
        Subject { class, source, claims: Vec::new() }
    }

    /// The one method that is not private.
    pub fn entry(&self) -> String {
        format!("m{}", methods(&self.source).len() - 1)
    }

    /// The entry's copy in `with_mutants`.
    pub fn mutant_entry(&self, claim: &Value) -> String {
        format!("{}_{}", self.entry(), text(claim, "id"))
    }

    /// The class with, for each mutant, a renamed copy of the changed method and of those after it.
    /// One class then serves for them all, which spares javac and the JVM most of their work.
    pub fn with_mutants(&self) -> String {
        let by_id: BTreeMap<&str, &Value> =
            self.claims.iter().map(|it| (text(it, "id"), it)).collect();
        let mut packed = self.source.trim_end().strip_suffix('}').unwrap().to_owned();
        for (id, claim) in by_id {
            let first: usize = text(claim, "method")[1..].parse().unwrap();
            let methods = methods(&self.mutant(claim));
            packed += &(first..methods.len()).fold(methods[first..].concat(), |copy, index| {
                copy.replace(&format!("m{index}("), &format!("m{index}_{id}("))
            });
        }
        packed + "}\n"
    }

    fn mutant(&self, claim: &Value) -> String {
        let offset = |line: &str, column: &str| {
            let [line, column] = [line, column].map(|key| number(claim, key) - 1);
            self.source.split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
        };
        let (start, end) = (offset("line", "column"), offset("end_line", "end_column"));
        format!("{} {} {}", &self.source[..start], text(claim, "replacement"), &self.source[end..])
    }

    /// Zero, and the numbers in the source.
    pub fn constants(&self) -> Vec<i64> {
        let words = self.source.split(|c: char| !c.is_ascii_alphanumeric());
        words.filter_map(|word| word.trim_end_matches('L').parse().ok()).chain([0]).collect()
    }

    pub fn fault(&self, claim: &Value, evidence: String) -> Fault {
        let subject = Subject::new(self.class.clone(), self.source.clone());
        Fault { subject, claim: claim.clone(), evidence }
    }
}

impl Fault {
    /// Writes the pair, ready for `eqmut compare`, and sums up the fault in a line.
    pub fn save(&self, folder: &Path) -> String {
        let Fault { subject, claim, evidence } = self;
        let name = format!("{}-{}", subject.class, text(claim, "id"));
        for (side, source) in [("original", &subject.source), ("mutant", &subject.mutant(claim))] {
            let side = folder.join(&name).join(side);
            fs::create_dir_all(&side).unwrap();
            fs::write(side.join(format!("{}.java", subject.class)), source).unwrap();
        }
        fs::write(folder.join(&name).join("fault.txt"), format!("{evidence}\n\n{claim:#}\n"))
            .unwrap();
        format!("{name}: {} by {}, but {evidence}", text(claim, "verdict"), claim["decided_by"])
    }
}

/// The text of each method, in order.
fn methods(source: &str) -> Vec<String> {
    let mut methods: Vec<String> = Vec::new();
    for line in source.trim_end().strip_suffix('}').unwrap().split_inclusive('\n') {
        if !line.starts_with("   ") && line.contains(&format!(" m{}(", methods.len())) {
            methods.push(String::new());
        }
        if let Some(method) = methods.last_mut() {
            *method += line;
        }
    }
    methods
}

pub fn number(claim: &Value, key: &str) -> usize {
    claim[key].as_u64().unwrap() as usize
}

pub fn text<'a>(claim: &'a Value, key: &str) -> &'a str {
    claim[key].as_str().unwrap()
}
