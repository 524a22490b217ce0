//! Compiles the statements of the core language to register code.

mod expression;

use super::Executable;
use super::bytecode::{Action, Address, Code, Handler, Op, Register};
use super::native::Native;
use crate::ir::{self, Arm, Catch, Check, Expr, Label, LocalId, Loop, Method, MethodId};
use crate::ir::{MethodKind, Place, Position, Stmt, StmtKind, Type, Unseen, UnseenKind};

pub fn compile(executable: &Executable, id: Option<MethodId>, method: &Method) -> Code {
    let locals = method.locals.len();
    let code =
        Code { method: id, parameters: method.parameter_count, locals, ..Default::default() };
    let mut compiler = Compiler {
        executable,
        code,
        at: method.at,
        next: locals as Register,
        highest: locals as Register,
        marks: Vec::new(),
        scopes: Vec::new(),
        may_be_unknown: unknown_locals(method),
    };
    match &method.body {
        Some(body) => body.iter().for_each(|stmt| {
            compiler.code.statements.push(compiler.here());
            compiler.statement(stmt);
        }),
        None => compiler.act(Action::Unsupported(format!("{}, which has no body", method.name))),
    }
    compiler.emit(Op::Return(None));
    compiler.finish()
}

struct Compiler<'a> {
    executable: &'a Executable,
    code: Code,
    at: Position,
    /// The first free register, and the most that it has been.
    next: Register,
    highest: Register,
    /// The address of each mark. Until `finish`, a target in the code is a mark.
    marks: Vec<Address>,
    scopes: Vec<Enclosing>,
    may_be_unknown: Vec<bool>,
}

type Mark = u32;

/// What a jump may leave.
#[derive(Clone, Copy)]
enum Enclosing {
    Labelled { label: Label, end: Mark },
    Finally { link: Register, start: Mark },
}

/// The locals that initialisation may leave unknown, and whose uses therefore need a check: results
/// of unseen code, and a constructor's parameters.
fn unknown_locals(method: &Method) -> Vec<bool> {
    let mut unknown = vec![false; method.locals.len()];
    if method.kind == MethodKind::Constructor {
        unknown[1..method.parameter_count].fill(true);
    }
    ir::walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
        if let StmtKind::Unseen { target: Some(local), .. } = stmt.kind {
            unknown[local.0 as usize] = true;
        }
    });
    unknown
}

