//! One class file to its declarations.

use cafebabe::attributes::{AttributeData, AttributeInfo, InnerClassAccessFlags};
use cafebabe::constant_pool::LiteralConstant;
use cafebabe::{
    AccessFlags, ClassAccessFlags, FieldAccessFlags, FieldInfo, MethodAccessFlags, MethodInfo,
    ParseOptions,
};

use super::*;
use crate::classpath::ClassBytes;

pub fn class(file: &ClassBytes) -> Result<CompiledClass, Unreadable> {
    declarations(&file.bytes)
        .or_else(|cause| declarations(&without_unused_attributes(&file.bytes)).map_err(|_| cause))
        .map_err(|cause| Unreadable { origin: file.origin.clone(), cause })
}

/// The parser is stricter about some attributes than a JVM is, and refuses files that javac wrote.
/// It skips an attribute whose name it does not know, so this overwrites the first letter of those
/// names.
fn without_unused_attributes(bytes: &[u8]) -> Vec<u8> {
    const UNUSED: [&str; 8] = [
        "Code",
        "MethodParameters",
        "RuntimeVisibleAnnotations",
        "RuntimeInvisibleAnnotations",
        "RuntimeVisibleParameterAnnotations",
        "RuntimeInvisibleParameterAnnotations",
        "RuntimeVisibleTypeAnnotations",
        "RuntimeInvisibleTypeAnnotations",
    ];
    let mut bytes = bytes.to_vec();
    for name in UNUSED {
        // In the constant pool: a tag, a length of two bytes, and the text.
        let entry = [&[1, 0, name.len() as u8], name.as_bytes()].concat();
        if let Some(start) = bytes.windows(entry.len()).position(|window| window == entry) {
            bytes[start + 3] = HIDDEN;
        }
    }
    bytes
}

/// A string constant may share its entry with such a name, so one that starts with this is unknown.
const HIDDEN: u8 = 0x7f;

fn declarations(bytes: &[u8]) -> Result<CompiledClass, String> {
    let mut options = ParseOptions::default();
    let file = cafebabe::parse_class_with_options(bytes, options.parse_bytecode(false))
        .map_err(|error| format!("it is no valid class file ({error})"))?;
    let parents = file.super_class.iter().chain(&file.interfaces);
    let erased: String = parents.map(|parent| format!("L{parent};")).collect();
    let (variables, parents) = parsed(&file.attributes, &erased, signature::class)?;
    let mut class = CompiledClass {
        name: file.this_class.replace('/', ".").into(),
        is_public: file.access_flags.contains(ClassAccessFlags::PUBLIC),
        is_interface: file.access_flags.contains(ClassAccessFlags::INTERFACE),
        variables,
        parents,
        nested: nested(&file.attributes, &file.this_class),
        components: file.attributes.iter().find_map(|attribute| match &attribute.data {
            AttributeData::Record(all) => {
                Some(all.iter().map(|it| Name::from(&*it.name)).collect())
            }
            _ => None,
        }),
        fields: FxHashMap::default(),
        methods: FxHashMap::default(),
    };
    for info in &file.fields {
        class.fields.insert((*info.name).into(), field(info, &class.variables)?);
    }
    let unseen = MethodAccessFlags::PRIVATE | MethodAccessFlags::SYNTHETIC;
    for info in file.methods.iter().filter(|info| !info.access_flags.intersects(unseen)) {
        let method = Arc::new(method(info, &class.variables)?);
        class.methods.entry((*info.name).into()).or_default().push(method);
    }
    Ok(class)
}

fn nested(attributes: &[AttributeInfo], owner: &str) -> FxHashSet<Name> {
    let listed = attributes.iter().flat_map(|attribute| match &attribute.data {
        AttributeData::InnerClasses(classes) => &classes[..],
        _ => &[],
    });
    listed
        .filter(|inner| inner.outer_class_info.as_deref() == Some(owner))
        .filter(|inner| !inner.access_flags.contains(InnerClassAccessFlags::PRIVATE))
        .filter_map(|inner| inner.inner_name.as_deref().map(Name::from))
        .collect()
}

fn field(info: &FieldInfo, variables: &Bindings) -> Result<CompiledField, String> {
    let descriptor = info.descriptor.to_string();
    let ty = parsed(&info.attributes, &descriptor, |text| signature::field(text, variables))?;
    let is_static = info.access_flags.contains(FieldAccessFlags::STATIC);
    let is_final = info.access_flags.contains(FieldAccessFlags::FINAL);
    let constant = info.attributes.iter().find_map(|attribute| match &attribute.data {
        AttributeData::ConstantValue(value) if is_static && is_final => literal(value, &ty.erased),
        _ => None,
    });
    Ok(CompiledField {
        ty,
        access: access(info.access_flags.bits()),
        is_static,
        is_final,
        constant,
    })
}

