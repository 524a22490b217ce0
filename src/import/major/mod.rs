//! Major's `mutants.log`: each entry quotes the code that it changes.

mod log;

use super::classes::{ClassSource, Owner};
use super::order::narrow;
use super::{Classes, Mapping, groups, map_by_method};
use crate::java::ast::*;
use crate::java::{Edit, SourceFile, Span, Spelling, parse_expression};
use crate::mutate::rewrite::edit;
use crate::mutate::site::Site;
pub use log::{Mutant, parse};

/// What each mutant is in the source, in the same order.
pub fn map(mutants: &[Mutant], classes: &Classes) -> Vec<Mapping> {
    map_by_method(
        mutants,
        |mutant| (&mutant.entry.class, &mutant.entry.method),
        |mutants| match classes.find(&mutants[0].entry.class) {
            Ok(class) => map_method(mutants, class),
            Err(missing) => vec![missing; mutants.len()],
        },
    )
}

fn map_method(mutants: &[&Mutant], class: &ClassSource) -> Vec<Mapping> {
    let spelling = |text: &str| Spelling::of(&SourceFile::new("", text), Span::of(0..text.len()));
    let quoted: Vec<Spelling> = mutants.iter().map(|mutant| spelling(&mutant.original)).collect();
    // Each mutant's places are positions in `edits`, which is in source order.
    let mut places = vec![Vec::new(); mutants.len()];
    let mut edits: Vec<Vec<(usize, Option<Edit>)>> = Vec::new();
    let mut spans = Vec::new();
    let method = &mutants[0].entry.method;
    class.visit(mutants.iter().map(|mutant| &mutant.entry), &mut |site| {
        let span = site.node.span();
        if !can_be_mutated(site) || !(method.is_empty() || Owner::of(site, false).is_named(method))
        {
            return;
        }
        let lines = class.source.line(span.start)..=class.source.line(span.end);
        let written = std::cell::LazyCell::new(|| Spelling::of(class.source, span));
        let here = (0..mutants.len())
            .filter(|&at| lines.contains(&mutants[at].entry.line) && quoted[at] == *written);
        let here: Vec<_> = here.map(|at| (at, change(site, mutants[at]))).collect();
        here.iter().for_each(|&(at, _)| places[at].push(edits.len()));
        edits.push(here);
        spans.push(span);
    });

    // A position settles which of several like places is meant, unless the source has changed since.
    for (mutant, places) in mutants.iter().zip(&mut places).filter(|(_, places)| places.len() > 1) {
        let character = |at: u64| class.source.text().char_indices().nth(usize::try_from(at).ok()?);
        let Some((offset, _)) = mutant.position.and_then(character) else { continue };
        if let Some(&meant) = places.iter().find(|&&place| spans[place].range().contains(&offset)) {
            *places = vec![meant];
        }
    }

    // Entries that differ in their ids alone are numbered in source order.
    for mut twins in groups(
        mutants
            .iter()
            .map(|mutant| (mutant.entry.line, &mutant.entry.operator, &mutant.entry.description)),
    ) {
        twins.sort_by_key(|&at| mutants[at].number);
        narrow(&mut places, &twins);
    }
    let mapping = |(at, places): (usize, &Vec<usize>)| {
        let Mutant { entry, original, .. } = mutants[at];
        let own =
            places.iter().flat_map(|&place| &edits[place]).filter(|(mutant, _)| *mutant == at);
        match own.map(|(_, edit)| edit.clone()).collect::<Option<Vec<Edit>>>() {
            Some(edits) if edits.is_empty() => class.unmatched(entry, &format!("`{original}`")),
            Some(edits) => Mapping::OneOf { file: class.file, edits },
            None => Mapping::Inexpressible {
                file: class.file,
                span: class.source.code_span(entry.line).unwrap_or_default(),
                reason: format!(
                    "the replacement in `{}` is not Java that fits there",
                    entry.description
                ),
            },
        }
    };
    places.iter().enumerate().map(mapping).collect()
}

/// Leaves out what only looks like the quoted code.
fn can_be_mutated(site: Site) -> bool {
    let span = site.node.span();
    match (site.node, site.parent()) {
        // An expression statement is matched by its expression.
        (Node::Stmt(Stmt { kind: StmtKind::Expr(_), .. }), _) | (Node::Member(_), _) => false,
        (Node::Stmt(Stmt { kind: StmtKind::Yield(value), .. }), _) => {
            value.span.start != span.start
        }
        (Node::Expr(expr), Some(Node::Expr(parent))) => match &parent.kind {
            ExprKind::Assign { target, .. } | ExprKind::Step { operand: target, .. } => {
                target.span != span
            }
            // To javac, `-1` is one literal.
            ExprKind::Unary { op: UnaryOp::Minus, .. } => {
                !matches!(expr.kind, ExprKind::Literal(Literal::Int(_) | Literal::Long(_)))
                    || site.code.text(span).starts_with('0')
            }
            _ => true,
        },
        (Node::Expr(_), Some(Node::Stmt(Stmt { kind: StmtKind::Switch(switch), .. }))) => {
            switch.value.span == span
        }
        _ => true,
    }
}

fn change(site: Site, mutant: &Mutant) -> Option<Edit> {
    let Some(text) = &mutant.replacement else { return site.delete() };
    let text = text.trim_end_matches(';');
    match site.node {
        Node::Expr(_) => {
            let (replacement, _) = parse_expression(&SourceFile::new("", text)).ok()?;
            Some(site.replace(text.get(replacement.span.range())?, replacement.precedence()))
        }
        Node::Stmt(_) | Node::Member(_) => {
            let ending = if site.code.text(site.node.span()).ends_with(';') { ";" } else { "" };
            Some(edit(site.code.source, site.node.span(), &[text, ending].concat()))
        }
    }
}
