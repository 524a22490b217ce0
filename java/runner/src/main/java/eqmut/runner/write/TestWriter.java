package eqmut.runner.write;

import eqmut.runner.generate.CallGraph;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.search.Assertion;
import eqmut.runner.search.Kill;
import eqmut.runner.write.Expressions.Code;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Writes a kill as the statements of a test. */
final class TestWriter {
    private static final int LONGEST_INLINED = 64;

    /** The ways to write a test, from the one that reads best to the one that most surely compiles. */
    enum Form {
        COMPACT,
        SPELLED_OUT,
        RAW
    }

    private final Kill kill;
    private final Sequence sequence;
    private final Form form;
    private final TestCode test = new TestCode();
    private final Names names;
    private final Expressions expressions;
    private final AssertionWriter assertions;
    private final Layout layout;
    private String log;

    TestWriter(Kill kill, Catalog catalog, Form form) {
        this.kill = kill;
        this.sequence = kill.sequence();
        this.form = form;
        names = new Names(catalog, test, form == Form.RAW);
        expressions = new Expressions(catalog, names, new Helpers(test, names), form == Form.RAW);
        assertions = new AssertionWriter(expressions, test);
        layout = new Layout(
                sequence,
                AssertionWriter.mentioned(kill.assertion()),
                kill.assertion() instanceof Assertion.Throws || kill.assertion() instanceof Assertion.ThrowsMessage);
    }

    TestCode write(Step action, String testedClass, CallGraph graph) {
        Assertion assertion = kill.assertion();
        Map<Integer, Code> fields =
                form == Form.RAW ? Map.of() : Injection.declare(sequence, testedClass, graph, expressions, test);
        boolean isOnResult = !(assertion instanceof Assertion.Prints
                || assertion instanceof Assertion.Calls
                || assertion instanceof Assertion.Returns);
        for (int at = 0; at < sequence.size() - (isOnResult ? 1 : 0); at++) {
            Step step = sequence.get(at);
            if (!fields.containsKey(step.id())) {
                statement(at);
            } else if (fields.get(step.id()) != null) {
                expressions.results.put(step.id(), fields.get(step.id()));
                finish(step);
            }
        }
        if (isOnResult) {
            assertions.onResult(assertion, actual());
        } else if (assertion instanceof Assertion.Prints prints) {
            assertions.onOutput(prints);
        } else if (assertion instanceof Assertion.Calls calls) {
            assertions.onCalls(calls, sequence.get(sequence.indexOf(calls.fake())), log);
        } else if (!test.steps.isEmpty()) {
            test.steps.add(test.steps.remove(test.steps.size() - 1) + " // Must not throw.");
        }
        test.name = TestName.of(kill, action);
        test.throwsClause = throwsClause(!fields.isEmpty());
        test.dropUnusedImports();
        return test;
    }

    /** An inferred result would make JUnit's overloads ambiguous, so it gets a variable. */
    private Code actual() {
        Step last = sequence.last();
        Code code = expression(last);
        boolean isInferred = last.called() instanceof Method method
                        && method.getGenericReturnType() instanceof TypeVariable<?> variable
                        && variable.getGenericDeclaration() == method
                || last.operation() instanceof Operation.SerialCopy;
        boolean throwsNow =
                kill.assertion() instanceof Assertion.Throws || kill.assertion() instanceof Assertion.ThrowsMessage;
        return isInferred && !throwsNow ? declare("result", code) : code;
    }

    private void statement(int at) {
        Step step = sequence.get(at);
        Code code = expression(step);
        if (step.thrown() != null) {
            code = new Code(assertions.assertThrows(step.thrown(), code), step.resultType());
        }
        boolean needsMore = step.operation() instanceof Operation.Fill fill
                && !step.inputs().isEmpty()
                && Expressions.needsStatements(fill.container());
        boolean isConstant = step.inputs().isEmpty() && step.operation() instanceof Operation.Read
                || step.operation() instanceof Operation.Mention;
        if (!needsMore
                && layout.mayInline(at, form == Form.RAW)
                && (isConstant || form == Form.COMPACT && code.text().length() <= LONGEST_INLINED)) {
            expressions.results.put(step.id(), code);
        } else if (layout.isUsed(step)
                || step.called() == null && step.thrown() == null && step.type().raw() != void.class) {
            expressions.results.put(step.id(), declare(layout.wish(step), code));
            finish(step);
        } else {
            test.steps.add(code.text() + ";");
        }
    }

