package eqmut.runner.model;

import java.lang.reflect.Executable;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/**
 * One statement of a test. Its id stays the same when steps are added or removed around it.
 *
 * @param wanted for each input, the type that another value would need
 * @param type of its result; {@code void} if it has none
 * @param thrown null, or the exception that it must throw, which is then its result
 */
public record Step(int id, Operation operation, List<Value> inputs, List<Ty> wanted, Ty type, Class<?> thrown) {
    private static int lastId;

    public static Step of(Operation operation, List<Value> inputs, List<Ty> wanted, Ty type) {
        return new Step(++lastId, operation, List.copyOf(inputs), List.copyOf(wanted), type, null);
    }

    public Step copy() {
        return new Step(++lastId, operation, inputs, wanted, type, thrown);
    }

    public Value.Result result() {
        return new Value.Result(id);
    }

    public Ty resultType() {
        return thrown == null ? type : Ty.of(thrown);
    }

    /** Null unless it calls something. */
    public Executable called() {
        return operation instanceof Operation.Invoke invoke ? invoke.member() : null;
    }

    /** Null unless it calls, reads or writes something. */
    public Member member() {
        return operation instanceof Operation.Read read
                ? read.field()
                : operation instanceof Operation.Write write ? write.field() : called();
    }

    public boolean hasReceiver() {
        Member member = member();
        return operation instanceof Operation.Element
                || member != null
                        && !Modifier.isStatic(member.getModifiers())
                        && (called() == null || member instanceof Method);
    }

    public Step withInput(int index, Value input) {
        List<Value> changed = new ArrayList<>(inputs);
        changed.set(index, input);
        return with(operation, changed, wanted);
    }

    public Step with(Operation other, List<Value> otherInputs, List<Ty> otherWanted) {
        return new Step(id, other, List.copyOf(otherInputs), List.copyOf(otherWanted), type, thrown);
    }

    /** Without {@code count} inputs from {@code from}. */
    public Step withoutInputs(Operation other, int from, int count) {
        List<Value> fewer = new ArrayList<>(inputs);
        List<Ty> types = new ArrayList<>(wanted);
        fewer.subList(from, from + count).clear();
        types.subList(from, from + count).clear();
        return with(other, fewer, types);
    }

    public Step throwing(Class<?> exception) {
        return new Step(id, operation, inputs, wanted, type, exception);
    }
}
