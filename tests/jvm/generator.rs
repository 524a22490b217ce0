//! Makes small, valid Java classes from a seed, over everything that eqmut models.
//!
//! A class has private methods `m0`, `m1`, ... and then one that is not private. Each may call those
//! before it, and itself. Every member starts on a line of its own, indented by two spaces.

#[path = "generator/expression.rs"]
mod expression;
#[path = "generator/statement.rs"]
mod statement;

use fastrand::Rng;

/// Stands first in every loop body and method, where a harness may put code that counts steps.
pub const STEP: &str = "/*step*/";

/// The source of the class `P<seed>`.
pub fn class(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let theme = THEMES[rng.usize(..THEMES.len())];
    let mut generator = Generator {
        rng,
        theme,
        text: String::new(),
        depth: 0,
        names: 0,
        variables: Vec::new(),
        methods: Vec::new(),
        loops: Vec::new(),
        returns: None,
    };
    generator.class(&format!("P{seed}"));
    generator.text
}

#[derive(Clone, Copy, PartialEq)]
enum Ty {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
    Boxed,
    Text,
    Builder,
    Ints,
    Longs,
    Grid,
    Cell,
}

use Ty::*;

/// What one class is about. Few things at once keep its mutants within a prover's reach.
#[derive(Clone, Copy)]
struct Theme {
    parameters: &'static [Ty],
    locals: &'static [Ty],
    has_fields: bool,
    has_loops: bool,
    throws: bool,
    prints: bool,
}

const PLAIN: Theme = Theme {
    parameters: &[Int, Int, Int, Boolean],
    locals: &[Int, Int, Int, Boolean],
    has_fields: false,
    has_loops: true,
    throws: false,
    prints: false,
};

const INTEGERS: &[Ty] = &[Byte, Short, Char, Int, Int, Long, Long, Boolean];

const THEMES: [Theme; 12] = [
    PLAIN,
    Theme { has_loops: false, ..PLAIN },
    Theme { parameters: &[Byte, Boolean], locals: INTEGERS, ..PLAIN },
    Theme { parameters: INTEGERS, locals: INTEGERS, has_loops: false, ..PLAIN },
    Theme { parameters: &[Ints, Ints, Int], ..PLAIN },
    Theme {
        parameters: &[Ints, Longs, Grid, Int],
        locals: &[Int, Long, Ints],
        throws: true,
        ..PLAIN
    },
    Theme { has_fields: true, ..PLAIN },
    Theme { parameters: &[Ints, Int, Long], has_fields: true, throws: true, ..PLAIN },
    Theme {
        parameters: &[Cell, Cell, Int, Boxed],
        locals: &[Int, Cell, Boxed],
        has_fields: true,
        ..PLAIN
    },
    Theme { throws: true, prints: true, ..PLAIN },
    Theme {
        parameters: &[Text, Int, Char],
        locals: &[Text, Builder, Int, Char],
        prints: true,
        ..PLAIN
    },
    Theme {
        parameters: &[Double, Float, Int],
        locals: &[Double, Float, Int, Long],
        prints: true,
        ..PLAIN
    },
];

struct Generator {
    rng: Rng,
    theme: Theme,
    text: String,
    depth: usize,
    names: usize,
    /// Those in scope, fields first.
    variables: Vec<Variable>,
    methods: Vec<Signature>,
    /// The labels of the enclosing loops.
    loops: Vec<String>,
    returns: Option<Ty>,
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Ty,
    /// Loop counters are not assigned, so that an original's loops end.
    is_assignable: bool,
}

#[derive(Clone)]
struct Signature {
    name: String,
    parameters: Vec<Ty>,
    returns: Option<Ty>,
}

impl Generator {
    fn class(&mut self, name: &str) {
        self.open(&format!("public class {name} {{"));
        if self.theme.parameters.contains(&Cell) {
            self.line("static class Cell { int value; Cell next; }");
        }
        let is_static = !self.theme.has_fields || self.one_in(3);
        if self.theme.has_fields {
            (0..self.rng.usize(1..=3)).for_each(|_| self.field(is_static));
        }
        let helpers = self.pick(&[0, 0, 0, 1, 1, 2]);
        (0..=helpers).for_each(|index| self.method(index, index < helpers, is_static));
        self.close("}");
    }

    fn field(&mut self, must_be_static: bool) {
        let ty = self.pick(&[Int, Int, Int, Long, Boolean, Ints]);
        let access = self.pick(&["", "", "private ", "private final "]);
        let place = if must_be_static || self.one_in(3) { "static " } else { "" };
        let value = match ty {
            Ints => {
                format!("{{{}, {}, {}}}", self.literal(Int), self.literal(Int), self.literal(Int))
            }
            _ => self.literal(ty),
        };
        let name = self.declare("f", ty, !access.contains("final"));
        self.line(&format!("{access}{place}{} {name} = {value};", ty.name()));
    }

