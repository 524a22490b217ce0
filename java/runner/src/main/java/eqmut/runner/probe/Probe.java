package eqmut.runner.probe;

import java.lang.reflect.Executable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import java.util.regex.Pattern;

/** The calls that instrumented code makes to report what it does. */
public final class Probe {
    /** Elements of an array, or any other size that is passed to the JDK. */
    private static final int LARGEST_SIZE = 200_000;

    private static final int LONGEST_WORD = 80;

    static Recording current = new Recording(Long.MAX_VALUE, Surroundings.fixed(), new StaticState(null));

    private Probe() {}

    public static void start(Recording recording) {
        current = recording;
    }

    public static void line(int site) {
        current.line(site);
    }

    public static void step() {
        current.step();
    }

    public static void enterInitialiser() {
        current.initialiser(1);
    }

    public static void leaveInitialiser() {
        current.initialiser(-1);
    }

    public static void compare(int left, int right, int site) {
        current.compare(left, right, site);
    }

    public static void compare(Object left, Object right, int site) {
        current.compare(left == right ? 0 : 1, 0, site);
    }

    public static int compareLongs(long left, long right, int site) {
        current.compare(left, right, site);
        return Long.compare(left, right);
    }

    /** As the instructions {@code dcmpg} and {@code dcmpl}, which differ in what NaN gives. */
    public static int compareReals(double left, double right, int unordered, int site) {
        current.compare(left, right, site);
        return left < right ? -1 : left > right ? 1 : left == right ? 0 : unordered;
    }

    public static int compareReals(float left, float right, int unordered, int site) {
        return compareReals((double) left, (double) right, unordered, site);
    }

    /** Before a call such as {@code equals}, {@code compareTo} or {@code containsKey}. */
    public static void looksFor(Object receiver, Object argument, int site) {
        if (isBigNumber(receiver) && isBigNumber(argument)) {
            current.compare(((Number) receiver).doubleValue(), ((Number) argument).doubleValue(), site);
        }
        note(receiver);
        note(argument);
    }

    public static void looksForPattern(String regex) {
        if (regex != null) {
            current.word(new Regex(regex));
        }
    }

    /** A regular expression that some text was matched against. */
    public record Regex(String text) {}

    private static void note(Object value) {
        if (value instanceof Pattern pattern) {
            looksForPattern(pattern.pattern());
        } else if (value instanceof String text && text.length() <= LONGEST_WORD
                || value instanceof Character
                || value instanceof Integer
                || value instanceof Long) {
            current.word(value);
        } else if (value != null && value.getClass() == BigDecimal.class) {
            BigDecimal number = (BigDecimal) value;
            if (number.precision() < 18 && Math.abs(number.scale()) < 18) {
                current.word(number);
            }
        }
    }

    private static boolean isBigNumber(Object value) {
        return value != null && (value.getClass() == BigDecimal.class || value.getClass() == BigInteger.class);
    }

    public static void allocates(int size) {
        if (size > LARGEST_SIZE && !current.isInitialising()) {
            throw current.stop(Stop.Cause.COST);
        }
    }

    public static void worksInJdk(int steps) {
        current.workInJdk(steps);
    }

    /** A loop that builds a text gets slower with each step, so its steps alone would not end it in time. */
    public static void madeText(String text) {
        if (text != null) {
            allocates(text.length() / 4);
            current.copy(text.length());
        }
    }

    /** After the program has made an exception or a hash table, or has got one from the JDK. */
    public static Object obtained(Object value) {
        if (value instanceof Throwable thrown) {
            current.made(thrown);
            return value;
        }
        return reordersHashTables() ? current.hashOrder.adopt(value) : value;
    }

    public static void afterCollectionCall() {
        if (reordersHashTables()) {
            current.hashOrder.reorder(current.surroundings.isDescending());
        }
    }

    private static boolean reordersHashTables() {
        return current.surroundings.reordersHashTables() && current.isOwnThread();
    }

    /** With what may be a thread that is about to start, or a new pool or timer. */
    public static void starts(Object threadOrPool) {
        current.starts(threadOrPool);
    }

    public static void readsStatic(Object value, String owner) {
        if (value != null && !current.isInitialising()) {
            // A generator's state depends on the tests before, whatever its seed was.
            if (current.statics.read(value, owner) && value.getClass() == Random.class) {
                ((Random) value).setSeed(Substitutes.seed());
            }
            if (reordersHashTables()) {
                current.hashOrder.adopt(value);
                afterCollectionCall();
            }
        }
    }

    public static void writesStatic(String owner, String name) {
        if (!current.isInitialising()) {
            current.statics.write(owner, name);
        }
    }

    /** Before a call whose result no probe can fix, such as one that starts a thread. */
    public static void usesChance() {
        current.usedChance = true;
    }

    /** Before the program goes for a file, the network, a process or the environment. */
    public static void leaves() {
        if (!current.isInitialising()) {
            throw current.stop(Stop.Cause.OUTSIDE);
        }
        current.spoil(Stop.Cause.OUTSIDE);
    }

    /** A library is not ended midway, since it is loaded only once. The kernel confines it. */
    public static void libraryLeaves() {
        current.spoil(Stop.Cause.OUTSIDE);
    }

    public static void reflects(Object member) {
        if (member instanceof Executable called) {
            String owner = called.getDeclaringClass().getName().replace('.', '/');
            String name = member instanceof java.lang.reflect.Constructor ? "<init>" : called.getName();
            if (Outside.exits(owner, name)) {
                throw current.stop(Stop.Cause.EXIT);
            }
            if (Outside.isReachedBy(owner, name, null)) {
                current.spoil(Stop.Cause.OUTSIDE);
            }
        }
    }

    public static void exits() {
        throw current.stop(Stop.Cause.EXIT);
    }
}
