/** The factorial, by a loop that counts down. */
public class NumberFactorial {
    /**
     * The product of 1 to {@code number}. It wraps around from 13 on.
     *
     * @param number a natural number
     * @return the factorial, or 1 if the number is less than 2
     */
    public static int factorial(int number) {
        if (number < 2) {
            return 1;
        }
        int factorial = number;
        for (int i = number - 1; i > 1; i--) {
            factorial = factorial * i;
        }
        return factorial;
    }
}
