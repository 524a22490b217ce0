package eqmut.runner;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Writes maps, collections, strings, finite numbers, booleans and null as one line of JSON. */
final class Json {
    private Json() {}

    /** Keys and values in turn. */
    static Map<String, Object> object(Object... entries) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int at = 0; at < entries.length; at += 2) {
            object.put((String) entries[at], entries[at + 1]);
        }
        return object;
    }

    static String write(Object value) {
        if (value instanceof Map<?, ?> map) {
            return map.entrySet().stream()
                    .map(entry -> write(entry.getKey()) + ":" + write(entry.getValue()))
                    .collect(Collectors.joining(",", "{", "}"));
        }
        if (value instanceof Collection<?> items) {
            return items.stream().map(Json::write).collect(Collectors.joining(",", "[", "]"));
        }
        if (!(value instanceof String text)) {
            return String.valueOf(value);
        }
        StringBuilder quoted = new StringBuilder("\"");
        // Half a surrogate pair is no character, and JSON's readers refuse it.
        text.codePoints()
                .map(point -> Character.getType(point) == Character.SURROGATE ? '?' : point)
                .forEach(point -> {
                    if (point < ' ' || point == '"' || point == '\\') {
                        quoted.append(String.format("\\u%04x", point));
                    } else {
                        quoted.appendCodePoint(point);
                    }
                });
        return quoted.append('"').toString();
    }
}
