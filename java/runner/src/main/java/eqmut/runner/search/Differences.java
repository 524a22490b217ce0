package eqmut.runner.search;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Ty;
import eqmut.runner.run.Seen;
import eqmut.runner.run.Trace;
import eqmut.runner.search.Assertion.Calls;
import eqmut.runner.search.Assertion.Equals;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Finds the assertions that one run of each side suggests. Whether they rest on chance is not known yet. */
final class Differences {
    private static final int MOST_CALLS = 3;
    private static final int LONGEST_VALUE = 400;

    private final Catalog catalog;
    private final Sequence sequence;
    private final Ty element;
    private final Trace original;
    private final Trace mutant;
    private final List<Kill> kills = new ArrayList<>();

    private Differences(Catalog catalog, Sequence sequence, Ty element, Trace original, Trace mutant) {
        this.catalog = catalog;
        this.sequence = sequence;
        this.element = element;
        this.original = original;
        this.mutant = mutant;
    }

    /** The best is first. The original must have ended, at the sequence's last step. */
    static List<Kill> of(Catalog catalog, Sequence sequence, Ty element, Trace original, Trace mutant) {
        Differences differences = new Differences(catalog, sequence, element, original, mutant);
        for (int at = 0; at < mutant.results.size() && at < original.results.size(); at++) {
            if (!original.result(at).equals(mutant.result(at))) {
                differences.atStep(at, original.result(at), mutant.result(at));
            }
        }
        if (mutant.ending == Trace.Ending.ENDLESS && mutant.results.size() < original.results.size()) {
            differences.atStep(mutant.results.size(), original.result(mutant.results.size()), null);
        }
        if (mutant.hasEnded() && mutant.results.size() == original.results.size()) {
            differences.inOutput(false, original.printed, mutant.printed);
            differences.inOutput(true, original.printedAsErrors, mutant.printedAsErrors);
            differences.inCalls();
        }
        differences.kills.sort(Comparator.comparingInt(Kill::cost));
        return differences.kills;
    }

    /** {@code other} is null if the mutant never ends. */
    private void atStep(int at, Seen own, Seen other) {
        int odd = other == null
                ? 20
                : sequence.get(at).member() != null
                                && sequence.get(at).member().getName().equals("hashCode")
                                && !original.reaching.get(at)
                        ? 4
                        : 0;
        odd += original.ranOutOfInput ? 6 : 0;
        if (own instanceof Seen.Thrown thrown) {
            String type = thrown.types().stream()
                    .filter(name -> catalog.find(name) != null && catalog.canName(catalog.find(name)))
                    .findFirst()
                    .orElse(Throwable.class.getName());
            // A failure of the JVM's own is seldom what the program means to do.
            int unmeant = odd + (thrown.isWritten() ? 0 : type.endsWith("NullPointerException") ? 5 : 3);
            if (!type.endsWith("Error") || thrown.isWritten() || type.endsWith("AssertionError")) {
                offer(at, new Assertion.Throws(type, false), unmeant + 1, other);
                offer(at, new Assertion.Throws(type, true), type.equals(thrown.type()) ? unmeant + 2 : -1, other);
            }
            offer(at, new Assertion.ThrowsMessage(type, thrown.message()), thrown.isWritten() ? odd + 3 : -1, other);
            return;
        }
        // That a call which is not the changed one goes well says little about the change.
        odd += other instanceof Seen.Thrown
                        && !original.reaching.get(at)
                        && sequence.get(at).inputs().size() > 1
                ? 3
                : 0;
        boolean isLong = own.toString().length() > LONGEST_VALUE;
        offer(at, new Equals(own, true), own.isWritable() ? odd + (isLong ? 3 : 0) : -1, other);
        offer(at, new Equals(Seen.NULL, false), own.equals(Seen.NOTHING) ? -1 : odd + 2, other);
        if (other != null && other.isWritable() && !other.equals(Seen.NULL) && !own.equals(Seen.NOTHING)) {
            offer(at, new Equals(other, false), odd + 4, other);
        }
        if (own instanceof Seen.Plain plain
                && plain.value() instanceof String text
                && other instanceof Seen.Plain rival
                && rival.value() instanceof String rivalText
                && sequence.get(at).type().raw() == String.class) {
            for (Fragments.Fragment part : Fragments.between(text, rivalText)) {
                offer(at, new Assertion.Contains(part.text(), part.isInOriginal()), odd + 1 + part.penalty(), other);
            }
        }
        if (own instanceof Seen.Thing thing) {
            offer(at, new Assertion.Same(thing.sameAs(), true), thing.sameAs() == 0 ? -1 : odd + 1, other);
            offer(at, new Assertion.HasClass(thing.type(), true), isOwnClass(thing) ? odd + 6 : -1, other);
            if (other instanceof Seen.Thing rival) {
                offer(at, new Assertion.Same(rival.sameAs(), false), rival.sameAs() == 0 ? -1 : odd + 5, other);
                offer(at, new Assertion.HasClass(rival.type(), false), isOwnClass(rival) ? odd + 7 : -1, other);
            }
        }
        offer(at, new Assertion.Returns(), odd + 5, other);
    }

