//! The erased parameter and result types of a method that an entry names only by class and name.

use cafebabe::ParseOptions;

use super::descriptor::Signature;
use crate::classpath::ClassPath;
use crate::ir::Program;

pub struct Signatures<'a> {
    program: &'a Program,
    class_path: &'a ClassPath,
}

/// A report cannot be trusted to keep a class's name inside the folders of the class path.
pub fn class_file(class_path: &ClassPath, name: &str) -> Option<Vec<u8>> {
    let is_identifier = |part: &str| {
        !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '$'))
    };
    let found = name.split('.').all(is_identifier).then(|| class_path.class(name))?;
    Some(found.ok()??.bytes)
}

impl<'a> Signatures<'a> {
    pub fn new(program: &'a Program, class_path: &'a ClassPath) -> Signatures<'a> {
        Signatures { program, class_path }
    }

    /// Of all methods of a name that a class has. `None` if it or a supertype is not at hand.
    pub fn of(&self, class: &str, name: &str) -> Option<Vec<Signature>> {
        let (mut classes, mut found, mut next) = (vec![class.to_owned()], Vec::new(), 0);
        while let Some(class) = classes.get(next) {
            let (own, supertypes) =
                self.compiled(class, name).or_else(|| self.given(class, name))?;
            for signature in own {
                if !found.contains(&signature) {
                    found.push(signature);
                }
            }
            // `Object` declares no overload that matters, and constructors are not inherited.
            for supertype in supertypes.into_iter().filter(|_| name != "<init>") {
                if supertype != "java.lang.Object" && !classes.contains(&supertype) {
                    classes.push(supertype);
                }
            }
            next += 1;
        }
        Some(found)
    }

    fn compiled(&self, class: &str, name: &str) -> Option<(Vec<Signature>, Vec<String>)> {
        let bytes = class_file(self.class_path, class)?;
        let mut options = ParseOptions::default();
        let class =
            cafebabe::parse_class_with_options(&bytes, options.parse_bytecode(false)).ok()?;
        let named = class.methods.iter().filter(|method| method.name == name);
        let signatures = named.map(|method| Signature::parse(&method.descriptor.to_string()));
        let supertypes = class.super_class.iter().chain(&class.interfaces);
        let supertypes = supertypes.map(|name| name.to_string().replace('/', ".")).collect();
        Some((signatures.collect::<Option<_>>()?, supertypes))
    }

    fn given(&self, class: &str, name: &str) -> Option<(Vec<Signature>, Vec<String>)> {
        let class = self.program.class(class)?;
        let methods = class.methods.iter().map(|&id| self.program.method(id));
        let signatures = methods.filter(|method| method.name == name).map(|method| Signature {
            parameters: method.arguments().iter().map(|local| local.ty.clone()).collect(),
            result: method.returns.clone(),
        });
        let supertypes = class.superclass.iter().chain(&class.interfaces);
        Some((signatures.collect(), supertypes.map(|name| name.to_string()).collect()))
    }
}
