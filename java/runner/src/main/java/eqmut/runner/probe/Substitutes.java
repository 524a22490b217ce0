package eqmut.runner.probe;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;

/** What instrumented code calls in place of the JDK's clock, chance and identity hashes. */
public final class Substitutes {
    /** The names of the methods whose text may have an identity hash in it. */
    public static final Set<String> SHOW_OBJECTS = Set.of("toString", "deepToString", "valueOf", "format", "formatted");

    private static final long LONGEST_SLEEP_MILLIS = 200;
    private static final Pattern SHOWN_HASH = Pattern.compile("(\\b[A-Z][\\w$/]*@)[0-9a-f]{5,8}\\b");
    private static final StackTraceElement OUTER_FRAME = new StackTraceElement("Runner", "run", null, -1);
    private static final ClassValue<Boolean> HASHES_BY_IDENTITY = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            try {
                Class<?> owner = type.getMethod("hashCode").getDeclaringClass();
                return owner == Object.class || owner == Enum.class;
            } catch (NoSuchMethodException | LinkageError unknown) {
                return false;
            }
        }
    };

    private Substitutes() {}

    private static Surroundings surroundings() {
        Probe.usesChance();
        return Probe.current.surroundings;
    }

    public static long currentTimeMillis() {
        return surroundings().millis();
    }

    public static long nanoTime() {
        return currentTimeMillis() * 1_000_000;
    }

    public static Clock clock() {
        return clock(ZoneId.systemDefault());
    }

    public static Clock clock(ZoneId zone) {
        return Clock.fixed(Instant.ofEpochMilli(currentTimeMillis()), zone);
    }

    public static void setToNow(Calendar calendar) {
        calendar.setTimeInMillis(currentTimeMillis());
    }

    public static void sleep(long millis) {
        if (millis < 0) {
            throw new IllegalArgumentException("timeout value is negative");
        }
        if (millis > LONGEST_SLEEP_MILLIS) {
            throw Probe.current.stop(Stop.Cause.COST);
        }
        surroundings().sleep(millis);
    }

    public static long seed() {
        return surroundings().chance().nextLong();
    }

    public static Random generator() {
        return new Random(seed());
    }

    public static double random() {
        return surroundings().chance().nextDouble();
    }

    public static UUID randomUUID() {
        return new UUID(seed(), seed());
    }

    /** For the sizes of the heap and the number of processors, which differ between machines. */
    public static long quantity(Runtime runtime) {
        return 1 + surroundings().chance().nextInt(1 << 30);
    }

    public static int processors(Runtime runtime) {
        return 1 + surroundings().chance().nextInt(16);
    }

    public static int identityHashCode(Object value) {
        return value == null ? 0 : surroundings().identityHash(value);
    }

    /** {@code Object.toString} shows an identity hash, which has other digits, and as many or not, in each run. */
    public static String withOwnHashes(String text) {
        Probe.madeText(text);
        if (text == null || text.indexOf('@') < 0 || !SHOWN_HASH.matcher(text).find()) {
            return text;
        }
        Probe.worksInJdk(text.length());
        int variant = surroundings().number();
        String digits =
                Integer.toHexString((variant + 1) * 0x61C88647 | 1 << 31).substring(variant % 3);
        return SHOWN_HASH.matcher(text).replaceAll("$1" + digits);
    }

    /** Before a stack trace is read, whose depth depends on what runs the test. */
    public static void varyStack(Object value) {
        int variant = Probe.current.surroundings.number();
        if (variant > 0 && value instanceof Throwable thrown) {
            StackTraceElement[] frames = thrown.getStackTrace();
            if (frames.length > 0 && !frames[frames.length - 1].equals(OUTER_FRAME)) {
                StackTraceElement[] deeper = Arrays.copyOf(frames, frames.length + 1 + variant % 3);
                Arrays.fill(deeper, frames.length, deeper.length, OUTER_FRAME);
                thrown.setStackTrace(deeper);
            }
        }
    }

    public static Object textOf(Object value) {
        return withOwnHashes(String.valueOf(value));
    }

    public static boolean hashesByIdentity(Object value) {
        return HASHES_BY_IDENTITY.get(value.getClass());
    }

    public static int hashOf(Object value) {
        return hashesByIdentity(value) ? identityHashCode(value) : value.hashCode();
    }

    public static int hashOrZero(Object value) {
        return value == null ? 0 : hashOf(value);
    }

    public static int hashOfAll(Object[] values) {
        if (values == null) {
            return Objects.hash(values);
        }
        int hash = 1;
        for (Object value : values) {
            hash = 31 * hash + hashOrZero(value);
        }
        return hash;
    }
}
