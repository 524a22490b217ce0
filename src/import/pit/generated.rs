//! Instructions that the compiler adds of its own. No edit changes them, but they must be counted,
//! or their entries would be taken for those of the written code beside them.

use super::instruction::{Moment, Prediction, Role, WhyAbsent, within_method};
use super::operation::{Operation, Storage, stack_type};
use super::placing::ParsedEntry;
use super::switches::{string_labels, switch_on};
use super::{GENERATED, reads};
use crate::import::classes::{ClassSource, Owner};
use crate::ir::Type;
use crate::java::ast::*;
use crate::mutate::site::Site;
use crate::typing::Origin;

pub const ARRAY: &str = "it changes the length or an index of an array that the compiler fills";
pub const UNPLACED: &str =
    "the class file has more such instructions on this line than the source accounts for";
pub const PATTERN: &str = "it changes code that the compiler generates to match a pattern";
const FOR_EACH: &str = "it changes code that the compiler generates for a for-each loop";
const SWITCH: &str = "it changes code that the compiler generates for a `switch`";
const ASSERT: &str = "it changes the test of whether assertions are enabled";
const CLOSING: &str =
    "it changes code that the compiler generates to close the resources of a `try`";
const NULL_CHECK: &str = "it removes a null check that the compiler generates";
const CAPTURE: &str = "it changes the value that a lambda or a local class captures";
const MEMBER: &str = "it changes a method that the compiler or an annotation processor generates";

pub fn predict(site: Site) -> Vec<Prediction> {
    match site.node {
        Node::Expr(expr) => {
            let parts =
                [for_each, switch, patterns, array, capture, null_check, assertion, saved_result];
            parts.iter().flat_map(|part| part(site, expr)).collect()
        }
        Node::Stmt(Stmt { kind: StmtKind::Try(parts), span }) if !parts.resources.is_empty() => {
            closing(parts, span.start)
        }
        _ => Vec::new(),
    }
}

fn all(
    operations: impl IntoIterator<Item = Operation>,
    reason: &'static str,
    why_absent: Option<WhyAbsent>,
) -> Vec<Prediction> {
    let prediction =
        |operation| Prediction::new(operation, Role::Generated(reason)).maybe_absent(why_absent);
    operations.into_iter().map(prediction).collect()
}

fn jump(is_order: bool) -> Operation {
    Operation::Jump { is_order: Some(is_order), relation: None }
}

fn int_local() -> Operation {
    Operation::Read(Storage::Local(Some(Type::Int)))
}

fn for_each(site: Site, iterated: &Expr) -> Vec<Prediction> {
    let Some(Node::Stmt(Stmt { kind: StmtKind::ForEach { variable, .. }, span })) = site.parent()
    else {
        return Vec::new();
    };
    let (ty, mut control) = (site.code.ty(iterated), Vec::new());
    let declared = super::effects::primitive(&variable.ty);
    if !matches!(ty, Type::Class(_)) {
        control.extend([
            Operation::Constant(Some(0.0)),
            int_local(),
            int_local(),
            jump(true),
            int_local(),
        ]);
        let element = ty.element().unwrap_or(&Type::Unknown);
        control.extend(
            (!element.is_reference())
                .then(|| Operation::Read(Storage::Element(reads::element_type(element)))),
        );
        control.extend(
            (declared.is_none() && element.is_primitive())
                .then(|| Operation::call(None, "valueOf")),
        );
    }
    if !matches!(ty, Type::Array(_)) {
        control.extend(["iterator", "hasNext"].map(|name| Operation::call(None, name)));
        control.extend([jump(false), Operation::call(None, "next")]);
    }
    control.extend(declared.map(|ty| Operation::call(None, &format!("{ty}Value"))));
    let mut found = all(control, FOR_EACH, Some(WhyAbsent::Filtered));
    if !matches!(ty, Type::Class(_)) {
        let increment = all([Operation::Increment(Some(1))], FOR_EACH, Some(WhyAbsent::Filtered));
        found.extend(increment.into_iter().map(|it| it.at(Moment::After(*span))));
    }
    found
}

fn switch(site: Site, value: &Expr) -> Vec<Prediction> {
    let Some(switch) = switch_on(site) else { return Vec::new() };
    let mut found = Vec::new();
    match string_labels(site, switch) {
        0 if site.code.unboxed(value).is_primitive() => {}
        0 => found.extend([
            Operation::call(None, "ordinal"),
            Operation::Read(Storage::Element(Some(Type::Int))),
        ]),
        labels => {
            found.extend([
                Operation::Constant(Some(-1.0)),
                Operation::call(Some("String"), "hashCode"),
            ]);
            for _ in 0..labels {
                found.extend([
                    Operation::call(Some("String"), "equals"),
                    jump(false),
                    Operation::Constant(None),
                ]);
            }
            found.push(int_local());
        }
    }
    all(found, SWITCH, None)
}

