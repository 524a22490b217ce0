/** The greatest common divisor, by Euclid's repeated subtraction. */
public class GcdATC {
    /**
     * Signs are ignored, and the divisor of 0 and n is n.
     *
     * @param first any integer but the least, which has no positive counterpart
     * @param second the same
     */
    public static int gcd(int first, int second) {
        int a = first;
        int b = second;
        if (a < 0) {
            a = -a;
        }
        if (b < 0) {
            b = -b;
        }
        int result;
        if (a == 0) {
            result = b;
        } else if (b == 0) {
            result = a;
        } else {
            while (a != b) {
                if (a > b) {
                    a = a - b;
                } else {
                    b = b - a;
                }
            }
            result = a;
        }
        return result;
    }
}
