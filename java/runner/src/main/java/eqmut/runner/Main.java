package eqmut.runner;

import eqmut.runner.run.Watchdog;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Serves eqmut on standard input and output. A request is a count and as many strings, each after its length
 * in bytes; a reply is one line of JSON.
 */
public final class Main {
    private static final long STACK_BYTES = 4 << 20;
    private static final long WATCH_MILLIS = 50;
    private static final int MOST_THREADS = 300;
    private static final PrintStream REPLIES =
            new PrintStream(new FileOutputStream(FileDescriptor.out), true, StandardCharsets.UTF_8);

    private Main() {}

    public static void main(String[] arguments) throws InterruptedException {
        System.setOut(System.err);
        Thread worker = new Thread(null, Main::serve, "main", STACK_BYTES);
        worker.start();
        Watchdog watchdog = new Watchdog(worker);
        while (worker.isAlive()) {
            worker.join(WATCH_MILLIS);
            // No thread can be stopped safely, so eqmut starts another JVM.
            if (watchdog.isLost()) {
                end("a run neither ended nor took steps");
            }
            if (Thread.activeCount() > MOST_THREADS) {
                end("the code leaves threads running");
            }
        }
        // The program's threads and shutdown hooks must not keep the JVM alive.
        Runtime.getRuntime().halt(0);
    }

    private static void serve() {
        Session session = new Session();
        try (DataInputStream requests =
                new DataInputStream(new BufferedInputStream(new FileInputStream(FileDescriptor.in)))) {
            while (true) {
                List<String> request = new ArrayList<>();
                for (int count = requests.readInt(); count > 0; count--) {
                    request.add(new String(requests.readNBytes(requests.readInt()), StandardCharsets.UTF_8));
                }
                reply(session.answer(request));
            }
        } catch (EOFException isOver) {
            return;
        } catch (IOException | RuntimeException | Error failure) {
            StackTraceElement[] frames = failure.getStackTrace();
            end(failure + (frames.length == 0 ? "" : " at " + List.of(frames).subList(0, Math.min(4, frames.length))));
        }
    }

    private static void reply(Map<String, Object> reply) {
        REPLIES.println(Json.write(reply));
    }

    private static void end(String reason) {
        reply(Json.object("reply", "failed", "reason", reason));
        Runtime.getRuntime().halt(1);
    }
}
