package eqmut.runner.search;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import eqmut.runner.run.Seen;
import eqmut.runner.run.Trace;
import java.lang.reflect.Modifier;
import java.util.Collections;
import java.util.Set;
import java.util.UUID;

/**
 * A test that the original passes and the mutant does not.
 *
 * @param penalty how far its assertion is from one that a person would write
 * @param diverges whether the mutant fails by never ending
 */
public record Kill(Sequence sequence, Assertion assertion, int penalty, boolean diverges, Ty element) {
    private static final Set<String> USUAL_CONSTANTS = Set.of("DEFAULT", "INSTANCE", "EMPTY");

    /** A last step that throws is part of the test, if the original throws there. */
    public boolean passes(Trace trace) {
        Seen result = trace.result(sequence.size() - 1);
        boolean mustThrow = sequence.last().thrown() != null;
        return trace.hasEnded()
                && result != null
                && assertion.holds(trace, result)
                && (assertion instanceof Assertion.Throws
                        || assertion instanceof Assertion.ThrowsMessage
                        || result instanceof Seen.Thrown == mustThrow && trace.ending == Trace.Ending.COMPLETED);
    }

    public boolean fails(Trace trace) {
        return diverges
                ? trace.ending == Trace.Ending.ENDLESS
                : trace.hasEnded() && !passes(trace) || trace.ending == Trace.Ending.BROKEN && trace.results.size() > 0;
    }

    /** How much a reader would mind. The search prefers less. */
    public int cost() {
        return penalty * 100 + sequence.steps().stream().mapToInt(this::cost).sum();
    }

    /** Whether it is not worth looking for a better one. */
    boolean isNatural() {
        return penalty <= 1 && sequence.steps().stream().allMatch(step -> strangeness(step) < 100);
    }

    private int cost(Step step) {
        int cost = 40 + strangeness(step);
        if (step.operation() instanceof Operation.Read read) {
            cost -= USUAL_CONSTANTS.contains(read.field().getName()) ? 25 : 20;
        } else if (step.operation() instanceof Operation.Fake fake) {
            cost += 20 * fake.answers().size();
        } else if (step.operation() instanceof Operation.Fill fill
                && !fill.container().isArray()) {
            cost += Shrinker.rank(fill.container());
        }
        for (Value input : step.inputs()) {
            cost += input instanceof Value.Literal literal ? 4 + oddness(literal.value()) : 8;
        }
        return cost;
    }

    /** For what a person would do only if nothing else worked. */
    private int strangeness(Step step) {
        int cost = 130 * Collections.frequency(step.inputs(), Value.NULL);
        if (step.thrown() != null) {
            cost += Catalog.isOfJdk(step.thrown()) ? 400 : 60;
        }
        if (step.operation() instanceof Operation.Fake fake) {
            boolean isOfClass = !Modifier.isAbstract(step.type().raw().getModifiers());
            cost += isOfClass ? 250 : fake.style() == Operation.Style.ANONYMOUS ? 150 : 0;
        } else if (step.operation() instanceof Operation.Write write) {
            // Mockito injects its mocks unseen.
            boolean isOfMock = step.inputs().get(step.inputs().size() - 1) instanceof Value.Result value
                    && sequence.source(value).operation() instanceof Operation.Fake fake
                    && fake.style() == Operation.Style.MOCK;
            cost += !Modifier.isPrivate(write.field().getModifiers()) ? 160 : isOfMock ? -40 : 400;
        } else if (step.member() != null && !Modifier.isPublic(step.member().getModifiers())) {
            // A protected member is for subclasses, and may need a state that they keep to.
            cost += Modifier.isProtected(step.member().getModifiers()) ? 110 : 60;
        }
        boolean isRare = step.operation() instanceof Operation.SerialCopy
                || step.called() instanceof java.lang.reflect.Constructor
                        && step.type().equals(Ty.STRING)
                || java.nio.Buffer.class.isAssignableFrom(step.type().raw());
        return cost + (isRare ? 100 : 0);
    }

    private static int oddness(Object value) {
        if (value instanceof UUID id) {
            return (int) (id.getLeastSignificantBits() & 3);
        }
        if (value instanceof String text) {
            return text.isEmpty()
                    ? 4
                    : text.chars()
                            .map(letter -> Math.min(6, 1 + oddness((char) letter)))
                            .sum();
        }
        if (value instanceof Character letter) {
            return letter >= 'a' && letter <= 'c'
                    ? 0
                    : letter >= 'd' && letter <= 'z' ? 1 : letter >= ' ' && letter <= '~' ? 3 : letter == '\n' ? 4 : 8;
        }
        if (value instanceof Number number) {
            double real = number.doubleValue();
            String text = number.toString();
            int significant = text.length();
            while (significant > 0 && text.charAt(significant - 1) == '0') {
                significant--;
            }
            int digits = significant + text.length();
            return real == 1 ? 0 : !Double.isFinite(real) ? 60 : 2 * digits + (real < 0 ? 6 : real > 3 ? 1 : 0);
        }
        return 0;
    }
}
