//! Random expressions. Each has exactly the type asked for, and can stand as an operand.

use super::Ty::{self, *};
use super::{Generator, Signature};

impl Generator {
    pub fn expression(&mut self, ty: Ty, depth: u8) -> String {
        let Some(depth) = depth.checked_sub(1).filter(|_| !self.one_in(5)) else {
            return self.leaf(ty);
        };
        if self.one_in(10) {
            let condition = self.condition(depth);
            return format!("({condition} ? {} : {})", self.expression(ty, depth), self.leaf(ty));
        }
        let helper = self.rng.choice(&self.methods).filter(|it| it.returns == Some(ty)).cloned();
        match (ty, helper) {
            (_, Some(helper)) if self.one_in(4) => self.call(&helper, None),
            (Boolean, _) => self.condition(depth),
            (Byte | Short | Char, _) => {
                format!("(({}) {})", ty.name(), self.expression(Int, depth + 1))
            }
            (Int | Long | Float | Double, _) => self.number(ty, depth),
            (Boxed, _) => format!("((Integer) {})", self.parenthesised(Int, depth)),
            (Text, _) => self.string(depth),
            (Ints, _) if self.rng.bool() => format!("{}.clone()", self.leaf(Ints)),
            (Ints, _) => format!("(new int[{} & 3])", self.expression(Int, depth)),
            (Cell, _) => format!("{}.next", self.leaf(Cell)),
            (Builder | Longs | Grid, _) => self.leaf(ty),
        }
    }

    fn parenthesised(&mut self, ty: Ty, depth: u8) -> String {
        format!("({})", self.expression(ty, depth))
    }

    fn number(&mut self, ty: Ty, depth: u8) -> String {
        let (a, b) = (self.expression(ty, depth), self.expression(ty, depth.saturating_sub(1)));
        match self.rng.u8(..20) {
            0 => format!("(-({a}))"),
            1 => format!("Math.{}({a}, {b})", self.pick(&["min", "max"])),
            2 => format!("Math.abs({a})"),
            3 => {
                let from = Some(self.pick(self.theme.locals)).filter(|it| it.is_number());
                format!("(({}) {})", ty.name(), self.expression(from.unwrap_or(Int), depth))
            }
            4 | 5 => self.tie(ty),
            6 => format!("({a} {} {b})", self.pick(&["/", "%"])),
            7 => format!(
                "({a} {} {})",
                self.pick(&["/", "%", "*"]),
                self.pick(&["2", "3", "4", "10", "-1", "1"])
            ),
            8 if ty == Double => format!("Math.{}({a})", self.pick(&["sqrt", "floor", "ceil"])),
            8 if ty.is_integral() => {
                format!("Math.{}({a}, {b})", self.pick(&["floorDiv", "floorMod"]))
            }
            9 if ty.is_integral() => format!("(~{a})"),
            10 | 11 if ty.is_integral() => format!("({a} {} {b})", self.pick(&["&", "|", "^"])),
            12 if ty.is_integral() => {
                let count = if self.one_in(4) {
                    b
                } else {
                    self.pick(&["1", "2", "8", "31", "32", "33", "63"]).into()
                };
                format!("({a} {} {count})", self.pick(&["<<", ">>", ">>>"]))
            }
            13 => match self.variable(|it| it.ty == ty && it.is_assignable) {
                Some(variable) => {
                    self.pick(&["(#++)", "(--#)", "(# += 2)"]).replace('#', &variable.name)
                }
                None => a,
            },
            _ => format!("({a} {} {b})", self.pick(&["+", "+", "-", "-", "*"])),
        }
    }

    /// A choice whose arms agree where its operands are equal, as so many equivalent mutants have.
    fn tie(&mut self, ty: Ty) -> String {
        let (a, b, order) = (self.leaf(ty), self.leaf(ty), self.pick(&["<", "<=", ">", ">="]));
        match self.one_in(3) {
            true => format!("({a} {order} 0 ? -({a}) : {a})"),
            false => format!("({a} {order} {b} ? {a} : {b})"),
        }
    }

    /// Never a constant, which could make code unreachable.
    pub fn condition(&mut self, depth: u8) -> String {
        if depth > 0 && self.one_in(3) {
            let (a, b) = (self.condition(depth - 1), self.condition(depth - 1));
            return format!(
                "({a} {} {b})",
                self.pick(&["&&", "&&", "||", "||", "&", "|", "^", "=="])
            );
        }
        let variable = self.variable(|it| it.is_assignable).expect("a method has a parameter");
        let (name, ty) = (variable.name, variable.ty);
        let order = self.pick(&["<", "<=", ">", ">=", "==", "!="]);
        match ty {
            Boolean => format!("{}{name}", self.pick(&["", "!"])),
            _ if ty.is_number() && self.one_in(4) => {
                format!(
                    "({name} {} {} {order} {})",
                    self.pick(&["+", "-", "%"]),
                    self.leaf(ty),
                    self.leaf(ty)
                )
            }
            _ if ty.is_number() => format!("({name} {order} {})", self.expression(ty, depth)),
            _ if self.one_in(4) => format!("({name} {} null)", self.pick(&["==", "!="])),
            Text if self.rng.bool() => {
                format!(
                    "{name}.{}({})",
                    self.pick(&["equals", "startsWith", "contains"]),
                    self.leaf(Text)
                )
            }
            Ints | Cell if self.one_in(5) => format!("({name} == {})", self.leaf(ty)),
            _ => format!("({} {order} {})", self.part_of(&name, ty), self.expression(Int, depth)),
        }
    }