    /** Which class the JDK returns is its own business. */
    private boolean isOwnClass(Seen.Thing thing) {
        Class<?> type = catalog.find(thing.type());
        return type != null
                && catalog.canName(type)
                && (!Catalog.isOfJdk(type) || Throwable.class.isAssignableFrom(type) || type.isArray());
    }

    /** A negative penalty means that the assertion cannot be written. */
    private void offer(int at, Assertion assertion, int penalty, Seen other) {
        if (penalty >= 0
                && assertion.holds(original, original.result(at))
                && (other == null || !assertion.holds(mutant, other))) {
            Sequence steps = sequence.first(at + 1);
            kills.add(
                    new Kill(steps.with(at, steps.last().throwing(null)), assertion, penalty, other == null, element));
        }
    }

    private void inOutput(boolean toErrors, String own, String other) {
        for (Fragments.Fragment part : Fragments.between(own, other)) {
            Assertion prints = new Assertion.Prints(toErrors, part.text(), false, part.isInOriginal());
            offerAtEnd(prints, part.penalty());
        }
        if (!own.equals(other) && Fragments.isPlain(own)) {
            offerAtEnd(new Assertion.Prints(toErrors, own, true, true), 3);
        }
    }

    private void inCalls() {
        if (original.calls.equals(mutant.calls)) {
            return;
        }
        for (Trace.Call call : Stream.concat(original.calls.stream(), mutant.calls.stream())
                .map(it -> new Trace.Call(it.fake(), it.method(), List.of()))
                .distinct()
                .toList()) {
            Operation.Fake fake =
                    (Operation.Fake) sequence.get(sequence.indexOf(call.fake())).operation();
            boolean isMock = fake.style() == Operation.Style.MOCK;
            boolean isAbstract =
                    java.lang.reflect.Modifier.isAbstract(call.method().getModifiers());
            if (!fake.style().mayAnswer(call.method(), catalog)) {
                continue;
            }
            // That a query was made says less than what became of its answer.
            int penalty = (call.method().getReturnType() == void.class ? 1 : 5) + (isMock || isAbstract ? 0 : 6);
            for (int argument = -1; argument < call.method().getParameterCount(); argument++) {
                List<Seen> values = Calls.received(original, call.fake(), call.method(), argument);
                boolean canWrite = argument < 0
                        || !values.isEmpty()
                                && values.size() <= MOST_CALLS
                                && values.stream()
                                        .allMatch(it -> it instanceof Seen.Thing thing && thing.contents() == null
                                                ? thing.sameAs() != 0
                                                : it.isWritable());
                if (canWrite) {
                    offerAtEnd(
                            new Calls(call.fake(), call.method(), argument, values), penalty + (argument < 0 ? 1 : 0));
                }
            }
        }
    }

    private void offerAtEnd(Assertion assertion, int penalty) {
        int last = sequence.size() - 1;
        if (!assertion.holds(mutant, mutant.result(last))) {
            Sequence steps = sequence;
            if (original.result(last) instanceof Seen.Thrown thrown) {
                steps = expecting(catalog, sequence, thrown);
            }
            kills.add(new Kill(steps, assertion, penalty, false, element));
        }
    }

    /** With the last step expected to throw, so that further steps can follow it. */
    static Sequence expecting(Catalog catalog, Sequence sequence, Seen.Thrown thrown) {
        Class<?> type = thrown.types().stream()
                .map(catalog::find)
                .filter(it -> it != null && catalog.canName(it))
                .findFirst()
                .orElse(null);
        return sequence.with(sequence.size() - 1, sequence.last().throwing(type));
    }
}
