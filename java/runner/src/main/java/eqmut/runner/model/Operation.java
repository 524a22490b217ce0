package eqmut.runner.model;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;

/** What a step does with its inputs. A receiver is the first input. */
public sealed interface Operation {
    /** A call of a method or a constructor. */
    record Invoke(Executable member) implements Operation {}

    /** A read of a field. */
    record Read(Field field) implements Operation {}

    /** A write of a field, which is private only if it is injected. */
    record Write(Field field) implements Operation {}

    /**
     * An array, a collection or a map of the inputs, which for a map are keys and values in turn.
     * The class {@code List} stands for {@code Arrays.asList}.
     */
    record Fill(Class<?> container) implements Operation {}

    /** An array's element. */
    record Element() implements Operation {}

    /** The input itself, to be looked at again. */
    record Mention() implements Operation {}

    /** A copy that has been serialised and read back. */
    record SerialCopy() implements Operation {}

    /** Makes the inputs the lines of {@code System.in}. */
    record TypeLines() implements Operation {}

    /** An object of the test's own. Its inputs are the constructor's, then one for each answer. */
    record Fake(Style style, Constructor<?> constructor, List<Answer> answers) implements Operation {
        public int firstAnswer() {
            return constructor == null ? 0 : constructor.getParameterCount();
        }
    }

    /** How a fake is written, which also says what its other methods do. */
    enum Style {
        LAMBDA,
        /** Abstract methods give zero or null; the others are inherited. */
        ANONYMOUS,
        /** Every method gives what Mockito's default is. */
        MOCK;

        /** A subclass overrides only the methods that are meant for that. */
        public boolean mayAnswer(Method method, Catalog catalog) {
            boolean isAbstract = Modifier.isAbstract(method.getModifiers());
            return switch (this) {
                case LAMBDA -> isAbstract;
                case ANONYMOUS -> isAbstract || method.isDefault() || Modifier.isProtected(method.getModifiers());
                case MOCK -> catalog.canUse(method);
            };
        }
    }

    /** What one method of a fake does. */
    record Answer(Method method, Reply reply) {}

    /** What an answer does with its input. */
    enum Reply {
        RETURNS,
        THROWS,
        /** Returns the argument whose position the input is. */
        ECHOES,
        /** Tells whether the first argument equals the input. */
        MATCHES,
        /** Tells whether the two arguments are equal; the input is not used. */
        COMPARES
    }
}
