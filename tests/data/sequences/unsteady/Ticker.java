package luck;

import java.util.concurrent.*;

/** Each object starts a thread that never ends by itself, and a search makes thousands. */
public class Ticker {
    private final ScheduledExecutorService pool = new ScheduledThreadPoolExecutor(1);
    private volatile long ticks;
    private int laps;

    public Ticker() { pool.scheduleAtFixedRate(() -> ticks++, 0, 1, TimeUnit.MILLISECONDS); }

    public boolean lap() { return ++laps «< ¦ <= ¦ none» 5_000; }
}
