//! Reads `contracts.txt`. The file is part of the program, so a fault in it is a panic.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Capacity, Collection, Contract, Effect, Function, Optional, ResultType, next_type};

pub static TABLE: LazyLock<Table> = LazyLock::new(|| Table::read(include_str!("contracts.txt")));

#[derive(Default)]
pub struct Table {
    pub classes: FxHashMap<&'static str, Class>,
    /// Sorted by name and class.
    pub functions: Vec<Function>,
    /// By class, name, and the number of parameters if that matters.
    pub results: FxHashMap<(&'static str, &'static str, Option<usize>), ResultType>,
    /// The classes whose constructor without parameters never throws.
    pub always_made: Vec<String>,
    by_simple_name: FxHashMap<&'static str, &'static str>,
}

#[derive(Debug)]
pub struct Class {
    pub is_final: bool,
    pub is_enum: bool,
    pub is_interface: bool,
    /// An interface or an abstract class.
    pub is_abstract: bool,
    pub is_value: bool,
    /// The superclass first, if they are all listed.
    pub supertypes: Vec<&'static str>,
    pub has_more_supertypes: bool,
    /// The public methods that a subclass inherits besides `Object`'s, if they are listed.
    pub inherited: Option<Vec<&'static str>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Methods,
    InterpretedMethods,
    ResultTypes,
}

const EFFECTS: [(&str, Effect); 29] = [
    ("pure", Effect::Total),
    ("not pure", Effect::Heap),
    ("prints", Effect::Prints),
    ("exits", Effect::Exits),
    ("makes a builder", Effect::NewBuilder),
    ("reads the text", Effect::ReadsBuilder),
    ("changes the text", Effect::WritesBuilder),
    ("makes an exception", Effect::InitThrowable),
    ("gives the class", Effect::GetClass),
    ("wraps nothing", Effect::Optional(Optional::Empty)),
    ("wraps its argument", Effect::Optional(Optional::Of)),
    ("tells whether it holds a value", Effect::Optional(Optional::IsPresent)),
    ("tells whether it holds no value", Effect::Optional(Optional::IsEmpty)),
    ("gives the value that it holds", Effect::Optional(Optional::Get)),
    ("gives the value that it holds, or else its argument", Effect::Optional(Optional::OrElse)),
    ("makes an empty collection", Effect::Collection(Collection::New)),
    ("gives the size", Effect::Collection(Collection::Size)),
    ("tells whether the size is 0", Effect::Collection(Collection::IsEmpty)),
    ("removes everything", Effect::Collection(Collection::Clear)),
    ("appends its argument", Effect::Collection(Collection::Append)),
    ("gives the element at the index", Effect::Collection(Collection::Get)),
    ("replaces the element at the index", Effect::Collection(Collection::Set)),
    ("starts an iteration", Effect::Collection(Collection::Iterate)),
    ("tells whether the iteration is not at the end", Effect::Collection(Collection::HasNext)),
    ("gives the next element", Effect::Collection(Collection::Next)),
    ("adds the key", Effect::Collection(Collection::AddKey)),
    ("tells whether it has the key", Effect::Collection(Collection::HasKey)),
    ("sets the key's value", Effect::Collection(Collection::Put)),
    ("gives the key's value", Effect::Collection(Collection::Lookup)),
];

impl Table {
    /// The functions of this name, whatever their class.
    pub fn named(&self, name: &str) -> &[Function] {
        let rest = &self.functions[self.functions.partition_point(|it| it.name < name)..];
        &rest[..rest.partition_point(|it| it.name == name)]
    }

    /// Those that a class itself has rows for.
    pub fn declared(&self, class: &str, name: &str) -> &[Function] {
        let named = self.named(name);
        let rest = &named[named.partition_point(|it| it.class < class)..];
        &rest[..rest.partition_point(|it| it.class == class)]
    }

