//! The tables of `switch`. The edit puts a second `switch` on the value, which picks the case.

use super::bytecode::Detail;
use super::effects::operand;
use super::instruction::{Prediction, Role};
use super::mutator::SwitchChange;
use super::operation::Operation;
use super::{Changes, Target};
use crate::ir;
use crate::java::ast::*;
use crate::java::{Edit, Span};
use crate::mutate::rewrite::edit;
use crate::mutate::site::Site;

/// A label of a case that is not the default.
struct Label<'a> {
    expr: &'a Expr,
    case: usize,
    /// Absent for an enum or a string, whose keys the compiler chooses.
    key: Option<i32>,
}

/// The switch that the site is a direct part of.
pub fn switch_around<'a>(site: Site<'a, '_>) -> Option<&'a Switch> {
    match site.parent()? {
        Node::Stmt(Stmt { kind: StmtKind::Switch(switch), .. })
        | Node::Expr(Expr { kind: ExprKind::Switch(switch), .. }) => Some(switch),
        _ => None,
    }
}

/// The switch whose value the site is.
pub fn switch_on<'a>(site: Site<'a, '_>) -> Option<&'a Switch> {
    switch_around(site).filter(|switch| switch.value.span == site.node.span())
}

pub fn string_labels(site: Site, switch: &Switch) -> usize {
    let labels = switch.cases.iter().flat_map(|case| &case.labels);
    labels.filter(|label| site.code.ty(label).is_string()).count()
}

pub fn predict(site: Site) -> Vec<Prediction> {
    let Some(switch) = switch_on(site) else { return Vec::new() };
    let on_hashes = Role::Generated("it changes the table of hash codes of a `switch` on strings");
    let first =
        (string_labels(site, switch) > 0).then(|| Prediction::new(Operation::Switch, on_hashes));
    first.into_iter().chain([Prediction::own(Operation::Switch)]).collect()
}

pub fn change(target: Target, change: SwitchChange) -> Changes {
    let site = target.site;
    let Some(switch) = switch_on(site) else { return Ok(Vec::new()) };
    if switch.is_enhanced() {
        return Err("it changes the table of a `switch` with patterns or with `case null`");
    }
    let has_default = switch.has_default();
    if !has_default && matches!(site.parent(), Some(Node::Expr(_))) {
        return Err(
            "it leads to the default that the compiler generates for a `switch` expression",
        );
    }
    let does_nothing =
        |case: &Case| matches!(case.body[..], [] | [Stmt { kind: StmtKind::Break(None), .. }]);
    if !has_default
        && change == SwitchChange::SwapDefault
        && switch.cases.last().is_some_and(does_nothing)
    {
        return Err("the compiler may merge the empty last case with the default");
    }
    let cases = switch.cases.iter().enumerate().filter(|(_, case)| !case.is_default);
    let label = |case, expr| {
        let constant = site.code.fact(expr).and_then(|fact| fact.constant.as_ref());
        Label {
            expr,
            case,
            key: if let Some(ir::Literal::Int(key)) = constant { Some(*key) } else { None },
        }
    };
    let labels: Vec<_> =
        cases.flat_map(|(at, case)| case.labels.iter().map(move |it| label(at, it))).collect();
    let edits = chosen(target, switch, &labels, change).into_iter().map(|chosen| {
        let new_case = |at: usize| match change {
            SwitchChange::SwapDefault => None,
            SwitchChange::RemoveCase { .. } => Some(at).filter(|&at| Some(at) != chosen),
        };
        let default = chosen.filter(|_| change == SwitchChange::SwapDefault);
        rerouted(site, switch, &labels, &Vec::from_iter((0..labels.len()).map(new_case)), default)
    });
    Ok(edits.collect())
}

