//! Values, and the memory that references name.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::limits;
use crate::ir::{ClassName, FieldId, Literal, Type};

/// Any value; its static type says which. An integer or boolean is sign-extended, a `float` or
/// `double` is the bits of an `f64`, and a reference is an index into the heap.
pub type Word = i64;

pub const NULL: Word = 0;

/// Stands for a value that initialisation took from unseen code; using it makes the run stuck. So
/// does a `long` that happens to equal it, which may lose a witness but gives no false one.
pub const UNKNOWN: Word = i64::MIN + 0x5EED_0F00_D1CE;

pub type Text = Arc<[u16]>;

/// Why an operation did not complete.
#[derive(Debug)]
pub enum Fault {
    /// The JVM or the JDK throws a new exception, with this message if it is known.
    Raise(&'static str, Option<String>),
    /// The JDK throws a new exception, with a message that the program gave it.
    RaiseWith(&'static str, Word),
    Throw(Word),
    Exit(i32),
    /// The construct that cannot be run exactly.
    Stuck(String),
}

#[derive(Clone, Debug)]
pub enum Kind {
    Null,
    /// Of this element type.
    Array(Arc<Type>),
    Instance(Arc<Layout>),
    String(Text, Identity),
    /// Its text is in [`Heap::builders`], at this index.
    Builder(ClassName, usize),
    /// Of this primitive type.
    Boxed(Type, Identity),
    Mock(Type),
    /// The `Class` object of this type.
    Class(Type),
}

/// What `==` can tell about a string or a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    /// A literal or a cached box: the one shared object of its value.
    Shared,
    /// Made by `new`.
    Fresh,
    /// It may or may not be another object of the same value.
    Untracked,
}

/// The cells of an object: [`Layout::HEADER`] hidden ones, then its fields.
#[derive(Debug)]
pub struct Layout {
    pub class: ClassName,
    pub fields: Vec<FieldId>,
    pub is_enum: bool,
    pub is_throwable: bool,
    /// No given or unseen code overrides a method of its JDK superclass.
    pub keeps_jdk_methods: bool,
}

impl Layout {
    pub const HEADER: usize = 3;
    pub const MESSAGE: usize = 0;
    pub const CAUSE: usize = 1;
    /// 1 if the JVM or the JDK wrote the message.
    pub const IS_RAISED: usize = 2;
    pub const NAME: usize = 0;
    pub const ORDINAL: usize = 1;

    /// Each field with its cell.
    pub fn cells(&self) -> impl Iterator<Item = (usize, FieldId)> {
        (Layout::HEADER..).zip(self.fields.iter().copied())
    }

    pub fn cell(&self, field: FieldId) -> Option<usize> {
        self.cells().find(|(_, own)| *own == field).map(|(cell, _)| cell)
    }
}

/// Everything that changes is in `cells` and `builders`, so copying those two undoes a run.
#[derive(Clone, Debug)]
pub struct Heap {
    pub cells: Vec<Word>,
    pub builders: Vec<Vec<u16>>,
    /// Each object's first cell and number of cells.
    spans: Vec<(u32, u32)>,
    kinds: Vec<Kind>,
    literals: FxHashMap<Text, Word>,
    allocated: usize,
}

impl Default for Heap {
    fn default() -> Self {
        Heap {
            cells: Vec::new(),
            builders: Vec::new(),
            spans: vec![(0, 0)],
            kinds: vec![Kind::Null],
            literals: FxHashMap::default(),
            allocated: 0,
        }
    }
}

impl Heap {
    /// Goes back to `start`, of which this heap began as a copy.
    pub fn restore(&mut self, start: &Heap) {
        self.cells.clone_from(&start.cells);
        self.builders.clone_from(&start.builders);
        self.spans.truncate(start.spans.len());
        self.kinds.truncate(start.kinds.len());
        if self.literals.len() != start.literals.len() {
            self.literals.clone_from(&start.literals);
        }
        self.allocated = start.allocated;
    }

    pub fn kind(&self, object: Word) -> &Kind {
        self.kinds.get(object as usize).unwrap_or(&Kind::Null)
    }

    /// The objects made since this heap was a copy of `start`.
    pub fn kinds_since(&self, start: &Heap) -> &[Kind] {
        &self.kinds[start.kinds.len()..]
    }

    /// Where in `cells` the object lies.
    #[inline]
    pub fn span(&self, object: Word) -> std::ops::Range<usize> {
        let (start, length) = self.spans.get(object as usize).copied().unwrap_or_default();
        start as usize..start as usize + length as usize
    }

    #[inline]
    pub fn contents(&self, object: Word) -> &[Word] {
        &self.cells[self.span(object)]
    }

    #[inline]
    pub fn contents_mut(&mut self, object: Word) -> &mut [Word] {
        let span = self.span(object);
        &mut self.cells[span]
    }

    /// It never fails, since an expression may be evaluated where its check has not been.
    #[inline]
    pub fn load(&self, object: Word, cell: usize) -> Word {
        self.contents(object).get(cell).copied().unwrap_or(0)
    }

    #[inline]
    pub fn store(&mut self, object: Word, cell: usize, value: Word) {
        if let Some(cell) = self.contents_mut(object).get_mut(cell) {
            *cell = value;
        }
    }

    /// The text of a string or a builder.
    pub fn text(&self, object: Word) -> Option<&[u16]> {
        match self.kind(object) {
            Kind::String(text, _) => Some(text),
            Kind::Builder(_, index) => Some(&self.builders[*index]),
            _ => None,
        }
    }

