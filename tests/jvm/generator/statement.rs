//! Random statements. Each can complete normally, so none makes the next unreachable.

use super::Ty::{self, *};
use super::{Generator, STEP, Signature};

/// The indentation past which statements no longer nest.
const DEEPEST: usize = 4;

impl Generator {
    pub fn statement(&mut self) {
        let may_nest = self.depth < DEEPEST;
        match self.rng.u8(..20) {
            0..=4 if may_nest && self.theme.has_loops => self.repetition(),
            5..=7 if may_nest => self.choice(),
            8 if may_nest => self.switch(),
            9 | 10 if may_nest && self.theme.throws => self.attempt(),
            11 | 12 if self.theme.prints => {
                let (method, text) = (self.pick(&["print", "println"]), self.printable(1));
                self.line(&format!("System.out.{method}({text});"));
            }
            13 | 14 => self.jump(),
            15 => self.local(),
            16 => self.idiom(),
            _ => self.assignment(),
        }
    }

    /// Statements in a scope of their own, between two lines.
    fn block(&mut self, first: &str, last: &str) {
        self.open(first);
        self.body();
        self.close(last);
    }

    fn body(&mut self) {
        let outer = self.variables.len();
        (0..self.pick(&[1, 1, 2])).for_each(|_| self.statement());
        self.variables.truncate(outer);
    }

    pub fn local(&mut self) {
        let ty = self.pick(self.theme.locals);
        let value = self.expression(ty, 1);
        let name = self.declare("v", ty, true);
        self.line(&format!("{} {name} = {value};", ty.name()));
    }

    fn assignment(&mut self) {
        let (place, ty) = self.place();
        let operator = match ty {
            Builder => {
                let text = self.printable(1);
                return self.line(&format!("{place}.append({text});"));
            }
            _ if ty.is_number() && self.one_in(8) => {
                let step = self.pick(&["++", "--"]);
                return self.line(&format!("{place}{step};"));
            }
            _ if ty.is_integral() && self.one_in(5) => {
                self.pick(&["/=", "%=", "&=", "|=", "^=", "<<=", ">>=", ">>>="])
            }
            _ if ty.is_number() => self.pick(&["=", "=", "+=", "+=", "-=", "*="]),
            Boolean => self.pick(&["=", "=", "&=", "|=", "^="]),
            Text => self.pick(&["=", "+="]),
            _ => "=",
        };
        let value = self.expression(ty, 2);
        self.line(&format!("{place} {operator} {value};"));
    }

    fn place(&mut self) -> (String, Ty) {
        let variable = self
            .variable(|it| it.is_assignable || it.ty == Ints)
            .expect("a method has a parameter");
        let name = variable.name;
        match variable.ty {
            ty if variable.is_assignable && self.one_in(6) => (name, ty),
            Ints => (format!("{name}[{}]", self.index()), Int),
            Longs => (format!("{name}[{}]", self.index()), Long),
            Grid => (format!("{name}[{}][{}]", self.index(), self.index()), Int),
            Cell if self.one_in(4) => (format!("{name}.next"), Cell),
            Cell => (format!("{name}.value"), Int),
            ty => (name, ty),
        }
    }

    /// A clamp or a swap: what a tie does there makes no difference.
    fn idiom(&mut self) {
        let (place, ty) = self.place();
        if !ty.is_number() {
            return self.assignment();
        }
        let order = self.pick(&["<", "<=", ">", ">="]);
        match self.place() {
            (other, its) if its == ty && other != place => {
                let spare = format!("{} {}", ty.name(), self.fresh("t"));
                let swap =
                    format!("{spare} = {place}; {place} = {other}; {other} = t{};", self.names);
                self.line(&format!("if ({place} {order} {other}) {{ {swap} }}"));
            }
            _ => {
                let bound = self.leaf(ty);
                self.line(&format!("if ({place} {order} {bound}) {{ {place} = {bound}; }}"));
            }
        }
    }

    fn choice(&mut self) {
        let header = format!("if ({}) {{", self.condition(1));
        self.open(&header);
        self.body();
        if self.one_in(3) {
            self.next_block("} else {");
        }
        self.close("}");
    }

    fn next_block(&mut self, between: &str) {
        self.depth -= 1;
        self.open(between);
        self.body();
    }

    fn switch(&mut self) {
        let header = format!("switch ({}) {{", self.expression(Int, 1));
        self.open(&header);
        let mut labels =
            ["case 0:", "case 1:", "case 2: case 3:", "case -1:", "case 100:", "default:"];
        self.rng.shuffle(&mut labels);
        for label in &labels[..self.rng.usize(2..=3)] {
            self.open(label);
            self.assignment();
            if !self.one_in(3) {
                self.line("break;");
            }
            self.depth -= 1;
        }
        self.close("}");
    }

