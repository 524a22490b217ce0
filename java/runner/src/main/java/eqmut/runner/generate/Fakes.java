package eqmut.runner.generate;

import eqmut.runner.bytecode.MemberName;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation.Answer;
import eqmut.runner.model.Operation.Fake;
import eqmut.runner.model.Operation.Reply;
import eqmut.runner.model.Operation.Style;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import eqmut.runner.run.Subclasses;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Makes the test's own implementations of interfaces and subclasses. */
final class Fakes {
    /** An anonymous class with more methods than this would drown its test. */
    private static final int MOST_WRITTEN_METHODS = 16;
    /** The JDK's types for which any answers keep the contract. */
    private static final Set<Class<?>> FREE_TYPES_OF_THE_JDK = Set.of(
            Runnable.class,
            java.util.concurrent.Callable.class,
            AutoCloseable.class,
            java.io.Closeable.class,
            java.io.Flushable.class,
            java.util.concurrent.Executor.class);

    private final Generator generator;
    private final Catalog catalog;
    private final Dice dice;
    private final boolean hasMockito;
    private final Set<String> calledByChange = new HashSet<>();
    boolean mayMockClasses;

    Fakes(Generator generator, Catalog catalog, Change change, Dice dice) {
        change.changedCode.forEach(
                facts -> facts.calls.forEach(call -> calledByChange.add(call.name() + call.descriptor())));
        this.generator = generator;
        this.catalog = catalog;
        this.dice = dice;
        this.hasMockito = catalog.find("org.mockito.ArgumentMatchers") != null;
    }

    boolean canFake(Class<?> type) {
        if (Modifier.isFinal(type.getModifiers())
                || type.isSealed()
                || type.isEnum()
                || !catalog.canName(type)
                || type.isMemberClass() && !Modifier.isStatic(type.getModifiers())) {
            return false;
        }
        if (Catalog.isOfJdk(type)) {
            return FREE_TYPES_OF_THE_JDK.contains(type)
                    || type.getPackageName().equals("java.util.function")
                    || hasMockito && type.isInterface() && type.getPackageName().endsWith(".sql");
        }
        return hasMockito || catalog.abstractMethods(type).size() <= MOST_WRITTEN_METHODS;
    }

    /** A {@code collaborator} may be a mock. Any other object runs its own code, but for the answers. */
    Step make(Draft draft, Ty wanted, boolean isCollaborator, int depth) {
        Class<?> type = wanted.raw();
        Ty own = Ty.of(
                type,
                IntStream.range(0, type.getTypeParameters().length)
                        .mapToObj(at -> wanted.argument(at, generator.standIn(type.getTypeParameters()[at], draft)))
                        .toArray(Ty[]::new));
        List<Method> required = catalog.abstractMethods(type);
        boolean isFunction =
                type.isInterface() && required.size() == 1 && required.get(0).getTypeParameters().length == 0;
        List<Method> hooks = hooks(type);
        boolean isMock = hasMockito
                && isCollaborator
                && (type.isInterface() || mayMockClasses)
                && (!isFunction || !Catalog.isOfJdk(type) && dice.chance(0.3));
        if (!isMock && required.size() > MOST_WRITTEN_METHODS) {
            throw new CannotMake();
        }
        Style style = isMock
                ? Style.MOCK
                : isFunction && dice.chance(hooks.isEmpty() ? 0.95 : 0.6) ? Style.LAMBDA : Style.ANONYMOUS;
        Constructor<?> constructor =
                isMock || type.isInterface() ? null : dice.pick(Subclasses.constructors(catalog, type));
        List<Ty> wantedInputs = constructor == null ? List.of() : generator.parameters(constructor, own, draft);
        List<Value> inputs = wantedInputs.stream()
                .map(it -> generator.value(draft, it, depth + 1))
                .toList();
        Step fake = Step.of(new Fake(style, constructor, List.of()), inputs, wantedInputs, own);
        for (Method method : isMock || required.size() > 3 ? List.<Method>of() : required) {
            if (method.getReturnType() != void.class) {
                fake = answering(draft, fake, method, depth);
            }
        }
        for (Method hook : style == Style.ANONYMOUS ? hooks : List.<Method>of()) {
            fake = dice.chance(0.6) ? answering(draft, fake, hook, depth) : fake;
        }
        return draft.add(fake);
    }

    /** The methods with code that the changed code calls, and that a test may override. */
    List<Method> hooks(Class<?> type) {
        return catalog.overridable(type).stream()
                .filter(method -> !Modifier.isAbstract(method.getModifiers())
                        && method.getReturnType() != void.class
                        && Style.ANONYMOUS.mayAnswer(method, catalog)
                        && calledByChange.contains(
                                method.getName() + MemberName.of(method).descriptor()))
                .toList();
    }

    /** The fake with another answer for one method. What that needs is added to the draft. */
    Step answering(Draft draft, Step step, Method method, int depth) {
        Fake fake = (Fake) step.operation();
        if (!fake.style().mayAnswer(method, catalog)) {
            throw new CannotMake();
        }
        List<Ty> parameters = generator.parameters(method, step.type(), draft);
        Ty result = generator.result(method, step.type(), draft).exact();
        List<Integer> echoes = IntStream.range(0, parameters.size())
                .filter(at -> result.raw() != void.class && parameters.get(at).fits(result))
                .boxed()
                .toList();
        Reply reply = Reply.RETURNS;
        Ty wanted = result;
        Value input = Value.NULL;
        if (result.raw() == void.class || dice.chance(0.06)) {
            List<Class<?>> thrown = new ArrayList<>(Arrays.asList(method.getExceptionTypes()));
            thrown.add(IllegalStateException.class);
            reply = Reply.THROWS;
            wanted = Ty.of(dice.pick(thrown));
            input = generator.nonNull(draft, wanted, depth + 1);
        } else if (!echoes.isEmpty() && dice.chance(0.5)) {
            reply = Reply.ECHOES;
            wanted = Ty.of(void.class);
            input = new Value.Literal(dice.pick(echoes));
        } else if (result.raw() == boolean.class && !parameters.isEmpty() && dice.chance(0.5)) {
            reply = parameters.size() > 1 && dice.chance(0.8) ? Reply.COMPARES : Reply.MATCHES;
            wanted = reply == Reply.COMPARES ? Ty.of(void.class) : parameters.get(0);
            input = reply == Reply.COMPARES ? input : generator.value(draft, wanted, depth + 1);
        } else {
            input = generator.value(draft, wanted, depth + 1);
        }
        List<Answer> answers = new ArrayList<>(fake.answers());
        List<Value> inputs = new ArrayList<>(step.inputs());
        List<Ty> types = new ArrayList<>(step.wanted());
        for (int at = answers.size() - 1; at >= 0; at--) {
            if (answers.get(at).method().equals(method)) {
                answers.remove(at);
                inputs.remove(fake.firstAnswer() + at);
                types.remove(fake.firstAnswer() + at);
            }
        }
        answers.add(new Answer(method, reply));
        inputs.add(input);
        types.add(wanted);
        return step.with(new Fake(fake.style(), fake.constructor(), answers), inputs, types);
    }

    boolean hasMockito() {
        return hasMockito;
    }
}