    fn method(&mut self, index: usize, is_private: bool, is_static: bool) {
        let fields = self.variables.len();
        let mut parameters: Vec<Ty> =
            (0..self.rng.usize(1..=3)).map(|_| self.pick(self.theme.parameters)).collect();
        // One byte and some booleans are few enough inputs to try them all on every mutant.
        if self.theme.parameters == [Byte, Boolean] {
            parameters.fill(Boolean);
            parameters[0] = Byte;
        }
        let has_effects = self.theme.has_fields || self.theme.prints || parameters.contains(&Ints);
        self.returns =
            Some(self.pick(self.theme.locals)).filter(|_| !(has_effects && self.one_in(6)));
        let declared =
            parameters.iter().map(|ty| format!("{} {}", ty.name(), self.declare("p", *ty, true)));
        let declared = declared.collect::<Vec<_>>().join(", ");
        let signature = Signature { name: format!("m{index}"), parameters, returns: self.returns };
        self.open(&format!(
            "{}{}{} m{index}({declared}) {{ {STEP}",
            if is_private { "private " } else { "" },
            if is_static { "static " } else { "" },
            self.returns.map_or("void", Ty::name),
        ));
        self.local();
        if signature.parameters[0] == Int && self.theme.has_loops && self.one_in(5) {
            self.recursion(&signature, fields);
        }
        (0..self.rng.usize(1..=if is_private { 2 } else { 3 })).for_each(|_| self.statement());
        if let Some(helper) = self.methods.last().cloned() {
            self.call_statement(&helper);
        }
        if let Some(ty) = self.returns {
            let result = self.result(ty, fields);
            self.line(&format!("return {result};"));
        }
        self.close("}");
        self.variables.truncate(fields);
        self.methods.push(signature);
    }

    /// Mostly a mix of the method's own variables, so that what it computed shows.
    fn result(&mut self, ty: Ty, fields: usize) -> String {
        let own = self.variables[fields..].to_vec();
        let as_number = |variable: &Variable| match variable.ty {
            Boolean => Some(format!("({} ? 1 : 0)", variable.name)),
            Text | Builder => Some(format!("{}.length()", variable.name)),
            ty => ty.is_number().then(|| variable.name.clone()),
        };
        let sum = own.iter().filter_map(as_number).collect::<Vec<_>>().join(" + ");
        match own.iter().rfind(|variable| variable.ty == ty) {
            _ if sum.is_empty() || self.one_in(6) => self.expression(ty, 2),
            _ if ty.is_number() => format!("({}) ({sum})", ty.name()),
            _ if ty == Boolean => format!("({sum}) % 2 == 0"),
            Some(last) => last.name.clone(),
            None => self.expression(ty, 2),
        }
    }

    fn declare(&mut self, prefix: &str, ty: Ty, is_assignable: bool) -> String {
        let name = self.fresh(prefix);
        self.variables.push(Variable { name: name.clone(), ty, is_assignable });
        name
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn variable(&mut self, is_fit: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let fit: Vec<&Variable> =
            self.variables.iter().filter(|variable| is_fit(variable)).collect();
        self.rng.choice(fit).cloned()
    }

    fn named(&mut self, ty: Ty) -> Option<String> {
        self.variable(|variable| variable.ty == ty).map(|variable| variable.name)
    }

    fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
    }

    fn open(&mut self, line: &str) {
        self.line(line);
        self.depth += 1;
    }

    fn close(&mut self, line: &str) {
        self.depth -= 1;
        self.line(line);
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn one_in(&mut self, odds: u8) -> bool {
        self.rng.u8(..odds) == 0
    }
}

impl Ty {
    fn name(self) -> &'static str {
        match self {
            Boolean => "boolean",
            Byte => "byte",
            Short => "short",
            Char => "char",
            Int => "int",
            Long => "long",
            Float => "float",
            Double => "double",
            Boxed => "Integer",
            Text => "String",
            Builder => "StringBuilder",
            Ints => "int[]",
            Longs => "long[]",
            Grid => "int[][]",
            Cell => "Cell",
        }
    }

    fn is_integral(self) -> bool {
        matches!(self, Byte | Short | Char | Int | Long)
    }

    fn is_number(self) -> bool {
        self.is_integral() || matches!(self, Float | Double)
    }
}
