package eqmut.runner.probe;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.Timer;
import java.util.concurrent.ExecutorService;

/** The threads, pools and timers that one run has started. Left alone, those of thousands of runs would pile up. */
final class Threads {
    private final Set<Object> started = Collections.newSetFromMap(new IdentityHashMap<>(2));

    synchronized void adopt(Object value) {
        if (value instanceof Thread || value instanceof ExecutorService || value instanceof Timer) {
            started.add(value);
        }
    }

    synchronized void stopAll() {
        for (Object value : started) {
            if (value instanceof Thread thread) {
                thread.interrupt();
            } else if (value instanceof ExecutorService pool) {
                pool.shutdownNow();
            } else {
                ((Timer) value).cancel();
            }
        }
        started.clear();
    }
}
