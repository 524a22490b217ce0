//! The core language as Java-like text.

use super::{
    Arm, BinaryOp, Catch, Check, Comparison, Dispatch, Expr, ExprKind, Literal, LocalId, Loop,
    Method, Place, Program, Stmt, StmtKind, Type, UnaryOp,
};

/// A whole method, with its header.
pub fn method(program: &Program, method: &Method) -> String {
    let parameters = method.locals[..method.parameter_count].iter();
    let parameters = list(parameters.map(|local| format!("{} {}", local.ty, local.name)));
    let returns = method.returns.as_ref().map_or("void".into(), Type::to_string);
    let header = format!("{returns} {}.{}({parameters})", method.class, method.name);
    let Some(body) = &method.body else { return format!("{header};\n") };
    let mut printer = Printer::new(program, method);
    printer.braces(&header, |printer| printer.block(body));
    printer.finish()
}

/// An expression of `method`, with no more parentheses than Java needs.
pub fn expression(program: &Program, method: &Method, expr: &Expr) -> String {
    Printer::new(program, method).expression(expr)
}

/// Prints a loop, which is the statement given, in the caller's own way.
pub type LoopHook<'a> = &'a dyn Fn(&mut Printer<'_>, &Stmt, &Loop);

/// Collects indented lines.
pub struct Printer<'a> {
    program: &'a Program,
    method: &'a Method,
    loop_hook: Option<LoopHook<'a>>,
    depth: usize,
    text: String,
}

impl<'a> Printer<'a> {
    pub fn new(program: &'a Program, method: &'a Method) -> Self {
        Printer { program, method, loop_hook: None, depth: 0, text: String::new() }
    }

    pub fn with_loops(self, hook: LoopHook<'a>) -> Self {
        Printer { loop_hook: Some(hook), ..self }
    }

    pub fn finish(self) -> String {
        self.text
    }

    pub fn line(&mut self, line: &str) {
        self.text.extend(std::iter::repeat_n("    ", self.depth));
        self.text.push_str(line);
        self.text.push('\n');
    }

    /// `header {`, what `inside` prints, and `}`.
    pub fn braces(&mut self, header: &str, inside: impl FnOnce(&mut Self)) {
        self.line(&format!("{header} {{"));
        self.indented(inside);
        self.line("}");
    }

    pub fn block(&mut self, block: &[Stmt]) {
        block.iter().for_each(|stmt| self.statement(stmt));
    }

    pub fn expression(&self, expr: &Expr) -> String {
        self.operand(expr, CHOICE)
    }

    fn indented(&mut self, inside: impl FnOnce(&mut Self)) {
        self.depth += 1;
        inside(self);
        self.depth -= 1;
    }

    /// A line that opens a block, and the block.
    fn clause(&mut self, line: &str, block: &[Stmt]) {
        self.line(line);
        self.indented(|printer| printer.block(block));
    }

