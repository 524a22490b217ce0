import java.util.*;
import org.example.Base;
import org.example.Store;

class Unseen extends Base {
    int sum(List<Integer> numbers) {
        int sum = 0;
        for (int number : numbers) sum += number;
        return sum + numbers.size();
    }

    boolean unknown(Store store, int limit) {
        count++;
        int size = store.size();
        store.each(item -> log(item, limit));
        return store.weight() > size && store.owner() != null;
    }

    void resources() throws Exception {
        try (Store store = Store.open()) {
            assert store.isOpen();
            System.out.println(Integer.MAX_VALUE);
        }
    }
}
