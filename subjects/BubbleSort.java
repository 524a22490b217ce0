/** Sorting by exchange of neighbours. */
public class BubbleSort {
    /** Sorts in place, in ascending order. */
    public static void sort(int[] values) {
        int length = values.length;
        for (int pass = 0; pass < length; pass++) {
            // The last `pass` values are in their places already.
            for (int j = 1; j < length - pass; j++) {
                if (values[j - 1] > values[j]) {
                    int saved = values[j - 1];
                    values[j - 1] = values[j];
                    values[j] = saved;
                }
            }
        }
    }
}
