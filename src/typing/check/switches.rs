//! `switch` statements and expressions (JLS 14.11, 15.28).

use super::names::Meaning;
use super::patterns::{connected, no_match};
use super::statements::always_jumps;
use super::*;
use crate::ir::{BinaryOp, Comparison, Unseen};
use crate::typing::ty::Generic;

impl Checker<'_> {
    pub(super) fn switch_statement(
        &mut self,
        switch: &ast::Switch,
        span: Span,
    ) -> Checked<StmtKind> {
        let exit = self.new_label();
        let (value, arms, _) =
            self.switch(switch, Target { kind: TargetKind::Switch, exit, next: None })?;
        Ok(StmtKind::Labelled(exit, vec![Stmt { kind: StmtKind::Switch { value, arms }, span }]))
    }

    pub(super) fn switch_expression(
        &mut self,
        switch: &ast::Switch,
        wanted: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let result = self.new_local("#yielded".into(), wanted.cloned().unwrap_or(Ty::UNKNOWN));
        let (kind, exit) =
            (TargetKind::SwitchExpression { result, yielded: vec![] }, self.new_label());
        let (value, mut arms, yielded) = self.switch(switch, Target { kind, exit, next: None })?;
        if wanted.is_none() {
            let is_plain = |ty: &Ty| ty.erased.is_reference() && ty.erased.unboxed().is_none();
            let agree = yielded.windows(2).all(|pair| pair[0].erased == pair[1].erased);
            if yielded.iter().any(Ty::is_unknown) || !agree && !yielded.iter().all(is_plain) {
                return unsupported(span, "a switch expression with results of several types");
            }
            let ty = yielded.into_iter().reduce(|one, other| self.common_supertype(&one, &other));
            self.local_mut(result).ty = ty.unwrap_or_else(Ty::object);
        }
        // javac has checked that the cases cover the whole enum.
        if !arms.iter().any(|arm| arm.is_default)
            && let Some(last) = arms.last_mut()
        {
            last.is_default = true;
        }
        let switch = Stmt { kind: StmtKind::Switch { value, arms }, span };
        let labelled = Stmt { kind: StmtKind::Labelled(exit, vec![switch]), span };
        let value = self.read(result, span);
        Ok(Expr::new(value.ty.clone(), ExprKind::After(vec![labelled], Box::new(value)), span))
    }

    pub(super) fn yield_statement(&mut self, value: &ast::Expr, span: Span) -> Checked<Vec<Stmt>> {
        let innermost =
            self.targets.iter().enumerate().rev().find_map(|(at, target)| match target.kind {
                TargetKind::SwitchExpression { result, .. } => Some((at, result, target.exit)),
                _ => None,
            });
        let Some((at, result, exit)) = innermost else {
            return error(span, "`yield` outside a switch expression");
        };
        let wanted = self.local(result).ty.clone();
        let value =
            if wanted.is_unknown() { self.value(value) } else { self.assigned(value, &wanted) }?;
        if let TargetKind::SwitchExpression { yielded, .. } = &mut self.targets[at].kind {
            yielded.push(value.ty.clone());
        }
        Ok(vec![
            value.stored_in(Variable::Local(result)),
            Stmt { kind: StmtKind::Break(exit), span },
        ])
    }

    /// The value switched on, the arms, and the types of the values yielded.
    fn switch(
        &mut self,
        switch: &ast::Switch,
        target: Target,
    ) -> Checked<(Expr, Vec<Arm>, Vec<Ty>)> {
        let value = self.value(&switch.value)?;
        let (span, tests_each_case) = (value.span, self.tests_each_case(switch, &value.ty));
        let (value, keys) = match tests_each_case {
            true => (
                self.first_match(switch, value)?,
                (0..).map(|key| vec![Literal::Int(key)]).take(switch.cases.len()).collect(),
            ),
            false => {
                let labels: Vec<&ast::Expr> =
                    switch.cases.iter().flat_map(|case| &case.labels).collect();
                let (value, keys) = self.selector(value, &labels)?;
                let mut keys = keys.into_iter();
                let of_case = |case: &ast::Case| keys.by_ref().take(case.labels.len()).collect();
                (value, switch.cases.iter().map(of_case).collect::<Vec<Vec<_>>>())
            }
        };
        let exit = target.exit;
        let (mut arms, target): (Vec<Arm>, _) = self.inside(target, |checker| {
            checker.scoped(|checker| {
                let arm = |(case, keys): (&ast::Case, _)| {
                    let mut body = checker.case_body(case);
                    if case.is_arrow && !always_jumps(&body) {
                        body.push(Stmt { kind: StmtKind::Break(exit), span: case.span });
                    }
                    Arm { keys, is_default: case.is_default, body }
                };
                switch.cases.iter().zip(keys).map(arm).collect()
            })
        });
        // A record with a null component may match none of the patterns that javac finds enough.
        if tests_each_case && !switch.has_default() {
            let body = vec![no_match(Vec::new(), span)];
            arms.insert(0, Arm { keys: Vec::new(), is_default: true, body });
        }
        match target.map(|target| target.kind) {
            Some(TargetKind::SwitchExpression { yielded, .. }) => Ok((value, arms, yielded)),
            _ => Ok((value, arms, Vec::new())),
        }
    }

    /// The pattern variables of a case end with it, but its other locals reach into the later cases.
    fn case_body(&mut self, case: &ast::Case) -> Vec<Stmt> {
        let first = self.visible.len();
        case.patterns.iter().for_each(|pattern| self.introduce_bindings(pattern));
        case.guard.iter().for_each(|guard| self.introduce(guard, true));
        let bound = first..self.visible.len();
        let body = self.statements(&case.body);
        self.visible.drain(bound);
        body
    }

    /// Whether the labels are no plain constants of the value's own type.
    fn tests_each_case(&self, switch: &ast::Switch, ty: &Ty) -> bool {
        let is_above_an_enum =
            self.index.class_of(ty).is_some_and(|id| self.index.enum_constants(id).is_none());
        switch.is_enhanced() || is_above_an_enum
    }

    /// The position of the first case that matches, or -1 (JLS 14.11.1.2).
    fn first_match(&mut self, switch: &ast::Switch, value: Expr) -> Checked<Expr> {
        let span = value.span;
        // A value of unknown type becomes an `Object` that may have any other supertypes.
        let ty = match value.ty.is_unknown() {
            true => Ty { generic: Generic::Intersection, ..Ty::object() },
            false => value.ty.clone(),
        };
        let value = if value.ty.is_unknown() { self.convert(value, &ty)? } else { value };
        let null_case = switch.cases.iter().position(ast::Case::has_null);
        let selector = self.new_local("#selector".into(), ty);
        let value = if null_case.is_some() { value } else { value.non_null() };
        let mut tests = Vec::new();
        if let Some(position) = null_case {
            tests.push((
                position,
                self.compare(Comparison::Eq, self.read(selector, span), Expr::null(span), span)?,
            ));
        }
        for (position, case) in switch.cases.iter().enumerate() {
            let test = self.scoped(|checker| checker.case_test(case, selector))?;
            tests.extend(test.map(|test| (position, test)));
        }
        let chosen =
            tests.into_iter().rev().fold(Expr::int(-1, span), |later, (position, test)| {
                let [condition, then, otherwise] =
                    [test, Expr::int(position as i32, span), later].map(Box::new);
                Expr::new(Type::Int, ExprKind::Choose { condition, then, otherwise }, span)
            });
        Ok(chosen.after(Some(Stmt { kind: StmtKind::Declare(selector, value), span })))
    }

    /// For a selector that is not null. `None` if the case has no such test.
    fn case_test(&mut self, case: &ast::Case, selector: LocalId) -> Checked<Option<Expr>> {
        let mut tests = Vec::new();
        for label in case.labels.iter().filter(|_| !case.has_null()) {
            tests.push(self.equals_label(selector, label)?);
        }
        for pattern in &case.patterns {
            tests.push(self.matches(self.read(selector, pattern.span), pattern)?);
            self.introduce_bindings(pattern);
        }
        let test = tests.into_iter().reduce(|one, other| connected(BinaryOp::Or, one, other));
        let guard = case.guard.as_ref().map(|guard| self.condition(guard)).transpose()?;
        Ok(test
            .into_iter()
            .chain(guard)
            .reduce(|test, guard| connected(BinaryOp::And, test, guard)))
    }

    fn equals_label(&mut self, selector: LocalId, label: &ast::Expr) -> Checked<Expr> {
        let (span, value) = (label.span, self.read(selector, label.span));
        if value.ty.erased.is_string() {
            let text = self.value(label)?;
            return self.invoke(value, &"equals".into(), vec![text], span);
        }
        if value.ty.erased.unboxed().is_some() {
            let number = self.value(label)?;
            return self.compare(Comparison::Eq, value, number, span);
        }
        let class = match &label.kind {
            ast::ExprKind::Field { target, .. } => match self.qualifier(target)? {
                Meaning::Type(class) => class,
                Meaning::Value(_) | Meaning::Package(_) => Ty::UNKNOWN,
            },
            _ => value.ty.clone(),
        };
        let Some(ordinal) = self.ordinal_of(&class, label).transpose()? else {
            let (position, _) = self.unseen_selector(value, &[label]);
            return self.compare(Comparison::Eq, position, Expr::int(0, span), span);
        };
        let constant = self.new_local("#constant".into(), class.clone());
        let is_constant = ExprKind::InstanceOf {
            value: Box::new(value),
            ty: class.erased,
            binding: Some(constant),
        };
        let own =
            Expr::new(Type::Int, ExprKind::Ordinal(Box::new(self.read(constant, span))), span);
        let is_same = self.compare(Comparison::Eq, own, Expr::int(ordinal, span), span)?;
        Ok(connected(BinaryOp::And, Expr::new(Type::Boolean, is_constant, span), is_same))
    }

    /// Of the constant that a label names. `None` unless the class is a given enum.
    fn ordinal_of(&self, class: &Ty, label: &ast::Expr) -> Option<Checked<i32>> {
        let constants = self.index.enum_constants(self.index.class_of(class)?)?;
        let is_named = |id: &FieldId| match &label.kind {
            ast::ExprKind::Name(name) | ast::ExprKind::Field { name, .. } => {
                name.name == self.index.field(*id).name
            }
            _ => false,
        };
        Some(match constants.iter().position(is_named) {
            Some(ordinal) => Ok(ordinal as i32),
            None => error(label.span, format!("not a constant of {}", class.erased)),
        })
    }

    /// An `int` or a `String`, and a key of that type for each label.
    fn selector(&mut self, value: Expr, labels: &[&ast::Expr]) -> Checked<(Expr, Vec<Literal>)> {
        let span = value.span;
        if self.index.class_of(&value.ty).is_some() {
            let ordinals = labels.iter().filter_map(|label| self.ordinal_of(&value.ty, label));
            let keys = ordinals.map(|ordinal| ordinal.map(Literal::Int)).collect::<Checked<_>>()?;
            return Ok((Expr::new(Type::Int, ExprKind::Ordinal(Box::new(value)), span), keys));
        }
        let plain = value.ty.erased.unboxed().unwrap_or_else(|| value.ty.erased.clone());
        let is_name = |label: &&ast::Expr| matches!(label.kind, ast::ExprKind::Name(_));
        let may_be_enum = match plain {
            Type::Byte | Type::Short | Type::Char | Type::Int => false,
            Type::Class(_) => !plain.is_string(),
            Type::Unknown => labels.iter().all(is_name),
            _ => return error(span, format!("cannot switch on {plain}")),
        };
        let mut keys = Vec::new();
        for label in labels.iter().filter(|_| !may_be_enum) {
            keys.push(match plain {
                Type::Unknown => self.value(label),
                _ => self.assigned(label, &plain.clone().into()),
            }?);
        }
        let keys: Option<Vec<_>> = keys.iter().map(|key| key.constant().cloned()).collect();
        match keys.filter(|_| !may_be_enum) {
            Some(keys) if plain.is_string() || matches!(keys.first(), Some(Literal::String(_))) => {
                Ok((self.convert(value, &Type::string().into())?.non_null(), keys))
            }
            Some(keys) => Ok((self.convert(value, &Type::Int.into())?, keys)),
            None => Ok(self.unseen_selector(value, labels)),
        }
    }

    /// Where the labels are constants that cannot be seen: the position of the one that matches.
    fn unseen_selector(&mut self, value: Expr, labels: &[&ast::Expr]) -> (Expr, Vec<Literal>) {
        let nodes = || labels.iter().map(|label| ast::Node::Expr(label));
        nodes().for_each(|label| self.hide(label));
        let written: Vec<_> = nodes().map(|label| self.spelling(label)).collect();
        let name = "a switch on constants that are not given";
        let code = Unseen { detail: written.join(", "), ..Unseen::other(name) };
        let span = value.span;
        let mut args = vec![value];
        args.extend(nodes().flat_map(|label| self.captures(label)));
        let keys = (0..labels.len() as i32).map(Literal::Int).collect();
        (Expr::unseen(code, args, Type::Int, span), keys)
    }
}
