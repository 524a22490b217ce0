package eqmut.runner.run;

import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Stop;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/** Looks after a run that takes no steps, because it waits or is deep in the JDK. */
public final class Watchdog {
    private static final Duration LONGEST_WAIT = Duration.ofMillis(200);
    private static final Duration MOST_PROCESSOR_TIME = Duration.ofSeconds(6);
    private static final Duration LONGEST_BLOCK = Duration.ofSeconds(3);

    private static volatile Recording running;

    private final Thread worker;
    private Recording watched;
    private long processorTimeAtStart;
    private long lastSeenWorking;

    public Watchdog(Thread worker) {
        this.worker = worker;
    }

    /** Null between runs. */
    public static void watch(Recording recording) {
        running = recording;
    }

    /** Call it often. It wakes a run that waits, and tells whether the worker is lost for good. */
    public boolean isLost() {
        Recording recording = running;
        long now = System.nanoTime();
        if (recording == null || recording != watched) {
            watched = recording;
            processorTimeAtStart = -1;
            lastSeenWorking = now;
            return false;
        }
        long processorTime = ManagementFactory.getThreadMXBean().getThreadCpuTime(id(worker));
        if (processorTimeAtStart < 0) {
            processorTimeAtStart = processorTime;
        }
        if (worker.getState() == Thread.State.RUNNABLE) {
            lastSeenWorking = now;
        } else if (now - lastSeenWorking > LONGEST_WAIT.toNanos()) {
            recording.spoil(Stop.Cause.WAIT);
            worker.interrupt();
        }
        return processorTime - processorTimeAtStart > MOST_PROCESSOR_TIME.toNanos()
                || now - lastSeenWorking > LONGEST_BLOCK.toNanos();
    }

    /** Its successor is not in JDK 17. */
    @SuppressWarnings("deprecation")
    private static long id(Thread thread) {
        return thread.getId();
    }
}
