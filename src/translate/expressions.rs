//! Expressions: each emits its effects, and gives an `Expr` that has its value right after them.

use super::*;
use crate::ir::library::Function;
use crate::typing::tree::{self, Callee, Conversion, ExprKind as Typed};

impl Translator<'_> {
    /// Evaluates an expression for its effects alone.
    pub(super) fn discard(&mut self, expr: &tree::Expr) {
        match &expr.kind {
            Typed::Assign { target, value, form } => {
                _ = self.assignment(target, value, *form, None, expr.span)
            }
            Typed::Call(callee, args) => _ = self.call(callee, args, None, expr.span),
            Typed::Convert(Conversion::Unerase, inner) => self.discard(inner),
            Typed::After(statements, last) => {
                self.statements(statements);
                self.discard(last);
            }
            _ => _ = self.value(expr),
        }
    }

    pub(super) fn value(&mut self, expr: &tree::Expr) -> Expr {
        let (ty, span) = (&expr.ty.erased, expr.span);
        let kind = match &expr.kind {
            Typed::Literal(value) => ExprKind::Literal(value.clone()),
            Typed::Read(variable) => return self.read_variable(variable, ty, span),
            Typed::Assign { target, value, form } => {
                return self.assignment(target, value, *form, Some(ty), span).unwrap_or_else(null);
            }
            Typed::Current => return self.currents.last().cloned().unwrap_or_else(null),
            Typed::Length(array) => ExprKind::Length(self.dereferenced(array)),
            Typed::Ordinal(constant) => ExprKind::Ordinal(self.dereferenced(constant)),
            Typed::Unary(op, operand) => ExprKind::Unary(*op, Box::new(self.value(operand))),
            Typed::Binary(op, left, right) => {
                let (left, right) = self.pair(left, right);
                let is_nonzero = matches!(&right.kind, ExprKind::Literal(divisor) if !matches!(divisor, Literal::Int(0) | Literal::Long(0)));
                if matches!(op, BinaryOp::Div | BinaryOp::Rem)
                    && ty.range().is_some()
                    && !is_nonzero
                {
                    self.emit(StmtKind::Check(Check::NonZero(right.clone())), span);
                }
                ExprKind::Binary(*op, Box::new(left), Box::new(right))
            }
            Typed::Compare(op, left, right) => {
                let (left, right) = self.pair(left, right);
                ExprKind::Compare(*op, Box::new(left), Box::new(right))
            }
            Typed::ShortCircuit(op, left, right) => {
                return self.short_circuit(*op, left, right, span);
            }
            Typed::Concatenate(left, right) => {
                // As javac does, each operand becomes a string before the next is evaluated.
                let mut pending = Vec::new();
                for operand in [left, right] {
                    let text = self.text(operand);
                    pending.extend(self.keep(&[text], operand.span));
                }
                let args = self.settle(pending);
                return self.new_string(&library::CONCATENATION, args, span);
            }
            Typed::Choose { condition, then, otherwise } => {
                return self.choose(condition, [then, otherwise], ty, span);
            }
            Typed::Convert(how, operand) => return self.convert(*how, operand, ty, span),
            Typed::InstanceOf { value, ty, binding } => {
                return self.instance_of(value, ty, *binding, span);
            }
            Typed::Call(callee, args) => {
                return self.call(callee, args, Some(ty), span).unwrap_or_else(null);
            }
            Typed::New(constructor, args) => return self.new_object(constructor, args, ty, span),
            Typed::NewArray(lengths) => {
                let lengths = self.operands(lengths);
                let is_sure =
                    |length: &&Expr| matches!(length.kind, ExprKind::Literal(Literal::Int(0..)));
                for length in lengths.iter().filter(|length| !is_sure(length)) {
                    self.emit(StmtKind::Check(Check::Size(length.clone())), span);
                }
                return self.new_array(ty, lengths, span);
            }
            Typed::ArrayLiteral(elements) => return self.array_literal(elements, ty, span),
            Typed::After(statements, last) => {
                self.statements(statements);
                return self.value(last);
            }
        };
        Expr { ty: ty.clone(), kind }
    }

    fn dereferenced(&mut self, reference: &tree::Expr) -> Box<Expr> {
        let value = self.value(reference);
        self.check_non_null(&value, reference.span);
        Box::new(value)
    }

    fn short_circuit(
        &mut self,
        op: BinaryOp,
        left: &tree::Expr,
        right: &tree::Expr,
        span: Span,
    ) -> Expr {
        let left = self.value(left);
        let (mut effects, value) = self.nested(|translator| translator.value(right));
        if effects.is_empty() {
            return Expr {
                ty: Type::Boolean,
                kind: ExprKind::Binary(op, Box::new(left), Box::new(value)),
            };
        }
        let result = self.temporary(Type::Boolean);
        self.assign(result, left, true, span);
        effects.extend(
            self.nested(|translator| translator.assign(result, value, false, right.span)).0,
        );
        let mut condition = self.read(result);
        if op == BinaryOp::Or {
            condition = Expr {
                ty: Type::Boolean,
                kind: ExprKind::Unary(UnaryOp::Not, Box::new(condition)),
            };
        }
        self.emit(StmtKind::If { condition, then: effects, otherwise: Block::new() }, span);
        self.read(result)
    }

    fn choose(
        &mut self,
        condition: &tree::Expr,
        arms: [&tree::Expr; 2],
        ty: &Type,
        span: Span,
    ) -> Expr {
        let condition = self.value(condition);
        let arms = arms.map(|arm| (self.nested(|translator| translator.value(arm)), arm.span));
        if arms.iter().all(|((effects, _), _)| effects.is_empty()) {
            let [then, otherwise] = arms.map(|((_, value), _)| Box::new(value));
            return Expr {
                ty: ty.clone(),
                kind: ExprKind::Choose { condition: Box::new(condition), then, otherwise },
            };
        }
        let result = self.temporary(ty.clone());
        let [then, otherwise] = arms.map(|((mut effects, value), span)| {
            effects
                .extend(self.nested(|translator| translator.assign(result, value, false, span)).0);
            effects
        });
        self.emit(StmtKind::If { condition, then, otherwise }, span);
        self.read(result)
    }

    fn convert(&mut self, how: Conversion, operand: &tree::Expr, ty: &Type, span: Span) -> Expr {
        let kind = match how {
            Conversion::Primitive => ExprKind::Convert(Box::new(self.value(operand))),
            Conversion::Box => ExprKind::Box(Box::new(self.value(operand))),
            Conversion::Unbox => ExprKind::Unbox(self.dereferenced(operand)),
            Conversion::NonNull => return *self.dereferenced(operand),
            Conversion::Widen => return self.value(operand),
            Conversion::Unerase if *ty == Type::Unknown => return self.value(operand),
            Conversion::Cast | Conversion::Unerase => {
                let value = self.value(operand);
                if value.ty == Type::Null {
                    return value;
                }
                self.emit(StmtKind::Check(Check::Cast(value.clone(), ty.clone())), span);
                return self.narrowed(value, ty, span);
            }
        };
        Expr { ty: ty.clone(), kind }
    }

    /// A reference that is known to have a narrower type. Only a `Read` can take one.
    fn narrowed(&mut self, mut value: Expr, ty: &Type, span: Span) -> Expr {
        if !matches!(value.kind, ExprKind::Read(_)) {
            let temporary = self.temporary(value.ty.clone());
            self.assign(temporary, value, true, span);
            value = self.read(temporary);
        }
        Expr { ty: ty.clone(), ..value }
    }

    fn instance_of(
        &mut self,
        operand: &tree::Expr,
        ty: &Type,
        binding: Option<LocalId>,
        span: Span,
    ) -> Expr {
        let value = self.value(operand);
        let test = Expr {
            ty: Type::Boolean,
            kind: ExprKind::InstanceOf(Box::new(value.clone()), ty.clone()),
        };
        if let Some(local) = binding {
            let (then, ()) = self.nested(|translator| {
                let value = translator.narrowed(value, ty, span);
                translator.assign(local, value, true, span);
            });
            self.emit(
                StmtKind::If { condition: test.clone(), then, otherwise: Block::new() },
                span,
            );
        }
        test
    }

    /// String conversion (JLS 5.1.11).
    fn text(&mut self, typed: &tree::Expr) -> Expr {
        let value = self.value(typed);
        let parameter = match &typed.ty.erased {
            _ if value.ty.is_string() && self.is_non_null(&value) => return value,
            Type::Unknown => {
                let code = Unseen::other("the text of a value of unknown type");
                let text = self.unseen(
                    &code,
                    [typed].into_iter(),
                    vec![value],
                    Some(&Type::string()),
                    typed.span,
                );
                return self.string_of(text.unwrap_or_else(null), Type::class(OBJECT), typed.span);
            }
            Type::Byte | Type::Short => Type::Int,
            ty if ty.is_primitive() => ty.clone(),
            _ => Type::class(OBJECT),
        };
        self.string_of(value, parameter, typed.span)
    }

    fn string_of(&mut self, mut value: Expr, parameter: Type, span: Span) -> Expr {
        if parameter.is_primitive() && parameter != value.ty {
            value = Expr { ty: parameter.clone(), kind: ExprKind::Convert(Box::new(value)) };
        }
        self.new_string(
            library::exact("java.lang.String", "valueOf", &[parameter]),
            vec![value],
            span,
        )
    }

    fn new_string(&mut self, function: &'static Function, args: Vec<Expr>, span: Span) -> Expr {
        let text = self.library(function, args, span);
        self.non_null.insert(LocalId(self.locals.len() as u32 - 1));
        text
    }

    /// Calls a function that has a result, and no receiver that may be null.
    pub(super) fn library(
        &mut self,
        function: &'static Function,
        args: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let result = self.temporary(function.returns().unwrap_or(Type::Unknown));
        self.emit(StmtKind::Library { target: Some(result), function, args }, span);
        self.read(result)
    }

    /// JLS 15.12.4: a null receiver is noticed only after the arguments.
    fn call(
        &mut self,
        callee: &Callee,
        typed: &[tree::Expr],
        result: Option<&Type>,
        span: Span,
    ) -> Option<Expr> {
        let pending = typed.iter().map(|arg| self.pending(arg)).collect();
        if let Callee::Given(method, _) = callee
            && self.index.method(*method).kind == MethodKind::Static
        {
            self.use_class(self.index.method(*method).class, span);
        }
        let args = self.settle(pending);
        let has_receiver = match callee {
            Callee::Given(method, _) => self.index.method(*method).kind == MethodKind::Instance,
            Callee::Library(function) => function.has_receiver,
            Callee::Unseen(code) => code.has_receiver(),
            Callee::MaybeStatic(_) => false,
        };
        if let Some(receiver) = args.first().filter(|first| has_receiver && first.ty.is_reference())
        {
            self.check_non_null(receiver, span);
        }
        self.invoke(callee, typed, args, result, span)
    }

    fn invoke(
        &mut self,
        callee: &Callee,
        typed: &[tree::Expr],
        args: Vec<Expr>,
        result: Option<&Type>,
        span: Span,
    ) -> Option<Expr> {
        let mut target = || result.map(|ty| self.temporary(ty.clone()));
        let (target, kind) = match callee {
            Callee::Unseen(code) | Callee::MaybeStatic(code) => {
                return self.unseen(code, typed.iter(), args, result, span);
            }
            &Callee::Given(method, dispatch) => {
                let target = target();
                (target, StmtKind::Call { target, method, dispatch, args })
            }
            Callee::Library(function) => {
                let target = target();
                self.non_null.extend(target.filter(|_| function.never_gives_null(&args)));
                (target, StmtKind::Library { target, function, args })
            }
        };
        self.emit(kind, span);
        target.map(|target| self.read(target))
    }

    /// The static types pick the overload, so they are part of what the code is.
    pub(super) fn unseen<'e>(
        &mut self,
        code: &Unseen,
        typed: impl Iterator<Item = &'e tree::Expr>,
        args: Vec<Expr>,
        result: Option<&Type>,
        span: Span,
    ) -> Option<Expr> {
        let types: Vec<_> = typed.map(|arg| arg.ty.spelling()).collect();
        let returns = result.map_or(String::new(), Type::qualified);
        let detail = format!("{}({}){returns}", code.detail, types.join(","));
        let target = result.map(|ty| self.temporary(ty.clone()));
        self.non_null.extend(target.filter(|_| matches!(code.kind, UnseenKind::New(_))));
        let code = Unseen { detail, ..code.clone() };
        self.emit(StmtKind::Unseen { target, code, args }, span);
        target.map(|target| self.read(target))
    }

    fn new_object(
        &mut self,
        constructor: &Callee,
        typed: &[tree::Expr],
        ty: &Type,
        span: Span,
    ) -> Expr {
        if let Callee::Given(constructor, _) = constructor {
            self.use_class(self.index.method(*constructor).class, span);
        }
        let mut args = self.operands(typed);
        let target = self.temporary(ty.clone());
        self.non_null.insert(target);
        self.emit(StmtKind::NewObject { target, class: ty.qualified().into() }, span);
        args.insert(0, self.read(target));
        self.invoke(constructor, typed, args, None, span);
        self.read(target)
    }

    fn new_array(&mut self, ty: &Type, lengths: Vec<Expr>, span: Span) -> Expr {
        let target = self.temporary(ty.clone());
        self.non_null.insert(target);
        self.emit(StmtKind::NewArray { target, ty: ty.clone(), lengths }, span);
        self.read(target)
    }

    fn array_literal(&mut self, elements: &[tree::Expr], ty: &Type, span: Span) -> Expr {
        let array = self.new_array(ty, vec![int(elements.len() as i32)], span);
        for (position, element) in (0..).zip(elements) {
            let value = self.value(element);
            let place =
                Place::Element { array: Box::new(array.clone()), index: Box::new(int(position)) };
            self.emit(StmtKind::Assign { place, value, declares: false }, element.span);
        }
        array
    }
}
