package eqmut.runner.write;

import eqmut.runner.model.Operation.Answer;
import eqmut.runner.model.Operation.Fake;
import eqmut.runner.model.Operation.Reply;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import eqmut.runner.search.Assertion.Calls;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Parameter;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes a fake as a lambda, an anonymous class or a mock. */
final class FakeWriter {
    static final String MOCKITO = "org.mockito.Mockito";
    private static final String MATCHERS = "org.mockito.ArgumentMatchers";

    private final Expressions expressions;
    private final Names names;
    private final Step step;
    private final Fake fake;
    /** The calls that the test asserts, and the list that takes them; null if they are not this fake's. */
    private final Calls watched;

    private final String log;

    FakeWriter(Expressions expressions, Step step, Calls watched, String log) {
        this.expressions = expressions;
        this.names = expressions.names;
        this.step = step;
        this.fake = (Fake) step.operation();
        this.watched = watched;
        this.log = log;
    }

    String lambda() {
        Method method = expressions.catalog.abstractMethods(step.type().raw()).get(0);
        List<String> parameters = parameterNames(method);
        List<String> body = body(method, parameters);
        parameters.forEach(names::release);
        String head = parameters.size() == 1 ? parameters.get(0) : "(" + String.join(", ", parameters) + ")";
        if (body.size() == 1 && !body.get(0).startsWith("throw ")) {
            return head + " -> " + body.get(0).replaceFirst("^return ", "").replaceFirst(";$", "");
        }
        return head + " -> {" + (body.isEmpty() ? " }" : "\n" + indented(body) + "}");
    }

    String anonymous() {
        Set<Method> methods = new LinkedHashSet<>(
                expressions.catalog.abstractMethods(step.type().raw()));
        fake.answers().forEach(answer -> methods.add(answer.method()));
        if (watched != null) {
            methods.add(watched.method());
        }
        String arguments = fake.constructor() == null ? "" : expressions.arguments(step, fake.constructor(), 0);
        return "new " + names.of(step.type()) + "(" + arguments + ") {"
                + (methods.isEmpty()
                        ? " }"
                        : "\n"
                                + methods.stream()
                                        .map(it -> indented(override(it)))
                                        .collect(Collectors.joining("\n")) + "}");
    }

    private List<String> override(Method method) {
        List<String> parameters = parameterNames(method);
        String declared = IntStream.range(0, parameters.size())
                .mapToObj(at -> type(method.getGenericParameterTypes()[at], method) + " " + parameters.get(at))
                .collect(Collectors.joining(", "));
        String thrown = Arrays.stream(method.getExceptionTypes()).map(names::of).collect(Collectors.joining(", "));
        List<String> lines = new ArrayList<>(List.of(
                "@Override",
                "%s %s %s(%s)%s {"
                        .formatted(
                                Modifier.isProtected(method.getModifiers()) ? "protected" : "public",
                                type(method.getGenericReturnType(), method),
                                method.getName(),
                                declared,
                                thrown.isEmpty() ? "" : " throws " + thrown)));
        body(method, parameters).forEach(line -> lines.add("    " + line));
        lines.add("}");
        parameters.forEach(names::release);
        return lines;
    }

    /** A generic method is overridden by its erasure. */
    private String type(Type type, Method method) {
        boolean isRaw = expressions.isRaw && !step.type().arguments().isEmpty();
        Map<TypeVariable<?>, Ty> bindings = isRaw ? Map.of() : step.type().bindings();
        Ty resolved = Ty.of(type, variable -> bindings.getOrDefault(variable, Ty.of(Ty.erasure(variable))));
        return method.getTypeParameters().length > 0 ? names.of(resolved.raw()) : names.of(resolved.exact());
    }

    private List<String> parameterNames(Method method) {
        return Arrays.stream(method.getParameters())
                .map(FakeWriter::wish)
                .map(names::variable)
                .toList();
    }

    private static String wish(Parameter parameter) {
        return parameter.isNamePresent() ? parameter.getName() : "x";
    }

