import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** What the table's phrases about collections, optionals, classes and exceptions mean. */
final class Operations {
    private Operations() {
    }

    /** {@code before} are equal to what the operands were, and {@code after} are the operands themselves. */
    static void check(String effect, List<Object> before, List<Object> after, Row.Outcome outcome) {
        Object first = after.isEmpty() ? null : after.get(0);
        boolean holds = switch (effect.replaceAll("\\(.*", "")) {
            case "GetClass" -> outcome.value() == first.getClass();
            case "InitThrowable" -> describes((Throwable) outcome.value(), after);
            case "Optional" -> onOptional(effect, first, after, outcome);
            default -> first instanceof Iterator<?> iterator
                    ? onIterator(effect, (Iterator<?>) before.get(0), iterator, outcome)
                    : onCollection(effect, before, after, outcome);
        };
        Contracts.require(holds, "it is not " + effect);
    }

    private static boolean describes(Throwable made, List<Object> arguments) {
        Object message = arguments.isEmpty() ? null : arguments.get(0);
        boolean isText = message == null || message instanceof String;
        return made.getCause() == (arguments.size() > 1 ? arguments.get(1) : null)
                && (isText ? made.getMessage() == message : made.getMessage().endsWith(message.toString()));
    }

    private static boolean onOptional(String effect, Object first, List<Object> operands, Row.Outcome outcome) {
        Object value = outcome.value();
        return switch (effect) {
            case "Optional(Empty)", "Optional(Of)" -> value == null ? first == null : content(value) == first;
            case "Optional(IsPresent)" -> value.equals(content(first) != null);
            case "Optional(IsEmpty)" -> value.equals(content(first) == null);
            case "Optional(Get)" -> value == content(first) && (outcome.thrown() != null) == (value == null);
            default -> value == (content(first) != null ? content(first) : operands.get(1));
        };
    }

    private static Object content(Object optional) {
        return ((Optional<?>) optional).stream().findAny().orElse(null);
    }

    private static boolean onIterator(String effect, Iterator<?> before, Iterator<?> after, Row.Outcome outcome) {
        List<Object> rest = rest(before);
        if (effect.equals("Collection(HasNext)")) {
            return outcome.value().equals(!rest.isEmpty()) && rest(after).equals(rest);
        }
        return rest.isEmpty() ? outcome.thrown() != null
                : Objects.equals(rest.remove(0), outcome.value()) && rest(after).equals(rest);
    }

    private static List<Object> rest(Iterator<?> iterator) {
        List<Object> rest = new ArrayList<>();
        iterator.forEachRemaining(rest::add);
        return rest;
    }

    private static boolean onCollection(String effect, List<Object> before, List<Object> after, Row.Outcome outcome) {
        Object value = outcome.value();
        if (effect.equals("Collection(New)")) {
            return value == null ? (Integer) after.get(0) < 0 : keys(value).isEmpty();
        }
        List<Object> old = keys(before.get(0));
        List<Object> now = keys(after.get(0));
        Object argument = after.size() > 1 ? after.get(1) : null;
        boolean isSame = before.get(0).toString().equals(after.get(0).toString());
        boolean isIndex = argument instanceof Integer index && index >= 0 && index < old.size();
        return switch (effect.substring("Collection(".length(), effect.length() - 1)) {
            case "Size" -> value.equals(old.size()) && isSame;
            case "IsEmpty" -> value.equals(old.isEmpty()) && isSame;
            case "Clear" -> now.isEmpty();
            case "Append" -> old.add(argument) && old.equals(now) && value.equals(true);
            case "Get" -> isSame && (isIndex ? Objects.equals(old.get((Integer) argument), value) : value == null)
                    && isIndex == (outcome.thrown() == null);
            case "Set" -> isIndex
                    ? Objects.equals(old.set((Integer) argument, after.get(2)), value) && old.equals(now)
                    : isSame && outcome.thrown() != null;
            case "Iterate" -> rest((Iterator<?>) value).equals(old)
                    && value.getClass().getName().equals("java.util.ArrayList$Itr");
            case "AddKey" -> value.equals(!old.contains(argument)) && gains(old, now, argument);
            case "HasKey" -> value.equals(old.contains(argument)) && isSame;
            case "Lookup" -> Objects.equals(value, valueOf(before.get(0), argument)) && isSame;
            default -> Objects.equals(value, valueOf(before.get(0), argument)) && gains(old, now, argument)
                    && now.stream().allMatch(key -> Objects.equals(valueOf(after.get(0), key),
                            Objects.equals(key, argument) ? after.get(2) : valueOf(before.get(0), key)));
        };
    }

    private static boolean gains(List<Object> old, List<Object> now, Object key) {
        return now.containsAll(old) && now.contains(key) && now.size() == old.size() + (old.contains(key) ? 0 : 1);
    }

    /** The elements of a collection, or the keys of a map. */
    private static List<Object> keys(Object holder) {
        return rest((holder instanceof Map<?, ?> map ? map.keySet() : (Collection<?>) holder).iterator());
    }

    private static Object valueOf(Object map, Object key) {
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) map).entrySet()) {
            if (Objects.equals(entry.getKey(), key)) {
                return entry.getValue();
            }
        }
        return null;
    }

    /** The text of a new collection or builder, once it has been given some numbers. */
    @SuppressWarnings("unchecked")
    static String filled(Object holder) {
        for (int number : new int[] {33, 2, 17, 1000, 5}) {
            if (holder instanceof Map) {
                ((Map<Object, Object>) holder).put(number, number);
            } else if (holder instanceof Collection) {
                ((Collection<Object>) holder).add(number);
            } else if (holder instanceof StringBuilder builder) {
                builder.append(number);
            } else {
                ((StringBuffer) holder).append(number);
            }
        }
        return holder.toString();
    }
}