/// A `switch` with patterns counts its tries in a local, and a record pattern tests each component.
fn patterns(site: Site, expr: &Expr) -> Vec<Prediction> {
    let counting = [Operation::Constant(None), int_local()];
    let anywhere = |operations: Vec<Operation>, offset| {
        let found = all(operations, PATTERN, Some(WhyAbsent::UnknownType)).into_iter();
        found.map(move |it| it.at(Moment::Anywhere(offset)))
    };
    let of_pattern = |pattern: &Pattern| {
        let is_record = matches!(pattern.kind, PatternKind::Record(_));
        let tests = [jump(false), Operation::Switch, Operation::Read(Storage::Local(None))];
        let tests = tests.into_iter().filter(|_| is_record);
        anywhere(tests.chain(counting.clone()).collect(), pattern.span.start)
    };
    match (&expr.kind, switch_on(site).filter(|switch| switch.is_enhanced())) {
        (_, Some(switch)) => {
            let start = counting.iter().cloned().chain([
                Operation::call(Some("Objects"), "requireNonNull"),
                Operation::call(Some("MatchException"), "<init>"),
                jump(false),
            ]);
            let cases = switch.cases.iter().flat_map(|case| &case.patterns).flat_map(of_pattern);
            anywhere(start.collect(), expr.span.start).chain(cases).collect()
        }
        (ExprKind::InstanceOf { pattern, .. }, _)
            if matches!(pattern.kind, PatternKind::Record(_)) =>
        {
            of_pattern(pattern).collect()
        }
        _ => Vec::new(),
    }
}

/// The length and the indexes of an array's initialiser, or of the array that a call may make.
fn array(_: Site, expr: &Expr) -> Vec<Prediction> {
    let constant = |value: usize, at, why_absent| {
        all([Operation::Constant(Some(value as f64))], ARRAY, why_absent)
            .remove(0)
            .at(Moment::Before(at))
    };
    let filling = |elements: &[Expr], start, why_absent| {
        let indexes = elements
            .iter()
            .enumerate()
            .map(move |(index, it)| constant(index, it.span, why_absent));
        Vec::from_iter([constant(elements.len(), start, why_absent)].into_iter().chain(indexes))
    };
    let arguments = match &expr.kind {
        ExprKind::ArrayLiteral(elements) if elements.is_empty() => {
            return filling(elements, expr.span, None);
        }
        // They are there for certain, but a class file shows them for what they are.
        ExprKind::ArrayLiteral(elements) => {
            return filling(elements, expr.span, Some(WhyAbsent::ArrayPart));
        }
        ExprKind::Call { arguments, .. } | ExprKind::ConstructorCall { arguments, .. } => arguments,
        ExprKind::New(new) => &new.arguments,
        _ => return Vec::new(),
    };
    let end = crate::java::Span::at(expr.span.end - 1);
    let spread = |first: usize| {
        let start = arguments.get(first).map_or(end, |it| it.span);
        filling(&arguments[first..], start, Some(WhyAbsent::ArrayPart))
    };
    // Only the first few arguments are ever left out of the array.
    (0..=arguments.len().min(4)).flat_map(spread).collect()
}

/// The primitive locals that are read to make a lambda or an anonymous object.
fn capture(site: Site, expr: &Expr) -> Vec<Prediction> {
    let is_closure = match &expr.kind {
        ExprKind::New(new) => new.body.is_some(),
        kind => matches!(kind, ExprKind::Lambda { .. }),
    };
    let mut captured = Vec::new();
    Node::Expr(expr).walk(&mut |node| {
        if let Node::Expr(name @ Expr { kind: ExprKind::Name(_), .. }) = node
            && let Some(fact) =
                site.code.fact(name).filter(|it| it.constant.is_none() && !it.ty.is_reference())
            && let Some(Origin::Local { declaration, .. }) = fact.variable
            && !expr.span.contains(declaration)
            && !captured.contains(&declaration)
        {
            captured.push(declaration);
        }
        is_closure
    });
    let count = if is_closure { captured.len() } else { 0 };
    all(vec![Operation::Read(Storage::Local(None)); count], CAPTURE, None)
}

