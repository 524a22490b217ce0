package eqmut.runner.search;

import eqmut.runner.run.Seen;
import eqmut.runner.run.Trace;
import java.lang.reflect.Method;
import java.util.List;

/** What a test checks of its last step, or after it. */
public sealed interface Assertion {
    /** The kinds of behaviour, as eqmut's reports name them. */
    enum Shows {
        RESULT,
        EXCEPTION,
        MESSAGE,
        STATE,
        OUTPUT,
        CALLS
    }

    /** Given that every earlier step went well, and that the last gave {@code result}. */
    boolean holds(Trace trace, Seen result);

    /** That the last step returns at all. */
    record Returns() implements Assertion {
        @Override
        public boolean holds(Trace trace, Seen result) {
            return !(result instanceof Seen.Thrown);
        }
    }

    /** That the result equals a value that can be written down, or does not. */
    record Equals(Seen value, boolean expected) implements Assertion {
        @Override
        public boolean holds(Trace trace, Seen result) {
            return !(result instanceof Seen.Thrown) && areEqual(value, result) == expected;
        }

        static boolean areEqual(Seen one, Seen other) {
            if (!(one instanceof Seen.Thing thing && other instanceof Seen.Thing rival)) {
                return one.equals(other);
            }
            if (thing.contents() == null || rival.contents() == null) {
                return thing.sameAs() != 0 && thing.sameAs() == rival.sameAs();
            }
            List<Seen> items = thing.contents().items();
            List<Seen> others = rival.contents().items();
            boolean areAlike = thing.contents().shape() == rival.contents().shape() && items.size() == others.size();
            for (int at = 0; areAlike && at < items.size(); at++) {
                areAlike = areEqual(items.get(at), others.get(at));
            }
            return areAlike;
        }
    }

    /** That the result is a string with this text in it, or without. */
    record Contains(String text, boolean expected) implements Assertion {
        @Override
        public boolean holds(Trace trace, Seen result) {
            return result instanceof Seen.Plain plain
                    && plain.value() instanceof String own
                    && own.contains(text) == expected;
        }
    }

    /** That the result is the very object that the step with this id gave, or is not. */
    record Same(int step, boolean expected) implements Assertion {
        @Override
        public boolean holds(Trace trace, Seen result) {
            return !(result instanceof Seen.Thrown)
                    && (result instanceof Seen.Thing thing && thing.sameAs() == step) == expected;
        }
    }

    /** That the result has exactly this class, or has not. */
    record HasClass(String type, boolean expected) implements Assertion {
        @Override
        public boolean holds(Trace trace, Seen result) {
            return result instanceof Seen.Thing thing && thing.type().equals(type) == expected;
        }
    }

    /** That the last step throws this class, or with {@code isExact} not even a subclass. */
    record Throws(String type, boolean isExact) implements Assertion {
        @Override
        public boolean holds(Trace trace, Seen result) {
            return result instanceof Seen.Thrown thrown
                    && (isExact ? thrown.type().equals(type) : thrown.types().contains(type));
        }
    }

    /** That it throws this class with a message that the program wrote. */
    record ThrowsMessage(String type, String message) implements Assertion {
        @Override
        public boolean holds(Trace trace, Seen result) {
            return result instanceof Seen.Thrown thrown
                    && thrown.types().contains(type)
                    && thrown.isWritten()
                    && java.util.Objects.equals(thrown.message(), message);
        }
    }

    /** That a text is among what was printed, or is not; with {@code isWhole}, that it is all of that. */
    record Prints(boolean toErrors, String text, boolean isWhole, boolean expected) implements Assertion {
        @Override
        public boolean holds(Trace trace, Seen result) {
            String printed = toErrors ? trace.printedAsErrors : trace.printed;
            return (isWhole ? printed.equals(text) : printed.contains(text)) == expected;
        }
    }

    /** That a fake's method was called so often, and, unless {@code argument} is -1, with these values there. */
    record Calls(int fake, Method method, int argument, List<Seen> values) implements Assertion {
        static List<Seen> received(Trace trace, int fake, Method method, int argument) {
            return trace.calls.stream()
                    .filter(call -> call.fake() == fake && call.method().equals(method))
                    .map(call -> argument < 0 ? Seen.NOTHING : call.arguments().get(argument))
                    .toList();
        }

        @Override
        public boolean holds(Trace trace, Seen result) {
            List<Seen> received = received(trace, fake, method, argument);
            boolean areAlike = received.size() == values.size();
            for (int at = 0; areAlike && at < values.size(); at++) {
                areAlike = Equals.areEqual(values.get(at), received.get(at));
            }
            return areAlike;
        }
    }
}