    fn repetition(&mut self) {
        let (outer, label) = (self.variables.len(), self.fresh("loop"));
        let (array, bound) = (self.named(Ints), self.bound());
        let counter = self.declare("i", Int, false);
        self.loops.push(label.clone());
        let (header, footer) = match (self.rng.u8(..8), array) {
            (0, Some(array)) => (format!("for (int {counter} : {array}) {{"), "}".into()),
            (1, _) => {
                self.line(&format!("int {counter} = {bound};"));
                (format!("while ({counter}-- > 0) {{"), "}".into())
            }
            (2, _) => {
                self.line(&format!("int {counter} = 0;"));
                ("do {".into(), format!("}} while (++{counter} < {bound});"))
            }
            (3, _) => (
                format!("for (int {counter} = {bound} - 1; {counter} >= 0; {counter}--) {{"),
                "}".into(),
            ),
            _ => {
                let (first, step) =
                    (self.pick(&[0, 0, 1]), self.pick(&["++", "++", "++", " += 2"]));
                (
                    format!(
                        "for (int {counter} = {first}; {counter} < {bound}; {counter}{step}) {{"
                    ),
                    "}".into(),
                )
            }
        };
        self.block(&format!("{label}: {header} {STEP}"), &footer);
        self.loops.pop();
        self.variables.truncate(outer);
    }

    fn bound(&mut self) -> String {
        match self.variable(|it| matches!(it.ty, Byte | Int | Text | Ints | Longs | Grid)) {
            Some(it) if it.ty == Text => format!("{}.length()", it.name),
            Some(it) if it.ty.is_number() && self.rng.bool() => format!("({} & 7)", it.name),
            Some(it) if it.ty.is_number() && !self.one_in(3) => it.name,
            Some(it) if !it.ty.is_number() => format!("{}.length", it.name),
            _ => self.pick(&["2", "3", "5", "12"]).into(),
        }
    }

    fn jump(&mut self) {
        let jump = match (self.rng.choice(&self.loops).cloned(), self.returns) {
            (Some(label), _) if !self.one_in(3) => {
                self.pick(&["break", "continue", "break #", "continue #"]).replace('#', &label)
            }
            _ if self.theme.throws && self.rng.bool() => {
                format!(
                    "throw new {}()",
                    self.pick(&["IllegalArgumentException", "IllegalStateException"])
                )
            }
            (_, Some(ty)) => format!("return {}", self.expression(ty, 1)),
            (_, None) => "return".into(),
        };
        let condition = self.condition(1);
        self.line(&format!("if ({condition}) {{ {jump}; }}"));
    }

    fn attempt(&mut self) {
        const CAUGHT: &[&str] = &[
            "RuntimeException",
            "ArithmeticException",
            "IndexOutOfBoundsException",
            "IllegalArgumentException | NullPointerException",
        ];
        self.open("try {");
        self.jump();
        self.body();
        let (catches, has_finally) = self.pick(&[(true, false), (true, true), (false, true)]);
        if catches {
            let header = format!("}} catch ({} {}) {{", self.pick(CAUGHT), self.fresh("e"));
            self.next_block(&header);
        }
        if has_finally {
            self.next_block("} finally {");
        }
        self.close("}");
    }

    /// Calls the method itself on a smaller first argument, which is the variable at `first`.
    pub fn recursion(&mut self, method: &Signature, first: usize) {
        let count = self.variables[first].name.clone();
        let limit = self.pick(&["", " && # < 9"]).replace('#', &count);
        self.open(&format!("if ({count} > 0{limit}) {{"));
        let smaller = format!("{count} {}", if limit.is_empty() { "/ 2" } else { "- 1" });
        let call = self.call(method, Some(smaller));
        self.use_result(call, method.returns);
        self.close("}");
    }

    pub fn call_statement(&mut self, method: &Signature) {
        let call = self.call(method, None);
        self.use_result(call, method.returns);
    }

    fn use_result(&mut self, call: String, returns: Option<Ty>) {
        match self.variable(|it| Some(it.ty) == returns && it.is_assignable) {
            Some(it) if it.ty.is_number() => self.line(&format!("{} += {call};", it.name)),
            Some(it) => self.line(&format!("{} = {call};", it.name)),
            None => self.line(&format!("{call};")),
        }
    }
}
