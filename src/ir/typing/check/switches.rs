//! `switch` statements and expressions (JLS 14.11, 15.28).

use super::statements::always_jumps;
use super::*;
use crate::ir::{Type, Unseen};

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
        let labels: Vec<&ast::Expr> = switch.cases.iter().flat_map(|case| &case.labels).collect();
        let (value, keys) = self.selector(&switch.value, &labels)?;
        let (mut keys, exit) = (keys.into_iter(), target.exit);
        let (arms, target) = self.inside(target, |checker| {
            checker.scoped(|checker| {
                let arm = |case: &ast::Case| {
                    let mut body = checker.statements(&case.body);
                    if case.is_arrow && !always_jumps(&body) {
                        body.push(Stmt { kind: StmtKind::Break(exit), span: case.span });
                    }
                    let keys = keys.by_ref().take(case.labels.len()).collect();
                    Arm { keys, is_default: case.is_default, body }
                };
                switch.cases.iter().map(arm).collect()
            })
        });
        match target.map(|target| target.kind) {
            Some(TargetKind::SwitchExpression { yielded, .. }) => Ok((value, arms, yielded)),
            _ => Ok((value, arms, Vec::new())),
        }
    }

    /// An `int` or a `String`, and a key of that type for each label.
    fn selector(
        &mut self,
        value: &ast::Expr,
        labels: &[&ast::Expr],
    ) -> Checked<(Expr, Vec<Literal>)> {
        let value = self.value(value)?;
        let span = value.span;
        if let Some(constants) =
            self.index.class_of(&value.ty).and_then(|id| self.index.enum_constants(id))
        {
            let ordinal = |label: &&ast::Expr| {
                let is_named = |id: &FieldId| matches!(&label.kind, ast::ExprKind::Name(name) if name.name == self.index.field(*id).name);
                match constants.iter().position(is_named) {
                    Some(ordinal) => Ok(Literal::Int(ordinal as i32)),
                    None => error(label.span, format!("not a constant of {}", value.ty.erased)),
                }
            };
            let keys = labels.iter().map(ordinal).collect::<Checked<_>>()?;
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