impl Compiler<'_> {
    fn block(&mut self, block: &[Stmt]) {
        block.iter().for_each(|stmt| self.statement(stmt));
    }

    fn statement(&mut self, stmt: &Stmt) {
        self.at = stmt.at;
        let free = self.next;
        match &stmt.kind {
            StmtKind::Assign { place, value, .. } => self.assign(place, value),
            StmtKind::Check(check) => self.check(check),
            StmtKind::If { condition, then, otherwise } => self.choice(condition, then, otherwise),
            StmtKind::Switch { value, arms } => self.switch(value, arms),
            StmtKind::Loop(repeated) => self.repeat(repeated),
            StmtKind::Labelled { label, body } => {
                let end = self.mark();
                self.within(Enclosing::Labelled { label: *label, end }, |this| this.block(body));
                self.place(end);
            }
            StmtKind::Break(label) => self.leave(Some(*label)),
            StmtKind::Return(value) => self.give_back(value.as_ref()),
            StmtKind::Throw(exception) => {
                let exception = self.value(exception);
                self.act(Action::Throw(exception));
            }
            StmtKind::Try { body, catches, finally } if finally.is_empty() => {
                self.try_catch(body, catches);
            }
            StmtKind::Try { body, catches, finally } => self.try_finally(body, catches, finally),
            StmtKind::NewArray { target, ty, lengths } => {
                let args = self.arguments(lengths, Self::value_into);
                self.act(Action::NewArray { args, dimensions: lengths.len(), ty: ty.clone() });
                self.keep_result(Some(*target), args);
            }
            StmtKind::NewObject { target, class } => {
                self.act(Action::NewObject { to: target.0, layout: self.executable.layout(class) });
            }
            StmtKind::Call { target, method, dispatch, args } => {
                let callee = self.executable.program().method(*method);
                let args = match callee.kind {
                    MethodKind::Constructor => self.arguments(args, Self::copy_into),
                    _ => self.arguments(args, Self::value_into),
                };
                self.emit(Op::Call { method: *method, dispatch: *dispatch, args });
                self.keep_result(*target, args);
            }
            StmtKind::Library { target, function, args } => {
                let native = Native::new(function, args.len());
                let args = self.arguments(args, Self::value_into);
                self.act(Action::Library { args, native });
                self.keep_result(*target, args);
            }
            StmtKind::Unseen { code: Unseen { kind: UnseenKind::FirstUse(class), .. }, .. } => {
                self.act(Action::FirstUse(class.clone()));
            }
            // `new Object()` is unseen code, but all that it does is known.
            StmtKind::Unseen { target: Some(target), code, .. } if code.makes_plain_object() => {
                let layout = self.executable.layout("java.lang.Object");
                self.act(Action::NewObject { to: target.0, layout });
            }
            StmtKind::Unseen { target, code, args } => {
                let types = args.iter().map(|arg| arg.ty.clone()).collect();
                let args = self.arguments(args, Self::copy_into);
                let has_result = target.is_some();
                self.act(Action::Unseen { args, types, code: code.clone(), has_result });
                self.keep_result(*target, args);
            }
            StmtKind::Unsupported { construct } => self.act(Action::Unsupported(construct.clone())),
        }
        self.next = free;
    }

    fn assign(&mut self, place: &Place, value: &Expr) {
        let op = match place {
            Place::Local(local) => return self.value_into(local.0, value),
            Place::Static(field) => Op::StoreStatic { field: *field, from: self.copy(value) },
            Place::Field(object, field) => Op::StoreField {
                object: self.value(object),
                cell: self.cell(*field),
                from: self.copy(value),
            },
            Place::Element { array, index } => Op::Store {
                array: self.value(array),
                index: self.value(index),
                from: self.value(value),
            },
        };
        self.emit(op);
    }

    fn check(&mut self, check: &Check) {
        let op = match check {
            Check::NonNull(value) => Op::CheckNonNull(self.copy(value)),
            Check::NonZero(value) => Op::CheckNonZero(self.value(value)),
            Check::Size(value) => Op::CheckSize(self.value(value)),
            Check::Index { array, index } => {
                Op::CheckIndex { array: self.value(array), index: self.value(index) }
            }
            Check::Cast(value, ty) => {
                let value = self.value(value);
                return self.act(Action::CheckCast { value, ty: ty.clone() });
            }
            Check::Store { array, value } => {
                let (array, value) = (self.value(array), self.value(value));
                return self.act(Action::CheckStore { array, value });
            }
        };
        self.emit(op);
    }

    fn choice(&mut self, condition: &Expr, then: &[Stmt], otherwise: &[Stmt]) {
        let (second, end) = (self.mark(), self.mark());
        self.branch(condition, false, second);
        self.block(then);
        if !otherwise.is_empty() {
            self.emit(Op::Jump { target: end });
        }
        self.place(second);
        self.block(otherwise);
        self.place(end);
    }

    fn switch(&mut self, value: &Expr, arms: &[Arm]) {
        let end = self.mark();
        let starts: Vec<Mark> = arms.iter().map(|_| self.mark()).collect();
        let marked = || arms.iter().zip(starts.iter().copied());
        let mut targets: Vec<_> =
            marked().flat_map(|(arm, start)| arm.keys.iter().map(move |k| (*k, start))).collect();
        targets.sort_unstable();
        let otherwise = marked().find(|(arm, _)| arm.is_default).map_or(end, |(_, start)| start);
        let value = self.value(value);
        self.act(Action::Switch { value, targets, otherwise });
        for (arm, start) in marked() {
            self.place(start);
            self.block(&arm.body);
        }
        self.place(end);
    }

    fn repeat(&mut self, repeated: &Loop) {
        let (test, body, end) = (self.mark(), self.mark(), self.mark());
        let at = self.at;
        if !repeated.tests_first {
            self.emit(Op::Jump { target: body });
        }
        self.place(test);
        self.block(&repeated.test);
        self.at = at;
        self.branch(&repeated.condition, false, end);
        self.place(body);
        self.block(&repeated.body);
        self.emit(Op::Repeat { target: test });
        self.place(end);
    }

    fn give_back(&mut self, value: Option<&Expr>) {
        let runs_finally =
            self.scopes.iter().any(|scope| matches!(scope, Enclosing::Finally { .. }));
        let result = value.map(|value| match runs_finally {
            // The `finally` block may assign the local that is being returned, so it is copied
            // first.
            true => self.arguments(std::slice::from_ref(value), Self::value_into),
            false => self.value(value),
        });
        self.leave(None);
        self.emit(Op::Return(result));
    }

    /// Runs the `finally` blocks on the way out of a labelled block, or else of the method.
    fn leave(&mut self, wanted: Option<Label>) {
        for depth in (0..self.scopes.len()).rev() {
            match self.scopes[depth] {
                Enclosing::Finally { link, start } => self.emit(Op::Enter { link, target: start }),
                Enclosing::Labelled { label, end } if Some(label) == wanted => {
                    return self.emit(Op::Jump { target: end });
                }
                Enclosing::Labelled { .. } => {}
            }
        }
    }

    fn try_catch(&mut self, body: &[Stmt], catches: &[Catch]) {
        let (start, end) = (self.here(), self.mark());
        self.block(body);
        let covers = start..self.here();
        for catch in catches {
            self.emit(Op::Jump { target: end });
            self.code.handlers.push(Handler {
                covers: covers.clone(),
                classes: Some(catch.classes.clone()),
                exception: catch.exception.0,
                target: self.here(),
            });
            self.block(&catch.body);
        }
        self.place(end);
    }

    fn try_finally(&mut self, body: &[Stmt], catches: &[Catch], finally: &[Stmt]) {
        let (link, exception) = (self.temporary(), self.temporary());
        let (first, start, end) = (self.here(), self.mark(), self.mark());
        self.within(Enclosing::Finally { link, start }, |this| this.try_catch(body, catches));
        let covers = first..self.here();
        self.emit(Op::Enter { link, target: start });
        self.emit(Op::Jump { target: end });
        self.code.handlers.push(Handler { covers, classes: None, exception, target: self.here() });
        self.emit(Op::Enter { link, target: start });
        self.act(Action::Throw(exception));
        self.place(start);
        // A pending return value may be in any register used so far.
        self.next = self.highest;
        self.block(finally);
        self.emit(Op::Leave { link });
        self.place(end);
    }

    fn within(&mut self, scope: Enclosing, inside: impl FnOnce(&mut Self)) {
        self.scopes.push(scope);
        inside(self);
        self.scopes.pop();
    }

    /// Puts values in the topmost registers, and gives the first. One is reserved for no values.
    fn arguments(&mut self, values: &[Expr], put: fn(&mut Self, Register, &Expr)) -> Register {
        let first = self.temporary();
        for (index, value) in values.iter().enumerate() {
            let register = if index == 0 { first } else { self.temporary() };
            put(self, register, value);
        }
        first
    }

    fn keep_result(&mut self, target: Option<LocalId>, from: Register) {
        if let Some(target) = target {
            self.emit(Op::Move { to: target.0, from });
        }
    }

    fn temporary(&mut self) -> Register {
        self.next += 1;
        self.highest = self.highest.max(self.next);
        self.next - 1
    }

    fn type_index(&mut self, ty: &Type) -> u32 {
        self.code.types.push(ty.clone());
        self.code.types.len() as u32 - 1
    }

    fn here(&self) -> Address {
        self.code.ops.len() as Address
    }

    fn mark(&mut self) -> Mark {
        self.marks.push(0);
        self.marks.len() as Mark - 1
    }

    fn place(&mut self, mark: Mark) {
        self.marks[mark as usize] = self.here();
    }

    fn emit(&mut self, op: Op) {
        self.code.ops.push(op);
        self.code.positions.push(self.at);
    }

    fn act(&mut self, action: Action) {
        self.emit(Op::Act(self.code.actions.len() as u32));
        self.code.actions.push(action);
    }

    fn finish(self) -> Code {
        let Compiler { mut code, marks, highest, .. } = self;
        let resolve = |target: &mut Address| *target = marks[*target as usize];
        code.ops.iter_mut().filter_map(Op::target_mut).for_each(resolve);
        for action in &mut code.actions {
            if let Action::Switch { targets, otherwise, .. } = action {
                targets.iter_mut().map(|(_, target)| target).chain([otherwise]).for_each(resolve);
            }
        }
        // The first register receives the result.
        Code { registers: (highest as usize).max(1), ..code }
    }
}
