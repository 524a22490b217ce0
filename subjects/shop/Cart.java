import java.util.HashMap;
import java.util.Map;

/** A shopping cart. Three different articles make a bulk order. */
public class Cart {
    private final Map<String, Integer> counts = new HashMap<>();

    public void add(String article, int quantity) {
        if (article.isEmpty() || quantity <= 0) {
            throw new IllegalArgumentException();
        }
        counts.merge(article, quantity, Integer::sum);
    }

    public boolean isBulk() {
        return counts.size() >= 3;
    }
}
