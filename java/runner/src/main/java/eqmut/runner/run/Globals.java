package eqmut.runner.run;

import eqmut.runner.probe.Surroundings;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Properties;
import java.util.TimeZone;
import java.util.stream.Stream;

/** The JDK's static state that a program can see or change: set before a run, and put back after it. */
public final class Globals {
    private static final int MOST_OUTPUT = 1 << 16;
    private static final List<TimeZone> ZONES = Stream.of(
                    "UTC", "America/Los_Angeles", "Pacific/Auckland", "Asia/Kolkata")
            .map(TimeZone::getTimeZone)
            .toList();
    /** These are not the same here as where the test will run. */
    private static final List<String> LOCAL_PROPERTIES =
            List.of("user.dir", "user.home", "user.name", "java.io.tmpdir", "java.class.path");

    static final Capture OUT = new Capture();
    static final Capture ERR = new Capture();
    static final Keyboard IN = new Keyboard();
    private static final Properties PROPERTIES =
            (Properties) System.getProperties().clone();
    private static final Locale LOCALE = Locale.getDefault();

    private Globals() {}

    /** A logger keeps the stream that it first saw, so there is one for all runs. */
    static final class Capture extends OutputStream {
        final PrintStream stream = new PrintStream(this, true, StandardCharsets.UTF_8) {
            @Override
            public void close() {}
        };
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        @Override
        public void write(int value) {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] source, int offset, int length) {
            bytes.write(source, offset, Math.max(0, Math.min(length, MOST_OUTPUT - bytes.size())));
        }

        String text() {
            return bytes.size() == 0 ? "" : bytes.toString(StandardCharsets.UTF_8);
        }
    }

    /** Gives a line at a time, as a terminal does, so that a new {@code Scanner} for each prompt works. */
    static final class Keyboard extends InputStream {
        private final Deque<Byte> waiting = new ArrayDeque<>();
        boolean ranOut;

        void type(String line) {
            for (byte value : (line + "\n").getBytes(StandardCharsets.UTF_8)) {
                waiting.add(value);
            }
        }

        @Override
        public int read() {
            ranOut |= waiting.isEmpty();
            return waiting.isEmpty() ? -1 : waiting.remove() & 0xFF;
        }

        @Override
        public int read(byte[] buffer, int offset, int length) {
            int count = 0;
            for (int value = 0; count < length && value != '\n' && (value = read()) >= 0; ) {
                buffer[offset + count++] = (byte) value;
            }
            return count == 0 && length > 0 ? -1 : count;
        }
    }

    public static void prepare(Side side, Surroundings surroundings) {
        side.selector.activate();
        OUT.bytes.reset();
        ERR.bytes.reset();
        IN.waiting.clear();
        IN.ranOut = false;
        if (System.out != OUT.stream || System.err != ERR.stream || System.in != IN) {
            System.setOut(OUT.stream);
            System.setErr(ERR.stream);
            System.setIn(IN);
        }
        Thread.currentThread().setContextClassLoader(side);
        TimeZone.setDefault(ZONES.get(surroundings.number() % ZONES.size()));
        if (surroundings.number() == 1) {
            LOCAL_PROPERTIES.forEach(name -> System.setProperty(name, PROPERTIES.getProperty(name, "") + "/."));
        }
    }

    public static void restore() {
        Thread.interrupted();
        Thread.currentThread().setContextClassLoader(Globals.class.getClassLoader());
        if (!(System.getProperties() instanceof WatchedProperties watched) || watched.mayHaveChanged()) {
            System.setProperties(new WatchedProperties(PROPERTIES));
        }
        if (Locale.getDefault() != LOCALE || Locale.getDefault(Locale.Category.FORMAT) != LOCALE) {
            Locale.setDefault(LOCALE);
        }
    }
}
