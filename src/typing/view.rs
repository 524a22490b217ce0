//! The given code, with at most one member edited.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Index, MemberId};
use crate::ir::{FieldId, Literal};
use crate::java::{SourceFile, ast};

#[derive(Clone, Copy)]
pub struct View<'a> {
    pub index: &'a Index,
    pub edited: Option<&'a Edited>,
}

/// A member that declares what it did before, with other code inside.
pub struct Edited {
    pub id: MemberId,
    /// At least the lines of the member, after the edit.
    pub source: SourceFile,
    pub member: ast::Member,
    constants: RefCell<FxHashMap<FieldId, Option<Literal>>>,
}

impl Edited {
    pub fn new(id: MemberId, source: SourceFile, member: ast::Member) -> Edited {
        Edited { id, source, member, constants: RefCell::default() }
    }
}

impl<'a> View<'a> {
    pub fn of(index: &'a Index) -> View<'a> {
        View { index, edited: None }
    }

    /// A member, and the text that its spans refer to.
    pub fn member(self, id: MemberId) -> (&'a SourceFile, &'a ast::Member) {
        match self.edited {
            Some(edited) if edited.id == id => (&edited.source, &edited.member),
            _ => (self.index.source(id.class), self.index.member(id)),
        }
    }

    /// The value of a field that is a compile-time constant, computed once.
    pub(super) fn cached_constant(
        self,
        field: FieldId,
        compute: impl FnOnce() -> Option<Literal>,
    ) -> Option<Literal> {
        let edits_field =
            |edited: &&Edited| matches!(edited.member.kind, ast::MemberKind::Field(_));
        let Some(edited) = self.edited.filter(edits_field) else {
            // Not `get_or_init`: on a cycle of constants, two threads would wait for each other.
            let cell = &self.index.field(field).constant;
            let value = cell.get().cloned().unwrap_or_else(compute);
            return cell.get_or_init(|| value).clone();
        };
        let known = edited.constants.borrow().get(&field).cloned();
        let value = known.unwrap_or_else(compute);
        edited.constants.borrow_mut().insert(field, value.clone());
        value
    }
}