    fn statement(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Assign { place, value, declares } => {
                let ty = match place {
                    Place::Local(id) if *declares => format!("{} ", self.method.local(*id).ty),
                    _ => String::new(),
                };
                self.line(&format!("{ty}{} = {};", self.place(place), self.expression(value)));
            }
            StmtKind::Check(check) => self.line(&format!("check {};", self.check(check))),
            StmtKind::If { condition, then, otherwise } => {
                self.clause(&format!("if ({}) {{", self.expression(condition)), then);
                if !otherwise.is_empty() {
                    self.clause("} else {", otherwise);
                }
                self.line("}");
            }
            StmtKind::Switch { value, arms } => {
                let header = format!("switch ({})", self.expression(value));
                self.braces(&header, |printer| arms.iter().for_each(|arm| printer.arm(arm)));
            }
            StmtKind::Loop(repeat) => match self.loop_hook {
                Some(hook) => hook(self, stmt, repeat),
                None => self.plain_loop(repeat),
            },
            StmtKind::Labelled { label, body } => {
                self.braces(&format!("L{}:", label.0), |printer| printer.block(body));
            }
            StmtKind::Break(label) => self.line(&format!("break L{};", label.0)),
            StmtKind::Return(None) => self.line("return;"),
            StmtKind::Return(Some(value)) => {
                self.line(&format!("return {};", self.expression(value)));
            }
            StmtKind::Throw(value) => self.line(&format!("throw {};", self.expression(value))),
            StmtKind::Try { body, catches, finally } => {
                self.clause("try {", body);
                for Catch { classes, exception, body } in catches {
                    let (classes, name) = (classes.join(" | "), self.name(*exception));
                    self.clause(&format!("}} catch ({classes} {name}) {{"), body);
                }
                if !finally.is_empty() {
                    self.clause("} finally {", finally);
                }
                self.line("}");
            }
            StmtKind::NewArray { target, ty, lengths } => {
                self.call(Some(*target), &format!("new {ty}"), lengths);
            }
            StmtKind::NewObject { target, class } => {
                self.line(&format!("{} = new {class};", self.name(*target)));
            }
            StmtKind::Call { target, method, dispatch, args } => {
                let Method { class, name, .. } = self.program.method(*method);
                let prefix = if *dispatch == Dispatch::Virtual { "virtual " } else { "" };
                self.call(*target, &format!("{prefix}{class}.{name}"), args);
            }
            StmtKind::Library { target, function, args } => {
                self.call(*target, &format!("{}.{}", function.class, function.name), args);
            }
            StmtKind::Unseen { target, code, args } => {
                self.call(*target, &format!("unseen `{}`", code.name), args);
            }
            StmtKind::Unsupported { construct } => self.line(&format!("unsupported: {construct}")),
        }
    }

    fn arm(&mut self, Arm { keys, is_default, body }: &Arm) {
        let keys = keys.iter().map(|key| format!("case {key}:"));
        let labels: Vec<_> = keys.chain(is_default.then(|| "default:".into())).collect();
        self.clause(&labels.join(" "), body);
    }

    fn plain_loop(&mut self, Loop { tests_first, test, condition, body }: &Loop) {
        let condition = self.expression(condition);
        self.line(&match (tests_first, test.is_empty()) {
            (true, true) => format!("while ({condition}) {{"),
            (true, false) => "while ({".into(),
            (false, _) => "do {".into(),
        });
        if !tests_first {
            self.indented(|printer| printer.block(body));
            if test.is_empty() {
                return self.line(&format!("}} while ({condition});"));
            }
            self.line("} while ({");
        }
        if !test.is_empty() {
            self.indented(|printer| {
                printer.block(test);
                printer.line(&condition);
            });
            self.line(if *tests_first { "}) {" } else { "});" });
        }
        if *tests_first {
            self.indented(|printer| printer.block(body));
            self.line("}");
        }
    }

    fn call(&mut self, target: Option<LocalId>, callee: &str, args: &[Expr]) {
        let target = target.map_or(String::new(), |id| format!("{} = ", self.name(id)));
        let args = list(args.iter().map(|arg| self.expression(arg)));
        self.line(&format!("{target}{callee}({args});"));
    }

    fn check(&self, check: &Check) -> String {
        let show = |expr| self.operand(expr, PRIMARY);
        match check {
            Check::NonNull(value) => format!("{} != null", show(value)),
            Check::NonZero(value) => format!("{} != 0", show(value)),
            Check::Index { array, index } => format!("{} indexes {}", show(index), show(array)),
            Check::Size(value) => format!("{} >= 0", show(value)),
            Check::Cast(value, ty) => format!("{} casts to {ty}", show(value)),
            Check::Store { array, value } => format!("{} fits in {}", show(value), show(array)),
        }
    }

    fn name(&self, local: LocalId) -> &'a str {
        &self.method.local(local).name
    }

    fn place(&self, place: &Place) -> String {
        match place {
            Place::Local(local) => self.name(*local).into(),
            Place::Static(field) => match self.program.field(*field) {
                field if field.class == self.method.class => field.name.clone(),
                field => format!("{}.{}", Type::Class(field.class.clone()), field.name),
            },
            Place::Field(object, field) => {
                format!("{}.{}", self.operand(object, PRIMARY), self.program.field(*field).name)
            }
            Place::Element { array, index } => {
                format!("{}[{}]", self.operand(array, PRIMARY), self.expression(index))
            }
        }
    }

    /// In parentheses if it binds less tightly than `needed`.
    fn operand(&self, expr: &Expr, needed: Precedence) -> String {
        let infix = |left, (symbol, precedence): (&str, Precedence), right| {
            let (left, right) =
                (self.operand(left, precedence), self.operand(right, precedence + 1));
            (format!("{left} {symbol} {right}"), precedence)
        };
        let member = |of, name: &str| (format!("{}.{name}", self.operand(of, PRIMARY)), PRIMARY);
        let (text, precedence) = match &expr.kind {
            ExprKind::Literal(value) => {
                let text = literal(value, &expr.ty);
                let precedence = if text.starts_with('-') { PREFIX } else { PRIMARY };
                (text, precedence)
            }
            ExprKind::Read(place) => (self.place(place), PRIMARY),
            ExprKind::Length(array) => member(array, "length"),
            ExprKind::Unary(op, value) => {
                let symbol = match op {
                    UnaryOp::Negate => '-',
                    UnaryOp::Not if expr.ty == Type::Boolean => '!',
                    UnaryOp::Not => '~',
                };
                match self.operand(value, PREFIX) {
                    value if value.starts_with('-') => (format!("{symbol}({value})"), PREFIX),
                    value => (format!("{symbol}{value}"), PREFIX),
                }
            }
            ExprKind::Binary(op, left, right) => infix(left, binary(*op, &expr.ty), right),
            ExprKind::Compare(op, left, right) => infix(left, comparison(*op), right),
            ExprKind::Convert(value) | ExprKind::Box(value) | ExprKind::Unbox(value) => {
                (format!("({}) {}", expr.ty, self.operand(value, PREFIX)), PREFIX)
            }
            ExprKind::Choose { condition, then, otherwise } => {
                let condition = self.operand(condition, CHOICE + 1);
                let (then, otherwise) = (self.expression(then), self.expression(otherwise));
                (format!("{condition} ? {then} : {otherwise}"), CHOICE)
            }
            ExprKind::InstanceOf(value, ty) => {
                (format!("{} instanceof {ty}", self.operand(value, RELATION)), RELATION)
            }
            ExprKind::Ordinal(value) => member(value, "ordinal()"),
        };
        if precedence < needed { format!("({text})") } else { text }
    }
}

