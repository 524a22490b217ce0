//! SSA names and the `loop_j` flags. Outside the paper's mode, a name is only a label on a term.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::Executor;
use crate::ir::{Method, Stmt, StmtKind, Type, walk};
use crate::symbolic::Side;
use crate::term::{Op, Origin, Term};

/// One line of the SSA form.
#[derive(Clone)]
pub struct Definition {
    pub variable: Term,
    /// The type, if the source declares the variable here.
    pub declares: Option<Type>,
}

#[derive(Default)]
pub(super) struct Names {
    versions: FxHashMap<String, u32>,
    flag_declarations: Vec<Definition>,
    definitions: Vec<Definition>,
    /// Each flag's name and latest version.
    flags: Vec<(String, Term)>,
    /// Flags to set, each under a condition, once the outermost loop is over.
    pending: Vec<(String, Term)>,
    /// The mutant's copy of each input field that it has read.
    copies: FxHashMap<Term, Term>,
    step_5: Option<Origin>,
    pub loop_depth: u32,
}

impl Names {
    pub fn into_definitions(self) -> Vec<Definition> {
        [self.flag_declarations, self.definitions].concat()
    }
}

/// `loop_j`, where j is the loop's line once its flag is declared above it, as in Figure 1(b).
pub fn flag_name(method: &Method, stmt: &Stmt) -> String {
    let mut earlier = 0;
    walk(method.body.as_deref().unwrap_or_default(), &mut |other| {
        let is_before = other.at.line == stmt.at.line && other.at.column < stmt.at.column;
        earlier += u32::from(is_before && matches!(other.kind, StmtKind::Loop(_)));
    });
    match earlier {
        0 => format!("loop_{}", stmt.at.line + 1),
        _ => format!("loop_{}x{}", stmt.at.line + 1, earlier + 1),
    }
}

impl Executor<'_, '_> {
    /// Gives the name's text only on demand, since most terms have a label already.
    fn versioned<'n>(&mut self, name: &'n str, step: u32) -> impl FnOnce() -> String + use<'n> {
        let suffix = if self.options.side == Side::Mutant { "_M" } else { "" };
        let name = match name.contains('#') {
            true => Cow::Owned(name.replace('#', "t_")),
            false => Cow::Borrowed(name),
        };
        let version = match self.names.versions.get_mut(&*name) {
            Some(version) => version,
            None => self.names.versions.entry(name.to_string()).or_default(),
        };
        *version += step;
        let version = *version;
        move || format!("{name}{suffix}_{version}")
    }

    /// The value of the next version of a variable.
    pub(super) fn define(&mut self, name: &str, value: Term, declares: Option<&Type>) -> Term {
        let name = self.versioned(name, 1);
        if !self.follows_paper() {
            self.cx.terms.label(value, name);
            return value;
        }
        let variable = self.cx.terms.named(name(), value);
        self.names.definitions.push(Definition { variable, declares: declares.cloned() });
        variable
    }

    pub(super) fn phi(&mut self, name: &str, guard: Term, then: Term, otherwise: Term) -> Term {
        let value = self.operation(Op::Ite, self.cx.terms[then].sort, &[guard, then, otherwise]);
        self.define(name, value, None)
    }

    /// Steps 2 and 5 of the paper's algorithm: the mutant has inputs of its own, which equal the
    /// original's.
    pub(super) fn name_inputs(&mut self, method: &Method, args: &mut [Term]) {
        if !self.follows_paper() || self.options.side == Side::Original {
            return;
        }
        for (arg, local) in args.iter_mut().zip(&method.locals) {
            if self.cx.terms.value(*arg).is_none() {
                *arg = self.copy_input(&local.name, *arg);
            }
        }
    }

    /// The same for a value that was read from a field, if both sides would have one term for it.
    pub(super) fn own_copy(&mut self, value: Term) -> Term {
        let (terms, side) = (&self.cx.terms, self.options.side);
        let is_shared = self.cx.is_plain()
            && side == Side::Mutant
            && terms[value].args.iter().all(|&arg| terms.value(arg).is_some());
        let (true, &Op::Apply(symbol)) = (is_shared, &terms[value].op) else { return value };
        self.names.copies.get(&value).copied().unwrap_or_else(|| {
            let copy = self.copy_input(&self.cx.terms.symbol(symbol).name.clone(), value);
            self.names.copies.insert(value, copy);
            copy
        })
    }

    fn copy_input(&mut self, name: &str, input: Term) -> Term {
        let heading = "Step 5: both programs get the same inputs";
        let terms = &mut self.cx.terms;
        let step_5 =
            *self.names.step_5.get_or_insert_with(|| terms.add_origin(heading.into(), None));
        let outer = terms.set_origin(Some(step_5));
        let name = self.versioned(name, 0);
        let copy = self.cx.terms.named(name(), input);
        self.cx.terms.set_origin(outer);
        self.run.named_inputs.push(copy);
        copy
    }

    pub(super) fn raise_flag(&mut self, stmt: &Stmt, condition: Term) {
        self.names.pending.push((flag_name(self.method(), stmt), condition));
    }

    /// Sets the flags that were raised, unless a loop is still open.
    pub(super) fn set_flags(&mut self) {
        if self.names.loop_depth > 0 {
            return;
        }
        for (name, condition) in std::mem::take(&mut self.names.pending) {
            let known = self.names.flags.iter().position(|(flag, _)| *flag == name);
            let index = known.unwrap_or_else(|| {
                let lowered = self.cx.terms.bool(false);
                let first = self.define(&name, lowered, Some(&Type::Boolean));
                self.names.flag_declarations.extend(self.names.definitions.pop());
                self.names.flags.push((name.clone(), first));
                self.names.flags.len() - 1
            });
            let raised = self.cx.terms.bool(true);
            let raised = self.define(&name, raised, None);
            self.names.flags[index].1 =
                self.phi(&name, condition, raised, self.names.flags[index].1);
        }
        self.run.flags = self.names.flags.iter().map(|&(_, flag)| flag).collect();
    }
}