/// `None` for a value that is not of its field's type, or a string with a lone surrogate.
fn literal(value: &LiteralConstant, ty: &Type) -> Option<Literal> {
    Some(match (value, ty) {
        (LiteralConstant::Integer(value), Type::Boolean) => Literal::Boolean(*value != 0),
        (LiteralConstant::Integer(value), Type::Byte | Type::Short | Type::Char | Type::Int) => {
            crate::ir::arith::convert(&Literal::Int(*value), ty)
        }
        (LiteralConstant::Long(value), Type::Long) => Literal::Long(*value),
        (LiteralConstant::Float(value), Type::Float) => Literal::Float(*value),
        (LiteralConstant::Double(value), Type::Double) => Literal::Double(*value),
        (LiteralConstant::String(text), _)
            if ty.is_string() && !text.starts_with(char::from(HIDDEN)) =>
        {
            Literal::String(text.encode_utf16().collect())
        }
        _ => return None,
    })
}

fn method(info: &MethodInfo, variables: &Bindings) -> Result<CompiledMethod, String> {
    let (flags, descriptor) = (info.access_flags, info.descriptor.to_string());
    let (mut signature, throws_variable) =
        parsed(&info.attributes, &descriptor, |text| signature::method(text, variables))?;
    signature.is_variadic = flags.contains(MethodAccessFlags::VARARGS)
        && signature.parameters.last().is_some_and(|last| last.element().is_some());
    // The result of `MethodHandle.invoke` and its like has the type of the cast around the call.
    if signature.is_variadic && flags.contains(MethodAccessFlags::NATIVE) {
        signature.returns = Ty::UNKNOWN;
    }
    let throws = info.attributes.iter().flat_map(|attribute| match &attribute.data {
        AttributeData::Exceptions(classes) => &classes[..],
        _ => &[],
    });
    let throws = throws.map(|class| Type::class(&class.replace('/', "."))).collect();
    Ok(CompiledMethod {
        signature,
        access: access(flags.bits()),
        is_static: flags.contains(MethodAccessFlags::STATIC),
        is_abstract: flags.contains(MethodAccessFlags::ABSTRACT),
        throws: (!throws_variable).then_some(throws),
    })
}

/// Reads the generic signature among the attributes, or else the erased one.
fn parsed<T>(
    attributes: &[AttributeInfo],
    erased: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<T, String> {
    let generic = attributes.iter().find_map(|attribute| match &attribute.data {
        AttributeData::Signature(text) => Some(&**text),
        _ => None,
    });
    let text = generic.unwrap_or(erased);
    parse(text).ok_or_else(|| format!("`{text:.80}` is no valid signature"))
}

fn access(flags: u16) -> Access {
    let has = |flag: AccessFlags| flags & flag.bits() != 0;
    if has(AccessFlags::PUBLIC) {
        Access::Public
    } else if has(AccessFlags::PROTECTED) {
        Access::Protected
    } else if has(AccessFlags::PRIVATE) {
        Access::Private
    } else {
        Access::Package
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes_of(name: &str) -> Vec<u8> {
        ClassPath::of_jdk().class(name).unwrap().unwrap().bytes
    }

    fn read(bytes: Vec<u8>) -> Result<CompiledClass, Unreadable> {
        class(&ClassBytes { origin: "A.class".into(), bytes })
    }

    #[test]
    fn a_class_keeps_its_declarations_without_the_unused_attributes() {
        let bytes = bytes_of("java.util.Calendar");
        let trimmed = without_unused_attributes(&bytes);
        let [whole, trimmed] = [bytes, trimmed].map(|bytes| read(bytes).unwrap());
        assert_eq!(whole.methods.len(), trimmed.methods.len());
        assert_eq!(trimmed.fields["MONDAY"].constant, Some(Literal::Int(2)));
    }

    #[test]
    fn a_damaged_class_file_is_read_or_named() {
        let (whole, mut refused) = (bytes_of("java.util.Optional"), 0);
        for seed in 0..500 {
            let (mut rng, mut bytes) = (fastrand::Rng::with_seed(seed), whole.clone());
            for _ in 0..1 << rng.u32(0..3) {
                bytes[rng.usize(..whole.len())] = rng.u8(..);
            }
            refused += read(bytes).err().map_or(0, |error| {
                assert!(error.to_string().starts_with("cannot read A.class: "));
                1
            });
        }
        assert!(refused > 100, "{refused}");
    }
}
