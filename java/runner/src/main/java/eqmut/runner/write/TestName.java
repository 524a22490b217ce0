package eqmut.runner.write;

import eqmut.runner.model.Operation;
import eqmut.runner.model.Step;
import eqmut.runner.model.Value;
import eqmut.runner.run.Seen;
import eqmut.runner.search.Assertion;
import eqmut.runner.search.Kill;
import java.lang.reflect.Constructor;
import java.lang.reflect.Parameter;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Says in a test's name what it checks, such as {@code backReturns4AfterSet}. */
final class TestName {
    private static final int MOST_WORDS = 4;

    private TestName() {}

    /** {@code action} is the last step that runs the change. */
    static String of(Kill kill, Step action) {
        Step last = kill.sequence().last();
        boolean isAtEnd = kill.assertion() instanceof Assertion.Prints || kill.assertion() instanceof Assertion.Calls;
        Step subject = isAtEnd ? action : last;
        boolean isThrown =
                kill.assertion() instanceof Assertion.Throws || kill.assertion() instanceof Assertion.ThrowsMessage;
        if (isThrown && last.id() == action.id() && !condition(action).isEmpty()) {
            return Names.uncapitalised(subject(action) + condition(action).replaceFirst("For", "Rejects"));
        }
        String name = subject(subject)
                + claim(kill.assertion())
                + (subject.id() == action.id() ? "" : "After" + Names.capitalised(subject(action)))
                + condition(action);
        return Names.uncapitalised(name);
    }

    private static String subject(Step step) {
        if (step.member() == null) {
            return step.operation() instanceof Operation.SerialCopy ? "serialCopy" : "array";
        }
        String name = step.member().getName();
        return step.member() instanceof Constructor
                ? "constructor"
                : name.equals(name.toUpperCase(Locale.ROOT)) ? words(name) : name;
    }

    private static String claim(Assertion assertion) {
        if (assertion instanceof Assertion.Equals equals) {
            return (equals.expected() ? "Returns" : "DoesNotReturn") + value(equals.value());
        } else if (assertion instanceof Assertion.Contains contains) {
            return (contains.expected() ? "Mentions" : "Omits") + words(contains.text());
        } else if (assertion instanceof Assertion.Same same) {
            return same.expected() ? "ReturnsTheSameObject" : "ReturnsAnotherObject";
        } else if (assertion instanceof Assertion.HasClass has) {
            return (has.expected() ? "Returns" : "DoesNotReturn") + simple(has.type());
        } else if (assertion instanceof Assertion.Throws thrown) {
            return "Throws" + simple(thrown.type());
        } else if (assertion instanceof Assertion.ThrowsMessage thrown) {
            return "ThrowsSaying" + (thrown.message() == null ? "Nothing" : words(thrown.message()));
        } else if (assertion instanceof Assertion.Prints prints) {
            return (prints.expected() ? "Prints" : "DoesNotPrint") + words(prints.text());
        } else if (assertion instanceof Assertion.Calls calls) {
            return (calls.values().isEmpty() ? "DoesNotCall" : "Calls")
                    + Names.capitalised(calls.method().getName());
        }
        return "DoesNotThrow";
    }

    private static String value(Seen value) {
        if (value instanceof Seen.Plain plain) {
            String text = String.valueOf(plain.value());
            return plain.value() instanceof Number
                    ? text.length() > 7
                            ? "ItsValue"
                            : text.replace("-", "Minus")
                                    .replaceFirst("\\.0+$", "")
                                    .replace(".", "Point")
                    : words(text);
        } else if (value instanceof Seen.Constant constant) {
            return words(constant.name());
        } else if (value instanceof Seen.Thing thing && thing.contents() != null) {
            int count = thing.contents().items().size() / (thing.contents().shape() == Seen.Shape.MAP ? 2 : 1);
            return count == 0 ? "Empty" : count == 1 ? "OneItem" : count + "Items";
        }
        return "ItsClass";
    }

    private static String words(String text) {
        String words = Arrays.stream(text.split("[^A-Za-z0-9]+"))
                .filter(word -> !word.isEmpty() && word.length() < 20)
                .limit(MOST_WORDS)
                .map(word -> Names.capitalised(word.matches("[A-Z0-9]+") ? word.toLowerCase(Locale.ROOT) : word))
                .collect(Collectors.joining());
        return !words.isEmpty() ? words : text.isEmpty() ? "EmptyText" : "ItsText";
    }

    private static String simple(String className) {
        return className.replaceFirst(".*[.$]", "").replaceAll("\\W", "");
    }

    /** The first argument that is null or empty. */
    private static String condition(Step action) {
        Parameter[] parameters =
                action.called() == null ? new Parameter[0] : action.called().getParameters();
        for (int at = 0; at < parameters.length; at++) {
            Value input = action.inputs().get(at + (action.hasReceiver() ? 1 : 0));
            if (input.equals(Value.NULL) || input.equals(new Value.Literal(""))) {
                String name = parameters[at].isNamePresent() ? Names.capitalised(parameters[at].getName()) : "";
                return (input.equals(Value.NULL) ? "ForNull" : "ForEmpty") + name;
            }
        }
        return "";
    }
}
