import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Random;

/** One method's contract, tried on generated arguments. */
final class Row {
    private static final int ROUNDS = 200;

    private final Class<?> owner;
    private final Executable code;
    private final String effect;
    private final List<Class<?>> thrown = new ArrayList<>();
    private final String result;
    private final String capacity;
    private final boolean readsLocale;

    /** What a call gave: a result, or an exception. */
    record Outcome(Object value, Throwable thrown) {
    }

    Row(Class<?> owner, String[] claim) throws ReflectiveOperationException {
        boolean isConstructor = claim[2].equals("<init>");
        // The result of `printf` is the stream, which the table leaves out.
        boolean prints = claim[5].equals("Prints");
        this.owner = owner;
        // The iterator's class is private, so its methods are called through their interface.
        Class<?> visible = Modifier.isPublic(owner.getModifiers()) ? owner : owner.getInterfaces()[0];
        this.code = Contracts.named(visible, claim[2]).stream()
                .filter(own -> claim[3].equals(Contracts.parameters(own)
                        + (own instanceof Method method && !prints ? method.getReturnType().descriptorString() : "V")))
                .findFirst().orElseThrow(NoSuchMethodException::new);
        this.effect = claim[5];
        for (String name : Contracts.words(claim[6])) {
            thrown.add(Class.forName(name));
        }
        this.result = claim[7];
        this.capacity = claim[8].replace("locale", "");
        this.readsLocale = claim[8].contains("locale");
        Contracts.require(isConstructor || prints || claim[4].equals("instance") == hasReceiver(),
                "static or not");
    }

    private boolean hasReceiver() {
        return code instanceof Method && !Modifier.isStatic(code.getModifiers());
    }

    void check() throws ReflectiveOperationException {
        int returned = 0;
        for (int seed = 0; seed < ROUNDS && !effect.equals("Exits"); seed++) {
            try {
                returned += tryOnce(seed) ? 1 : 0;
            } catch (OutOfMemoryError memoryDoesNotCount) {
                continue;
            }
        }
        Contracts.require(returned > 0 || effect.equals("Exits"), "no call returned");
    }

    /** The receiver, if there is one, and the arguments. One seed always gives equal ones. */
    private List<Object> operands(int seed) {
        Samples samples = new Samples(new Random(seed * 0x9E3779B97F4A7C15L), needsSmallInts());
        List<Object> operands = new ArrayList<>();
        if (hasReceiver()) {
            operands.add(samples.receiver(owner));
        }
        for (Class<?> type : code.getParameterTypes()) {
            boolean mayWantArray = type == Object.class && effect.equals("Heap") && seed % 2 == 0;
            operands.add(samples.argument(mayWantArray ? int[].class : type));
        }
        return operands;
    }

    /** A huge scale or exponent would take minutes, and a huge capacity all the memory. */
    private boolean needsSmallInts() {
        return owner.getPackageName().equals("java.math") || !capacity.isEmpty();
    }

    private Outcome call(List<Object> operands) throws ReflectiveOperationException {
        Object[] arguments = operands.subList(hasReceiver() ? 1 : 0, operands.size()).toArray();
        try {
            return new Outcome(code instanceof Method method
                    ? method.invoke(hasReceiver() ? operands.get(0) : null, arguments)
                    : ((Constructor<?>) code).newInstance(arguments), null);
        } catch (InvocationTargetException wrapper) {
            return new Outcome(null, wrapper.getCause());
        }
    }

    private boolean tryOnce(int seed) throws ReflectiveOperationException {
        List<Object> operands = operands(seed);
        String before = Arrays.deepToString(operands.toArray());
        Outcome outcome = call(operands);
        if (outcome.thrown() instanceof OutOfMemoryError) {
            return false;
        }
        try {
            if (outcome.thrown() != null) {
                checkException(outcome.thrown(), operands);
            } else {
                checkResult(outcome.value());
            }
            checkEffect(seed, operands, before, outcome);
            checkCapacity(outcome.value());
        } catch (AssertionError objection) {
            throw new AssertionError(objection.getMessage() + " for " + before, objection);
        }
        return outcome.thrown() == null;
    }

    private void checkException(Throwable exception, List<Object> operands) {
        if (!effect.equals("Heap")) {
            Contracts.require(thrown.stream().anyMatch(it -> it.isInstance(exception)), "it throws " + exception);
            Contracts.require(!thrown.equals(List.of(NullPointerException.class)) || operands.contains(null),
                    "it throws with no null argument");
        }
    }

    private void checkResult(Object value) {
        if (result.equals("not null")) {
            Contracts.require(value != null, "it gives null");
        } else if (!result.isEmpty()) {
            long[] range = Arrays.stream(result.split("\\.\\.")).mapToLong(Long::parseLong).toArray();
            long number = ((Number) value).longValue();
            Contracts.require(range[0] <= number && number <= range[1], "it gives " + number);
        }
    }

    private void checkCapacity(Object made) throws ReflectiveOperationException {
        if (made != null && !capacity.isEmpty()) {
            Object plain = owner.getConstructor().newInstance();
            Contracts.require(Operations.filled(made).equals(Operations.filled(plain)), "the capacity shows");
            Contracts.require(capacity.equals("Told") || Contracts.named(owner, "capacity").isEmpty(), "it is told");
        }
    }

    private void checkEffect(int seed, List<Object> operands, String before, Outcome outcome)
            throws ReflectiveOperationException {
        switch (effect) {
            case "Total", "MayThrow", "ReadsBuilder" -> {
                Contracts.require(before.equals(Arrays.deepToString(operands.toArray())), "it changes an operand");
                Contracts.require(outcome.thrown() != null || outcome.value() != null, "it gives null");
                checkRepeats(seed, outcome);
            }
            case "NewBuilder", "WritesBuilder" -> {
                Contracts.require(!hasReceiver() || outcome.value() == null || outcome.value() == operands.get(0),
                        "it gives another builder");
                checkRepeats(seed, outcome);
            }
            case "Heap", "Prints" -> { }
            default -> Operations.check(effect, operands(seed), operands, outcome);
        }
    }

    /** Equal operands give an equal outcome, in any locale unless the row says otherwise. */
    private void checkRepeats(int seed, Outcome outcome) throws ReflectiveOperationException {
        Locale usual = Locale.getDefault();
        Locale.setDefault(readsLocale ? usual : Locale.forLanguageTag("tr-TR"));
        Outcome again = call(operands(seed));
        Locale.setDefault(usual);
        Contracts.require(again.thrown() instanceof OutOfMemoryError || shown(again).equals(shown(outcome)),
                "it gives " + shown(outcome) + " and then " + shown(again));
    }

    private static String shown(Outcome outcome) {
        return outcome.thrown() != null ? outcome.thrown().getClass().getName() : Objects.toString(outcome.value());
    }
}
