//! What Lombok adds to a class. Its configuration can rename and reshape all of it, so a generated
//! member is known from a class file or not at all.

use super::{ClassId, Index};
use crate::java::ast::{self, Annotation, MemberKind, Modifiers};

/// An annotation of Lombok's that changes what code means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    /// Methods that read or write the fields.
    Accessors,
    Constructors,
    ToString,
    /// Fields are private unless they say otherwise.
    PrivateFields,
    /// A class nested in this one may be completed to a builder.
    Builder,
    /// Static fields and classes, such as `log`.
    Constants,
    /// Methods of any name.
    Delegation,
    /// Every member is static.
    Utility,
    /// A call on an object may be one of a static method.
    Extensions,
    NullCheck,
    Cleanup,
    /// The initialiser of a field runs at some other time.
    Default,
}

fn features_named(name: &str) -> &'static [Feature] {
    use Feature::*;
    match name {
        "Getter" | "Setter" | "With" | "WithBy" | "Wither" | "EqualsAndHashCode" => &[Accessors],
        "ToString" => &[Accessors, ToString],
        "Data" => &[Accessors, Constructors, ToString],
        "Value" => &[Accessors, Constructors, ToString, PrivateFields],
        "Builder" | "SuperBuilder" => &[Accessors, Constructors, Builder],
        "NoArgsConstructor" | "RequiredArgsConstructor" | "AllArgsConstructor" => &[Constructors],
        "StandardException" => &[Constructors],
        "Log" | "Slf4j" | "XSlf4j" | "Log4j" | "Log4j2" | "CommonsLog" | "JBossLog" | "Flogger"
        | "CustomLog" | "FieldNameConstants" | "Synchronized" | "Locked" => &[Constants],
        "Delegate" => &[Accessors, Delegation],
        "UtilityClass" => &[Utility],
        "ExtensionMethod" => &[Extensions],
        "NonNull" => &[NullCheck],
        "Cleanup" => &[Cleanup],
        "Default" => &[Default],
        _ => &[],
    }
}

/// The features that annotations in this file ask for.
pub fn features(unit: &ast::Unit, modifiers: &Modifiers) -> impl Iterator<Item = Feature> {
    let own = modifiers.annotations.iter().filter(|annotation| is_lombok(unit, annotation));
    own.flat_map(|annotation| features_named(&annotation.name)).copied()
}

fn is_lombok(unit: &ast::Unit, annotation: &Annotation) -> bool {
    &*annotation.first_name == "lombok" || is_imported(unit, &annotation.first_name)
}

/// Whether a simple name may come from one of Lombok's packages.
pub fn is_imported(unit: &ast::Unit, name: &str) -> bool {
    let is_from_lombok = |import: &ast::Import| &*import.path[0].name == "lombok";
    let names_it = |import: &&ast::Import| {
        !import.on_demand && import.path.last().is_some_and(|last| &*last.name == name)
    };
    match unit.imports.iter().find(names_it) {
        Some(import) => is_from_lombok(import),
        None => unit.imports.iter().any(|import| import.on_demand && is_from_lombok(import)),
    }
}

/// The features of a class and of its members.
#[derive(Clone, Default)]
pub struct Generated(Vec<Feature>);

impl Generated {
    pub fn of(unit: &ast::Unit, class: &ast::Class, outer: Option<&Generated>) -> Generated {
        let members = class.members.iter().filter_map(|member| match &member.kind {
            MemberKind::Field(fields) => Some(&fields.modifiers),
            MemberKind::Method(method) => Some(&method.modifiers),
            _ => None,
        });
        let components = class.components.iter().map(|component| &component.modifiers);
        let all = members.chain(components).chain([&class.modifiers]);
        let mut found: Vec<_> = all.flat_map(|modifiers| features(unit, modifiers)).collect();
        // The builder's name can be configured.
        if outer.is_some_and(|outer| outer.has(Feature::Builder))
            && class.kind == ast::ClassKind::Class
        {
            found.extend([Feature::Accessors, Feature::Delegation, Feature::ToString]);
        }
        Generated(found)
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.0.contains(&feature)
    }

    pub fn has_members(&self) -> bool {
        self.uses_fields() || self.has(Feature::Constants)
    }

    /// Whether generated code may read and write the class's fields.
    pub fn uses_fields(&self) -> bool {
        self.has(Feature::Accessors) || self.has(Feature::Constructors)
    }
}

impl Index {
    /// Whether Lombok may give this class a method of this name.
    pub fn may_generate(&self, class: ClassId, name: &str) -> bool {
        const FIXED: [&str; 6] =
            ["equals", "hashCode", "toString", "canEqual", "builder", "toBuilder"];
        let info = self.class(class);
        // A fluent accessor has the name of its field, perhaps without a prefix.
        let is_fluent = || {
            let name = name.to_lowercase();
            info.fields_by_name.keys().any(|field| field.to_lowercase().ends_with(&name))
        };
        let is_accessor = || {
            FIXED.contains(&name)
                || ["get", "is", "set", "with"].iter().any(|prefix| name.starts_with(prefix))
                || is_fluent()
        };
        info.generated.has(Feature::Delegation)
            || info.generated.has(Feature::Accessors) && is_accessor()
            || info.generated.has(Feature::Constructors) && self.is_named_in_annotation(class, name)
    }

    /// As `of` is in `@AllArgsConstructor(staticName = "of")`.
    fn is_named_in_annotation(&self, class: ClassId, name: &str) -> bool {
        let quoted = format!("\"{name}\"");
        let mut annotations = self.syntax(class).modifiers.annotations.iter();
        annotations.any(|annotation| self.source(class).slice(annotation.span).contains(&quoted))
    }

    /// Whether these modifiers, in the file of `class`, ask for a feature.
    pub(super) fn asks_for(&self, class: ClassId, modifiers: &Modifiers, feature: Feature) -> bool {
        features(&self.files[self.class(class).file].unit, modifiers).any(|own| own == feature)
    }
}
