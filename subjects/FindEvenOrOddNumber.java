/** Tells even numbers from odd ones. */
public class FindEvenOrOddNumber {
    /** For each number, whether it is even. */
    public static boolean[] even(int[] numbers) {
        boolean[] even = new boolean[numbers.length];
        for (int i = 0; i < numbers.length; i++) {
            if (numbers[i] % 2 == 0) {
                even[i] = true;
            } else {
                even[i] = false;
            }
        }
        return even;
    }
}