    fn read(text: &'static str) -> Table {
        let lines = || text.lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
        let mut table = Table::default();
        for (_, name, _) in lines().filter_map(class_header) {
            let simple = name.rsplit('.').next().unwrap_or(name);
            assert!(table.by_simple_name.insert(simple, name).is_none(), "{simple} is ambiguous");
        }
        let mut owners: Vec<&'static str> = Vec::new();
        let mut section = Section::Methods;
        for line in lines() {
            if let Some(row) = line.strip_prefix("  ") {
                owners.iter().for_each(|owner| match section {
                    Section::ResultTypes => table.add_result(owner, row),
                    _ => table.add_row(owner, section == Section::InterpretedMethods, row),
                });
            } else if let Some((modifiers, name, supertypes)) = class_header(line) {
                table.add_class(modifiers, name, supertypes);
            } else if let Some(rest) = line.strip_prefix("inherited from ") {
                let (owner, names) = rest.split_once(':').expect(line);
                let owner = table.resolve(owner);
                table.classes.get_mut(owner).expect(line).inherited = Some(list(names).collect());
            } else if let Some(rest) = line.strip_prefix("new() never throws in ") {
                let (package, names) = rest.split_once(':').expect(line);
                table.always_made.extend(list(names).map(|name| format!("{package}.{name}")));
            } else {
                let (heading, names) = line.split_once(" of ").expect(line);
                section = match heading {
                    "methods" => Section::Methods,
                    "interpreted methods" => Section::InterpretedMethods,
                    "result types" => Section::ResultTypes,
                    _ => panic!("`{heading}` is no heading"),
                };
                owners = list(names).map(|name| table.resolve(name)).collect();
            }
        }
        table.functions.sort_by_key(|function| (function.name, function.class));
        table
    }

