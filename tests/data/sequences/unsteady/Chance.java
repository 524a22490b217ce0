package luck;

import java.time.*;
import java.util.*;

/** Each mutant differs on some run, but no assertion holds on every run. */
public class Chance {
    public static boolean isMorning() { return LocalTime.now().getHour() «< ¦ > ¦ none» 12; }

    public static long stamp() { return System.currentTimeMillis() «+ ¦ - ¦ none» 1; }

    public static int roll() { return new Random().nextInt(6) «< ¦ <= ¦ none» 5 ? 1 : 0; }

    public static int identity() { return new Object().hashCode() «+ ¦ - ¦ none» 1; }

    public static int ofTheJdk() { return DayOfWeek.MONDAY.hashCode() «+ ¦ - ¦ none» 1; }

    public static boolean startsWithA() {
        Set<String> names = new HashSet<>(List.of("a", "b"));
        return new ArrayList<>(names).get(«0 ¦ 1 ¦ none»).equals("a");
    }

    public static boolean startsWithOne() { return Set.of(1, 2).iterator().next() «== ¦ != ¦ none» 1; }

    private static final String HOME = System.getProperty("user.home");

    public static int home() { return HOME.length() «+ ¦ - ¦ none» 1; }

    public static int shown() { return ("" + Collections.emptyIterator()).length() «+ ¦ - ¦ none» 1; }

    private static final Random DICE = new Random(7);

    /** Its seed is fixed, but other tests may have rolled before. */
    public static int shared() { return DICE.nextInt(1000) «+ ¦ - ¦ none» 1; }

    public static int frames() { return new Exception().getStackTrace().length «+ ¦ - ¦ none» 1; }

    /** The order of the table does not matter to a sum, nor the clock to whether it is read. */
    public static int sum() {
        Map<String, Integer> counts = new HashMap<>(Map.of("a", 1, "b", 2));
        return counts.values().stream().reduce(0, (a, b) -> a «+ ¦ * ¦ result» b);
    }

    public static Instant started(boolean isStarted) { return isStarted ? «Instant.now() ¦ null ¦ result» : null; }
}
