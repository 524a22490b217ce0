package eqmut.runner.generate;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;

/** The search's seeded source of choices. */
public final class Dice {
    private final SplittableRandom random;

    public Dice(long seed) {
        random = new SplittableRandom(seed);
    }

    public boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    /** From 0, and less than {@code count}. */
    public int below(int count) {
        return random.nextInt(count);
    }

    public int between(int least, int greatest) {
        return random.nextInt(least, greatest + 1);
    }

    public long anyLong() {
        return random.nextLong();
    }

    public <T> T pick(List<? extends T> choices) {
        if (choices.isEmpty()) {
            throw new CannotMake();
        }
        return choices.get(below(choices.size()));
    }

    public <T> T pick(List<? extends T> choices, ToDoubleFunction<T> weight) {
        T chosen = null;
        double total = 0;
        for (T choice : choices) {
            double own = weight.applyAsDouble(choice);
            total += own;
            chosen = own > 0 && random.nextDouble() * total < own ? choice : chosen;
        }
        if (chosen == null) {
            throw new CannotMake();
        }
        return chosen;
    }
}
