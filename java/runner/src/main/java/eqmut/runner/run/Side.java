package eqmut.runner.run;

import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.compile.Project;
import eqmut.runner.probe.Probe;
import eqmut.runner.probe.Recording;
import eqmut.runner.probe.Selector;
import eqmut.runner.probe.StaticState;
import eqmut.runner.probe.Stop;
import eqmut.runner.probe.Surroundings;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;

/** The original or a mutant, loaded with static state of its own. */
public final class Side extends ClassLoader {
    static final Set<String> UNRESTORABLE = Set.of("an unknown class");

    public final StaticState statics = new StaticState(this);
    public final Selector selector = new Selector();
    private final Project project;
    private final Map<String, Instrumented> replaced;
    private final Map<String, byte[]> added = new HashMap<>();
    private Map<String, byte[]> lastAdded;
    private final Map<Member, Member> members = new IdentityHashMap<>();

    public Side(Project project, Map<String, Instrumented> replaced) {
        super(project.library);
        this.project = project;
        this.replaced = replaced;
        // As under Maven and Gradle.
        setDefaultAssertionStatus(true);
    }

    /** Adds classes of the test's, which must share a loader with the package that they are in. */
    public void add(Map<String, byte[]> classes) {
        if (classes != lastAdded) {
            added.putAll(classes);
            lastAdded = classes;
        }
    }

    /** Puts the static state back. Gives the classes whose state had changed, or {@link #UNRESTORABLE}. */
    public Set<String> restoreStatics() {
        if (!statics.wasUsed()) {
            return Set.of();
        }
        Probe.start(new Recording(Short.MAX_VALUE, Surroundings.fixed(), statics));
        try {
            return statics.restore();
        } catch (RuntimeException | Stop unrestorable) {
            return UNRESTORABLE;
        }
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            Instrumented own = replaced.getOrDefault(name, project.classes.get(name));
            byte[] bytes = added.getOrDefault(name, own == null ? null : own.bytes());
            return bytes == null ? getParent().loadClass(name) : defineClass(name, bytes, 0, bytes.length);
        }
    }

    /** This side's class for one of the catalog's. */
    Class<?> own(Class<?> type) throws ClassNotFoundException {
        return type.getClassLoader() instanceof Side ? Class.forName(type.getName(), false, this) : type;
    }

    Class<?>[] own(Class<?>[] types) throws ClassNotFoundException {
        Class<?>[] own = new Class<?>[types.length];
        for (int at = 0; at < types.length; at++) {
            own[at] = own(types[at]);
        }
        return own;
    }

    /** This side's member for one of the catalog's. */
    Member own(Member member) throws ReflectiveOperationException {
        Member own = members.get(member);
        if (own == null) {
            Class<?> owner = own(member.getDeclaringClass());
            if (member instanceof Method method) {
                own = owner.getDeclaredMethod(method.getName(), own(method.getParameterTypes()));
            } else if (member instanceof Constructor<?> constructor) {
                own = owner.getDeclaredConstructor(own(constructor.getParameterTypes()));
            } else {
                own = owner.getDeclaredField(((Field) member).getName());
            }
            ((AccessibleObject) own).trySetAccessible();
            members.put(member, own);
        }
        return own;
    }
}
