package eqmut.runner.generate;

import eqmut.runner.model.Sequence;
import eqmut.runner.model.Ty;
import eqmut.runner.probe.Recording;
import eqmut.runner.run.Trace;
import java.util.List;

/**
 * A sequence from which others are made, with what its run on the original showed.
 *
 * @param element what its type variables stand for
 * @param classes for each step, the class of its result, or null
 */
public record Parent(
        Sequence sequence,
        Ty element,
        List<Class<?>> classes,
        List<Recording.Visit> comparisons,
        List<Trace.Call> fakeCalls,
        boolean wantsInput) {}
