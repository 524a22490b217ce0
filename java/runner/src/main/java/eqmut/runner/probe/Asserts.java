package eqmut.runner.probe;

import java.util.Objects;

/**
 * Stands in for JUnit when a finished test is tried, since the project may not have it. The overloads are
 * those that JUnit 4.13 and 5 both have.
 */
public final class Asserts {
    /** Code that may throw anything. */
    public interface Action {
        void run() throws Throwable;
    }

    private Asserts() {}

    public static void assertTrue(boolean condition) {
        if (!condition) {
            throw new AssertionError();
        }
    }

    public static void assertFalse(boolean condition) {
        assertTrue(!condition);
    }

    public static void assertNull(Object actual) {
        assertTrue(actual == null);
    }

    public static void assertNotNull(Object actual) {
        assertTrue(actual != null);
    }

    public static void assertSame(Object expected, Object actual) {
        assertTrue(expected == actual);
    }

    public static void assertNotSame(Object unexpected, Object actual) {
        assertTrue(unexpected != actual);
    }

    public static void assertEquals(Object expected, Object actual) {
        assertTrue(Objects.equals(expected, actual));
    }

    public static void assertEquals(long expected, long actual) {
        assertTrue(expected == actual);
    }

    public static void assertEquals(double expected, double actual, double tolerance) {
        assertTrue(Double.compare(expected, actual) == 0 || Math.abs(expected - actual) <= tolerance);
    }

    public static void assertNotEquals(Object unexpected, Object actual) {
        assertFalse(Objects.equals(unexpected, actual));
    }

    public static void assertNotEquals(long unexpected, long actual) {
        assertTrue(unexpected != actual);
    }

    public static void assertNotEquals(double unexpected, double actual, double tolerance) {
        assertFalse(Double.compare(unexpected, actual) == 0 || Math.abs(unexpected - actual) <= tolerance);
    }

    public static void assertArrayEquals(Object expected, Object actual) {
        assertTrue(Objects.deepEquals(expected, actual));
    }

    public static void assertArrayEquals(double[] expected, double[] actual, double tolerance) {
        assertTrue(actual != null && expected.length == actual.length);
        for (int at = 0; at < expected.length; at++) {
            assertEquals(expected[at], actual[at], tolerance);
        }
    }

    public static void assertArrayEquals(float[] expected, float[] actual, float tolerance) {
        assertTrue(actual != null && expected.length == actual.length);
        for (int at = 0; at < expected.length; at++) {
            assertEquals(expected[at], actual[at], tolerance);
        }
    }

    public static <T extends Throwable> T assertThrows(Class<T> expected, Action action) {
        try {
            action.run();
        } catch (Stop stop) {
            throw stop;
        } catch (Throwable thrown) {
            assertTrue(expected.isInstance(thrown));
            return expected.cast(thrown);
        }
        throw new AssertionError();
    }
}