    fn resolve(&self, simple: &str) -> &'static str {
        self.by_simple_name.get(simple).unwrap_or_else(|| panic!("no class `{simple}` is listed"))
    }

    fn add_class(&mut self, modifiers: &str, name: &'static str, supertypes: &'static str) {
        let has = |word| modifiers.split(' ').any(|own| own == word);
        let listed = list(supertypes).filter(|name| *name != "...").map(|name| self.resolve(name));
        let (mut listed, object) = (listed.collect::<Vec<_>>(), self.resolve("Object"));
        listed.extend((listed.is_empty() && name != object).then_some(object));
        let class = Class {
            is_final: has("final") || has("enum"),
            is_enum: has("enum"),
            is_interface: has("interface"),
            is_abstract: has("interface") || has("abstract"),
            is_value: has("value"),
            supertypes: listed,
            has_more_supertypes: supertypes.ends_with("..."),
            inherited: None,
        };
        self.classes.insert(name, class);
    }

    /// `static T min, max(T, T) for T in int, long: pure`
    fn add_row(&mut self, class: &'static str, is_interpreted: bool, row: &'static str) {
        let (signature, clauses) = row.split_once(": ").expect(row);
        let (signature, types) = signature.split_once(" for T in ").unwrap_or((signature, "T"));
        let (head, parameters) = signature.trim_end_matches(')').split_once('(').expect(row);
        let method = head.trim_start_matches("static ").split_once(' ');
        let (returns, names) = method.unwrap_or(("void", "<init>"));
        let (effect, contract) = self.clauses(clauses);
        // A given subclass calls a `Throwable`'s constructor on an object of its own.
        let has_receiver = match names {
            "<init>" => self.is_subclass(class, "java.lang.Throwable"),
            _ => !head.starts_with("static "),
        };
        for ty in list(types) {
            let describe = |written: &str| self.descriptor(written, class, ty);
            let descriptor: String = list(parameters).map(describe).collect();
            let descriptor = &*format!("({descriptor}){}", describe(returns)).leak();
            self.functions.extend(list(names).map(|name| Function {
                class,
                name,
                has_receiver,
                descriptor,
                is_variadic: parameters.ends_with("..."),
                is_interpreted,
                effect,
                contract: contract.clone(),
            }));
        }
    }

    /// `Set<K> keySet()`
    fn add_result(&mut self, class: &'static str, row: &'static str) {
        let (head, parameters) = row.trim_end_matches(')').split_once('(').expect(row);
        let (written, names) = head.split_once(' ').expect(row);
        let (arity, ty) =
            ((parameters != "...").then(|| list(parameters).count()), self.result(written));
        self.results.extend(list(names).map(|name| ((class, name, arity), ty.clone())));
    }

    fn result(&self, written: &str) -> ResultType {
        if let Some((class, arguments)) =
            written.strip_suffix('>').and_then(|it| it.split_once('<'))
        {
            // A nested list of arguments comes alone.
            let arguments = arguments.splitn(if arguments.contains('<') { 1 } else { 2 }, ',');
            return ResultType::Generic(
                self.resolve(class),
                arguments.map(|it| self.result(it)).collect(),
            );
        }
        match written {
            "E" | "K" => ResultType::Argument(0),
            "V" => ResultType::Argument(1),
            _ => ResultType::Plain(
                next_type(&mut &*self.descriptor(written, "", "T")).expect(written),
            ),
        }
    }

    fn clauses(&self, text: &'static str) -> (Effect, Contract) {
        let mut clauses = text.split("; ");
        let first = clauses.next();
        let (_, effect) = EFFECTS.into_iter().find(|(words, _)| Some(*words) == first).expect(text);
        let mut contract = Contract { text, ..Contract::NONE };
        let number = |digits: &str| digits.parse::<i64>().expect(text);
        for clause in clauses {
            if let Some(classes) = clause.strip_prefix("throws ") {
                contract.throws =
                    list(classes).map(|it| self.resolve(it)).collect::<Vec<_>>().leak();
            } else if let Some(least) = clause.strip_prefix("result >= ") {
                contract.range = Some((number(least), i64::MAX));
            } else if let Some(range) = clause.strip_prefix("result in ") {
                contract.range = range.split_once("..").map(|(lo, hi)| (number(lo), number(hi)));
            } else {
                match clause {
                    "result != null" => contract.is_never_null = true,
                    "reads the default locale" => contract.reads_locale = true,
                    "nothing shows the capacity" => contract.capacity = Some(Capacity::Hidden),
                    "only `capacity()` shows the capacity" => {
                        contract.capacity = Some(Capacity::Told)
                    }
                    _ => panic!("`{clause}` is no clause"),
                }
            }
        }
        let may_throw = effect == Effect::Total && !contract.throws.is_empty();
        (if may_throw { Effect::MayThrow } else { effect }, contract)
    }

    /// A type, perhaps with a parameter's name after it, as a class file writes it.
    fn descriptor(&self, written: &str, this: &str, variable: &str) -> String {
        let written = written.split(' ').next().unwrap_or_default();
        if let Some(element) = written.strip_suffix("[]").or(written.strip_suffix("...")) {
            return format!("[{}", self.descriptor(element, this, variable));
        }
        let class = match written {
            "void" => return "V".into(),
            "boolean" => return "Z".into(),
            "long" => return "J".into(),
            "byte" | "short" | "char" | "int" | "float" | "double" => {
                return written[..1].to_uppercase();
            }
            "T" if variable != "T" => return self.descriptor(variable, this, "T"),
            "This" => this,
            simple => self.resolve(simple),
        };
        format!("L{};", class.replace('.', "/"))
    }

    /// As far as the table shows.
    pub fn is_subclass(&self, sub: &str, sup: &str) -> bool {
        let mut parents = self.classes.get(sub).into_iter().flat_map(|class| &class.supertypes);
        sub == sup || parents.any(|parent| self.is_subclass(parent, sup))
    }
}

/// `final class java.lang.Byte extends Number, Comparable` as modifiers, name and supertypes.
fn class_header(line: &str) -> Option<(&str, &str, &str)> {
    let (head, supertypes) = line.split_once(" extends ").unwrap_or((line, ""));
    let (modifiers, name) = head.rsplit_once(' ')?;
    let is_header =
        modifiers == "interface" || modifiers.ends_with("class") || modifiers.ends_with("enum");
    (is_header && name.starts_with("java.")).then_some((modifiers, name, supertypes))
}

fn list(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim).filter(|item| !item.is_empty())
}
