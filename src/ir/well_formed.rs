//! Checks what `code.rs` promises about the types in a method.

use super::*;

/// The first broken promise, with its line.
pub fn check(program: &Program, method: &Method) -> Result<(), String> {
    let mut checker = Checker { program, method, labels: Vec::new() };
    checker.block(method.body.as_deref().unwrap_or_default()).map_err(|stmt| {
        let mut printer = print::Printer::new(program, method);
        printer.block(std::slice::from_ref(stmt));
        let text = printer.finish();
        format!("{}:{}: {}", method.source.path, stmt.at.line, text.lines().next().unwrap_or(""))
    })
}

struct Checker<'a> {
    program: &'a Program,
    method: &'a Method,
    labels: Vec<Label>,
}

impl<'a> Checker<'a> {
    fn block(&mut self, block: &'a [Stmt]) -> Result<(), &'a Stmt> {
        for stmt in block {
            let mut is_sound = true;
            stmt.walk_expressions(&mut |expr| is_sound &= self.expression(expr));
            if !is_sound || !self.statement(&stmt.kind) {
                return Err(stmt);
            }
            let depth = self.labels.len();
            if let StmtKind::Labelled { label, .. } = stmt.kind {
                self.labels.push(label);
            }
            stmt.blocks().into_iter().try_for_each(|inner| self.block(inner))?;
            self.labels.truncate(depth);
        }
        Ok(())
    }

    fn statement(&self, kind: &StmtKind) -> bool {
        let local = |id: &LocalId| &self.method.local(*id).ty;
        let gives = |target: &Option<LocalId>, result: Option<&Type>| {
            target.as_ref().is_none_or(|id| result.is_some_and(|ty| holds(local(id), ty)))
        };
        let takes = |parameters: &[Type], args: &[Expr]| {
            parameters.len() == args.len()
                && parameters.iter().zip(args).all(|(ty, arg)| holds(ty, &arg.ty))
        };
        match kind {
            StmtKind::Assign { place, value, .. } => {
                self.place(place).is_some_and(|ty| holds(&ty, &value.ty))
            }
            StmtKind::Check(Check::NonNull(value) | Check::Cast(value, _))
            | StmtKind::Throw(value) => value.ty.is_reference(),
            StmtKind::Check(Check::NonZero(value)) => matches!(value.ty, Type::Int | Type::Long),
            StmtKind::Check(Check::Index { array, index }) => {
                is_array(array) && index.ty == Type::Int
            }
            StmtKind::Check(Check::Store { array, value }) => {
                is_array(array) && value.ty.is_reference()
            }
            StmtKind::Check(Check::Size(value)) | StmtKind::Switch { value, .. } => {
                value.ty == Type::Int
            }
            StmtKind::If { condition, .. } | StmtKind::Loop(Loop { condition, .. }) => {
                condition.ty == Type::Boolean
            }
            StmtKind::Break(label) => self.labels.contains(label),
            StmtKind::Return(value) => match (value, &self.method.returns) {
                (Some(value), Some(ty)) => holds(ty, &value.ty),
                (value, returns) => value.is_none() && returns.is_none(),
            },
            StmtKind::NewArray { target, ty, lengths } => {
                local(target) == ty
                    && !lengths.is_empty()
                    && lengths.iter().all(|length| length.ty == Type::Int)
            }
            StmtKind::NewObject { class, .. } => {
                self.program.class(class).is_some() || library::is_throwable(class)
            }
            StmtKind::Call { target, method, args, .. } => {
                let callee = self.program.method(*method);
                let parameters =
                    callee.locals[..callee.parameter_count].iter().map(|local| local.ty.clone());
                takes(&parameters.collect::<Vec<_>>(), args)
                    && gives(target, callee.returns.as_ref())
            }
            StmtKind::Library { target, function, args } => {
                let receiver = function.has_receiver.then(|| Type::class(function.class));
                let mut parameters: Vec<_> =
                    receiver.into_iter().chain(function.parameters()).collect();
                if function.is_variadic {
                    parameters.pop();
                    parameters.resize(args.len(), Type::class(OBJECT));
                }
                takes(&parameters, args) && gives(target, function.returns().as_ref())
            }
            StmtKind::Unseen { target, args, .. } => target
                .iter()
                .map(local)
                .chain(args.iter().map(|arg| &arg.ty))
                .all(|ty| *ty != Type::Void),
            StmtKind::Labelled { .. } | StmtKind::Try { .. } | StmtKind::Unsupported { .. } => true,
        }
    }

    fn place(&self, place: &Place) -> Option<Type> {
        match place {
            Place::Local(id) => Some(self.method.locals.get(id.0 as usize)?.ty.clone()),
            Place::Static(id) => Some(self.program.field(*id))
                .filter(|field| field.is_static)
                .map(|field| field.ty.clone()),
            Place::Field(object, id) => {
                let field = self.program.field(*id);
                (!field.is_static && object.ty.is_reference()).then(|| field.ty.clone())
            }
            Place::Element { array, index } => {
                array.ty.element().filter(|_| index.ty == Type::Int).cloned()
            }
        }
    }

    fn expression(&self, expr: &Expr) -> bool {
        let ty = &expr.ty;
        let is_promoted =
            |ty: &Type| matches!(ty, Type::Int | Type::Long | Type::Float | Type::Double);
        let is_bits = matches!(ty, Type::Int | Type::Long | Type::Boolean);
        match &expr.kind {
            ExprKind::Literal(value) => match value {
                Literal::Boolean(_) => *ty == Type::Boolean,
                Literal::Int(value) => {
                    *ty != Type::Long
                        && ty.range().is_some_and(|(least, greatest)| {
                            (least..=greatest).contains(&i64::from(*value))
                        })
                }
                Literal::Long(_) => *ty == Type::Long,
                Literal::Float(_) => *ty == Type::Float,
                Literal::Double(_) => *ty == Type::Double,
                Literal::String(_) => ty.is_string(),
                Literal::Null => *ty == Type::Null,
            },
            ExprKind::Read(place) => self.place(place).is_some_and(|declared| holds(&declared, ty)),
            ExprKind::Length(array) => is_array(array) && *ty == Type::Int,
            ExprKind::Unary(UnaryOp::Negate, operand) => operand.ty == *ty && is_promoted(ty),
            ExprKind::Unary(UnaryOp::Not, operand) => operand.ty == *ty && is_bits,
            ExprKind::Binary(op, left, right) => {
                left.ty == *ty
                    && match op {
                        BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr => {
                            right.ty == Type::Int && matches!(ty, Type::Int | Type::Long)
                        }
                        BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => right.ty == *ty && is_bits,
                        _ => right.ty == *ty && is_promoted(ty),
                    }
            }
            ExprKind::Compare(op, left, right) => {
                let is_equality = matches!(op, Comparison::Eq | Comparison::Ne);
                let is_comparable = is_promoted(&left.ty)
                    || is_equality && (left.ty == Type::Boolean || left.ty.is_reference());
                *ty == Type::Boolean && is_comparable && holds(&left.ty, &right.ty)
            }
            ExprKind::Convert(operand) => {
                [ty, &operand.ty].iter().all(|ty| ty.is_primitive() && **ty != Type::Boolean)
            }
            ExprKind::Choose { condition, then, otherwise } => {
                condition.ty == Type::Boolean && holds(ty, &then.ty) && holds(ty, &otherwise.ty)
            }
            ExprKind::InstanceOf(value, class) => {
                *ty == Type::Boolean && value.ty.is_reference() && class.is_reference()
            }
            ExprKind::Box(operand) => operand.ty.boxed().as_ref() == Some(ty),
            ExprKind::Unbox(operand) => {
                operand.ty == Type::Null || operand.ty.unboxed().as_ref() == Some(ty)
            }
            ExprKind::Ordinal(operand) => *ty == Type::Int && operand.ty.is_reference(),
        }
    }
}

/// A primitive type is exact. A place of unknown type may be given a generic method's result.
fn holds(place: &Type, value: &Type) -> bool {
    place == value || value.is_reference() && !place.is_primitive()
}

fn is_array(value: &Expr) -> bool {
    value.ty.element().is_some()
}
