//! Joins the SMT-LIB queries that eqmut keeps into one script for an incremental solver.
//!
//! Equal terms get one name in all queries. Each call of an uninterpreted function becomes a
//! constant (Ackermann's reduction), since Z3 has a much faster engine for pure bit-vectors.

use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::{Context, Result, bail};

/// A term is shared if one query in this many has it. Sharing rarer ones slows Z3 down.
const SHARED_FROM_ONE_IN: usize = 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Each query whole, between `push` and `pop`.
    Separate,
    /// The common terms, which are mostly the original program, stand once before the first
    /// `push`, so that the solver keeps what it learns about them. A repeated query is left out.
    Shared,
}

#[derive(Default)]
pub struct Queries {
    /// A term's operands come before it.
    terms: Vec<Term>,
    /// Finds a term by its sort and its body, or what a constant stands for.
    index: HashMap<(String, String), usize>,
    queries: Vec<Query>,
}

pub struct Script {
    pub text: String,
    /// eqmut's answer to each `check-sat`, with the query's name.
    pub answers: Vec<(String, String)>,
}

struct Term {
    sort: String,
    /// `None` for a constant that the solver chooses.
    body: Option<String>,
    queries: usize,
}

#[derive(Default)]
struct Query {
    name: String,
    terms: BTreeSet<usize>,
    assertions: Vec<String>,
    answer: String,
}

/// What the names in one file stand for.
#[derive(Default)]
struct Symbols<'a> {
    names: HashMap<&'a str, String>,
    /// How many symbols have each name, apart from their numbers.
    namesakes: HashMap<&'a str, usize>,
    /// Each function's calls so far: the arguments and the result.
    calls: HashMap<&'a str, Vec<(Vec<String>, String)>>,
}

impl Queries {
    /// Takes a file of `--keep-smtlib`, which has one command a line.
    pub fn add(&mut self, name: &str, text: &str) -> Result<()> {
        let mut query = Query { name: name.to_owned(), ..Query::default() };
        let mut scope = Symbols::default();
        for line in text.lines().filter_map(|line| line.split(';').next()) {
            let understood = self.add_command(line.trim(), &mut scope, &mut query);
            understood.with_context(|| format!("{name}: cannot read `{line}`"))?;
        }
        if query.answer.is_empty() {
            bail!("{name} states no answer");
        }
        query.terms.iter().for_each(|&term| self.terms[term].queries += 1);
        self.queries.push(query);
        Ok(())
    }

    fn add_command<'a>(
        &mut self,
        command: &'a str,
        scope: &mut Symbols<'a>,
        query: &mut Query,
    ) -> Option<()> {
        match items(command).as_deref() {
            None if command.is_empty() => {}
            Some(["set-logic", _] | ["check-sat"]) => {}
            Some(["set-info", ":status", answer]) => query.answer = (*answer).to_owned(),
            Some(["assert", "true"]) => {}
            Some(["assert", condition]) => query.assertions.push(scope.renamed(condition)),
            Some(&["declare-fun", name, parameters, sort]) => {
                // The number after `!` differs from query to query.
                let stem = name.split('!').next()?;
                let count = scope.namesakes.entry(stem).or_default();
                *count += 1;
                let mut own = format!("{stem}!{count}");
                if parameters == "()" {
                    own = self.term(sort, own, false, query);
                } else {
                    scope.calls.insert(name, Vec::new());
                }
                scope.names.insert(name, own);
            }
            Some(&["define-fun", name, "()", sort, body]) => {
                let parts = items(body).unwrap_or_default();
                let is_call = parts.first().is_some_and(|head| scope.calls.contains_key(head));
                let own = self.term(sort, scope.renamed(body), !is_call, query);
                if is_call {
                    query.assertions.extend(scope.note_call(parts[0], &parts[1..], &own));
                }
                scope.names.insert(name, own);
            }
            _ => return None,
        }
        Some(())
    }

    /// Gives the term's name.
    fn term(&mut self, sort: &str, text: String, is_defined: bool, query: &mut Query) -> String {
        let body = is_defined.then(|| text.clone());
        let term = *self.index.entry((sort.to_owned(), text)).or_insert_with(|| {
            self.terms.push(Term { sort: sort.to_owned(), body, queries: 0 });
            self.terms.len() - 1
        });
        query.terms.insert(term);
        format!("t{term}")
    }

    /// It asks for the inputs of each solution, as eqmut does.
    pub fn script(&self, form: Form) -> Script {
        let is_shared = |term: &Term| {
            form == Form::Shared && term.queries * SHARED_FROM_ONE_IN >= self.queries.len()
        };
        let mut lines = vec!["(set-option :produce-models true)\n(set-logic QF_BV)".to_owned()];
        for (n, term @ Term { sort, body, .. }) in self.terms.iter().enumerate() {
            lines.push(match body {
                None => format!("(declare-fun t{n} () {sort})"),
                Some(_) if !is_shared(term) => continue,
                // Only an assertion makes Z3 translate a term outside the `push`.
                Some(body) if sort == "Bool" => {
                    format!("(declare-fun t{n} () Bool) (assert (= t{n} {body}))")
                }
                Some(body) => format!("(define-fun t{n} () {sort} {body})"),
            });
        }
        let (mut answers, mut asked) = (Vec::new(), HashSet::new());
        for query in &self.queries {
            if form == Form::Shared && !asked.insert((&query.assertions, &query.answer)) {
                continue;
            }
            let (mut bindings, mut inputs) = (Vec::new(), Vec::new());
            for &n in &query.terms {
                match &self.terms[n].body {
                    None => inputs.push(format!("t{n}")),
                    Some(_) if is_shared(&self.terms[n]) => {}
                    Some(body) => bindings.push(format!("(let ((t{n} {body})) ")),
                }
            }
            let (all, closing) = (query.assertions.join(" "), ")".repeat(bindings.len()));
            lines
                .push(format!("(push 1)\n(assert {}(and true {all}){closing})", bindings.concat()));
            lines.push("(check-sat)".to_owned());
            if query.answer == "sat" && !inputs.is_empty() {
                lines.push(format!("(get-value ({}))", inputs.join(" ")));
            }
            lines.push("(pop 1)".to_owned());
            answers.push((query.name.clone(), query.answer.clone()));
        }
        Script { text: lines.join("\n") + "\n", answers }
    }
}

