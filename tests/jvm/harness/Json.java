import java.util.*;

/** Compact JSON, as maps, lists, strings, longs, doubles and booleans. */
class Json {
    private final String text;
    private int at;

    Json(String text) {
        this.text = text;
    }

    Object read() {
        if (take('"')) return string();
        if (take('[')) {
            List<Object> items = new ArrayList<>();
            for (; !take(']'); take(',')) items.add(read());
            return items;
        }
        if (take('{')) {
            Map<Object, Object> entries = new LinkedHashMap<>();
            for (; !take('}'); take(',')) entries.put(read(), take(':') ? read() : null);
            return entries;
        }
        int start = at;
        while (",]}".indexOf(text.charAt(at)) < 0) at++;
        String word = text.substring(start, at);
        return switch (word) {
            case "null" -> null;
            case "true", "false" -> Boolean.valueOf(word);
            default -> word.contains(".") || word.contains("e") ? (Object) Double.valueOf(word) : (Object) Long.valueOf(word);
        };
    }

    private String string() {
        var string = new StringBuilder();
        while (!take('"')) {
            if (!take('\\')) string.append(text.charAt(at++));
            else if (take('u')) string.append((char) Integer.parseInt(text, at, at += 4, 16));
            else string.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(text.charAt(at++))));
        }
        return string.toString();
    }

    private boolean take(char wanted) {
        if (text.charAt(at) != wanted) return false;
        at++;
        return true;
    }

    static String write(Object value) {
        if (value instanceof List<?> items) return "[" + String.join(",", items.stream().map(Json::write).toList()) + "]";
        if (value instanceof Map<?, ?> map) {
            var entries = map.entrySet().stream().map(it -> write(it.getKey()) + ":" + write(it.getValue()));
            return "{" + String.join(",", entries.toList()) + "}";
        }
        if (!(value instanceof String string)) return String.valueOf(value);
        var quoted = new StringBuilder("\"");
        for (char unit : string.toCharArray()) {
            boolean isPlain = unit >= ' ' && unit <= '~' && unit != '"' && unit != '\\';
            if (isPlain) quoted.append(unit);
            else quoted.append("\\u").append(Integer.toHexString(0x10000 | unit), 1, 5);
        }
        return quoted.append('"').toString();
    }
}
