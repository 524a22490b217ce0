//! The fields and constants that the code near an entry method mentions.

use rustc_hash::FxHashSet;

use crate::ir::{
    self, Check, ClassName, Expr, ExprKind, FieldId, Literal, Method, MethodId, Program, StmtKind,
    Type, Unseen, UnseenKind,
};

/// Keeps the cost of an entry from growing with its project. Code further away still runs, but its
/// fields keep their initial values in trials.
const NEAREST_METHODS: usize = 200;

#[derive(Debug, Default)]
pub struct Footprint {
    /// Sorted.
    pub fields: Vec<FieldId>,
    /// Those whose first use may be noticed, with repeats.
    pub classes: Vec<ClassName>,
    /// In order of appearance, with repeats.
    pub literals: Vec<(Literal, Type)>,
    /// The types that objects are tested against or cast to, with repeats.
    pub tested: Vec<Type>,
}

impl Footprint {
    pub fn of(program: &Program, entry: MethodId, assumption: Option<&Method>) -> Footprint {
        let mut footprint = Footprint::default();
        let mut seen = FxHashSet::from_iter([entry]);
        let mut methods: Vec<&Method> =
            [program.method(entry)].into_iter().chain(assumption).collect();
        for index in 0..NEAREST_METHODS {
            let Some(method) = methods.get(index) else { break };
            ir::walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
                match &stmt.kind {
                    StmtKind::Call { method, .. } => {
                        let targets = [method].into_iter().chain(program.overriders(*method));
                        let new = targets.filter(|target| seen.insert(**target));
                        methods.extend(new.map(|target| program.method(*target)));
                    }
                    StmtKind::Assign { place, .. } => footprint.fields.extend(place.field()),
                    StmtKind::Unseen {
                        code: Unseen { kind: UnseenKind::FirstUse(class), .. },
                        ..
                    } => {
                        footprint.classes.push(class.clone());
                    }
                    StmtKind::Check(Check::Cast(_, ty)) => footprint.tested.push(ty.clone()),
                    StmtKind::Switch { value, arms } => {
                        let keys = arms.iter().flat_map(|arm| &arm.keys);
                        footprint
                            .literals
                            .extend(keys.map(|k| (Literal::Int(*k), value.ty.clone())));
                    }
                    _ => {}
                }
                stmt.walk_expressions(&mut |expr| footprint.add(expr));
            });
        }
        footprint.fields.sort_unstable();
        footprint.fields.dedup();
        footprint
    }

    fn add(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal(literal) => self.literals.push((literal.clone(), expr.ty.clone())),
            ExprKind::InstanceOf(_, ty) => self.tested.push(ty.clone()),
            ExprKind::Read(place) => self.fields.extend(place.field()),
            _ => {}
        }
    }
}
