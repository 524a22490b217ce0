package eqmut.runner;

import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.model.Value;
import eqmut.runner.run.Seen;
import eqmut.runner.run.Trace;
import eqmut.runner.search.Assertion;
import eqmut.runner.search.Assertion.Shows;
import eqmut.runner.search.Kill;
import eqmut.runner.write.Test;
import eqmut.runner.write.TestCode;
import eqmut.runner.write.Witness;
import java.lang.reflect.Constructor;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/** A witness in the form that eqmut's results have. */
final class WitnessJson {
    private final Test test;
    private final Trace mutant;
    private final Kill kill;
    private final Sequence sequence;

    WitnessJson(Witness witness) {
        this.test = witness.test();
        this.mutant = witness.mutant();
        this.kill = test.kill;
        this.sequence = kill.sequence();
    }

    Map<String, Object> write() {
        TestCode code = test.code;
        return Json.object(
                "entry",
                entry(),
                "args",
                arguments(),
                "fields",
                fields(),
                "original",
                outcome(test.original),
                "mutant",
                outcome(mutant),
                "shows",
                shows().name().toLowerCase(Locale.ROOT),
                "steps",
                code.steps,
                "test",
                Json.object(
                        "class",
                        test.testedClass,
                        "name",
                        code.name,
                        "throws",
                        code.throwsClause,
                        "imports",
                        code.imports,
                        "static_imports",
                        code.staticImports,
                        "assertions",
                        code.assertions,
                        "fields",
                        code.fields,
                        "before",
                        code.before,
                        "after",
                        code.after,
                        "helpers",
                        code.helpers,
                        "changes_statics_of",
                        test.original.changedStatics,
                        "needs_untouched_statics_of",
                        test.needsUntouched));
    }

    private Map<String, Object> entry() {
        Step action = test.action;
        String name = action.member() == null
                ? ""
                : action.member() instanceof Constructor
                        ? "<init>"
                        : action.member().getName();
        List<Parameter> parameters =
                action.called() == null ? List.of() : List.of(action.called().getParameters());
        return Json.object(
                "class",
                action.member() == null
                        ? test.testedClass
                        : action.member().getDeclaringClass().getName(),
                "method",
                name,
                "signature",
                name
                        + parameters.stream()
                                .map(it -> it.getType().getSimpleName())
                                .collect(Collectors.joining(",", "(", ")")),
                "parameters",
                parameters.stream().map(Parameter::getName).toList());
    }

    /** Each as it was when it was made. */
    private List<Object> arguments() {
        Step action = test.action;
        List<Object> arguments = new ArrayList<>();
        int first = action.hasReceiver() ? 1 : 0;
        for (int at = first; action.called() != null && at < action.inputs().size(); at++) {
            int earlier =
                    action.inputs().subList(first, at).indexOf(action.inputs().get(at));
            boolean isAlias = earlier >= 0
                    && action.wanted().get(at).raw().isArray()
                    && action.inputs().get(at) instanceof Value.Result;
            arguments.add(isAlias ? Json.object("alias", earlier) : input(action, at));
        }
        return arguments;
    }

    private Map<String, Object> fields() {
        Map<String, Object> fields = Json.object();
        for (Step step : sequence.steps()) {
            if (step.operation() instanceof Operation.Write write) {
                fields.put(write.field().getName(), input(step, step.inputs().size() - 1));
            }
        }
        return fields;
    }

    private Object input(Step step, int index) {
        if (step.inputs().get(index) instanceof Value.Result result) {
            return value(test.original.result(sequence.indexOf(result.step())));
        }
        Object literal = ((Value.Literal) step.inputs().get(index)).value();
        return value(literal instanceof Class<?> type ? new Seen.ClassName(type.getName()) : new Seen.Plain(literal));
    }

    private Map<String, Object> outcome(Trace trace) {
        if (trace.ending == Trace.Ending.ENDLESS) {
            return Json.object("running", true);
        }
        Seen last = trace.result(Math.min(sequence.size(), trace.results.size()) - 1);
        Map<String, Object> outcome = last instanceof Seen.Thrown thrown
                ? Json.object("throws", thrown.type())
                : Json.object("returns", value(last));
        if (last instanceof Seen.Thrown thrown && shows() == Shows.MESSAGE) {
            outcome.put("exception", Json.object("message", thrown.message()));
        } else if (kill.assertion() instanceof Assertion.Prints prints) {
            String printed = prints.toErrors() ? trace.printedAsErrors : trace.printed;
            // The rest may be chance.
            outcome.put("prints", prints.isWhole() ? printed : printed.contains(prints.text()) ? prints.text() : "");
        } else if (kill.assertion() instanceof Assertion.Calls calls) {
            outcome.put(
                    "calls",
                    trace.calls.stream()
                            .filter(call ->
                                    call.fake() == calls.fake() && call.method().equals(calls.method()))
                            .map(call -> Json.object(
                                    "name",
                                    call.method().getName(),
                                    "args",
                                    call.arguments().stream()
                                            .map(WitnessJson::value)
                                            .toList()))
                            .toList());
        }
        return outcome;
    }

    private Shows shows() {
        Assertion assertion = kill.assertion();
        Step last = sequence.last();
        boolean isOfException = last.hasReceiver()
                && Throwable.class.isAssignableFrom(last.wanted().get(0).raw())
                && sequence.steps().stream().anyMatch(step -> step.thrown() != null);
        if (assertion instanceof Assertion.Prints || assertion instanceof Assertion.Calls) {
            return assertion instanceof Assertion.Prints ? Shows.OUTPUT : Shows.CALLS;
        }
        if (assertion instanceof Assertion.ThrowsMessage
                || isOfException && last.member().getName().endsWith("Message")) {
            return Shows.MESSAGE;
        }
        if (isOfException || Arrays.asList(test.original.ending, mutant.ending).contains(Trace.Ending.THREW)) {
            return Shows.EXCEPTION;
        }
        // What only looks into the result of the changed call shows that result.
        while (last.id() != test.action.id() && last.hasReceiver()) {
            last = sequence.source((Value.Result) last.inputs().get(0));
        }
        return last.id() == test.action.id() && !(last.called() instanceof Constructor) ? Shows.RESULT : Shows.STATE;
    }

    private static Object value(Seen seen) {
        if (seen instanceof Seen.Plain plain) {
            Object value = plain.value();
            boolean isJson = value == null
                    || value instanceof Boolean
                    || value instanceof Number number && Double.isFinite(number.doubleValue());
            return value instanceof Character letter ? (Object) (int) letter : isJson ? value : value.toString();
        }
        if (seen instanceof Seen.Thing thing) {
            List<Object> items = thing.contents() == null
                    ? null
                    : thing.contents().items().stream().map(WitnessJson::value).toList();
            return items == null
                    ? Json.object("class", thing.type(), "fields", Json.object())
                    : thing.contents().shape() == Seen.Shape.ARRAY
                            ? items
                            : Json.object("type", thing.type(), "value", items);
        }
        return seen instanceof Seen.Constant constant
                ? constant.name()
                : seen instanceof Seen.ClassName name ? name.name() : null;
    }
}