    /// The class of an object; for a mock, a type that it is known to have.
    pub fn type_of(&self, object: Word) -> Type {
        match self.kind(object) {
            Kind::Null => Type::Null,
            Kind::Array(element) => Type::Array(element.clone()),
            Kind::Instance(layout) => Type::Class(layout.class.clone()),
            Kind::String(..) => Type::string(),
            Kind::Builder(class, _) => Type::Class(class.clone()),
            Kind::Boxed(primitive, _) => primitive.boxed().unwrap_or(Type::Unknown),
            Kind::Mock(ty) => ty.clone(),
            Kind::Class(_) => Type::class("java.lang.Class"),
        }
    }

    /// Java's `==` on references.
    pub fn same(&self, a: Word, b: Word) -> Result<bool, Fault> {
        let identities = match (self.kind(a), self.kind(b)) {
            _ if a == b => return Ok(true),
            (Kind::Class(x), Kind::Class(y)) => return Ok(x == y),
            (Kind::String(x, i), Kind::String(y, j)) if x == y => (i, j),
            (Kind::Boxed(x, i), Kind::Boxed(y, j))
                if x == y && self.load(a, 0) == self.load(b, 0) =>
            {
                (i, j)
            }
            _ => return Ok(false),
        };
        match identities {
            (Identity::Shared, Identity::Shared) => Ok(true),
            (Identity::Untracked, _) | (_, Identity::Untracked) => {
                Err(Fault::Stuck("`==` on equal strings or boxes".into()))
            }
            _ => Ok(false),
        }
    }

    /// A zeroed object.
    pub fn allocate(&mut self, kind: Kind, cells: usize) -> Result<Word, Fault> {
        const OVERHEAD: usize = (size_of::<Kind>() + size_of::<(u32, u32)>()) / size_of::<Word>();
        self.charge(cells.saturating_add(OVERHEAD))?;
        self.spans.push((self.cells.len() as u32, cells as u32));
        self.cells.resize(self.cells.len() + cells, 0);
        self.kinds.push(kind);
        Ok(self.kinds.len() as Word - 1)
    }

    pub fn array(&mut self, element: Arc<Type>, contents: &[Word]) -> Result<Word, Fault> {
        let array = self.allocate(Kind::Array(element), contents.len())?;
        self.contents_mut(array).copy_from_slice(contents);
        Ok(array)
    }

    pub fn instance(&mut self, layout: Arc<Layout>) -> Result<Word, Fault> {
        let (cells, is_enum) = (Layout::HEADER + layout.fields.len(), layout.is_enum);
        let object = self.allocate(Kind::Instance(layout), cells)?;
        if is_enum {
            self.contents_mut(object)[..Layout::HEADER].fill(UNKNOWN);
        }
        Ok(object)
    }

    pub fn string(&mut self, text: impl Into<Text>, identity: Identity) -> Result<Word, Fault> {
        let text = text.into();
        self.charge_text(text.len())?;
        self.allocate(Kind::String(text, identity), 0)
    }

    pub fn literal(&mut self, text: &Text) -> Result<Word, Fault> {
        if let Some(known) = self.literals.get(text) {
            return Ok(*known);
        }
        let string = self.string(text.clone(), Identity::Shared)?;
        self.literals.insert(text.clone(), string);
        Ok(string)
    }

    pub fn builder(&mut self, class: ClassName, text: Vec<u16>) -> Result<Word, Fault> {
        self.charge_text(text.len())?;
        self.builders.push(text);
        self.allocate(Kind::Builder(class, self.builders.len() - 1), 0)
    }

    /// `Integer.valueOf` and its like.
    pub fn boxed(&mut self, primitive: Type, value: Word) -> Result<Word, Fault> {
        let is_cached = !is_real(&primitive) && (-128..128).contains(&value);
        let identity = if is_cached { Identity::Shared } else { Identity::Untracked };
        self.new_box(primitive, value, identity)
    }

    pub fn new_box(&mut self, of: Type, value: Word, identity: Identity) -> Result<Word, Fault> {
        let object = self.allocate(Kind::Boxed(of, identity), 1)?;
        self.store(object, 0, value);
        Ok(object)
    }

    pub fn charge_text(&mut self, characters: usize) -> Result<(), Fault> {
        self.charge(characters.div_ceil(size_of::<Word>() / size_of::<u16>()))
    }

    fn charge(&mut self, words: usize) -> Result<(), Fault> {
        self.has_room(words)?;
        self.allocated += words;
        Ok(())
    }

    pub fn has_room(&self, words: usize) -> Result<(), Fault> {
        if words > limits::ALLOCATION - self.allocated {
            let megabytes = (limits::ALLOCATION * size_of::<Word>()) >> 20;
            return Err(Fault::Stuck(format!("allocation past the limit of {megabytes} MB")));
        }
        Ok(())
    }
}

pub fn is_real(ty: &Type) -> bool {
    matches!(ty, Type::Float | Type::Double)
}

#[inline]
pub fn real(word: Word) -> f64 {
    f64::from_bits(word as u64)
}

#[inline]
pub fn word(real: f64) -> Word {
    real.to_bits() as Word
}

/// The word of any constant but a string, which needs a heap.
pub fn scalar(literal: &Literal) -> Word {
    match *literal {
        Literal::Boolean(value) => value.into(),
        Literal::Int(value) => value.into(),
        Literal::Long(value) => value,
        Literal::Float(value) => word(value.into()),
        Literal::Double(value) => word(value),
        Literal::String(_) | Literal::Null => NULL,
    }
}

pub fn utf16(text: &str) -> Vec<u16> {
    text.encode_utf16().collect()
}