fn null_check(site: Site, expr: &Expr) -> Vec<Prediction> {
    let checked = match &expr.kind {
        ExprKind::MethodRef { target, .. } => Some(&**target),
        ExprKind::New(new) => new.outer.as_ref(),
        _ => None,
    };
    let Some(checked) = checked.filter(|it| !super::effects::is_class_or_this(site, it)) else {
        return Vec::new();
    };
    let calls = [
        Operation::call(Some("Objects"), "requireNonNull"),
        Operation::call(Some("Object"), "getClass"),
    ];
    let found = all(calls, NULL_CHECK, Some(WhyAbsent::Filtered)).into_iter();
    found.map(|it| it.at(Moment::After(checked.span))).collect()
}

fn assertion(site: Site, expr: &Expr) -> Vec<Prediction> {
    match site.parent() {
        Some(Node::Stmt(Stmt { kind: StmtKind::Assert { condition, .. }, span }))
            if condition.span == expr.span =>
        {
            let failure = all([Operation::call(Some("AssertionError"), "<init>")], GENERATED, None);
            let test =
                all([jump(false)], ASSERT, None).into_iter().map(|it| it.at(Moment::Before(*span)));
            test.chain(failure.into_iter().map(|it| it.at(Moment::After(*span)))).collect()
        }
        _ => Vec::new(),
    }
}

/// A result is kept in a local while `finally` blocks run.
fn saved_result(site: Site, value: &Expr) -> Vec<Prediction> {
    let is_returned =
        matches!(site.parent(), Some(Node::Stmt(Stmt { kind: StmtKind::Return(_), .. })));
    let has_cleanup = within_method(site).any(|node| {
        matches!(node, Node::Stmt(Stmt { kind: StmtKind::Try(parts), .. }) if parts.finally.is_some() || !parts.resources.is_empty())
    });
    let result =
        site.method().and_then(|method| super::effects::primitive(method.result.as_ref()?));
    let read = Operation::Read(Storage::Local(result.as_ref().and_then(stack_type)));
    let is_saved =
        is_returned && has_cleanup && (result.is_some() || !site.code.ty(value).is_reference());
    all(is_saved.then_some(read), GENERATED, None)
}

/// On the first line of the `try`, and at the end of its body.
fn closing(parts: &Try, start: u32) -> Vec<Prediction> {
    let calls =
        ["close", "addSuppressed", "$closeResource"].map(|name| Operation::call(None, name));
    let on_line = |offset| {
        let found = all(calls.iter().cloned().chain([jump(false)]), CLOSING, None).into_iter();
        found.map(move |it| it.at(Moment::Anywhere(offset)))
    };
    on_line(start).chain(on_line(parts.body.span.end)).collect()
}

/// Why an entry for which the source has no instruction is still no sign of a stale report.
pub fn reason(entry: &ParsedEntry, is_compiled: bool, class: &ClassSource) -> Option<&'static str> {
    let method = &*entry.mutant.entry.method;
    let name = match &entry.operation {
        Operation::Call(callee) => &callee.name,
        Operation::Write(name) | Operation::Read(Storage::Field(name)) => name,
        _ => "",
    };
    let is_synthetic =
        ["access$", "this$", "val$", "$"].iter().any(|start| name.starts_with(start));
    let kind = class.members.first().map(|declared| declared.class.kind);
    let is_implicit = match kind {
        Some(ClassKind::Enum) => ["values", "valueOf", "$values", "<clinit>"].contains(&method),
        Some(ClassKind::Record) => {
            method == "<init>" && matches!(entry.operation, Operation::Write(_))
        }
        _ => name == "desiredAssertionStatus",
    };
    // A member of a local or anonymous class, and a lambda, are not listed.
    let is_declared = |member: &Member| match &member.kind {
        MemberKind::Method(own) => Owner::Method(own).is_named(method),
        MemberKind::Skipped(_) => true,
        _ => method.starts_with('<'),
    };
    let is_listed = !method.starts_with("lambda$")
        && class.members.iter().any(|it| it.class_name == entry.mutant.entry.class);
    let is_added = is_listed
        && (is_compiled || kind == Some(ClassKind::Record))
        && !class.members.iter().any(|it| is_declared(it.member));
    let is_anonymous =
        entry.mutant.entry.class.rsplit('$').next().is_some_and(|name| name.parse::<u32>().is_ok());
    if is_added
        || is_anonymous && method == "<init>" && matches!(entry.operation, Operation::Read(_))
    {
        Some(MEMBER)
    } else {
        (is_synthetic || is_implicit).then_some(GENERATED)
    }
}
