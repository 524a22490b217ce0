//! The stages of Figure 1 as text: (b) without loops, (c) SSA, (d) constraints.

use super::executor::{Run, flag_name};
use crate::ir::print::Printer;
use crate::ir::{CallGraph, Loop, MethodId, MethodKind, Program, Stmt, StmtKind, Type, walk};
use crate::term::Terms;

/// Deeper than any expression that a person writes on one line.
const SHOWN_DEPTH: u32 = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// Assignments, with the types of declarations.
    Program,
    Equations,
}

/// The entry and what it calls, each loop as `nd` nested conditionals and a flag. `None` if
/// that takes more than `size_limit` statements.
pub fn unrolled_listing(
    program: &Program,
    entry: MethodId,
    nd: u32,
    size_limit: usize,
) -> Option<String> {
    let mut methods = CallGraph::reachable(program, entry);
    methods.sort_by_key(|&id| id != entry);
    let bodies = methods.iter().filter_map(|&id| program.method(id).body.as_deref());
    // Indentation makes a listing quadratic in `nd`, so that is limited too.
    if bodies.map(|body| unrolled_size(body, nd)).sum::<f64>() > size_limit as f64 || nd > 1000 {
        return None;
    }
    let is_alone = methods.len() == 1;
    let listings = methods.into_iter().filter_map(|id| {
        let method = program.method(id);
        let body = method.body.as_deref()?;
        let hook = |printer: &mut Printer<'_>, stmt: &Stmt, repeat: &Loop| {
            let flag = flag_name(method, stmt);
            match repeat.tests_first {
                true => nest(printer, repeat, &flag, nd),
                false => iteration(printer, repeat, &flag, nd),
            }
        };
        let mut printer = Printer::new(program, method).with_loops(&hook);
        let print_body = |printer: &mut Printer<'_>| {
            walk(body, &mut |stmt| {
                if matches!(stmt.kind, StmtKind::Loop(_)) {
                    printer.line(&format!("bool {} = false;", flag_name(method, stmt)));
                }
            });
            printer.block(body);
        };
        match is_alone || matches!(method.kind, MethodKind::Fragment { .. }) {
            true => print_body(&mut printer),
            false => printer.braces(&program.signature(id), print_body),
        }
        Some(printer.finish())
    });
    Some(listings.collect::<Vec<_>>().join("\n"))
}

fn unrolled_size(block: &[Stmt], nd: u32) -> f64 {
    let sizes = block.iter().map(|stmt| {
        let once =
            1.0 + stmt.blocks().into_iter().map(|inner| unrolled_size(inner, nd)).sum::<f64>();
        if matches!(stmt.kind, StmtKind::Loop(_)) { once * f64::from(nd.max(1)) } else { once }
    });
    sizes.sum()
}

fn nest(printer: &mut Printer<'_>, repeat: &Loop, flag: &str, depth: u32) {
    printer.block(&repeat.test);
    let header = format!("if ({})", printer.expression(&repeat.condition));
    printer.braces(&header, |printer| iteration(printer, repeat, flag, depth));
}

fn iteration(printer: &mut Printer<'_>, repeat: &Loop, flag: &str, depth: u32) {
    if depth == 0 {
        return printer.line(&format!("{flag} = true;"));
    }
    printer.block(&repeat.body);
    nest(printer, repeat, flag, depth - 1);
}

/// A run in the paper's mode, one definition a line.
pub fn ssa_listing(terms: &Terms, run: &Run, notation: Notation) -> String {
    let lines = run.definitions.iter().map(|definition| {
        let ty = match definition.declares.as_ref().filter(|_| notation == Notation::Program) {
            Some(Type::Boolean) => "bool ".to_owned(),
            Some(ty) => format!("{ty} "),
            None => String::new(),
        };
        let value = terms.show(terms[definition.variable].args[0], SHOWN_DEPTH);
        format!("{ty}{} = {value};\n", terms.show(definition.variable, 0))
    });
    let mut listing: String = lines.collect();
    if !terms.is_false(run.thrown) {
        listing += &format!("thrown = {};\n", terms.show(run.thrown, SHOWN_DEPTH));
    }
    listing
}
