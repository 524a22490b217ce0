//! A query as SMT-LIB: a definition for each shared term, with `int` and `long` as bit-vectors.

use std::collections::BTreeSet;

use crate::ir::{BinaryOp, Comparison};
use crate::solver::{Answer, Query, one_line};
use crate::term::{Op, Sort, SymbolId, Term, Terms};

/// Asks for a solution's values too.
pub fn smtlib(terms: &Terms, query: &Query) -> String {
    let calls = calls(terms, query);
    let mut lines = problem(terms, query, &calls);
    // The standard allows `get-value` only after this option, which must precede the logic.
    let first_command = lines.iter().take_while(|line| line.starts_with(';')).count();
    lines.insert(first_command, "(set-option :produce-models true)".to_owned());
    lines.push("(check-sat)".to_owned());
    if !calls.is_empty() {
        let names: Vec<String> = calls.iter().map(|&call| operand(terms, call)).collect();
        lines.push(format!("(get-value ({}))", names.join(" ")));
    }
    lines.join("\n") + "\n"
}

/// States the answer that another solver gave, so that this one reports an error if it disagrees.
pub fn smtlib_to_check(terms: &Terms, query: &Query, answer: &Answer) -> String {
    let status = match answer {
        Answer::NoSolution => "unsat",
        Answer::Solution(_) => "sat",
        Answer::GaveUp(_) | Answer::TooWide | Answer::TimedOut | Answer::Failed(_) => "unknown",
    };
    let lines = problem(terms, query, &calls(terms, query));
    format!("{}\n(set-info :status {status})\n(check-sat)\n", lines.join("\n"))
}

fn problem(terms: &Terms, query: &Query, calls: &[Term]) -> Vec<String> {
    let mut lines: Vec<String> =
        query.meaning.lines().map(|line| format!("; {}", one_line(line))).collect();
    let has_functions = calls.iter().any(|&call| !terms[call].args.is_empty());
    lines.push("; To run it: z3 FILE".to_owned());
    lines.push(format!("(set-logic {})", if has_functions { "QF_UFBV" } else { "QF_BV" }));
    let mut declared = BTreeSet::new();
    for term in cone(terms, query) {
        let node = &terms[term];
        if let Op::Apply(symbol) = node.op
            && declared.insert(symbol)
        {
            let sorts: Vec<&str> = node.args.iter().map(|&arg| sort(terms[arg].sort)).collect();
            lines.push(format!(
                "(declare-fun {} ({}) {})",
                symbol_name(terms, symbol),
                sorts.join(" "),
                sort(node.sort)
            ));
        }
        if !node.args.is_empty() {
            lines.push(format!(
                "(define-fun {} () {} {})",
                operand(terms, term),
                sort(node.sort),
                body(terms, term)
            ));
        }
        if matches!(node.op, Op::Apply(_)) && node.range != node.sort.range() {
            let (name, [lo, hi]) = (
                operand(terms, term),
                [node.range.lo, node.range.hi].map(|end| number(end, node.sort)),
            );
            lines.push(format!("(assert (and (bvsle {lo} {name}) (bvsle {name} {hi})))"));
        }
    }
    for (heading, condition) in &query.conditions {
        lines.push(format!("(assert {}) ; {}", operand(terms, *condition), one_line(heading)));
    }
    lines
}

fn cone(terms: &Terms, query: &Query) -> Vec<Term> {
    terms.cone([query.goals(), query.listed.clone(), query.printed.clone()].concat())
}

/// The uses of symbols, operands first.
pub fn calls(terms: &Terms, query: &Query) -> Vec<Term> {
    cone(terms, query).into_iter().filter(|&term| matches!(terms[term].op, Op::Apply(_))).collect()
}

fn sort(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Int => "(_ BitVec 32)",
        Sort::Long => "(_ BitVec 64)",
    }
}

fn number(value: i64, sort: Sort) -> String {
    match sort {
        Sort::Bool => (value != 0).to_string(),
        Sort::Int => format!("#x{:08x}", value as i32),
        Sort::Long => format!("#x{value:016x}"),
    }
}

fn legal(name: &str) -> String {
    let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
    if name.starts_with(|c: char| c.is_ascii_digit()) { format!("v{name}") } else { name }
}

/// The number keeps equal source names apart.
fn symbol_name(terms: &Terms, symbol: SymbolId) -> String {
    format!("{}!{}", legal(&terms.symbol(symbol).name), symbol.index())
}

fn operand(terms: &Terms, term: Term) -> String {
    match terms[term].op {
        Op::Const(value) => number(value, terms[term].sort),
        Op::Apply(symbol) if terms[term].args.is_empty() => symbol_name(terms, symbol),
        _ => format!("{}.{}", legal(terms.name(term).unwrap_or("t")), term.index()),
    }
}

fn body(terms: &Terms, term: Term) -> String {
    let node = &terms[term];
    let args: Vec<String> = node.args.iter().map(|&arg| operand(terms, arg)).collect();
    let call = |function: &str| format!("({function} {})", args.join(" "));
    let constant = |value| number(value, node.sort);
    match &node.op {
        Op::Const(value) => constant(*value),
        Op::Apply(symbol) => call(&symbol_name(terms, *symbol)),
        Op::Named(_) => args[0].clone(),
        Op::Not => call("not"),
        Op::And => call("and"),
        Op::Ite => call("ite"),
        Op::Compare(op) => call(match op {
            Comparison::Eq => "=",
            Comparison::Ne => "distinct",
            Comparison::Lt => "bvslt",
            Comparison::Le => "bvsle",
            Comparison::Gt => "bvsgt",
            Comparison::Ge => "bvsge",
        }),
        Op::Sum { coefficients, constant: start } => {
            let parts =
                coefficients.iter().zip(&args).map(|(&coefficient, arg)| match coefficient {
                    1 => arg.clone(),
                    -1 => format!("(bvneg {arg})"),
                    _ => format!("(bvmul {} {arg})", constant(coefficient)),
                });
            match &parts.chain((*start != 0).then(|| constant(*start))).collect::<Vec<_>>()[..] {
                [only] => only.clone(),
                parts => format!("(bvadd {})", parts.join(" ")),
            }
        }
        Op::Binary(op) => {
            let shift = |function: &str| {
                let count = format!(
                    "(bvand {} {})",
                    args[1],
                    number(i64::from(node.sort.bits()) - 1, Sort::Int)
                );
                format!(
                    "({function} {} ((_ zero_extend {}) {count}))",
                    args[0],
                    node.sort.bits() - 32
                )
            };
            match op {
                BinaryOp::Add => call("bvadd"),
                BinaryOp::Sub => call("bvsub"),
                BinaryOp::Mul => call("bvmul"),
                BinaryOp::Div => format!(
                    "(ite (= {} {zero}) {zero} {})",
                    args[1],
                    call("bvsdiv"),
                    zero = constant(0)
                ),
                BinaryOp::Rem => call("bvsrem"),
                BinaryOp::And => call("bvand"),
                BinaryOp::Or => call("bvor"),
                BinaryOp::Xor => call("bvxor"),
                BinaryOp::Shl => shift("bvshl"),
                BinaryOp::Shr => shift("bvashr"),
                BinaryOp::Ushr => shift("bvlshr"),
            }
        }
        Op::Cast { bits, signed } => {
            let extend = if *signed { "sign_extend" } else { "zero_extend" };
            format!(
                "((_ {extend} {}) ((_ extract {} 0) {}))",
                node.sort.bits() - bits,
                bits - 1,
                args[0]
            )
        }
    }
}
