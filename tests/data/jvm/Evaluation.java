/** The order of evaluation, and of the JVM's own checks (JLS 15). */
public class Evaluation {
    int total;
    int[] cells;
    static long counter;

    private int note(int value) {
        System.out.print(value + " ");
        total += value;
        return value;
    }

    private int[] swap(int[] next) {
        int[] old = cells;
        cells = next;
        return old;
    }

    private Evaluation orNull(boolean present) { return present ? this : null; }

    private static String show(int a, int b, int c) { return a + "," + b + "," + c; }

    int operands(int i) { return i + i++ * (i = 3) - --i + (i += i++ + ++i); }

    int fieldOperands(int a) { return total + note(a) * total - (total = a) + total++; }

    String arguments(int i) { return show(i, i++, i) + show(total, note(i), total); }

    int selfAssign(int x) { x = x++; x += x += 2; x -= x--; return x; }

    void storeOrder(int[] v, int i) { v[note(i)] = note(1) / i; }

    void compoundOrder(int[] v, int i) { v[note(i)] += note(1) / i; }

    void indexChanges(int[] v, int i) { v[i] = i = v[i++] + v[i]; v[i &= 1] ^= v[i ^= 1] ^= v[0]; }

    int arrayChanges(int[] v, int[] w) { return v[(v = w)[0] & 1] + (v[0] = (v = null) == null ? 1 : 2); }

    void fieldArrayChanges(int[] v) { cells[0] += swap(v).length; cells[0] = swap(null)[0]++; }

    void fieldStore(boolean present, int d) { orNull(present).total = note(7) / d; }

    void fieldUpdate(boolean present, int d) { orNull(present).total += note(7) / d; }

    int nullAfterArguments(boolean present, int d) { return orNull(present).note(note(5) / d); }

    long staticThroughNull(int a) { return orNull(note(a) > 0).counter + counter++; }

    int dimensions(byte a, byte b) { return new int[note(a % 3)][note(b % 3)][].length; }

    int literal(int i) { int[][] v = {{i++, i++}, {}, {i, note(i)}}; return v[0][1] * v[2][0] + v[1].length; }

    int covariantStore(boolean text, int i) {
        Object[] objects = text ? new String[1] : new Number[2];
        objects[i] = note(i);
        return objects.length;
    }

    boolean shortCircuits(int a, int b) { return a++ > 0 && b++ > a || note(a) > note(b) & b-- < a | a / b > 0; }

    int choices(int a, int b) { return a + (a > b ? a++ : b > 0 ? note(b--) : (a = 0)) + a + b; }

    String narrowing(byte b, short s, char c, long n) {
        b += 200; s *= 1.7; c -= n; b >>>= 2; s <<= n; c++; n /= 0.3f;
        int i = 5;
        i += 3.9; i >>= n;
        return b + " " + s + " " + (int) c + " " + n + " " + i + " " + -c + " " + ~b + " " + (+c);
    }

    String conditionalTypes(boolean t, int i, byte b, short s) {
        char c = 'x';
        final int small = 65;
        Integer none = null;
        Object mixed = t ? Integer.valueOf(1) : Double.valueOf(2);
        Object kept = t ? Integer.valueOf(1) : "two";
        return "" + (t ? c : 0) + (t ? c : i) + (t ? small : c) + (t ? b : s) + (t ? 1 : 2.0f)
            + (t ? null : 0) + mixed + kept + (i > 0 ? 1 : none);
    }

    String boxes(Integer a, Long b, Character c, Byte d, Boolean t) {
        Integer old = a++;
        b += a; c++; d--; t &= a > b;
        Character letter = 97;
        Object any = a;
        long wide = (int) any + (long) a;
        return old + " " + a + b + c + d + t + letter + wide + (a == 1L) + a.equals(b) + (b == (long) a);
    }

    int castOfBox(Object any) { return (int) any; }

    String texts(String s, char c, int i) {
        s += null; s += c + i; s += (char) (c & 63 | 64); s = i + i + s + i + i;
        Object any = s;
        any += "!";
        return any + (s = "x") + s + 1.5f + 2L + true + (String) null;
    }

    String conversionOrder(char c) {
        StringBuilder text = new StringBuilder("a");
        return text + text.append(c).toString() + text + text.append(c);
    }

    boolean constants() {
        final String a = "a";
        final int zero = 1 - 1;
        return a + "b" + 1 + 'c' == "ab1c" && 1 << 33 == 2 && (byte) 200 == -56 && 1.0 / zero > 0
            && (int) 1e20 == Integer.MAX_VALUE && -2147483648 / -1 < 0 && 5 % -3 == 2;
    }

    int constantDivision(boolean t) { return t ? 1 / 0 : 2; }

    int finallyWins(int a) {
        for (int i = 0; i < 3; i++) {
            try {
                try {
                    if (a == i) continue;
                    if (a > 5) return total;
                    note(6 / (a + 1));
                } finally {
                    total++;
                    if (a == 7) break;
                }
            } catch (ArithmeticException | ArrayStoreException e) {
                return -1;
            } finally {
                note(i);
            }
        }
        return a;
    }

    int switches(String s, Character c, int k) {
        int r = k + switch (k++) {
            case 0, 1 -> k;
            case 2 -> { for (int i = 0; ; i++) if (i > k) yield i; }
            default -> { try { yield 9 / (k - 4); } catch (ArithmeticException e) { yield k = 50; } }
        };
        switch (s) { case "Aa": r++; default: r *= 2; case "BB": r += 3; break; case "": r = 0; }
        switch (c) { case 'a' -> r--; case 98 -> { if (k > 0) break; r = -r; } }
        return r + k;
    }

    Object yieldsEachAsItIs(int k) { return switch (k) { case 0 -> 1; case 1 -> 2.0; default -> 'c'; }; }

    long each(int[] v) {
        long sum = 0;
        rows: for (long x : v) { for (Integer y : v) { if (y < 0) continue rows; sum += x * y; } v[v.length - 1]++; v = new int[1]; }
        return sum;
    }
}
