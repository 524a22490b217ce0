/** A name that JUnit uses too, with records, enums, and inner and private classes. */
public class Test {
    enum Sign { PLUS, MINUS }

    record Point(int x, int y) {
        Point flip() {
            return new Point(y, x);
        }
    }

    private static class Secret {
        int value;
    }

    class Inner {
        int count;
    }

    private Secret secret = new Secret();
    Inner inner;

    static Sign sign(Sign sign, boolean negate) {
        return negate ? Sign.MINUS : sign;
    }

    static void append(StringBuilder text, Point point) {
        text.append(-point.x);
    }

    void hide(int value) {
        secret.value = value;
    }

    void count() {
        inner.count++;
    }
}