    private List<String> body(Method method, List<String> parameters) {
        List<String> lines = new ArrayList<>();
        if (watched != null && watched.method().equals(method)) {
            String entry = watched.argument() < 0 ? '"' + method.getName() + '"' : parameters.get(watched.argument());
            lines.add(log + ".add(" + entry + ");");
        }
        Class<?> result = method.getReturnType();
        String returns = result == void.class ? "" : "return ";
        int answer = fake.answers().stream().map(Answer::method).toList().indexOf(method);
        if (answer >= 0) {
            boolean throwsInput = fake.answers().get(answer).reply() == Reply.THROWS;
            lines.add((throwsInput ? "throw " : returns) + reply(answer, parameters) + ";");
        } else if (!Modifier.isAbstract(method.getModifiers())) {
            lines.add(returns + "super." + method.getName() + "(" + String.join(", ", parameters) + ");");
        } else if (result != void.class) {
            lines.add("return " + (result == boolean.class ? "false" : result.isPrimitive() ? "0" : "null") + ";");
        }
        return lines;
    }

    private String reply(int answer, List<String> parameters) {
        int input = fake.firstAnswer() + answer;
        return switch (fake.answers().get(answer).reply()) {
            case RETURNS, THROWS -> expressions.input(step, input);
            case ECHOES -> parameters.get(
                    (Integer) ((Value.Literal) step.inputs().get(input)).value());
            case MATCHES -> equality(parameters.get(0), expressions.input(step, input));
            case COMPARES -> equality(parameters.get(0), parameters.get(1));
        };
    }

    private String equality(String one, String other) {
        return names.of(Objects.class) + ".equals(" + one + ", " + other + ")";
    }

    private static String indented(List<String> lines) {
        return lines.stream().map(line -> "    " + line + "\n").collect(Collectors.joining());
    }

    String mock() {
        return names.staticMember(MOCKITO, "mock") + "(" + names.of(step.type().raw()) + ".class)";
    }

    /** The statements that give a mock its answers. */
    List<String> stubs(String mock) {
        List<String> stubs = new ArrayList<>();
        for (int at = 0; at < fake.answers().size(); at++) {
            Answer answer = fake.answers().get(at);
            String call =
                    answer.method().getName() + "(" + matchers(expressions, step, answer.method(), -1, null) + ")";
            String verb =
                    answer.reply() == Reply.RETURNS ? "Return" : answer.reply() == Reply.THROWS ? "Throw" : "Answer";
            String reply = reply(
                    at,
                    IntStream.range(0, answer.method().getParameterCount())
                            .mapToObj(index -> "call.getArgument(" + index + ")")
                            .toList());
            reply = verb.equals("Answer") ? "call -> " + reply : reply;
            stubs.add(
                    expressions.isRaw || answer.method().getReturnType() == void.class || reply.equals("null")
                            ? "%s(%s).when(%s).%s;"
                                    .formatted(names.staticMember(MOCKITO, "do" + verb), reply, mock, call)
                            : "%s(%s.%s).then%s(%s);"
                                    .formatted(names.staticMember(MOCKITO, "when"), mock, call, verb, reply));
        }
        return stubs;
    }

    /** Any arguments, but for {@code value} at {@code position}. */
    static String matchers(Expressions expressions, Step mock, Method method, int position, String value) {
        Names names = expressions.names;
        boolean isOverloaded = expressions.catalog.overridable(mock.type().raw()).stream()
                .anyMatch(other -> !other.equals(method)
                        && other.getName().equals(method.getName())
                        && other.getParameterCount() == method.getParameterCount());
        List<Class<?>> types =
                eqmut.runner.model.Catalog.parameterClasses(method, mock.type().bindings());
        if (position >= 0 && types.size() == 1 && !isOverloaded) {
            return value;
        }
        List<String> matchers = new ArrayList<>();
        for (int at = 0; at < types.size(); at++) {
            Class<?> type = types.get(at);
            String name = at == position
                    ? "eq"
                    : type.isPrimitive()
                            ? "any" + Names.capitalised(type.getName())
                            : isOverloaded ? "nullable" : "any";
            String argument = at == position ? value : name.equals("nullable") ? names.of(type) + ".class" : "";
            matchers.add(names.staticMember(MATCHERS, name) + "(" + argument + ")");
        }
        return String.join(", ", matchers);
    }
}