type Precedence = u8;
const CHOICE: Precedence = 0;
const RELATION: Precedence = 7;
const PREFIX: Precedence = 11;
const PRIMARY: Precedence = 12;

fn binary(op: BinaryOp, ty: &Type) -> (&'static str, Precedence) {
    let precedence = match op {
        BinaryOp::Or if *ty == Type::Boolean => return ("||", 1),
        BinaryOp::And if *ty == Type::Boolean => return ("&&", 2),
        BinaryOp::Or => 3,
        BinaryOp::Xor => 4,
        BinaryOp::And => 5,
        BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr => 8,
        BinaryOp::Add | BinaryOp::Sub => 9,
        BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem => 10,
    };
    (op.symbol(), precedence)
}

fn comparison(op: Comparison) -> (&'static str, Precedence) {
    (op.symbol(), if matches!(op, Comparison::Eq | Comparison::Ne) { 6 } else { RELATION })
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Add => "+",
            BinaryOp::Sub => "-",
            BinaryOp::Mul => "*",
            BinaryOp::Div => "/",
            BinaryOp::Rem => "%",
            BinaryOp::And => "&",
            BinaryOp::Or => "|",
            BinaryOp::Xor => "^",
            BinaryOp::Shl => "<<",
            BinaryOp::Shr => ">>",
            BinaryOp::Ushr => ">>>",
        }
    }
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        match self {
            Comparison::Eq => "==",
            Comparison::Ne => "!=",
            Comparison::Lt => "<",
            Comparison::Le => "<=",
            Comparison::Gt => ">",
            Comparison::Ge => ">=",
        }
    }
}

/// A constant of type `ty`, on one line of ASCII.
pub fn literal(value: &Literal, ty: &Type) -> String {
    match value {
        Literal::Boolean(value) => value.to_string(),
        Literal::Int(unit) if *ty == Type::Char => format!("'{}'", escaped(*unit as u16)),
        Literal::Int(value) => value.to_string(),
        Literal::Long(value) => format!("{value}L"),
        Literal::Float(value) => format!("{value:?}f"),
        Literal::Double(value) => format!("{value:?}"),
        Literal::String(units) => {
            format!("\"{}\"", units.iter().copied().map(escaped).collect::<String>())
        }
        Literal::Null => "null".into(),
    }
}

fn escaped(unit: u16) -> String {
    match u8::try_from(unit) {
        Ok(byte @ (b' '..=b'~' | b'\n' | b'\r' | b'\t')) => byte.escape_ascii().to_string(),
        _ => format!("\\u{unit:04x}"),
    }
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}
