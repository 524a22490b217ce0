package eqmut.runner.write;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The members that some tests need in their class. A qualified name in braces is imported. */
final class Helpers {
    private static final Pattern TYPE = Pattern.compile("\\{(java\\.[\\w.]+)}");

    private final TestCode test;
    private final Names names;

    Helpers(TestCode test, Names names) {
        this.test = test;
        this.names = names;
    }

    private String code(String text) {
        return TYPE.matcher(text)
                .replaceAll(type -> Matcher.quoteReplacement(names.of(type.group(1))))
                .strip();
    }

    /** Gives the expression for what has been printed. */
    String capture(boolean toErrors) {
        String buffer = toErrors ? "standardError" : "standardOutput";
        String stream = toErrors ? "Err" : "Out";
        test.fields.add(code("private final {java.io.PrintStream} real" + stream + " = System."
                + Names.uncapitalised(stream) + ";"));
        test.fields.add(code("private final {java.io.ByteArrayOutputStream} " + buffer
                + " = new {java.io.ByteArrayOutputStream}();"));
        test.before.add(code("System.set" + stream + "(new {java.io.PrintStream}(" + buffer + ", true, \"UTF-8\"));"));
        test.after.add("System.set" + stream + "(real" + stream + ");");
        String method = toErrors ? "printedErrors" : "printedText";
        test.helpers.add(code(
                """
                private String %s() {
                    return new String(%s.toByteArray(), {java.nio.charset.StandardCharsets}.UTF_8)
                            .replace(System.lineSeparator(), "\\n");
                }
                """
                        .formatted(method, buffer)));
        return method + "()";
    }

    String typeLines() {
        test.fields.add(code("private final {java.io.InputStream} realIn = System.in;"));
        test.after.add("System.setIn(realIn);");
        test.helpers.add(
                code(
                        """
                /** Gives one line to each read, as a terminal does. */
                private static void typeLines(String... lines) {
                    byte[] typed = (String.join("\\n", lines) + "\\n").getBytes();
                    System.setIn(new {java.io.ByteArrayInputStream}(typed) {
                        @Override
                        public synchronized int read(byte[] into, int from, int most) {
                            int end = pos;
                            while (end < count && buf[end] != '\\n') {
                                end++;
                            }
                            return super.read(into, from, Math.min(most, end + 1 - pos));
                        }

                        @Override
                        public synchronized int available() {
                            return 0;
                        }
                    });
                }
                """));
        return "typeLines";
    }

    String inject() {
        test.helpers.add(
                code(
                        """
                /** Sets a field that only a framework would set. */
                private static void inject(Object target, Class<?> owner, String name, Object value)
                        throws ReflectiveOperationException {
                    {java.lang.reflect.Field} field = owner.getDeclaredField(name);
                    field.setAccessible(true);
                    field.set(target, value);
                }
                """));
        return "inject";
    }

    String serialCopy() {
        test.helpers.add(
                code(
                        """
                @SuppressWarnings("unchecked")
                private static <T> T serialCopy(T value) throws Exception {
                    {java.io.ByteArrayOutputStream} bytes = new {java.io.ByteArrayOutputStream}();
                    try ({java.io.ObjectOutputStream} out = new {java.io.ObjectOutputStream}(bytes)) {
                        out.writeObject(value);
                    }
                    {java.io.InputStream} in = new {java.io.ByteArrayInputStream}(bytes.toByteArray());
                    return (T) new {java.io.ObjectInputStream}(in).readObject();
                }
                """));
        return "serialCopy";
    }

    String mapOf() {
        test.helpers.add(
                code(
                        """
                private static {java.util.Map}<Object, Object> mapOf(Object... keysAndValues) {
                    {java.util.Map}<Object, Object> map = new {java.util.HashMap}<>();
                    for (int i = 0; i < keysAndValues.length; i += 2) {
                        map.put(keysAndValues[i], keysAndValues[i + 1]);
                    }
                    return map;
                }
                """));
        return "mapOf";
    }
}
