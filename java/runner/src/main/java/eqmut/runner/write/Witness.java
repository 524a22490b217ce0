package eqmut.runner.write;

import eqmut.runner.run.Trace;

/** A test that passes on the original and fails on a mutant, and what that mutant does in it. */
public record Witness(Test test, Trace mutant) {}
