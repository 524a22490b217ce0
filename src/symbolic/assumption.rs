//! What a proof takes on trust, beyond the definition of behaviour.

use std::collections::BTreeSet;
use std::fmt;

use crate::ir::{ClassName, Program, Type};

/// In the order in which reports list them.
pub type Assumptions = BTreeSet<Assumption>;

/// Displayed as one sentence. Each text in it is a name or some code, for people.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Assumption {
    /// The condition of `--assume`.
    Precondition { method: String, condition: String },
    /// A call of this method was followed, though a subclass could override it.
    NotOverridden { method: String },
    /// A row of the table of JDK contracts.
    Contract { method: String, promise: String },
    /// A JDK function that reads the default locale was taken to give equal results.
    FixedLocale,
    /// This `volatile` field was taken to keep its value.
    OneThread { field: String },
    /// This serialisable class's fields were taken to hold what its constructors leave.
    NotDeserialised { class: String },
    /// This class's constants were used, though its initialiser runs code that may call back.
    Initialised { class: String },
    /// Equal strings or boxes that were made separately were taken to be one object.
    ValuesHaveNoIdentity,
    /// A caller catches what this method throws, and could read a message of the JDK's own.
    JdkMessagesUnread { method: String },
    /// A proof rests on what the given code does with the private fields of this class.
    NoReflection { class: String },
}

impl Assumption {
    /// `None` for a class whose objects can only come from a constructor.
    pub fn not_deserialised(program: &Program, class: &ClassName) -> Option<Assumption> {
        let class = Type::Class(class.clone());
        let extends = |name| program.is_subtype(&class, &Type::class(name));
        // Deserialisation finds an enum's constants, and calls a record's constructor.
        let may_be_deserialised = extends("java.io.Serializable") != Some(false)
            && ["java.lang.Enum", "java.lang.Record"].iter().all(|it| extends(it) != Some(true));
        may_be_deserialised.then(|| Assumption::NotDeserialised { class: class.to_string() })
    }

    pub fn no_reflection(class: &ClassName) -> Assumption {
        Assumption::NoReflection { class: Type::Class(class.clone()).to_string() }
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Assumption::Precondition { method, condition } => {
                write!(f, "Each call of `{method}` satisfies `{condition}`.")
            }
            Assumption::NotOverridden { method } => {
                write!(f, "No code outside the given files overrides or mocks `{method}`.")
            }
            Assumption::Contract { method, promise } => {
                write!(f, "`{method}` keeps its contract: {promise}.")
            }
            Assumption::FixedLocale => {
                write!(f, "The default locale does not change during a call.")
            }
            Assumption::OneThread { field } => {
                write!(f, "No other thread uses the volatile field `{field}` during a call.")
            }
            Assumption::NotDeserialised { class } => {
                write!(f, "Each `{class}` comes from a constructor, not from deserialisation.")
            }
            Assumption::Initialised { class } => {
                write!(f, "The static initialiser of `{class}` has ended before the call.")
            }
            Assumption::ValuesHaveNoIdentity => {
                write!(f, "No caller tells equal computed strings or boxes apart with `==`.")
            }
            Assumption::JdkMessagesUnread { method } => write!(
                f,
                "No caller of `{method}` depends on a message that the JVM or the JDK writes."
            ),
            Assumption::NoReflection { class } => {
                write!(f, "No library uses the private fields of `{class}` by reflection.")
            }
        }
    }
}
