package eqmut.runner.write;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Literals;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes values and calls, with the casts that javac needs to pick the same overload and no others. */
final class Expressions {
    /** An expression, whose static type is null only for {@code null}. */
    record Code(String text, Ty type) {
        /** As the start of a longer expression. */
        String operand() {
            return text.startsWith("(") && !text.startsWith("((") || text.contains("->") ? "(" + text + ")" : text;
        }
    }

    final Catalog catalog;
    final Names names;
    final Helpers helpers;
    final boolean isRaw;
    /** What stands for the result of each step so far, by its id. */
    final Map<Integer, Code> results = new HashMap<>();

    Expressions(Catalog catalog, Names names, Helpers helpers, boolean isRaw) {
        this.catalog = catalog;
        this.names = names;
        this.helpers = helpers;
        this.isRaw = isRaw;
    }

    Code value(Value value) {
        if (value instanceof Value.Result result) {
            return results.get(result.step());
        }
        Object literal = ((Value.Literal) value).value();
        return new Code(Literals.code(literal, names::of), literal == null ? null : Ty.of(Literals.type(literal)));
    }

    /** For a place of the type {@code wanted}. */
    String input(Step step, int index) {
        Code code = value(step.inputs().get(index));
        Ty wanted = step.wanted().get(index);
        return code.type() == null
                        || Ty.boxed(wanted.raw())
                                .isAssignableFrom(Ty.boxed(code.type().raw()))
                ? code.text()
                : cast(wanted, code);
    }

    String cast(Ty type, Code code) {
        boolean isBoxed = code.type() != null
                && code.type().raw().isPrimitive()
                && !type.raw().isPrimitive();
        if (isBoxed) {
            String box = names.of(Ty.boxed(code.type().raw())) + ".valueOf(" + code.text() + ")";
            return type.raw() == Ty.boxed(code.type().raw()) ? box : "(" + names.of(type) + ") " + box;
        }
        return "(" + names.of(type) + ") " + code.text();
    }

    Code of(Step step) {
        Operation operation = step.operation();
        Member member = step.member();
        if (operation instanceof Operation.Fill fill) {
            return new Code(filled(step, fill.container()), step.type());
        } else if (operation instanceof Operation.Mention) {
            return value(step.inputs().get(0));
        } else if (operation instanceof Operation.SerialCopy) {
            return new Code(helpers.serialCopy() + "(" + input(step, 0) + ")", step.type());
        } else if (operation instanceof Operation.TypeLines) {
            return new Code(helpers.typeLines() + "(" + inputs(step) + ")", step.type());
        } else if (operation instanceof Operation.Element) {
            return new Code(value(step.inputs().get(0)).operand() + "[" + input(step, 1) + "]", step.type());
        } else if (operation instanceof Operation.Write write) {
            return new Code(assignment(step, write.field()), step.type());
        } else if (member instanceof Constructor<?> constructor) {
            return new Code(construction(step, constructor), step.type());
        }
        String text = target(step) + "." + member.getName()
                + (member instanceof Method method
                        ? "(" + arguments(step, method, step.hasReceiver() ? 1 : 0) + ")"
                        : "");
        return new Code(text, isRaw ? catalog.nameable(Ty.of(Catalog.resultClass(member))) : step.type());
    }

    private String construction(Step step, Constructor<?> constructor) {
        Class<?> type = constructor.getDeclaringClass();
        if (type.isMemberClass() && !Modifier.isStatic(type.getModifiers())) {
            return value(step.inputs().get(0)).operand() + ".new "
                    + names.made(type).replaceFirst(".*\\.", "") + "("
                    + arguments(step, constructor, 0).replaceFirst("^[^,]*(, )?", "") + ")";
        }
        return "new " + names.made(type) + "(" + arguments(step, constructor, 0) + ")";
    }

    private String assignment(Step step, Field field) {
        String value = input(step, step.inputs().size() - 1);
        return Modifier.isPrivate(field.getModifiers())
                ? "%s(%s, %s.class, \"%s\", %s)"
                        .formatted(
                                helpers.inject(),
                                input(step, 0),
                                names.of(field.getDeclaringClass()),
                                field.getName(),
                                value)
                : target(step) + "." + field.getName() + " = " + value;
    }

    private String target(Step step) {
        Class<?> owner = step.member().getDeclaringClass();
        if (!step.hasReceiver()) {
            return names.of(owner);
        }
        Code receiver = value(step.inputs().get(0));
        if (owner.isAssignableFrom(receiver.type().raw())
                || inherits(receiver.type().raw(), step.member())) {
            return receiver.operand();
        }
        Ty element = receiver.type().argument(0, Ty.OBJECT);
        Ty[] arguments = IntStream.range(0, owner.getTypeParameters().length)
                .mapToObj(at -> receiver.type().argument(at, element))
                .toArray(Ty[]::new);
        return "(" + cast(Ty.of(owner, arguments), receiver) + ")";
    }

    /** Whether the type has a method that this one overrides. */
    private boolean inherits(Class<?> type, Member member) {
        return member instanceof Method method
                && catalog.onInstances(type).stream()
                        .anyMatch(other -> other instanceof Method inherited
                                && inherited.getName().equals(method.getName())
                                && Arrays.equals(inherited.getParameterTypes(), method.getParameterTypes())
                                && (!isRaw || inherited.getReturnType() == method.getReturnType()));
    }

