//! A witness as a test without reflection sees it.

use super::difference::tell_apart;
use super::{Datum, End, Outcome, Witness};
use crate::ir::{ExprKind, FieldId, LocalId, MethodId, Place, Program, Stmt, StmtKind};

impl Witness {
    /// What a test can show of it, if anything.
    pub fn visible(&self, program: &Program, uses_reflection: bool) -> Option<Witness> {
        if uses_reflection { Some(self.clone()) } else { self.without_private_state(program) }
    }

    /// Without what is left in private fields that have no getter. `None` if nothing else differs.
    pub fn without_private_state(&self, program: &Program) -> Option<Witness> {
        let mut visible = self.clone();
        for outcome in [&mut visible.original, &mut visible.mutant] {
            outcome.hide_private_fields(program);
        }
        tell_apart(&visible.original, &visible.mutant, 0.0).then_some(visible)
    }

    /// The private fields that the input sets, but for injected ones.
    pub fn private_inputs(&self, program: &Program) -> Vec<(FieldId, &Datum)> {
        let mut all: Vec<_> = self.input.fields.iter().map(|(id, datum)| (*id, datum)).collect();
        let data = self.input.args.iter().chain(self.input.fields.iter().map(|(_, datum)| datum));
        for part in data.flat_map(Datum::parts) {
            if let Datum::Object { fields, .. } = part {
                all.extend(fields.iter().map(|(id, datum)| (*id, datum)));
            }
        }
        all.retain(|(id, _)| program.field(*id).is_private && !program.field(*id).is_injected);
        all
    }
}

/// The methods that are not private, and do nothing but return an object's field.
pub fn getters(program: &Program, id: FieldId) -> impl Iterator<Item = MethodId> {
    let field = program.field(id);
    let methods = program.class(&field.class).into_iter().flat_map(|class| &class.methods);
    methods.copied().filter(move |&getter| {
        let method = program.method(getter);
        let Some([Stmt { kind: StmtKind::Return(Some(value)), .. }]) = method.body.as_deref()
        else {
            return false;
        };
        !method.is_private
            && method.arguments().is_empty()
            && method.returns.as_ref() == Some(&field.ty)
            && matches!(&value.kind, ExprKind::Read(Place::Field(object, own))
                if *own == id && object.kind == ExprKind::Read(Place::Local(LocalId(0))))
    })
}

impl Outcome {
    fn hide_private_fields(&mut self, program: &Program) {
        hide(&mut self.fields, program);
        let result = match &mut self.end {
            End::Returns(result) => result.as_mut(),
            _ => None,
        };
        let args = self.args.iter_mut().map(|(_, datum)| datum);
        let passed = self.calls.iter_mut().flat_map(|call| &mut call.args);
        for datum in args.chain(passed).chain(result).chain(&mut self.exception) {
            datum.hide_private_fields(program);
        }
    }
}

fn hide(fields: &mut Vec<(FieldId, Datum)>, program: &Program) {
    let is_open = |id: FieldId| !program.field(id).is_private && !program.field(id).is_outer;
    fields.retain(|&(id, _)| is_open(id) || getters(program, id).next().is_some());
    fields.iter_mut().for_each(|(_, datum)| datum.hide_private_fields(program));
}

impl Datum {
    fn hide_private_fields(&mut self, program: &Program) {
        match self {
            Datum::Array(items) => items.iter_mut().for_each(|it| it.hide_private_fields(program)),
            Datum::Object { fields, .. } => hide(fields, program),
            Datum::Typed(_, inner) => inner.hide_private_fields(program),
            Datum::Exception(exception) => {
                exception.cause.hide_private_fields(program);
                hide(&mut exception.fields, program);
            }
            _ => {}
        }
    }

    /// This value and all that it contains.
    pub fn parts(&self) -> Vec<&Datum> {
        let inner: Vec<&Datum> = match self {
            Datum::Array(items) => items.iter().collect(),
            Datum::Object { fields, .. } => fields.iter().map(|(_, datum)| datum).collect(),
            Datum::Typed(_, inner) => vec![inner],
            _ => Vec::new(),
        };
        std::iter::once(self).chain(inner.into_iter().flat_map(Datum::parts)).collect()
    }
}
