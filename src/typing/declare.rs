//! Builds the index: first the classes, then their supertypes, then their members.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::compiled::Compiled;
use super::index::*;
use super::lineage::Lineage;
use super::lombok::{Feature, Generated};
use super::scope::{Scope, qualify};
use super::slots::Slots;
use super::{Bindings, Ty, closure_slots, overriding};
use crate::ir::{ClassName, MethodKind, Type};
use crate::java::ast::{self, ClassKind, MemberKind, Modifier, Name};

impl Index {
    /// With `aligned`, each field and method that both have keeps its id.
    pub fn new(files: Vec<Arc<File>>, compiled: Arc<Compiled>, aligned: Option<&Index>) -> Index {
        let mut index = Index { files: files.clone(), compiled, ..Index::default() };
        for (number, file) in files.iter().enumerate() {
            let package: Vec<&str> = file.unit.package.iter().map(|part| &*part.name).collect();
            index.packages.push(package.join("."));
            index.package_names.extend((1..=package.len()).map(|end| package[..end].join(".")));
            let classes = file.unit.classes.iter().enumerate();
            let roots =
                classes.map(|(at, class)| index.add_class(class, number, at, None)).collect();
            index.roots.push(roots);
        }
        // Twice, since a supertype may be a member that another class inherits.
        for _ in 0..2 {
            index.resolve_headers();
        }
        let mut slots = Slots::aligned_with(aligned, &mut index);
        let members: Vec<_> = index.each_class(|class| index.members(class));
        for (fields, methods) in members {
            for field in fields {
                slots.add_field(&mut index, field);
            }
            methods.into_iter().for_each(|method| _ = slots.add_method(&mut index, method));
        }
        overriding::link(&mut index, &mut slots);
        for closure in index.each_class(|class| closure_slots::declare(&index, class)).concat() {
            slots.add_method(&mut index, closure);
        }
        index
    }

    pub(super) fn each_class<T: Send>(&self, work: impl Fn(ClassId) -> T + Sync) -> Vec<T> {
        (0..self.classes.len()).into_par_iter().map(|id| work(ClassId(id))).collect()
    }

    fn add_class(
        &mut self,
        syntax: &ast::Class,
        file: usize,
        position: usize,
        outer: Option<ClassId>,
    ) -> ClassId {
        let id = ClassId(self.classes.len());
        let mut name = match outer {
            Some(outer) => format!("{}${}", self.class(outer).name, syntax.name.name),
            None => qualify(&self.packages[file], &syntax.name.name),
        };
        if outer.is_none() {
            self.top_level.entry(name.clone()).or_default().push(id);
        }
        if self.by_name.contains_key(&*name) {
            name = format!("{name}~{}", self.top_level.get(&name).map_or(id.0, Vec::len));
        }
        let name = ClassName::from(name);
        self.by_name.insert(name.clone(), id);
        let members = || syntax.members.iter().map(|member| &member.kind).enumerate();
        let around = outer.map(|outer| &self.class(outer).generated);
        let generated = Generated::of(&self.files[file].unit, syntax, around);
        let is_in_utility = around.is_some_and(|around| around.has(Feature::Utility));
        self.classes.push(ClassInfo {
            name,
            file,
            position,
            outer,
            is_inner: syntax.kind == ClassKind::Class
                && !syntax.modifiers.has(Modifier::Static)
                && !is_in_utility
                && outer.is_some_and(|outer| !declares_interface(self.syntax(outer))),
            variables: Bindings::new(),
            superclass: None,
            interfaces: Vec::new(),
            ancestors: vec![id],
            lineage: Lineage::default(),
            generated,
            nested: FxHashMap::default(),
            fields: Vec::new(),
            methods: Vec::new(),
            fields_by_name: FxHashMap::default(),
            methods_by_name: FxHashMap::default(),
            skipped: Vec::new(),
            initializers: Vec::new(),
            closures: FxHashMap::default(),
        });
        for (position, member) in members() {
            match member {
                MemberKind::Class(nested) => {
                    let nested_id = self.add_class(nested, file, position, Some(id));
                    self.classes[id.0].nested.insert(nested.name.name.clone(), nested_id);
                }
                MemberKind::Skipped(skipped) => {
                    let name = skipped.name.as_ref().map(|name| name.name.clone());
                    self.classes[id.0].skipped.push(name);
                    self.classes[id.0].initializers.push(position);
                }
                MemberKind::Field(_)
                | MemberKind::Initializer { .. }
                | MemberKind::EnumConstant(_) => {
                    self.classes[id.0].initializers.push(position);
                }
                MemberKind::Method(_) => {}
            }
        }
        id
    }

