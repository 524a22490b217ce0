package probe;

import java.util.ArrayList;
import java.util.List;

/** Records what the fixtures evaluate, and ends their endless loops. PIT does not mutate it. */
public final class Probe {
    private static final int MAX_ROUNDS = 40;
    private static final List<String> EVENTS = new ArrayList<>();
    private static int rounds;

    private Probe() {
    }

    /** Gives its argument back, and records it. */
    public static int seen(int value) {
        EVENTS.add("int " + value);
        return value;
    }

    /** Gives its argument back, and records it. */
    public static <T> T noted(T value) {
        EVENTS.add("object " + value);
        return value;
    }

    /** Records its argument. */
    public static void send(long value) {
        EVENTS.add("sent " + value);
    }

    /** What was recorded since the last call. */
    public static String drain() {
        final String events = EVENTS.toString();
        EVENTS.clear();
        rounds = 0;
        return events;
    }

    /** Every loop calls it, on a line of its own, which PIT is told to leave alone. */
    public static final class Fuel {
        private Fuel() {
        }

        /** Throws once a run has taken too many rounds. */
        public static void burn() {
            rounds++;
            if (rounds > MAX_ROUNDS) {
                throw new IllegalMonitorStateException();
            }
        }
    }
}
