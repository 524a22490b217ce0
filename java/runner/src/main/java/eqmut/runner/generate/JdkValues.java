package eqmut.runner.generate;

import eqmut.runner.model.Operation;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.Reader;
import java.io.StringReader;
import java.io.StringWriter;
import java.io.Writer;
import java.lang.reflect.Executable;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.FieldPosition;
import java.text.ParsePosition;
import java.text.SimpleDateFormat;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Properties;
import java.util.Random;
import java.util.Scanner;
import java.util.TimeZone;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** How to make objects of the JDK. No other constructor of it is called, since some open files. */
final class JdkValues {
    /** The first that fits a type is the usual one for it. */
    private static final List<Class<?>> CONTAINERS = List.of(
            ArrayList.class,
            LinkedHashSet.class,
            LinkedHashMap.class,
            TreeSet.class,
            TreeMap.class,
            ArrayDeque.class,
            LinkedList.class,
            java.util.Stack.class,
            java.util.PriorityQueue.class,
            ConcurrentHashMap.class,
            LinkedBlockingDeque.class,
            Properties.class);

    static final Executable COPY_OF_TEXT = make(String.class, String.class);

    /** For any type, the usual one comes before the others. */
    static final List<Executable> MAKERS = List.of(
            make(StringBuilder.class),
            make(StringBuilder.class, String.class),
            make(StringBuffer.class),
            make(StringBuffer.class, String.class),
            make(StringWriter.class),
            make(StringReader.class, String.class),
            make(BufferedReader.class, Reader.class),
            make(BufferedWriter.class, Writer.class),
            make(PrintWriter.class, Writer.class),
            make(PrintStream.class, OutputStream.class),
            make(ByteArrayOutputStream.class),
            make(ByteArrayInputStream.class, byte[].class),
            make(java.io.DataInputStream.class, InputStream.class),
            make(java.io.DataOutputStream.class, OutputStream.class),
            make(Scanner.class, String.class),
            make(File.class, String.class),
            call(File.class, "toPath"),
            call(java.net.URI.class, "create", String.class),
            make(Date.class, long.class),
            make(GregorianCalendar.class, int.class, int.class, int.class),
            make(GregorianCalendar.class, int.class, int.class, int.class, int.class, int.class, int.class),
            call(TimeZone.class, "getTimeZone", ZoneId.class),
            call(Clock.class, "fixed", Instant.class, ZoneId.class),
            make(Random.class, long.class),
            make(ParsePosition.class, int.class),
            make(FieldPosition.class, int.class),
            make(SimpleDateFormat.class, String.class),
            make(DecimalFormat.class, String.class),
            make(MathContext.class, int.class),
            make(AtomicInteger.class, int.class),
            make(AtomicLong.class, long.class),
            make(AtomicBoolean.class, boolean.class),
            make(AtomicReference.class, Object.class),
            call(BitSet.class, "valueOf", byte[].class),
            call(java.nio.ByteBuffer.class, "wrap", byte[].class),
            call(java.nio.CharBuffer.class, "wrap", char[].class),
            call(Pattern.class, "compile", String.class),
            call(Optional.class, "of", Object.class),
            call(Optional.class, "empty"),
            call(OptionalInt.class, "of", int.class),
            call(OptionalInt.class, "empty"),
            make(AbstractMap.SimpleEntry.class, Object.class, Object.class),
            call(List.class, "iterator"),
            call(List.class, "listIterator"),
            call(Collections.class, "enumeration", Collection.class),
            call(List.class, "stream"),
            call(IntStream.class, "of", int[].class),
            call(LongStream.class, "of", long[].class),
            call(DoubleStream.class, "of", double[].class),
            call(Comparator.class, "naturalOrder"),
            call(Comparator.class, "reverseOrder"),
            call(CompletableFuture.class, "completedFuture", Object.class),
            make(IllegalStateException.class, String.class),
            make(IllegalArgumentException.class, String.class),
            make(RuntimeException.class, String.class, Throwable.class),
            make(IOException.class, String.class),
            make(java.sql.SQLException.class, String.class),
            make(Error.class, String.class));

    private final Generator generator;
    private final Dice dice;

    JdkValues(Generator generator, Dice dice) {
        this.generator = generator;
        this.dice = dice;
    }

    private static Executable make(Class<?> type, Class<?>... parameters) {
        try {
            return type.getConstructor(parameters);
        } catch (NoSuchMethodException missing) {
            throw new IllegalStateException(missing);
        }
    }

    private static Executable call(Class<?> type, String name, Class<?>... parameters) {
        try {
            return type.getMethod(name, parameters);
        } catch (NoSuchMethodException missing) {
            throw new IllegalStateException(missing);
        }
    }

    /** Null if no container of the JDK has this type. */
    Step container(Draft draft, Ty wanted, int depth) {
        List<Class<?>> fitting =
                CONTAINERS.stream().filter(wanted.raw()::isAssignableFrom).toList();
        if (fitting.isEmpty()) {
            return null;
        }
        Class<?> container = dice.chance(0.85) ? fitting.get(0) : dice.pick(fitting);
        Ty otherwise = container == Properties.class ? Ty.STRING : draft.element;
        List<Ty> parts = new ArrayList<>(List.of(wanted.argument(0, otherwise)));
        if (Map.class.isAssignableFrom(container)) {
            parts.add(wanted.argument(1, otherwise));
        }
        Class<?> declared = wanted.raw().isAssignableFrom(List.class) && List.class.isAssignableFrom(container)
                ? List.class
                : wanted.raw();
        Ty type =
                declared.getTypeParameters().length == 0 ? Ty.of(declared) : Ty.of(declared, parts.toArray(Ty[]::new));
        return fill(draft, container, parts, type, depth);
    }

    Step array(Draft draft, Ty wanted, int depth) {
        return fill(draft, wanted.raw(), List.of(wanted.component()), wanted, depth);
    }

    private Step fill(Draft draft, Class<?> container, List<Ty> parts, Ty type, int depth) {
        int count = dice.chance(0.2) ? 0 : dice.chance(0.8) ? dice.between(1, 3) : dice.between(1, 9);
        boolean isFlat = parts.stream().allMatch(part -> part.raw().isPrimitive() || part.equals(Ty.STRING));
        List<Value> inputs = new ArrayList<>();
        List<Ty> wanted = new ArrayList<>();
        for (int at = 0; at < (isFlat ? count : Math.min(count, depth > 2 ? 1 : 3)); at++) {
            for (Ty part : parts) {
                inputs.add(generator.value(draft, part, depth + 1));
                wanted.add(part);
            }
        }
        return draft.add(new Operation.Fill(container), inputs, wanted, type);
    }

    /** The type of each further input of a container: one, or a key's and a value's. */
    static List<Ty> parts(Step filled, Ty otherwise) {
        Ty type = filled.type();
        if (type.raw().isArray()) {
            return List.of(type.component());
        }
        Ty[] parts = {type.argument(0, otherwise), type.argument(1, otherwise)};
        return Arrays.asList(parts).subList(0, Map.class.isAssignableFrom(type.raw()) ? 2 : 1);
    }
}