    fn resolve_headers(&mut self) {
        let headers = self.each_class(|id| {
            let syntax = self.syntax(id);
            let mut scope = Scope { is_header: true, ..Scope::new(self, id) };
            let (variables, _) = scope.declare(&syntax.type_parameters);
            let superclass = match (syntax.kind, &syntax.superclass) {
                (ClassKind::Interface | ClassKind::Annotation, _) => None,
                (ClassKind::Enum, _) => Some(Type::class("java.lang.Enum").into()),
                (ClassKind::Record, _) => Some(Type::class("java.lang.Record").into()),
                (ClassKind::Class, Some(written)) => Some(scope.resolve(written)),
                (ClassKind::Class, None) => Some(Ty::object()),
            };
            // The JDK's own `Object` may be among the files.
            let is_root = &*self.class(id).name == crate::ir::OBJECT;
            let interfaces = syntax.interfaces.iter().map(|ty| scope.resolve(ty)).collect();
            (variables, superclass.filter(|_| !is_root), interfaces)
        });
        for (class, header) in self.classes.iter_mut().zip(headers) {
            (class.variables, class.superclass, class.interfaces) = header;
        }
        // javac rejects a class that is its own ancestor. Here its supertypes become unseen.
        let cyclic = self.each_class(|id| self.reach(id).contains(&id));
        for (class, _) in self.classes.iter_mut().zip(cyclic).filter(|(_, cyclic)| *cyclic) {
            class.superclass = Some(Type::class("a cyclic supertype").into());
            class.interfaces.clear();
        }
        let reached = self.each_class(|id| self.reach(id));
        let ancestors = self.each_class(|id| {
            let mut above = reached[id.0].clone();
            above
                .sort_by_key(|id| (self.is_interface(*id), std::cmp::Reverse(reached[id.0].len())));
            [vec![id], above].concat()
        });
        for (class, ancestors) in self.classes.iter_mut().zip(ancestors) {
            class.ancestors = ancestors;
        }
        let lineages = self.each_class(|id| self.lineage(&self.own_type(id)));
        for (class, lineage) in self.classes.iter_mut().zip(lineages) {
            class.lineage = lineage;
        }
    }

    /// The given classes that one or more steps to a supertype lead to.
    fn reach(&self, class: ClassId) -> Vec<ClassId> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![class]);
        while let Some(next) = pending.pop() {
            for parent in self.class(next).parents().filter_map(|ty| self.class_of(ty)) {
                if seen.insert(parent) {
                    found.push(parent);
                    pending.push(parent);
                }
            }
        }
        found
    }

    fn members(&self, class: ClassId) -> (Vec<FieldInfo>, Vec<MethodInfo>) {
        let syntax = self.syntax(class);
        let mut members =
            Members { scope: Scope::new(self, class), syntax, fields: vec![], methods: vec![] };
        if let Some(outer) = self.class(class).outer.filter(|_| self.class(class).is_inner) {
            members.implicit_field(OUTER_FIELD.into(), self.own_type(outer), FieldOrigin::Outer);
        }
        let components = members.parameters(&members.scope, &syntax.components);
        for (name, ty) in &components {
            members.implicit_field(name.clone(), ty.clone(), FieldOrigin::Component);
        }
        for (position, member) in syntax.members.iter().enumerate() {
            members.declared(position, member);
        }
        members.implicit_methods(components);
        (members.fields, members.methods)
    }
}

/// Collects the members of one class.
struct Members<'a> {
    scope: Scope<'a>,
    syntax: &'a ast::Class,
    fields: Vec<FieldInfo>,
    methods: Vec<MethodInfo>,
}

