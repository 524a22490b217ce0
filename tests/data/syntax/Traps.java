import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;

/** Code on which a careless operator makes mutants that javac rejects. */
class Traps {
    static final int ONE = 1, TWO = 2;
    final int fixed;
    byte small;

    Traps(int seed) {
        if (seed > 0) fixed = seed; else fixed = -seed;
        small = ONE + 126;
    }

    int tokens(int a,int b,Integer boxed) {
        Object wrapped = (Object)a;
        return-a-b*-b+a/ /* half */2- -2147483648+(boxed<a?~b:+b);
    }

    long types(byte b, char c, long wide, double real, String text) {
        byte copy = b;
        copy += wide;
        text += b + c;
        Long box = wide * 2;
        List<Double> all = new ArrayList<>();
        all.add(real * copy);
        int[] cells = new int[(int) wide << b];
        return text.length() + cells[c % 2] + box + narrow(copy);
    }

    int narrow(byte b) {
        switch (b) {
            case ONE: int shared = 1;
            case TWO: shared = 2; return shared;
            case ONE + TWO: break;
            default: throw new IllegalStateException();
        }
        return switch (b + 1) { case -1 -> 0; case 1 -> { if (b > 0) yield 1; throw new Error(); } default -> b; };
    }

    int flow(int n, Object thing) {
        int late;
        final int once;
        outer:
        while (true) {
            for (int i = 0, j = n; i < j; i++, j--)
                if (i == 3
                        && n > 4) { late = i; break outer; } else continue;
        }
        if (n > 0 && (once = n) > 1) late += once;
        if (!(thing instanceof String text)) return late;
        IntSupplier captured = () -> n + text.length();
        do late--; while (late > 9);
        return captured.getAsInt();
    }

    void risky() throws IOException {}

    int handlers(int n) {
        try {
            if (n > 1) risky();
            n++;
        } catch (IOException e) {
            return -1;
        }
        try {
            Thread.sleep(n);
        } catch (InterruptedException e) {
            n = 0;
        }
        return n;
    }
}