impl<'a> Symbols<'a> {
    fn renamed(&self, text: &str) -> String {
        let is_gap = |c: char| matches!(c, ' ' | '(' | ')');
        let pieces = text.split_inclusive(is_gap).flat_map(|piece| {
            let (word, gap) = piece.split_at(piece.trim_end_matches(is_gap).len());
            [self.names.get(word).map_or(word, String::as_str), gap]
        });
        pieces.collect()
    }

    /// Gives the conditions that this call agrees with each earlier one on equal arguments.
    fn note_call(&mut self, function: &'a str, arguments: &[&str], result: &str) -> Vec<String> {
        let arguments: Vec<String> = arguments.iter().map(|it| self.renamed(it)).collect();
        let earlier = self.calls.entry(function).or_default();
        let agreements = earlier.iter().map(|(others, other)| {
            let same: Vec<String> =
                arguments.iter().zip(others).map(|(a, b)| format!("(= {a} {b})")).collect();
            format!("(=> (and true {}) (= {result} {other}))", same.join(" "))
        });
        let agreements = agreements.collect();
        earlier.push((arguments, result.to_owned()));
        agreements
    }
}

/// The items of a list in brackets.
fn items(list: &str) -> Option<Vec<&str>> {
    let mut depth = 0;
    let ends_item = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ' ' && depth == 0
    };
    Some(list.strip_prefix('(')?.strip_suffix(')')?.split(ends_item).collect())
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    /// `f(x)` differs from `f(y)`, while `x` and `y` are as `relation` says.
    fn query(first_symbol: usize, relation: &str, answer: &str) -> String {
        let [f, x, y] = ["f", "x", "y"].map(|name| format!("{name}!{first_symbol}"));
        format!(
            "; A comment (with brackets)
            (set-logic QF_UFBV)
            (declare-fun {f} ((_ BitVec 32)) (_ BitVec 32))
            (declare-fun {x} () (_ BitVec 32))
            (declare-fun {y} () (_ BitVec 32))
            (define-fun a.1 () (_ BitVec 32) ({f} {x}))
            (define-fun b.2 () (_ BitVec 32) ({f} {y}))
            (define-fun t.3 () Bool (distinct a.1 b.2))
            (define-fun t.4 () Bool ({relation} {x} {y}))
            (assert t.3) ; The results differ
            (assert t.4)
            (set-info :status {answer})
            (check-sat)"
        )
    }

    #[test]
    fn z3_gives_each_query_its_answer_in_both_forms() {
        let mut queries = Queries::default();
        queries.add("equal", &query(0, "=", "unsat")).unwrap();
        // Enough of these that the others' own terms are not shared.
        for symbol in 0..2 * SHARED_FROM_ONE_IN {
            queries.add("less", &query(symbol, "bvslt", "sat")).unwrap();
        }
        for (form, count) in [(Form::Separate, 21), (Form::Shared, 2)] {
            let (script, file) = (queries.script(form), tempfile::NamedTempFile::new().unwrap());
            std::fs::write(&file, &script.text).unwrap();
            let output = Command::new("z3").arg("-smt2").arg(file.path()).output().unwrap();
            let output = String::from_utf8(output.stdout).unwrap();
            let said: Vec<&str> = output.lines().filter(|line| line.ends_with("sat")).collect();
            let expected: Vec<&str> = script.answers.iter().map(|(_, it)| it.as_str()).collect();
            assert_eq!((said.len(), &said), (count, &expected), "{output}");
            assert!(!output.contains("error"), "{output}");
        }
    }

    #[test]
    fn an_unknown_command_is_named() {
        let error = Queries::default().add("ROR_1", "(push 1)").unwrap_err();
        assert_eq!(error.to_string(), "ROR_1: cannot read `(push 1)`");
    }
}
