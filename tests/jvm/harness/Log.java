import java.util.List;

/** What one sequence has seen. Text costs most of a run, so it is kept only to explain a difference of digests. */
final class Log {
    private final StringBuilder text;
    private long digest;

    Log(boolean keepsText) {
        text = keepsText ? new StringBuilder() : null;
    }

    Log add(String part) {
        mix(part.hashCode());
        if (text != null) {
            text.append(part);
        }
        return this;
    }

    Log add(int number) {
        mix(number);
        if (text != null) {
            text.append(number);
        }
        return this;
    }

    private void mix(int value) {
        digest = Long.rotateLeft(digest + value + 1, 23) * 0x9E3779B97F4A7C15L;
    }

    long digest() {
        return digest;
    }

    List<String> lines() {
        return text.toString().strip().lines().toList();
    }
}
