package demo.syntax;

import static java.lang.Math.*;
import java.lang.annotation.*;
import java.util.*;;
import java.util.function.*;

@Target({ElementType.TYPE_USE, ElementType.METHOD})
@interface Note {
    String[] value() default {"a", "b"};
    int rank() default 1 << 2;
}

sealed interface Shape permits Square, Blob {
    default int sides() { return 0; }
}

record Square(int side, int... marks) implements Shape {
    Square {
        if (side < 0) throw new IllegalArgumentException("side " + side);
    }
}

non-sealed class Blob implements Shape {}

enum Coin {
    PENNY(1), DIME(5 + 5) { @Override int worth() { return 10; } },;

    private final int cents;
    Coin(int cents) { this.cents = cents * 1; }
    int worth() { return cents; }
}

class Java17<T extends Comparable<? super T> & Cloneable> {
    static final long BIG = 0x7FFF_FFFFL << 3, SMALL[] = {-9223372036854775808L, 017, 0b11,};
    static int counter;
    Map<String, List<int @Note []>> table = new HashMap<>();

    static { counter = (int) 1e3f; }
    { counter++; }

    Java17() { <String>this("x", 1); }
    <U> Java17(U seed, int n) { super(); counter += n; }

    class Inner {
        Inner(Java17<T> Java17.this) {}
        int depth() { return Java17.this.hashCode() + Java17.super.hashCode(); }
    }

    int grid(int n)[] {
        int[][] cells = new int[n + 1][], more = {{1}, {}};
        cells[0] = new int[] {n, more[0][0]};
        return cells[0];
    }

    int words(int record, int sealed, int var) {
        int yield = record - sealed, non = 2;
        yield++;
        yield += non-sealed;
        return switch (var) {
            case 1, 2 -> yield;
            case 3 -> { yield -non; }
            default -> throw new IllegalStateException();
        };
    }

    int statements(List<? extends Number> numbers, Object thing, char c) throws Exception {
        var total = 0;
        outer:
        for (int i = 0, j = 9; i < j; i++, j--) {
            for (final Number number : numbers) {
                if (number == null) continue outer; else if (i > 3) break outer;
                total >>>= 1;
            }
        }
        do total--; while (total > 100);
        switch (c) {
            case 'a': case '\n': total = 1;
            default: total *= 2; break;
            case '\u0041':
        }
        try (var in = new java.io.StringReader("""
                text \
                block""");) {
            total += in.read();
        } catch (java.io.IOException | RuntimeException e) {
            assert total >= 0 : "negative";
        } finally {
            synchronized (this) { counter = total; }
        }
        if (thing instanceof final String s && !s.isEmpty()) return s.length();
        record Pair<A>(A left, A right) {}
        class Local { int one() { return 1; } }
        return (total) - (char) +c + new Local().one() + this.new Inner().depth();
    }

    Object functions(int base) {
        IntFunction<int[]> make = int[]::new;
        Supplier<List<String>> list = ArrayList<String>::new;
        BinaryOperator<Integer> add = (a, b) -> a + b + base;
        IntUnaryOperator twice = base > 0 ? (int a) -> { return a * 2; } : a -> abs(a);
        Runnable both = (Runnable & java.io.Serializable) () -> counter++;
        Class<?> type = base < 0 ? int[].class : Map.Entry.class;
        return new Object() {
            @Override public String toString() { return Collections.<String>emptyList() + "" + base; }
        };
    }
}