/// The labels that the changed entry of the table may be; `None` if it led to the default anyway.
fn chosen(
    target: Target,
    switch: &Switch,
    labels: &[Label],
    change: SwitchChange,
) -> Vec<Option<usize>> {
    let table = match target.compiled.map(|compiled| &compiled.detail) {
        Some(Detail::Table { cases, default }) => Some((cases, *default)),
        _ => None,
    };
    let entry = table.and_then(|(cases, default)| match change {
        SwitchChange::SwapDefault => cases.iter().find(|(_, offset)| *offset != default),
        SwitchChange::RemoveCase { position, .. } => cases.get(position),
    });
    if labels.iter().all(|label| label.key.is_some()) {
        let all = switch.cases.iter().flat_map(|case| &case.labels);
        let constants = all.filter_map(|label| target.site.code.fact(label)?.constant.as_ref());
        let mut keys: Vec<i32> = constants
            .filter_map(|it| if let ir::Literal::Int(key) = it { Some(*key) } else { None })
            .collect();
        keys.sort();
        let possible = match (entry, change) {
            (Some(&(key, _)), _) | (_, SwitchChange::RemoveCase { key: Some(key), .. }) => {
                vec![Some(key)]
            }
            (_, SwitchChange::SwapDefault) => vec![labels.iter().filter_map(|it| it.key).min()],
            // The table either lists the keys, or has an entry for each number of their range.
            (_, SwitchChange::RemoveCase { position, .. }) => {
                let in_range =
                    keys.first().and_then(|low| low.checked_add(position.try_into().ok()?));
                vec![keys.get(position).copied(), in_range.filter(|key| Some(key) <= keys.last())]
            }
        };
        let with_key = |key| labels.iter().position(|label| label.key == Some(key));
        return possible.into_iter().flatten().map(with_key).collect();
    }
    // The cases' code is in the order of the source, so an offset's rank names its case.
    let case = table.zip(entry).and_then(|((cases, default), &(_, offset))| {
        let mut offsets: Vec<i32> =
            cases.iter().map(|case| case.1).filter(|&it| it != default).collect();
        offsets.sort();
        offsets.dedup();
        let own: Vec<_> = labels.chunk_by(|a, b| a.case == b.case).map(|it| it[0].case).collect();
        let rank = offsets.binary_search(&offset).ok();
        (own.len() == offsets.len()).then(|| rank.map(|rank| own[rank]))
    });
    let is_first_of_case = |at: usize| at == 0 || labels[at - 1].case != labels[at].case;
    let fits = |&at: &usize| {
        case.is_none_or(|case| case == Some(labels[at].case))
            && (change != SwitchChange::SwapDefault || is_first_of_case(at))
    };
    // Old versions of PIT also mutate the entries that lead to the default.
    let may_be_default = match case {
        Some(case) => case.is_none(),
        None => matches!(change, SwitchChange::RemoveCase { key: None, .. }),
    };
    (0..labels.len()).filter(fits).map(Some).chain(may_be_default.then_some(None)).collect()
}

/// Each label now leads where the label of its new position did, or to the default.
fn rerouted(
    site: Site,
    switch: &Switch,
    labels: &[Label],
    new: &[Option<usize>],
    default: Option<usize>,
) -> Edit {
    let code = site.code;
    let all: Vec<&Expr> = switch.cases.iter().flat_map(|case| &case.labels).collect();
    let keys: Vec<_> = all.iter().filter_map(|label| code.fact(label)?.constant.as_ref()).collect();
    let keeps_labels =
        keys.len() == all.len() && keys.iter().all(|key| matches!(key, ir::Literal::Int(_)));
    let number =
        |label: &Expr| all.iter().position(|own| own.span == label.span).unwrap_or_default();
    let unused = (-1..).find(|&key| !keys.contains(&&ir::Literal::Int(key))).unwrap_or(-1);
    let key = |to: Option<usize>| match to.map(|at| &labels[at]) {
        Some(Label { key: Some(key), .. }) if keeps_labels => *key,
        Some(label) => number(label.expr) as i32,
        None => unused,
    };
    let arm =
        |(label, &to): (&Label, _)| format!("case {} -> {}; ", code.text(label.expr.span), key(to));
    let arms: String = labels.iter().zip(new).map(arm).collect();
    let value = operand(site, &switch.value, Precedence::Assignment);
    let mut text = format!("switch ({value}) {{ {arms}default -> {}; }}", key(default));
    let mut span = switch.value.span;
    for label in all.iter().filter(|_| !keeps_labels) {
        text += code.text(Span { start: span.end, end: label.span.start });
        text += &number(label).to_string();
        span.end = label.span.end;
    }
    edit(code.source, span, &text)
}
