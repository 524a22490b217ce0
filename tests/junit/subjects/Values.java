/** Every primitive type, overloads, aliases, and text that would break a careless generator. */
class Values {
    static int widen(byte small) {
        return ~small;
    }

    static long widen(long large) {
        return large << 40;
    }

    static char next(char letter, short by) {
        return (char) (letter + by);
    }

    static double root(double value) {
        return -Math.sqrt(value);
    }

    static float[] halves(float value) {
        return new float[] {value / 2};
    }

    static Integer size(int... values) {
        return values == null ? null : values.length;
    }

    static int[] pick(int[] first, int[] second, boolean copy) {
        if (first == second) {
            first[0] = 7;
        }
        return copy ? first.clone() : first;
    }

    static String quoté(String text, boolean loud) {
        if (loud) {
            System.out.println("\"*/ \\u000a é\t" + text);
        }
        return "\\u000a\n\"" + text;
    }
}
