package eqmut.runner.probe;

import java.time.Instant;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Random;

/**
 * What a run may not rest on: the clock, chance, identity hashes and the order of hash tables. The
 * search fixes them, so that both sides meet the same; a witness must then hold under many.
 */
public final class Surroundings {
    private static final long FIXED_TIME =
            Instant.parse("2021-03-10T09:30:15.250Z").toEpochMilli();
    private static final long DAY = 86_400_000L;

    private final int variant;
    private final Map<Object, Integer> numbers = new IdentityHashMap<>(2);
    private Random chance;
    private long millis;

    private Surroundings(int variant) {
        this.variant = variant;
        this.millis = variant == 0 ? FIXED_TIME : FIXED_TIME + (long) (chance().nextDouble() * 12_000 * DAY);
    }

    public static Surroundings fixed() {
        return new Surroundings(0);
    }

    /** Variant 0 is the fixed one. */
    public static Surroundings variant(int number) {
        return new Surroundings(number);
    }

    public int number() {
        return variant;
    }

    boolean reordersHashTables() {
        return variant != 0;
    }

    boolean isDescending() {
        return variant % 2 == 1;
    }

    Random chance() {
        if (chance == null) {
            chance = new Random(variant * 0x9E3779B97F4A7C15L + 1);
        }
        return chance;
    }

    /** Time stands still in some variants, and passes slowly or quickly in others. */
    long millis() {
        millis += variant % 3 == 0 ? 0 : variant % 3 == 1 ? 1 : chance().nextInt(1500);
        return millis;
    }

    void sleep(long duration) {
        millis += duration;
    }

    int identityHash(Object value) {
        // Both sides must get the same, so it goes by name or by the order of asking.
        int hash = value instanceof Enum<?> constant
                ? constant.name().hashCode()
                : value instanceof Class<?> type
                        ? type.getName().hashCode()
                        : numbers.computeIfAbsent(value, key -> numbers.size() + 1) * 0x61C88647;
        return (hash ^ hash >>> 16) * (2 * variant * 0x2545F49 + 1) + variant & Integer.MAX_VALUE;
    }
}
