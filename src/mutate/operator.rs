//! The names of muJava's operators.

use std::fmt;
use std::str::FromStr;

/// One of muJava's method-level mutation operators.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operator {
    /// Arithmetic operator replacement, binary.
    Aorb,
    /// Arithmetic operator replacement, short-cut.
    Aors,
    /// Arithmetic operator insertion, unary.
    Aoiu,
    /// Arithmetic operator insertion, short-cut.
    Aois,
    /// Arithmetic operator deletion, unary.
    Aodu,
    /// Arithmetic operator deletion, short-cut.
    Aods,
    /// Relational operator replacement.
    Ror,
    /// Conditional operator replacement.
    Cor,
    /// Conditional operator deletion.
    Cod,
    /// Conditional operator insertion.
    Coi,
    /// Shift operator replacement.
    Sor,
    /// Logical operator replacement.
    Lor,
    /// Logical operator insertion.
    Loi,
    /// Logical operator deletion.
    Lod,
    /// Assignment operator replacement, short-cut.
    Asrs,
    /// Statement deletion.
    Sdl,
    /// Variable deletion.
    Vdl,
    /// Constant deletion.
    Cdl,
    /// Operator deletion.
    Odl,
}

impl Operator {
    /// All 19.
    pub const ALL: &[Operator] = {
        use Operator::*;
        &[
            Aorb, Aors, Aoiu, Aois, Aodu, Aods, Ror, Cor, Cod, Coi, Sor, Lor, Loi, Lod, Asrs, Sdl,
            Vdl, Cdl, Odl,
        ]
    };

    /// Those that muJava had in 2012: all but the last four.
    pub const PAPER: &[Operator] = Operator::ALL.split_at(15).0;
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{self:?}").to_uppercase())
    }
}

impl FromStr for Operator {
    type Err = String;

    fn from_str(name: &str) -> Result<Operator, String> {
        let named =
            Operator::ALL.iter().find(|operator| operator.to_string().eq_ignore_ascii_case(name));
        named.copied().ok_or_else(|| {
            let all: Vec<_> = Operator::ALL.iter().map(Operator::to_string).collect();
            format!("unknown operator `{name}`; the operators are {}", all.join(", "))
        })
    }
}
