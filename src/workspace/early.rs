//! Which fields a method can see before their initialisation is over (JLS 12.4.2, 12.5).

use rustc_hash::FxHashSet;

use super::file_code::FileCode;
use crate::ir::{Dispatch, ExprKind, FieldId, MethodId, MethodKind, Stmt, StmtKind, walk};
use crate::typing::CONSTRUCTOR;

/// The fields that a constructor or `<clinit>` sets after it has called code that reads them.
pub fn read_before_set(file: &FileCode, initializer: MethodId) -> Vec<FieldId> {
    let (index, info) = (file.index, file.index.method(initializer));
    if !matches!(info.kind, MethodKind::Constructor | MethodKind::StaticInitializer) {
        return Vec::new();
    }
    let body = |id: MethodId| file.code[id.0 as usize].method.body.as_deref().unwrap_or_default();
    // Only nearby code is followed. Otherwise each class would cost as much as the whole project.
    let is_near = |id: &MethodId| {
        let (own, other) = (index.class(info.class), index.method(*id).class);
        index.class(other).file == own.file || own.ancestors.contains(&other)
    };
    let callees = |block: &[Stmt]| {
        let mut callees = Vec::new();
        walk(block, &mut |stmt| {
            if let StmtKind::Call { method, dispatch, .. } = stmt.kind {
                let overriders =
                    index.overriders.get(&method).filter(|_| dispatch == Dispatch::Virtual);
                callees.extend(overriders.into_iter().flatten().copied().chain([method]));
            }
            // The constructor of `Throwable` calls this method.
            if matches!(stmt.kind, StmtKind::Library { function, .. } if function.name == CONSTRUCTOR)
            {
                let classes = index.class(info.class).ancestors.iter();
                callees.extend(classes.flat_map(|id| index.methods_named(*id, "fillInStackTrace")));
            }
        });
        callees.retain(is_near);
        callees
    };
    let (mut called, mut read, mut early) = (FxHashSet::default(), FxHashSet::default(), vec![]);
    // Within one statement, which may be a loop, any call may come before any write.
    for statement in body(initializer).chunks(1) {
        let mut pending = callees(statement);
        while let Some(callee) = pending.pop() {
            if called.insert(callee) {
                pending.extend(callees(body(callee)));
                add_reads(body(callee), &mut read);
            }
        }
        walk(statement, &mut |stmt| {
            if let StmtKind::Assign { place, .. } = &stmt.kind {
                early.extend(place.field().filter(|id| read.contains(id)));
            }
        });
    }
    early
}

fn add_reads(block: &[Stmt], read: &mut FxHashSet<FieldId>) {
    walk(block, &mut |stmt| {
        stmt.walk_expressions(&mut |expr| {
            if let ExprKind::Read(place) = &expr.kind {
                read.extend(place.field());
            }
        });
    });
}