    fn string(&mut self, depth: u8) -> String {
        let text = self.expression(Text, depth);
        match self.rng.u8(..6) {
            0 => format!("{text}.substring({})", self.index()),
            1 => format!("{text}.{}()", self.pick(&["trim", "toUpperCase"])),
            2 => format!("{}.toString()", self.leaf(Builder)),
            _ => format!("({text} + {})", self.printable(depth)),
        }
    }

    pub fn printable(&mut self, depth: u8) -> String {
        let ty = Some(self.pick(self.theme.locals)).filter(|ty| ty.is_number() || *ty == Text);
        self.expression(ty.unwrap_or(Boolean), depth)
    }

    pub fn leaf(&mut self, ty: Ty) -> String {
        if self.one_in(4) {
            return self.literal(ty);
        }
        let converts =
            |from: Ty| (ty == Int && from != Boolean) || (ty.is_number() && from.is_number());
        match self.variable(|it| it.ty == ty || converts(it.ty)) {
            Some(it) if it.ty == ty => it.name,
            Some(it) if it.ty.is_number() => format!("(({}) {})", ty.name(), it.name),
            Some(it) => self.part_of(&it.name, it.ty),
            None => self.literal(ty),
        }
    }

    /// An `int` from within an object.
    fn part_of(&mut self, name: &str, ty: Ty) -> String {
        match ty {
            Ints | Longs | Grid if self.one_in(4) => format!("{name}.length"),
            Ints => format!("{name}[{}]", self.index()),
            Longs => format!("((int) {name}[{}])", self.index()),
            Grid => format!("{name}[{}][{}]", self.index(), self.index()),
            Text | Builder if self.rng.bool() => format!("{name}.length()"),
            Text | Builder => format!("((int) {name}.charAt({}))", self.index()),
            Cell => format!("{name}{}.value", self.pick(&["", "", ".next"])),
            _ => format!("((int) {name})"),
        }
    }

    /// Likely to be within bounds.
    pub fn index(&mut self) -> String {
        let counter = self.variable(|it| it.name.starts_with('i')).map(|it| it.name);
        match (counter, self.named(Int)) {
            (Some(counter), _) if !self.one_in(4) => {
                counter + self.pick(&["", "", "", " - 1", " + 1"])
            }
            (_, Some(other)) if self.one_in(3) => other + self.pick(&["", " & 1"]),
            _ => self.pick(&["0", "0", "1", "2"]).into(),
        }
    }

    pub fn literal(&mut self, ty: Ty) -> String {
        const SMALL: &[&str] =
            &["0", "0", "1", "1", "2", "3", "5", "7", "10", "(-1)", "(-3)", "40", "100"];
        const INTS: &[&str] = &[
            "255",
            "256",
            "65536",
            "1000000",
            "0x40000000",
            "Integer.MAX_VALUE",
            "Integer.MIN_VALUE",
        ];
        const LONGS: &[&str] =
            &["4294967296L", "2147483648L", "0xFFFFFFFFL", "Long.MAX_VALUE", "Long.MIN_VALUE"];
        let (small, is_extreme) = (self.pick(SMALL), self.one_in(6));
        match ty {
            Boolean => self.pick(&["true", "false"]).into(),
            Byte | Short if is_extreme => {
                format!("(({}) {})", ty.name(), self.pick(&["127", "-128", "32767"]))
            }
            Char => self.pick(&["'a'", "'z'", "' '", "'0'", "'A'"]).into(),
            Int => if is_extreme { self.pick(INTS) } else { small }.into(),
            Long if is_extreme => self.pick(LONGS).into(),
            Byte | Short | Long => format!("(({}) {small})", ty.name()),
            Float => self.pick(&["0f", "1f", "0.1f", "2.5f", "1e10f"]).into(),
            Double => self.pick(&["0.0", "1.0", "0.5", "0.1", "(-2.0)", "1e18"]).into(),
            Boxed => format!("Integer.valueOf({small})"),
            Text => self.pick(&["\"\"", "\"a\"", "\"ab\"", "\" \"", "\"1\""]).into(),
            Builder => "new StringBuilder()".into(),
            Ints => format!("(new int[] {{{small}, {}}})", self.pick(SMALL)),
            Longs => "(new long[3])".into(),
            Grid => "(new int[2][3])".into(),
            Cell => "new Cell()".into(),
        }
    }

    pub fn call(&mut self, method: &Signature, first: Option<String>) -> String {
        let rest = &method.parameters[usize::from(first.is_some())..];
        let args: Vec<String> =
            first.into_iter().chain(rest.iter().map(|ty| self.leaf(*ty))).collect();
        format!("{}({})", method.name, args.join(", "))
    }
}
