package eqmut.runner.run;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.model.Value;
import eqmut.runner.probe.Probe;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Stop;
import eqmut.runner.probe.Substitutes;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Runs one sequence on one side. */
public final class Execution {
    private static final int MOST_CALLS = 200;
    private static final Set<String> SHOW_THE_MESSAGE = Set.of("getMessage", "getLocalizedMessage", "toString");
    private static final Set<String> WRITE_AN_OBJECT = Set.of("append", "insert", "print", "println");

    private final Side side;
    private final Catalog catalog;
    private final Subclasses subclasses;
    private final Recording recording;
    private final Trace trace;
    private final Observer observer;

    public Execution(Side side, Catalog catalog, Subclasses subclasses, Recording recording) {
        this.side = side;
        this.catalog = catalog;
        this.subclasses = subclasses;
        this.recording = recording;
        trace = new Trace(recording);
        observer = new Observer(recording);
    }

    /** Leaves the side's static state as it found it. */
    public Trace run(Sequence sequence) {
        runKeepingState(sequence);
        trace.changedStatics = side.restoreStatics();
        if (trace.changedStatics == Side.UNRESTORABLE) {
            trace.ending = Trace.Ending.VOID;
        }
        return trace;
    }

    public void runKeepingState(Sequence sequence) {
        Globals.prepare(side, recording.surroundings);
        Probe.start(recording);
        Watchdog.watch(recording);
        try {
            for (int at = 0; at < sequence.size() && trace.ending == Trace.Ending.COMPLETED; at++) {
                int before = recording.linesInChangedMethods;
                take(sequence, sequence.get(at));
                trace.reaching.set(at, recording.linesInChangedMethods > before);
            }
        } finally {
            recording.stopThreads();
            Watchdog.watch(null);
            Globals.restore();
        }
        if (recording.stopped != null) {
            trace.ending = recording.stopped == Stop.Cause.STEPS ? Trace.Ending.ENDLESS : Trace.Ending.VOID;
        }
        trace.printed = Globals.OUT.text();
        trace.printedAsErrors = Globals.ERR.text();
        trace.ranOutOfInput = Globals.IN.ranOut;
    }

    private void take(Sequence sequence, Step step) {
        try {
            Object[] inputs = new Object[step.inputs().size()];
            for (int at = 0; at < inputs.length; at++) {
                inputs[at] = value(sequence, step.inputs().get(at));
            }
            try {
                returned(step, inputs, perform(step, inputs));
            } catch (InvocationTargetException wrapper) {
                threw(step, wrapper.getCause());
            } catch (LinkageError inInitialiser) {
                threw(step, inInitialiser);
            }
        } catch (ReflectiveOperationException | RuntimeException | LinkageError cannotBeMade) {
            trace.ending = Trace.Ending.BROKEN;
        } catch (Error inProgramThatAContainerCalled) {
            trace.ending = Trace.Ending.VOID;
        }
    }

    private Object value(Sequence sequence, Value input) throws ClassNotFoundException {
        if (input instanceof Value.Result result) {
            return trace.values.get(sequence.indexOf(result.step()));
        }
        Object literal = ((Value.Literal) input).value();
        return literal instanceof Class<?> type ? side.own(type) : literal;
    }

    private void returned(Step step, Object[] inputs, Object value) {
        boolean showsForeignMessage = step.hasReceiver()
                && inputs[0] instanceof Throwable thrown
                && SHOW_THE_MESSAGE.contains(step.member().getName())
                && !observer.hasWrittenMessage(thrown);
        Seen seen = step.type().raw() == void.class || showsForeignMessage ? Seen.NOTHING : observer.see(value);
        if (recording.stopped == null) {
            record(step, seen, showsForeignMessage ? null : value);
        }
        if (step.thrown() != null) {
            trace.ending = Trace.Ending.BROKEN;
        }
    }

    private void threw(Step step, Throwable thrown) {
        if (thrown instanceof StackOverflowError
                || thrown instanceof NoClassDefFoundError && side.statics.initialisers.haveRunOut()) {
            trace.ending = Trace.Ending.ENDLESS;
        } else if (thrown instanceof VirtualMachineError || recording.stopped != null || wasDenied(thrown)) {
            trace.ending = Trace.Ending.VOID;
        } else {
            Seen.Thrown seen = observer.thrown(thrown);
            record(step, seen, thrown);
            if (step.thrown() == null || !seen.types().contains(step.thrown().getName())) {
                trace.ending = Trace.Ending.THREW;
            }
        }
    }

    /** For a way out of the process that no probe knows. */
    private static boolean wasDenied(Throwable thrown) {
        Throwable cause = thrown;
        for (int depth = 0; cause != null && depth < 10; depth++, cause = cause.getCause()) {
            if (cause instanceof java.nio.file.FileSystemException
                    || cause instanceof java.net.SocketException
                    || cause instanceof IOException
                            && Catalog.isOfJdk(cause.getClass())
                            && String.valueOf(cause.getMessage()).matches(".*(Permission denied|not implemented).*")) {
                return true;
            }
        }
        return false;
    }

