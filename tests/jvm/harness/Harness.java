import java.io.*;
import java.lang.reflect.*;
import java.nio.charset.StandardCharsets;
import java.util.*;

/**
 * Compiles and runs programs for eqmut's tests. It reads one JSON request a line, and answers each
 * with one line. Values are written as in eqmut's witnesses.
 *
 * <ul>
 *   <li>{@code {compile: [source...]}} gives null, or javac's errors.
 *   <li>{@code {class, call, args, fields, fuel, shown}} gives the outcome of one call. Of one that does not
 *       end, it gives the first {@code shown} bytes of the output.
 *   <li>{@code {class, compare: [method, method], constants}} gives {@code {inputs}}, the number
 *       tried, {@code all} if there are no others, and a {@code difference} if one told the methods apart.
 * </ul>
 */
public class Harness {
    private static final Output PRINTED = new Output();
    private static final Map<String, Subject> SUBJECTS = new HashMap<>();
    static ClassLoader loader;
    private static Field fuel;

    public static void main(String[] unused) throws Exception {
        PrintStream answers = System.out;
        System.setOut(new PrintStream(PRINTED, false, StandardCharsets.UTF_8));
        Thread worker = new Thread(null, () -> serve(answers), "harness", 16 << 20);
        worker.start();
        worker.join();
    }

    private static void serve(PrintStream answers) {
        var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        requests.lines().forEach(line -> {
            try {
                answers.println(Json.write(answer((Map<?, ?>) new Json(line).read())));
            } catch (ReflectiveOperationException | RuntimeException e) {
                answers.println(Json.write(Map.of("refused", e.toString())));
            }
            answers.flush();
        });
    }

    private static Object answer(Map<?, ?> request) throws ReflectiveOperationException {
        if (request.get("compile") instanceof List<?> sources) return compile(sources);
        String name = (String) request.get("class");
        if (!SUBJECTS.containsKey(name)) SUBJECTS.put(name, new Subject(loader.loadClass(name)));
        Subject subject = SUBJECTS.get(name);
        if (request.get("compare") instanceof List<?> methods) {
            return compare(subject, methods, (List<?>) request.get("constants"));
        }
        return call(subject, request.get("call"), request, (Long) request.get("fuel"));
    }

    private static String compile(List<?> sources) throws ReflectiveOperationException {
        var compiler = new Javac();
        String errors = compiler.compile(sources);
        if (errors != null) return errors;
        loader = compiler;
        fuel = loader.loadClass("Fuel").getField("left");
        SUBJECTS.clear();
        return null;
    }

    private static Map<String, Object> call(Subject subject, Object name, Map<?, ?> input, long steps)
            throws ReflectiveOperationException {
        Method method = subject.methods.get(name);
        fuel.setLong(null, Long.MAX_VALUE);
        Object self = subject.reset(Modifier.isStatic(method.getModifiers()));
        var values = new Values();
        values.addRoot("this", self);
        Class<?>[] types = method.getParameterTypes();
        Object[] args = new Object[types.length];
        for (int i = 0; i < args.length; i++) {
            args[i] = values.addRoot((long) i, values.read(((List<?>) input.get("args")).get(i), types[i]));
        }
        for (var given : ((Map<?, ?>) input.get("fields")).entrySet()) {
            Field field = subject.field((String) given.getKey());
            field.set(self, values.addRoot(given.getKey(), values.read(given.getValue(), field.getType())));
        }
        Map<String, Map<String, Object>> before = subject.state(values, self, args, types);
        Map<String, Object> outcome = new LinkedHashMap<>();
        PRINTED.reset();
        fuel.setLong(null, steps);
        try {
            outcome.put("returns", values.write(method.invoke(self, args), method.getReturnType(), null));
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof StackOverflowError) return stillRunning(input);
            outcome.put("throws", e.getCause().getClass().getName());
        }
        if (fuel.getLong(null) < 0) return stillRunning(input);
        Map<String, Object> changed = new LinkedHashMap<>();
        subject.state(values, self, args, types).forEach((kind, after) -> {
            outcome.put(kind, after);
            var names = after.keySet().stream();
            changed.put(kind, names.filter(it -> !Objects.equals(after.get(it), before.get(kind).get(it))).toList());
        });
        outcome.put("changed", changed);
        outcome.put("prints", PRINTED.toString(StandardCharsets.UTF_8));
        return outcome;
    }

    private static Map<String, Object> stillRunning(Map<?, ?> input) {
        return Map.of("running", true, "prints", PRINTED.start(input.get("shown") instanceof Long bytes ? bytes : 0));
    }

    private static Object compare(Subject subject, List<?> methods, List<?> constants)
            throws ReflectiveOperationException {
        var inputs = new Inputs(subject, subject.methods.get(methods.get(0)), constants);
        for (int i = 0; i < inputs.count; i++) {
            Map<String, Object> input = inputs.get(i);
            List<Map<String, Object>> outcomes = new ArrayList<>();
            for (Object method : methods) outcomes.add(call(subject, method, input, 1_000));
            if (outcomes.get(0).equals(outcomes.get(1))) continue;
            // One side has ended within 1,000 steps, so by the step rule the other has 1,000,000.
            outcomes.clear();
            for (Object method : methods) outcomes.add(call(subject, method, input, 1_000_000));
            boolean isShortOfMemory =
                outcomes.stream().anyMatch(it -> "java.lang.OutOfMemoryError".equals(it.get("throws")));
            if (!isShortOfMemory && !outcomes.get(0).equals(outcomes.get(1))) {
                return Map.of("inputs", i + 1, "difference", Map.of("input", input, "outcomes", outcomes));
            }
        }
        return Map.of("inputs", inputs.count, "all", inputs.isExhaustive);
    }

    private static final class Output extends ByteArrayOutputStream {
        /** An endless loop may have printed more than fits in the heap twice. */
        String start(long bytes) {
            return new String(buf, 0, (int) Math.min(bytes, count), StandardCharsets.UTF_8);
        }
    }
}
