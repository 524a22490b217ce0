//! A proof at one method, by unrolling or by induction, and what it rests on.

use super::evidence::Evidence;
use crate::ir::MethodId;
use crate::symbolic::{Abstracted, Assumptions, Context, Run};

/// The two programs agree at one method, provided that the calls not followed do.
#[derive(Clone)]
pub struct Proof {
    pub argument: Argument,
    pub evidence: Evidence,
    pub abstracted: Abstracted,
    pub reads_unknown_constant: bool,
    pub assumptions: Assumptions,
    pub drops_jdk_messages: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Argument {
    /// No run needs more than `nd` iterations.
    Unrolling { nd: u32 },
    /// Over the loops that start on these lines, and over recursion.
    Induction { lines: Vec<u32>, is_recursive: bool },
}

impl Proof {
    pub fn new(
        cx: &Context,
        [original, mutant]: &[Run; 2],
        argument: Argument,
        evidence: Evidence,
    ) -> Proof {
        let abstracted = original.abstracted.union(&mutant.abstracted);
        Proof {
            argument,
            evidence,
            abstracted,
            reads_unknown_constant: cx.reads_unknown_constant,
            assumptions: cx.assumptions.clone(),
            drops_jdk_messages: cx.drops_jdk_messages,
        }
    }

    /// Takes in the proofs of recursive methods, made for just the calls that occur here.
    pub fn including(mut self, callees: Vec<(MethodId, Proof)>) -> Proof {
        for (_, callee) in &callees {
            self.abstracted = self.abstracted.union(&callee.abstracted);
            self.reads_unknown_constant |= callee.reads_unknown_constant;
            self.assumptions.extend(callee.assumptions.iter().cloned());
            self.evidence = self.evidence.and(callee.evidence.clone());
        }
        self.abstracted.recursive.retain(|method| callees.iter().all(|(own, _)| own != method));
        self
    }
}
