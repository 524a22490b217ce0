package eqmut.runner.write;

import eqmut.runner.model.Literals;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.run.Seen;
import eqmut.runner.search.Assertion;
import eqmut.runner.write.Expressions.Code;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Writes the statements that end a test. */
final class AssertionWriter {
    private final Expressions expressions;
    private final Names names;
    private final TestCode test;

    AssertionWriter(Expressions expressions, TestCode test) {
        this.expressions = expressions;
        this.names = expressions.names;
        this.test = test;
    }

    /** The ids of the steps whose results an assertion mentions. */
    static Set<Integer> mentioned(Assertion assertion) {
        Set<Integer> steps = new HashSet<>();
        if (assertion instanceof Assertion.Same same) {
            steps.add(same.step());
        } else if (assertion instanceof Assertion.Equals equals) {
            collect(equals.value(), steps);
        } else if (assertion instanceof Assertion.Calls calls) {
            steps.add(calls.fake());
            calls.values().forEach(value -> collect(value, steps));
        }
        return steps;
    }

    private static void collect(Seen value, Set<Integer> steps) {
        if (value instanceof Seen.Thing thing && thing.contents() == null) {
            steps.add(thing.sameAs());
        } else if (value instanceof Seen.Thing thing) {
            thing.contents().items().forEach(item -> collect(item, steps));
        }
    }

    private String call(String assertion, String... arguments) {
        test.assertions.add(assertion);
        return assertion + "(" + String.join(", ", arguments) + ")";
    }

    private void check(String assertion, String... arguments) {
        test.steps.add(call(assertion, arguments) + ";");
    }

    String assertThrows(Class<?> type, Code action) {
        boolean isStatement = action.text().endsWith(")");
        return call(
                "assertThrows",
                names.of(type) + ".class",
                "() -> "
                        + (isStatement || action.type().raw() == void.class
                                ? action.text()
                                : names.of(String.class) + ".valueOf((Object) " + action.text() + ")"));
    }

    /** For an assertion about the last step, whose code is {@code actual}. */
    void onResult(Assertion assertion, Code actual) {
        if (assertion instanceof Assertion.Equals equals) {
            equality(equals, actual);
        } else if (assertion instanceof Assertion.Contains contains) {
            check(
                    contains.expected() ? "assertTrue" : "assertFalse",
                    actual.operand() + ".contains(" + Literals.code(contains.text(), names::of) + ")");
        } else if (assertion instanceof Assertion.Same same) {
            check(
                    same.expected() ? "assertSame" : "assertNotSame",
                    expressions.results.get(same.step()).text(),
                    actual.text());
        } else if (assertion instanceof Assertion.HasClass has) {
            check(
                    has.expected() ? "assertEquals" : "assertNotEquals",
                    type(has.type()) + ".class",
                    actual.operand() + ".getClass()");
        } else if (assertion instanceof Assertion.Throws thrown) {
            String call = assertThrows(expressions.catalog.find(thrown.type()), actual);
            if (thrown.isExact()) {
                check("assertEquals", type(thrown.type()) + ".class", caught(thrown.type(), call) + ".getClass()");
            } else {
                test.steps.add(call + ";");
            }
        } else if (assertion instanceof Assertion.ThrowsMessage thrown) {
            String variable = caught(thrown.type(), assertThrows(expressions.catalog.find(thrown.type()), actual));
            equality(
                    new Assertion.Equals(new Seen.Plain(thrown.message()), true),
                    new Code(variable + ".getMessage()", Ty.STRING));
        }
    }

    private String caught(String type, String call) {
        String variable = names.variable("thrown");
        test.steps.add(type(type) + " " + variable + " = " + call + ";");
        return variable;
    }

    private String type(String name) {
        Class<?> type = expressions.catalog.find(name);
        if (type == null || !expressions.catalog.canName(type)) {
            throw new CannotWrite("a test cannot name " + name);
        }
        return names.of(type);
    }

    private void equality(Assertion.Equals equals, Code actual) {
        Seen value = equals.value();
        Class<?> type = actual.type().raw();
        String assertion = equals.expected() ? "assertEquals" : "assertNotEquals";
        if (value.equals(Seen.NULL)) {
            check(equals.expected() ? "assertNull" : "assertNotNull", actual.text());
        } else if (value instanceof Seen.Plain plain
                && plain.value() instanceof Boolean truth
                && type == boolean.class) {
            check(truth == equals.expected() ? "assertTrue" : "assertFalse", actual.text());
        } else if (value instanceof Seen.Plain plain && (type == double.class || type == float.class)) {
            real(assertion, (Number) plain.value(), actual);
        } else if (value instanceof Seen.Plain plain
                && !type.isPrimitive()
                && Ty.unboxed(type).isPrimitive()) {
            check(
                    assertion,
                    expressions.cast(actual.type(), new Code(of(plain), Ty.of(Ty.unboxed(type)))),
                    actual.text());
        } else if (value instanceof Seen.Thing thing && thing.contents().shape() == Seen.Shape.ARRAY) {
            array(equals, expressions.catalog.find(thing.type()), actual);
        } else {
            check(assertion, of(value), actual.text());
        }
    }

