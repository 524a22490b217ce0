//! Subtyping and virtual dispatch.

use rustc_hash::FxHashSet;

use super::{
    Class, ClassName, FieldId, Method, MethodId, MethodKind, OBJECT, Place, Program, StmtKind,
    Type, library, walk,
};

pub const ARRAY_SUPERTYPES: [&str; 3] = [OBJECT, "java.lang.Cloneable", "java.io.Serializable"];

/// The direct supertypes of a class, if it is given.
type Parents<'a> = dyn Fn(&str) -> Option<Vec<ClassName>> + 'a;

/// What subtyping needs to know of the classes that have a class file but no source.
pub trait ClassFiles: std::fmt::Debug + Send + Sync {
    /// The direct supertypes of a class. `None` if it has no readable class file.
    fn parents(&self, class: &str) -> Option<Vec<ClassName>>;
}

/// `None` if the answer depends on classes with neither source nor class file.
pub fn is_subtype(
    sub: &Type,
    sup: &Type,
    compiled: &dyn ClassFiles,
    given: &Parents,
) -> Option<bool> {
    match (sub, sup) {
        (Type::Unknown, _) | (_, Type::Unknown) => None,
        _ if sub == sup => Some(true),
        (Type::Null, _) => Some(sup.is_reference()),
        (Type::Array(sub), Type::Array(sup)) => is_subtype(sub, sup, compiled, given),
        (Type::Array(_), Type::Class(name)) => Some(ARRAY_SUPERTYPES.contains(&&**name)),
        (Type::Class(_), Type::Class(_)) if sup.has_no_subtypes() => Some(false),
        (Type::Class(sub), Type::Class(sup)) => is_subclass(sub, sup, compiled, given),
        _ => Some(false),
    }
}

fn is_subclass(
    sub: &ClassName,
    sup: &str,
    compiled: &dyn ClassFiles,
    given: &Parents,
) -> Option<bool> {
    let is_jdk = |name: &str| name.starts_with("java.");
    let mut answer = Some(false);
    let (mut seen, mut pending) = (FxHashSet::default(), vec![sub.clone()]);
    while let Some(class) = pending.pop() {
        if &*class == sup || sup == OBJECT {
            return Some(true);
        }
        if !seen.insert(class.clone()) {
            continue;
        }
        match (given(&class), library::supertypes(&class)) {
            (Some(parents), _) => pending.extend(parents),
            (None, Some(known)) => pending.extend(known.iter().map(|name| ClassName::from(*name))),
            // No class of the JDK extends one of the program's.
            (None, None) if is_jdk(&class) && !is_jdk(sup) && given(sup).is_some() => {}
            (None, None) => {
                let parents = compiled.parents(&class);
                // A later JDK than this one may put a new interface above an old class.
                let is_known = || given(sup).is_some() || compiled.parents(sup).is_some();
                answer = answer.filter(|_| parents.is_some() && is_known());
                pending.extend(parents.into_iter().flatten());
            }
        }
    }
    answer
}

impl Program {
    /// Whether each value of `sub` is one of `sup`. `None` if that depends on unseen classes.
    pub fn is_subtype(&self, sub: &Type, sup: &Type) -> Option<bool> {
        let given = |name: &str| Some(self.class(name)?.parents().cloned().collect());
        is_subtype(sub, sup, &*self.declarations.compiled, &given)
    }

    /// The code that a virtual call of `method` runs on an object of exactly `class`. `None` if
    /// that code is not given.
    pub fn dispatch(&self, method: MethodId, class: &str) -> Option<MethodId> {
        let called = self.method(method);
        if called.is_private || called.kind != MethodKind::Instance {
            return called.body.is_some().then_some(method);
        }
        let declared = |class: &Class| {
            // From another package, the same signature is not enough (JLS 8.4.8.1).
            let is_related = |id: &MethodId| {
                package(&class.name) == package(&called.class)
                    || self.overriders(method).contains(id)
            };
            let methods = class.methods.iter().copied();
            methods.filter(|id| self.method(*id).overrides(called)).find(is_related)
        };
        let has_body = |id: &MethodId| self.method(*id).body.is_some();
        let chain: Vec<&Class> = self.superclasses(class).collect();
        if let Some(found) = chain.iter().find_map(|class| declared(class)) {
            return Some(found).filter(has_body);
        }
        // An unseen superclass's method would win over an interface's default.
        let root = chain.last()?.superclass.as_deref();
        if root.is_some_and(|name| library::may_have_method(name, &called.name)) {
            return None;
        }
        let mut pending: Vec<&ClassName> = chain.iter().flat_map(|c| &c.interfaces).collect();
        let mut best: Option<MethodId> = None;
        while let Some(name) = pending.pop() {
            let Some(interface) = self.class(name) else { continue };
            pending.extend(&interface.interfaces);
            let is_closer = |best| {
                let above = Type::Class(self.method(best).class.clone());
                self.is_subtype(&Type::Class(name.clone()), &above) == Some(true)
            };
            if best.is_none_or(is_closer) {
                best = declared(interface).or(best);
            }
        }
        best.filter(has_body)
    }

    /// Whether a supertype's static initialiser reaches beyond its own fields. It runs before the
    /// class's own, and may already use the class (JLS 12.4.2).
    pub fn inherits_initialiser(&self, class: &str) -> bool {
        let own = self.class(class).into_iter();
        let mut pending: Vec<&ClassName> = own.flat_map(Class::parents).collect();
        let (mut seen, mut has_effect) = (FxHashSet::default(), false);
        while let Some(name) = pending.pop() {
            let Some(parent) = self.class(name).filter(|_| seen.insert(name)) else { continue };
            pending.extend(parent.parents());
            let methods = parent.methods.iter().map(|id| self.method(*id));
            for method in methods.filter(|method| method.kind == MethodKind::StaticInitializer) {
                walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
                    has_effect |= match &stmt.kind {
                        StmtKind::Assign { place: Place::Static(field), .. } => {
                            self.field(*field).class != parent.name
                        }
                        StmtKind::Call { .. }
                        | StmtKind::Unseen { .. }
                        | StmtKind::Unsupported { .. } => true,
                        _ => false,
                    };
                });
            }
        }
        has_effect
    }

    /// The instance fields of an object of `class`, those of its given superclasses first.
    pub fn instance_fields(&self, class: &str) -> Vec<FieldId> {
        let chain: Vec<&Class> = self.superclasses(class).collect();
        let fields = chain.iter().rev().flat_map(|class| class.fields.iter().copied());
        fields.filter(|id| !self.field(*id).is_static).collect()
    }

    /// The class and its superclasses, as far as they are given.
    pub fn superclasses(&self, class: &str) -> impl Iterator<Item = &Class> {
        std::iter::successors(self.class(class), |class| self.class(class.superclass.as_ref()?))
    }
}

pub fn package(class: &str) -> &str {
    class.rsplit_once('.').map_or("", |(package, _)| package)
}

impl Class {
    pub fn parents(&self) -> impl Iterator<Item = &ClassName> {
        self.superclass.iter().chain(&self.interfaces)
    }
}

impl Method {
    /// As on the JVM, by erased parameters: the translation adds javac's bridge methods.
    pub fn overrides(&self, other: &Method) -> bool {
        self.name == other.name
            && self.kind == MethodKind::Instance
            && !self.is_private
            && self.arguments().iter().map(|a| &a.ty).eq(other.arguments().iter().map(|a| &a.ty))
    }
}
