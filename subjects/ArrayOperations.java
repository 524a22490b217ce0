/** Everyday operations on arrays of integers. */
public class ArrayOperations {
    public static int sum(int[] values) {
        int sum = 0;
        for (int i = 0; i < values.length; i++) {
            sum = sum + values[i];
        }
        return sum;
    }

    public static int average(int[] values) {
        if (values.length == 0) {
            return 0;
        }
        return sum(values) / values.length;
    }

    public static int maximum(int[] values) {
        int maximum = values[0];
        for (int i = 1; i < values.length; i++) {
            if (values[i] > maximum) {
                maximum = values[i];
            }
        }
        return maximum;
    }

    /** The first index of {@code wanted}, or -1. */
    public static int indexOf(int[] values, int wanted) {
        for (int i = 0; i < values.length; i++) {
            if (values[i] == wanted) {
                return i;
            }
        }
        return -1;
    }

    /** How many values lie from {@code low} to {@code high}. */
    public static int countBetween(int[] values, int low, int high) {
        int count = 0;
        for (int i = 0; i < values.length; i++) {
            if (values[i] >= low && values[i] <= high) {
                count = count + 1;
            }
        }
        return count;
    }

    public static boolean isSorted(int[] values) {
        for (int i = 1; i < values.length; i++) {
            if (values[i - 1] > values[i]) {
                return false;
            }
        }
        return true;
    }

    public static void reverse(int[] values) {
        int left = 0;
        int right = values.length - 1;
        while (left < right) {
            int saved = values[left];
            values[left] = values[right];
            values[right] = saved;
            left = left + 1;
            right = right - 1;
        }
    }

    /** Moves each value one place to the left, and the first to the end. */
    public static void rotateLeft(int[] values) {
        if (values.length < 2) {
            return;
        }
        int first = values[0];
        for (int i = 1; i < values.length; i++) {
            values[i - 1] = values[i];
        }
        values[values.length - 1] = first;
    }

    public static void scale(int[] values, int factor) {
        for (int i = 0; i < values.length; i++) {
            values[i] = values[i] * factor;
        }
    }

    /** Adds each value of {@code other} to the one at the same index of {@code values}. */
    public static void add(int[] values, int[] other) {
        for (int i = 0; i < values.length && i < other.length; i++) {
            values[i] = values[i] + other[i];
        }
    }

    public static int dotProduct(int[] left, int[] right) {
        int product = 0;
        for (int i = 0; i < left.length; i++) {
            product = product + left[i] * right[i];
        }
        return product;
    }
}