    /** A tolerance would not tell 0.0 from -0.0, and a box does. */
    private void real(String assertion, Number value, Code actual) {
        String code = Literals.code(value, names::of);
        if (value.doubleValue() == 0) {
            Ty box = Ty.of(value.getClass());
            check(assertion, expressions.cast(box, new Code(code, actual.type())), expressions.cast(box, actual));
        } else {
            check(assertion, code, actual.text(), value instanceof Float ? "0f" : "0.0");
        }
    }

    private void array(Assertion.Equals equals, Class<?> type, Code actual) {
        Class<?> wanted = type.getComponentType().isPrimitive() ? type : Object[].class;
        String text =
                wanted.isAssignableFrom(actual.type().raw()) ? actual.text() : expressions.cast(Ty.of(wanted), actual);
        if (!equals.expected()) {
            check("assertFalse", names.of(Arrays.class) + ".equals(" + of(equals.value()) + ", " + text + ")");
        } else if (type == double[].class || type == float[].class) {
            check("assertArrayEquals", of(equals.value()), text, "0f");
        } else {
            check("assertArrayEquals", of(equals.value()), text);
        }
    }

    /** An expression for an equal value. */
    private String of(Seen value) {
        if (value instanceof Seen.Plain plain) {
            return Literals.code(plain.value(), names::of);
        } else if (value instanceof Seen.Constant constant) {
            return type(constant.type()) + "." + constant.name();
        } else if (value instanceof Seen.ClassName name) {
            return (name.name().matches("[a-z]+") ? name.name() : type(name.name())) + ".class";
        }
        Seen.Thing thing = (Seen.Thing) value;
        if (thing.contents() == null) {
            return expressions.results.get(thing.sameAs()).text();
        }
        List<Seen> items = thing.contents().items();
        String all = items.stream().map(this::of).collect(Collectors.joining(", "));
        return switch (thing.contents().shape()) {
            case ARRAY -> "new " + names.of(expressions.catalog.nameable(Ty.of(expressions.catalog.find(thing.type()))))
                    + " {" + all + "}";
            case OPTIONAL -> names.of(Optional.class) + (items.isEmpty() ? ".empty()" : ".of(" + all + ")");
            case LIST -> items.size() > 1 ? list(all) : few(items, "emptyList()", "singletonList(" + all + ")");
            case SET -> items.size() > 1
                    ? "new " + names.of(HashSet.class) + "<>(" + list(all) + ")"
                    : few(items, "emptySet()", "singleton(" + all + ")");
            case MAP -> items.size() > 2
                    ? expressions.helpers.mapOf() + "(" + all + ")"
                    : few(items, "emptyMap()", "singletonMap(" + all + ")");
        };
    }

    private String list(String items) {
        return names.of(Arrays.class) + ".asList(" + items + ")";
    }

    private String few(List<Seen> items, String none, String one) {
        return names.of(Collections.class) + "." + (items.isEmpty() ? none : one);
    }

    void onOutput(Assertion.Prints prints) {
        String printed = expressions.helpers.capture(prints.toErrors());
        String text = Literals.code(prints.text(), names::of);
        if (prints.isWhole()) {
            check("assertEquals", text, printed);
        } else {
            check(prints.expected() ? "assertTrue" : "assertFalse", printed + ".contains(" + text + ")");
        }
    }

    /** {@code log} is the list that a fake of the test's own has filled. */
    void onCalls(Assertion.Calls calls, Step fake, String log) {
        List<Seen> values = calls.values();
        if (((Operation.Fake) fake.operation()).style() != Operation.Style.MOCK) {
            List<Seen> logged = new ArrayList<>(values);
            logged.replaceAll(value ->
                    calls.argument() < 0 ? new Seen.Plain(calls.method().getName()) : value);
            check("assertEquals", of(new Seen.Thing("", 0, new Seen.Contents(Seen.Shape.LIST, logged))), log);
            return;
        }
        for (Seen value : values.isEmpty()
                ? List.of(Seen.NOTHING)
                : values.stream().distinct().toList()) {
            int count = Collections.frequency(values, value);
            String times = count == 1
                    ? ""
                    : count == 0
                            ? ", " + names.staticMember(FakeWriter.MOCKITO, "never") + "()"
                            : ", " + names.staticMember(FakeWriter.MOCKITO, "times") + "(" + count + ")";
            String arguments = FakeWriter.matchers(
                    expressions, fake, calls.method(), calls.argument(), calls.argument() < 0 ? null : of(value));
            test.steps.add("%s(%s%s).%s(%s);"
                    .formatted(
                            names.staticMember(FakeWriter.MOCKITO, "verify"),
                            expressions.results.get(fake.id()).text(),
                            times,
                            calls.method().getName(),
                            arguments));
        }
    }
}