    /** The inputs from {@code first} on, as many as the member takes. */
    String arguments(Step step, Executable called, int first) {
        Class<?>[] parameters = called.getParameterTypes();
        List<Code> given = IntStream.range(0, parameters.length)
                .mapToObj(at -> value(step.inputs().get(first + at)))
                .toList();
        List<Class<?>[]> rivals = rivals(step, called).stream()
                .map(Executable::getParameterTypes)
                .filter(types -> IntStream.range(0, types.length).allMatch(at -> accepts(types[at], given.get(at))))
                .toList();
        List<String> texts = new ArrayList<>();
        for (int at = 0; at < parameters.length; at++) {
            int index = at;
            Code code = given.get(at);
            Ty wanted = step.wanted().get(first + at);
            boolean isVariable = called.isVarArgs() && at == parameters.length - 1;
            boolean isLambda = code.text().contains("->");
            boolean isContested = rivals.stream()
                    .anyMatch(types -> types[index] != parameters[index]
                            && (isLambda || !types[index].isAssignableFrom(parameters[index])));
            boolean isExact = !isLambda && code.type() != null && code.type().raw() == parameters[at];
            // Where the parameter is a type variable, only the declared type's erasure excludes the rivals.
            boolean isWide = wanted.raw() != parameters[at]
                    && (isRaw
                            || rivals.stream()
                                            .anyMatch(types -> types[index] != parameters[index]
                                                    && types[index].isAssignableFrom(wanted.raw()))
                                    && called.getTypeParameters().length > 0);
            texts.add(
                    !isExact && (isContested || isVariable && code.type() == null)
                            ? cast(isWide ? Ty.of(parameters[at]) : wanted, code)
                            : isRaw
                                            && code.type() != null
                                            && Ty.boxed(parameters[at])
                                                    .isAssignableFrom(
                                                            Ty.boxed(code.type().raw()))
                                            && !Modifier.isFinal(wanted.raw().getModifiers())
                                    ? code.text()
                                    : input(step, first + at));
        }
        String array = "new " + (called.isVarArgs() ? names.of(parameters[parameters.length - 1]) : "") + " {";
        String last = texts.isEmpty() ? "" : texts.get(texts.size() - 1);
        if (called.isVarArgs() && last.startsWith(array) && last.matches(".*\\{(?!null}|new |}).*}")) {
            texts.set(texts.size() - 1, last.substring(array.length(), last.length() - 1));
        }
        return String.join(", ", texts);
    }

    private List<Executable> rivals(Step step, Executable called) {
        Class<?> owner = step.hasReceiver() ? value(step.inputs().get(0)).type().raw() : called.getDeclaringClass();
        List<Class<?>> owners = called instanceof Constructor
                ? List.of(owner)
                : Catalog.ancestors(
                        called.getDeclaringClass().isAssignableFrom(owner) ? owner : called.getDeclaringClass());
        return owners.stream()
                .flatMap(type -> catalog.declared(type).stream())
                .filter(member -> member instanceof Executable other
                        && other.getName().equals(called.getName())
                        && other.getParameterCount() == called.getParameterCount()
                        && catalog.canUse(other))
                .map(Executable.class::cast)
                .toList();
    }

    private static boolean accepts(Class<?> parameter, Code argument) {
        if (argument.type() == null || argument.text().contains("->")) {
            return argument.type() == null ? !parameter.isPrimitive() : parameter.isInterface();
        }
        Class<?> given = Ty.boxed(argument.type().raw());
        return Ty.boxed(parameter).isAssignableFrom(given)
                || parameter.isPrimitive()
                        && parameter != boolean.class
                        && Ty.unboxed(given).isPrimitive()
                        && given != Boolean.class;
    }

    private String inputs(Step step) {
        return IntStream.range(0, step.inputs().size())
                .mapToObj(at -> input(step, at))
                .collect(Collectors.joining(", "));
    }

    /** A map is written empty, and its entries are put by further statements. */
    private String filled(Step step, Class<?> container) {
        if (container.isArray()) {
            return "new " + names.of(container) + " {"
                    + inputs(step)
                            .replaceAll(
                                    "\\((byte|short)\\) ",
                                    container == byte[].class || container == short[].class ? "" : "$0")
                    + "}";
        }
        if (container != List.class && (step.inputs().isEmpty() || needsStatements(container))) {
            return "new " + names.made(container) + "()";
        }
        boolean isLoneNull = step.inputs().equals(List.of(Value.NULL));
        if (step.inputs().isEmpty()) {
            return names.of(Collections.class) + ".emptyList()";
        }
        String list = names.of(Arrays.class) + ".asList("
                + (isLoneNull ? cast(step.wanted().get(0), value(Value.NULL)) : inputs(step)) + ")";
        return container == List.class ? list : "new " + names.made(container) + "(" + list + ")";
    }

    static boolean needsStatements(Class<?> container) {
        return Map.class.isAssignableFrom(container) || container == java.util.Stack.class;
    }
}