    private void record(Step step, Seen seen, Object value) {
        trace.results.add(seen);
        trace.values.add(value);
        observer.remember(value, step.id());
    }

    private Object perform(Step step, Object[] inputs) throws ReflectiveOperationException {
        Operation operation = step.operation();
        if (step.member() != null) {
            return use(step, side.own(step.member()), inputs);
        }
        if (operation instanceof Operation.Fill fill) {
            return fill(side.own(fill.container()), inputs);
        }
        if (operation instanceof Operation.Fake fake) {
            Class<?> type = step.type().raw();
            return new FakeObject(fake, catalog.overridable(type), inputs, (method, arguments) -> {
                        if (trace.calls.size() < MOST_CALLS) {
                            List<Seen> seen =
                                    Arrays.stream(arguments).map(observer::see).toList();
                            trace.calls.add(new Trace.Call(step.id(), method, seen));
                        }
                    })
                    .make(type, side, subclasses);
        }
        if (operation instanceof Operation.TypeLines) {
            Arrays.stream(inputs).forEach(line -> Globals.IN.type(line.toString()));
            return null;
        }
        if (operation instanceof Operation.Mention) {
            return inputs[0];
        }
        return operation instanceof Operation.Element ? Array.get(inputs[0], (Integer) inputs[1]) : copy(inputs[0]);
    }

    private Object use(Step step, Member member, Object[] inputs) throws ReflectiveOperationException {
        Object receiver = step.hasReceiver() ? inputs[0] : null;
        Object[] arguments = step.hasReceiver() ? Arrays.copyOfRange(inputs, 1, inputs.length) : inputs;
        if (member instanceof Constructor<?> constructor) {
            Object made = constructor.newInstance(arguments);
            return made instanceof Throwable ? Probe.obtained(made) : made;
        }
        if (member instanceof Method method) {
            if (receiver != null
                    && method.getName().equals("hashCode")
                    && arguments.length == 0
                    && Substitutes.hashesByIdentity(receiver)) {
                return Substitutes.identityHashCode(receiver);
            }
            return Catalog.isOfJdk(method.getDeclaringClass())
                    ? callJdk(method, receiver, arguments)
                    : method.invoke(receiver, arguments);
        }
        Field field = (Field) member;
        String owner = field.getDeclaringClass().getName();
        if (step.operation() instanceof Operation.Write) {
            if (receiver == null) {
                side.statics.write(owner, field.getName());
            }
            field.set(receiver, arguments[0]);
            return null;
        }
        Object value = field.get(receiver);
        if (receiver == null && !field.getType().isPrimitive()) {
            Probe.readsStatic(value, owner);
        }
        return value;
    }

    /** No probe sees this call, so the identity hashes in the text that it makes are varied here. */
    private static Object callJdk(Method method, Object receiver, Object[] arguments)
            throws ReflectiveOperationException {
        int last = arguments.length - 1;
        Object[] passed = arguments;
        if (receiver instanceof Appendable
                && WRITE_AN_OBJECT.contains(method.getName())
                && last >= 0
                && method.getParameterTypes()[last] == Object.class) {
            passed = arguments.clone();
            passed[last] = Substitutes.textOf(arguments[last]);
        }
        Object result = method.invoke(receiver, passed);
        boolean showsObjects =
                Substitutes.SHOW_OBJECTS.contains(method.getName()) && !(receiver instanceof CharSequence);
        return showsObjects && result instanceof String text ? Substitutes.withOwnHashes(text) : result;
    }

    @SuppressWarnings("unchecked")
    private static Object fill(Class<?> container, Object[] inputs) throws ReflectiveOperationException {
        if (container == List.class) {
            return Arrays.asList(inputs);
        }
        Object filled = container.isArray()
                ? Array.newInstance(container.getComponentType(), inputs.length)
                : container.getConstructor().newInstance();
        for (int at = 0; at < inputs.length; at++) {
            if (filled instanceof Map) {
                ((Map<Object, Object>) filled).put(inputs[at], inputs[++at]);
            } else if (filled instanceof Collection) {
                ((Collection<Object>) filled).add(inputs[at]);
            } else {
                Array.set(filled, at, inputs[at]);
            }
        }
        Probe.obtained(filled);
        Probe.afterCollectionCall();
        return filled;
    }

    private Object copy(Object value) throws ReflectiveOperationException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
                out.writeObject(value);
            }
            return new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())) {
                @Override
                protected Class<?> resolveClass(ObjectStreamClass type) throws ClassNotFoundException {
                    return Class.forName(type.getName(), false, side);
                }
            }.readObject();
        } catch (IOException | RuntimeException thrown) {
            throw new InvocationTargetException(thrown);
        }
    }
}