    private Code declare(String wish, Code value) {
        String name = names.variable(wish);
        String type = names.of(value.type());
        test.steps.add(type + " " + name + " = "
                + value.text()
                        .replace(
                                "new " + type + " {",
                                type.endsWith("[]") && value.text().startsWith("new " + type + " {")
                                        ? "{"
                                        : "new " + type + " {")
                + ";");
        return new Code(name, value.type());
    }

    private Code expression(Step step) {
        if (!(step.operation() instanceof Operation.Fake fake)) {
            return expressions.of(step);
        }
        Assertion.Calls watched = kill.assertion() instanceof Assertion.Calls calls
                        && calls.fake() == step.id()
                        && fake.style() != Operation.Style.MOCK
                ? calls
                : null;
        if (watched != null) {
            log = names.variable(watched.argument() < 0 ? "calls" : "received");
            test.steps.add(names.of(List.class) + "<Object> " + log + " = new " + names.of(ArrayList.class) + "<>();");
        }
        FakeWriter writer = new FakeWriter(expressions, step, watched, log);
        return new Code(
                switch (fake.style()) {
                    case LAMBDA -> writer.lambda();
                    case ANONYMOUS -> writer.anonymous();
                    case MOCK -> writer.mock();
                },
                form == Form.RAW ? Ty.of(step.type().raw()) : step.type());
    }

    /** The statements that complete an object once it has a name. */
    private void finish(Step step) {
        String name = expressions.results.get(step.id()).text();
        if (step.operation() instanceof Operation.Fake fake && fake.style() == Operation.Style.MOCK) {
            test.steps.addAll(new FakeWriter(expressions, step, null, null).stubs(name));
        } else if (step.operation() instanceof Operation.Fill fill && Expressions.needsStatements(fill.container())) {
            boolean isMap = Map.class.isAssignableFrom(fill.container());
            for (int at = 0; at < step.inputs().size(); at += isMap ? 2 : 1) {
                test.steps.add(name + (isMap ? ".put(" : ".add(") + expressions.input(step, at)
                        + (isMap ? ", " + expressions.input(step, at + 1) : "") + ");");
            }
        }
    }

    private String throwsClause(boolean isInjectedByMockito) {
        List<Class<?>> thrown = new ArrayList<>();
        for (Step step : sequence.steps()) {
            if (step.called() != null) {
                thrown.addAll(List.of(step.called().getExceptionTypes()));
            } else if (step.operation() instanceof Operation.Fake fake) {
                fake.answers()
                        .forEach(answer -> thrown.addAll(List.of(answer.method().getExceptionTypes())));
                thrown.addAll(List.of(
                        fake.constructor() == null
                                ? new Class<?>[0]
                                : fake.constructor().getExceptionTypes()));
            } else if (step.operation() instanceof Operation.SerialCopy
                    || step.member() != null
                            && Modifier.isPrivate(step.member().getModifiers())
                            && !isInjectedByMockito) {
                thrown.add(Exception.class);
            }
        }
        if (kill.assertion() instanceof Assertion.Calls calls) {
            thrown.addAll(List.of(calls.method().getExceptionTypes()));
        }
        // A receiver's declared type may throw more than its class does.
        if (form != Form.COMPACT) {
            thrown.add(Exception.class);
        }
        thrown.removeIf(type -> RuntimeException.class.isAssignableFrom(type) || Error.class.isAssignableFrom(type));
        return thrown.isEmpty()
                ? ""
                : thrown.stream().allMatch(Exception.class::isAssignableFrom) ? "Exception" : "Throwable";
    }
}