impl Members<'_> {
    fn declared(&mut self, member: usize, syntax: &ast::Member) {
        let class = self.scope.class;
        let implied = declares_interface(self.syntax);
        match &syntax.kind {
            MemberKind::Field(ast::Variables { modifiers, declarators }) => {
                for (declarator, field) in declarators.iter().enumerate() {
                    self.fields.push(FieldInfo {
                        class,
                        name: field.name.name.clone(),
                        ty: self.scope.resolve(&field.ty),
                        is_static: implied || self.is_static(modifiers),
                        is_final: implied || modifiers.has(Modifier::Final),
                        access: self.field_access(modifiers),
                        origin: FieldOrigin::Declared { member, declarator },
                        constant: OnceLock::new(),
                    });
                }
            }
            MemberKind::EnumConstant(constant) => {
                let ty = self.scope.index.own_type(class);
                self.implicit_field(constant.name.name.clone(), ty, FieldOrigin::EnumConstant);
            }
            MemberKind::Method(method) => self.methods.push(self.method(member, method)),
            MemberKind::Initializer { .. } | MemberKind::Class(_) | MemberKind::Skipped(_) => {}
        }
    }

    fn method(&self, member: usize, method: &ast::Method) -> MethodInfo {
        let mut scope = self.scope.clone();
        let (variables, has_linked_variables) = scope.declare(&method.type_parameters);
        let parameters =
            if method.is_compact { &self.syntax.components } else { &method.parameters };
        let (name, kind) = match &method.result {
            None => (CONSTRUCTOR.into(), MethodKind::Constructor),
            Some(_) if self.is_static(&method.modifiers) => {
                (method.name.name.clone(), MethodKind::Static)
            }
            Some(_) => (method.name.name.clone(), MethodKind::Instance),
        };
        let makes_constants = method.result.is_none() && self.syntax.kind == ClassKind::Enum;
        MethodInfo {
            class: scope.class,
            name,
            kind,
            access: if makes_constants { Access::Private } else { self.access(&method.modifiers) },
            variables,
            has_linked_variables,
            parameters: self.parameters(&scope, parameters),
            is_variadic: parameters.last().is_some_and(|last| last.is_variadic),
            returns: method.result.as_ref().map_or_else(Ty::void, |ty| scope.resolve(ty)),
            has_body: method.body.is_some(),
            origin: MethodOrigin::Declared { member },
        }
    }

    fn parameters(&self, scope: &Scope, parameters: &[ast::Parameter]) -> Vec<(Name, Ty)> {
        parameters.iter().map(|p| (p.name.name.clone(), scope.resolve(&p.ty))).collect()
    }

    fn access(&self, modifiers: &ast::Modifiers) -> Access {
        Access::of(modifiers, self.syntax)
    }

    fn field_access(&self, modifiers: &ast::Modifiers) -> Access {
        let is_hidden = self.generates(Feature::PrivateFields) && !self.is_static(modifiers);
        match self.access(modifiers) {
            Access::Package if is_hidden => Access::Private,
            access => access,
        }
    }

    fn is_static(&self, modifiers: &ast::Modifiers) -> bool {
        modifiers.has(Modifier::Static) || self.generates(Feature::Utility)
    }

    fn generates(&self, feature: Feature) -> bool {
        self.scope.index.class(self.scope.class).generated.has(feature)
    }

    fn implicit_field(&mut self, name: Name, ty: Ty, origin: FieldOrigin) {
        let is_static = origin == FieldOrigin::EnumConstant;
        let access = if is_static { Access::Public } else { Access::Private };
        let (class, constant) = (self.scope.class, OnceLock::new());
        let field =
            FieldInfo { class, name, ty, is_static, is_final: true, access, origin, constant };
        self.fields.push(field);
    }

    /// A record's accessors are added later, when its fields have ids.
    fn implicit_methods(&mut self, components: Vec<(Name, Ty)>) {
        let class = self.scope.class;
        let erased = components.iter().map(|(_, ty)| ty.erased.clone()).collect::<Vec<_>>();
        let replaces_implicit = |method: &MethodInfo| {
            method.kind == MethodKind::Constructor
                && (self.syntax.kind != ClassKind::Record
                    || method.erased_parameters(&Bindings::new()) == erased)
        };
        if !declares_interface(self.syntax) && !self.methods.iter().any(replaces_implicit) {
            let index = self.scope.index;
            let around = index.class(class).outer.map_or(self.syntax, |outer| index.syntax(outer));
            let access = Access::of(&self.syntax.modifiers, around);
            let is_enum = self.syntax.kind == ClassKind::Enum;
            self.methods.push(MethodInfo {
                kind: MethodKind::Constructor,
                access: if is_enum { Access::Private } else { access },
                parameters: components,
                is_variadic: self.syntax.components.last().is_some_and(|last| last.is_variadic),
                ..MethodInfo::implicit(class, CONSTRUCTOR.into(), MethodOrigin::ImplicitConstructor)
            });
        }
        // Lombok's `toString` must be declared, or the interpreter would use the JDK's for an enum
        // constant or an exception.
        let is_to_string = |own: &MethodInfo| &*own.name == "toString" && own.parameters.is_empty();
        if self.generates(Feature::ToString) && !self.methods.iter().any(is_to_string) {
            self.methods.push(MethodInfo {
                returns: Type::string().into(),
                has_body: false,
                ..MethodInfo::implicit(class, "toString".into(), MethodOrigin::Generated)
            });
        }
        self.methods.push(MethodInfo {
            kind: MethodKind::StaticInitializer,
            ..MethodInfo::implicit(
                class,
                STATIC_INITIALIZER.into(),
                MethodOrigin::StaticInitializer,
            )
        });
    }
}

impl MethodInfo {
    /// A public instance method with no parameters and no result.
    pub(super) fn implicit(class: ClassId, name: Name, origin: MethodOrigin) -> MethodInfo {
        MethodInfo {
            class,
            name,
            kind: MethodKind::Instance,
            access: Access::Public,
            variables: Bindings::new(),
            has_linked_variables: false,
            parameters: Vec::new(),
            is_variadic: false,
            returns: Ty::void(),
            has_body: true,
            origin,
        }
    }
}
