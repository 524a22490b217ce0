package eqmut.runner.run;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Literals;
import eqmut.runner.probe.Recording;
import java.lang.reflect.Array;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Describes the values of one run. */
public final class Observer {
    private static final int MOST_ITEMS = 24;
    private static final int LONGEST_TEXT = 4000;
    private static final int DEEPEST = 3;
    private static final Pattern IDENTITY = Pattern.compile("@[0-9a-f]{5,8}\\b");
    private static final Set<Class<?>> RAISED_BY_THE_JVM = Set.of(
            NullPointerException.class,
            ArrayIndexOutOfBoundsException.class,
            ClassCastException.class,
            ArithmeticException.class,
            NegativeArraySizeException.class,
            ArrayStoreException.class,
            IllegalMonitorStateException.class,
            ExceptionInInitializerError.class);

    private final Map<Object, Integer> stepsByObject = new IdentityHashMap<>();
    private final Recording recording;

    Observer(Recording recording) {
        this.recording = recording;
    }

    void remember(Object value, int step) {
        stepsByObject.putIfAbsent(value, step);
    }

    Seen see(Object value) {
        return see(value, 0);
    }

    private Seen see(Object value, int depth) {
        if (value == null || Literals.isLiteral(value) && !(value instanceof String text && isUnfit(text))) {
            return new Seen.Plain(value);
        }
        if (value instanceof Enum<?> constant) {
            return new Seen.Constant(constant.getDeclaringClass().getName(), constant.name());
        }
        if (value instanceof Class<?> type) {
            return new Seen.ClassName(name(type));
        }
        Seen.Contents contents;
        try {
            contents = depth < DEEPEST ? contents(value, depth + 1) : null;
        } catch (RuntimeException isStaleView) {
            contents = null;
        }
        return new Seen.Thing(name(value.getClass()), stepsByObject.getOrDefault(value, 0), contents);
    }

    private static boolean isUnfit(String text) {
        return text.length() > LONGEST_TEXT || showsIdentity(text);
    }

    /** As {@code Object.toString} does. The JDK's own constants keep their hashes only within one JVM. */
    public static boolean showsIdentity(String text) {
        return text != null && text.indexOf('@') >= 0 && IDENTITY.matcher(text).find();
    }

    /** The classes that the JVM makes up have other names in each loader. */
    static String name(Class<?> type) {
        return type.isHidden() || Proxy.isProxyClass(type) ? Object.class.getName() : type.getName();
    }

    private Seen.Contents contents(Object value, int depth) {
        List<Seen> items = new ArrayList<>();
        if (value.getClass().isArray() && Array.getLength(value) <= MOST_ITEMS) {
            for (int at = 0; at < Array.getLength(value); at++) {
                items.add(see(Array.get(value, at), depth));
            }
            return new Seen.Contents(Seen.Shape.ARRAY, items);
        }
        if (!Catalog.isOfJdk(value.getClass())) {
            return null;
        }
        if (value instanceof Optional<?> optional) {
            optional.ifPresent(item -> items.add(see(item, depth)));
            return new Seen.Contents(Seen.Shape.OPTIONAL, items);
        }
        if (value instanceof List<?> list && list.size() <= MOST_ITEMS) {
            list.forEach(item -> items.add(see(item, depth)));
            return new Seen.Contents(Seen.Shape.LIST, items);
        }
        if (value instanceof Set<?> set && set.size() <= MOST_ITEMS) {
            set.forEach(item -> items.add(see(item, depth)));
            items.sort(Comparator.comparing(Seen::toString));
            return new Seen.Contents(Seen.Shape.SET, items);
        }
        if (value instanceof Map<?, ?> map && map.size() <= MOST_ITEMS) {
            List<List<Seen>> entries = new ArrayList<>();
            map.forEach((key, item) -> entries.add(List.of(see(key, depth), see(item, depth))));
            entries.sort(Comparator.comparing(entry -> entry.get(0).toString()));
            entries.forEach(items::addAll);
            return new Seen.Contents(Seen.Shape.MAP, items);
        }
        return null;
    }

    Seen.Thrown thrown(Throwable thrown) {
        List<String> types = new ArrayList<>();
        for (Class<?> type = thrown.getClass(); type != Object.class; type = type.getSuperclass()) {
            types.add(type.getName());
        }
        try {
            boolean isWritten = hasWrittenMessage(thrown) && !showsIdentity(thrown.getMessage());
            return new Seen.Thrown(types, isWritten, isWritten ? thrown.getMessage() : null);
        } catch (RuntimeException hasNoMessage) {
            return new Seen.Thrown(types, false, null);
        }
    }

    /** The wording of any other message changes from one JDK to the next. */
    boolean hasWrittenMessage(Throwable thrown) {
        Throwable cause = thrown.getCause();
        if (cause != null
                && cause != thrown
                && !isWrittenItself(cause)
                && cause.getMessage() != null
                && String.valueOf(thrown.getMessage()).contains(cause.getMessage())) {
            return false;
        }
        // With no message of its own, this class takes one from the JVM.
        return isWrittenItself(thrown) && !(thrown instanceof NullPointerException && thrown.getMessage() == null);
    }

    private boolean isWrittenItself(Throwable thrown) {
        if (recording.isMadeByProgram(thrown) || !Catalog.isOfJdk(thrown.getClass())) {
            return true;
        }
        StackTraceElement[] frames = thrown.getStackTrace();
        if (frames.length < 2) {
            return false;
        }
        boolean isInJdk = frames[0].getModuleName() != null;
        return isInJdk
                ? frames[0].getMethodName().equals("requireNonNull") && frames[1].getModuleName() == null
                : !RAISED_BY_THE_JVM.contains(thrown.getClass());
    }
}
