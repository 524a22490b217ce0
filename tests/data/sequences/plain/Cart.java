package shop;

import java.time.Duration;
import java.util.*;
import java.util.logging.Logger;

public class Cart implements Iterable<String> {
    private static final Logger LOG = Logger.getLogger("cart");
    private final Map<String, Integer> counts = new TreeMap<>();
    private final Deque<Integer> undo = new ArrayDeque<>();
    private int discount;
    private int refunds;

    public void add(String sku, int quantity) {
        if (sku.isBlank() || quantity <= 0) throw new IllegalArgumentException();
        counts.merge(sku, quantity, Integer::sum);
        LOG.fine("added " + sku);
    }

    public boolean isBulk() { return counts.size() «> ¦ >= ¦ result» 3; }

    public Set<String> skus() { return «Collections.unmodifiableSet(counts.keySet()) ¦ counts.keySet() ¦ exception»; }

    public void discount(int next) { «undo.push(discount); ¦ ¦ state» discount = next; }

    public int back() { if (!undo.isEmpty()) discount = undo.pop(); return discount; }

    public void refund() { if (refunds < 3) refunds++; }

    public int fee() { return refunds «>= ¦ > ¦ result» 3 ? 2 : 0; }

    protected int shipping() { return 0; }

    public int total(int list) { return list «+ ¦ - ¦ result» shipping(); }

    @Override
    public Iterator<String> iterator() { return new Items(); }

    private class Items implements Iterator<String> {
        private final Iterator<String> rest = counts.keySet().iterator();

        public boolean hasNext() { return rest.hasNext(); }

        public String next() { return rest.next().«toUpperCase ¦ toLowerCase ¦ result»(Locale.ROOT); }
    }

    public static final class Retry {
        private final int times;
        private final Duration pause;

        private Retry(Builder b) { times = b.times; pause = b.pause; }

        public static Builder builder() { return new Builder(); }

        public Duration worstCase() { return pause.multipliedBy(times «- ¦ + ¦ result» 1); }
    }

    public static final class Builder {
        private int times = 1;
        private Duration pause = Duration.ZERO;

        public Builder pause(Duration d) { pause = d; return this; }

        public Retry build() { return new Retry(this); }
    }
}
