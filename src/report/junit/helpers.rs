//! The methods that a test class gets if one of its tests needs them.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    CaptureOutput,
    Keep,
    Call,
    Construct,
    Blank,
    Field,
    /// JUnit 4 has it only from 4.13.
    Throws,
    /// JUnit 4 lacks it.
    ThrowsExactly,
}

impl Helper {
    /// The statement that must follow each test.
    pub fn clean_up(self) -> Option<&'static str> {
        match self {
            Helper::CaptureOutput => Some("System.setOut(realOutput);"),
            Helper::Keep => Some("restoreStaticFields();"),
            Helper::Call
            | Helper::Construct
            | Helper::Blank
            | Helper::Field
            | Helper::Throws
            | Helper::ThrowsExactly => None,
        }
    }

    pub fn source(self) -> &'static str {
        match self {
            Helper::CaptureOutput => CAPTURE_OUTPUT,
            Helper::Keep => KEEP,
            Helper::Call => CALL,
            Helper::Construct => CONSTRUCT,
            Helper::Blank => BLANK,
            Helper::Field => FIELD,
            Helper::Throws => THROWS,
            Helper::ThrowsExactly => THROWS_EXACTLY,
        }
    }
}

const CAPTURE_OUTPUT: &str = r#"
private final java.io.PrintStream realOutput = System.out;
private final java.io.ByteArrayOutputStream output = new java.io.ByteArrayOutputStream();

private void captureOutput() throws Exception {
    System.setOut(new java.io.PrintStream(output, true, "UTF-8"));
}

private String printed() throws Exception {
    return output.toString("UTF-8").replace("\r\n", "\n");
}"#;

const KEEP: &str = r#"
private final java.util.List<java.util.concurrent.Callable<?>> undo = new java.util.ArrayList<>();
private final java.util.Map<Object, Object> kept = new java.util.IdentityHashMap<>();

/** Remembers a class's static fields and all that they reach, to put them back after the test. */
private void keep(Class<?> owner) throws Exception {
    keepFields(owner, null);
}

private void keepFields(Class<?> owner, Object target) throws Exception {
    for (java.lang.reflect.Field field : owner.getDeclaredFields()) {
        int modifiers = field.getModifiers();
        if (java.lang.reflect.Modifier.isStatic(modifiers) == (target == null)) {
            field.setAccessible(true);
            Object value = field.get(target);
            if (!java.lang.reflect.Modifier.isFinal(modifiers)) {
                undo.add(() -> { field.set(target, value); return null; });
            }
            keepContents(value);
        }
    }
}

private void keepContents(Object value) throws Exception {
    if (value == null || kept.put(value, value) != null) {
        return;
    }
    Class<?> type = value.getClass();
    if (type.isArray()) {
        int length = java.lang.reflect.Array.getLength(value);
        Object copy = java.lang.reflect.Array.newInstance(type.getComponentType(), length);
        System.arraycopy(value, 0, copy, 0, length);
        undo.add(() -> { System.arraycopy(copy, 0, value, 0, length); return null; });
        for (Object element : value instanceof Object[] ? (Object[]) value : new Object[0]) {
            keepContents(element);
        }
    } else if (value instanceof StringBuilder) {
        String text = value.toString();
        undo.add(() -> ((StringBuilder) value).replace(0, Integer.MAX_VALUE, text));
    } else if (value instanceof StringBuffer) {
        String text = value.toString();
        undo.add(() -> ((StringBuffer) value).replace(0, Integer.MAX_VALUE, text));
    }
    ClassLoader ours = getClass().getClassLoader();
    for (; type != null && type.getClassLoader() == ours; type = type.getSuperclass()) {
        keepFields(type, value);
    }
}

private void restoreStaticFields() throws Exception {
    for (java.util.concurrent.Callable<?> step : undo) {
        step.call();
    }
}"#;

const CALL: &str = r#"
private static Object call(java.lang.reflect.Method method, Object target, Object[] arguments)
        throws Throwable {
    method.setAccessible(true);
    try {
        return method.invoke(target, arguments);
    } catch (java.lang.reflect.InvocationTargetException wrapper) {
        throw wrapper.getCause();
    }
}"#;

const CONSTRUCT: &str = r#"
private static <T> T construct(java.lang.reflect.Constructor<T> constructor, Object[] arguments)
        throws Throwable {
    constructor.setAccessible(true);
    try {
        return constructor.newInstance(arguments);
    } catch (java.lang.reflect.InvocationTargetException wrapper) {
        throw wrapper.getCause();
    }
}"#;

const BLANK: &str = r#"
/** An object on which no constructor has run. */
private static <T> T blank(Class<T> type) throws Exception {
    Class<?> unsafe = Class.forName("sun.misc.Unsafe");
    Object instance = field(unsafe, "theUnsafe").get(null);
    return type.cast(unsafe.getMethod("allocateInstance", Class.class).invoke(instance, type));
}"#;

const FIELD: &str = r#"
private static java.lang.reflect.Field field(Class<?> owner, String name) throws Exception {
    java.lang.reflect.Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field;
}"#;

const THROWS: &str = r#"
private interface ThrowingCode {
    void run() throws Throwable;
}

private static <T extends Throwable> T assertThrows(Class<T> expected, ThrowingCode code) {
    try {
        code.run();
    } catch (Throwable thrown) {
        if (expected.isInstance(thrown)) {
            return expected.cast(thrown);
        }
        throw new AssertionError("expected " + expected.getName(), thrown);
    }
    throw new AssertionError("expected " + expected.getName());
}"#;

const THROWS_EXACTLY: &str = r#"
private static <T extends Throwable> T assertThrowsExactly(Class<T> expected, ThrowingCode code) {
    T thrown = assertThrows(expected, code);
    org.junit.Assert.assertEquals(expected, thrown.getClass());
    return thrown;
}"#;
