import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;

/** Has each kind of place that a schema must keep the meaning of, and some that cannot be in one. */
public class Ledger {
    private static final List<Integer> OPENING = start(2);
    private final List<Integer> amounts = new ArrayList<>(OPENING);
    private final long limit;

    public Ledger(int limit) {
        this(limit + 1L, "é // no comment");
    }

    private Ledger(long limit, String unused) {
        this.limit = limit * 2;
    }

    /** It runs in the static initialiser too. */
    static List<Integer> start(int amount) {
        return List.of(amount + 1);
    }

    public void add(int amount) {
        if (amount /* "a quote */ > 0 // and 'another
                && amounts.size() < limit) amounts.add(amount);
        else amounts.clear();
    }

    public String describe(Object key) {
        if (!(key instanceof String name)) {
            return "none";
        }
        var size = amounts.size() + 1;
        double share = size / 2;
        return name + "/*" + share + (size > 2 ? 'a' : 0);
    }

    public int firstGap() {
        outer:
        for (int at = 0; at < amounts.size(); at++) {
            switch (amounts.get(at) % 3) {
                case 0:
                    continue outer;
                case 1:
                    break;
                default:
                    return at + 1;
            }
        }
        return -1;
    }

    public int later() {
        IntSupplier sum = () -> {
            return amounts.size() * 3;
        };
        IntSupplier last = new IntSupplier() {
            @Override
            public int getAsInt() {
                return amounts.size() - 1;
            }
        };
        return sum.getAsInt() + last.getAsInt();
    }
}
