/** The paper's running example: multiplication by repeated addition. */
public class Mult {
    public static int mult(int a, int b) {
        int i = 0;
        int res = 0;
        while (i < a) {
            res = res + b;
            i = i + 1;
        }
        return res;
    }
}
