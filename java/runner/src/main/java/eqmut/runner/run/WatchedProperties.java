package eqmut.runner.run;

import java.util.Map;
import java.util.Properties;

/** System properties that tell when they were set, since comparing them after every run takes long. */
final class WatchedProperties extends Properties {
    private static final long serialVersionUID = 1L;

    private final int firstSize;
    private boolean wasSet;

    WatchedProperties(Properties first) {
        super.putAll(first);
        firstSize = first.size();
    }

    boolean mayHaveChanged() {
        return wasSet || size() != firstSize;
    }

    @Override
    public synchronized Object put(Object key, Object value) {
        wasSet = true;
        return super.put(key, value);
    }

    @Override
    public synchronized void putAll(Map<?, ?> entries) {
        wasSet = true;
        super.putAll(entries);
    }

    @Override
    public synchronized Object replace(Object key, Object value) {
        wasSet = true;
        return super.replace(key, value);
    }
}
