package eqmut.runner.bytecode;

import eqmut.runner.bytecode.CodeVisitor.Call;
import eqmut.runner.bytecode.CodeVisitor.Output;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Rewrites the calls that read the clock, chance or identity hashes, so that a run can fix them. */
final class Calls {
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String CLOCK = "Ljava/time/Clock;";
    private static final String ZONE = "Ljava/time/ZoneId;";

    /** A method of {@code Substitutes} with the same effect on the stack. */
    private record Substitute(String name, String descriptor) {}

    private static final Substitute QUANTITY = new Substitute("quantity", "(Ljava/lang/Runtime;)J");
    private static final Map<String, Substitute> SUBSTITUTES = Map.ofEntries(
            Map.entry("java/lang/System.currentTimeMillis()J", new Substitute("currentTimeMillis", "()J")),
            Map.entry("java/lang/System.nanoTime()J", new Substitute("nanoTime", "()J")),
            Map.entry("java/time/Clock.systemUTC()" + CLOCK, new Substitute("clock", "()" + CLOCK)),
            Map.entry("java/time/Clock.systemDefaultZone()" + CLOCK, new Substitute("clock", "()" + CLOCK)),
            Map.entry("java/lang/Thread.sleep(J)V", new Substitute("sleep", "(J)V")),
            Map.entry("java/lang/Math.random()D", new Substitute("random", "()D")),
            Map.entry("java/lang/StrictMath.random()D", new Substitute("random", "()D")),
            Map.entry(
                    "java/util/UUID.randomUUID()Ljava/util/UUID;", new Substitute("randomUUID", "()Ljava/util/UUID;")),
            Map.entry("java/lang/Runtime.freeMemory()J", QUANTITY),
            Map.entry("java/lang/Runtime.totalMemory()J", QUANTITY),
            Map.entry("java/lang/Runtime.maxMemory()J", QUANTITY),
            Map.entry(
                    "java/lang/Runtime.availableProcessors()I", new Substitute("processors", "(Ljava/lang/Runtime;)I")),
            Map.entry(
                    "java/lang/System.identityHashCode(" + OBJECT + ")I",
                    new Substitute("identityHashCode", "(" + OBJECT + ")I")),
            Map.entry("java/util/Objects.hashCode(" + OBJECT + ")I", new Substitute("hashOrZero", "(" + OBJECT + ")I")),
            Map.entry("java/util/Objects.hash([" + OBJECT + ")I", new Substitute("hashOfAll", "([" + OBJECT + ")I")),
            Map.entry(
                    "java/util/Arrays.hashCode([" + OBJECT + ")I", new Substitute("hashOfAll", "([" + OBJECT + ")I")));

    /** Each has an overload that takes one more argument, which the substitute gives. */
    private static final Map<String, Substitute> FURTHER_ARGUMENTS = Map.of(
            "java/util/Random.<init>()V", new Substitute("seed", "()J"),
            "java/util/SplittableRandom.<init>()V", new Substitute("seed", "()J"),
            "java/util/Date.<init>()V", new Substitute("currentTimeMillis", "()J"),
            "java/util/Collections.shuffle(Ljava/util/List;)V", new Substitute("generator", "()Ljava/util/Random;"));

    private static final List<String> UNFIXABLE_CLASSES = List.of(
            "java/util/concurrent/ThreadLocalRandom",
            "java/security/SecureRandom",
            "java/util/random/",
            "java/util/concurrent/Execut",
            "java/util/concurrent/Scheduled",
            "java/util/concurrent/ThreadPoolExecutor",
            "java/util/concurrent/ForkJoin",
            "java/util/Timer",
            "java/lang/management/");
    private static final Set<String> UNFIXABLE_NAMES = Set.of("parallel", "parallelStream", "runAsync", "supplyAsync");

    private Calls() {}

    static void probe(Output out, String name, String descriptor) {
        callStatic(out, "eqmut/runner/probe/Probe", name, descriptor);
    }

    static void substitute(Output out, String name, String descriptor) {
        callStatic(out, "eqmut/runner/probe/Substitutes", name, descriptor);
    }

    private static void callStatic(Output out, String owner, String name, String descriptor) {
        out.call(new Call(CodeVisitor.INVOKESTATIC, new MemberName(owner, name, descriptor), false));
    }

    /** Writes the call, or what takes its place. */
    static void write(Call call, Output out) {
        MemberName method = call.method();
        Substitute whole = SUBSTITUTES.get(key(method));
        Substitute argument = FURTHER_ARGUMENTS.get(key(method));
        if (whole != null) {
            substitute(out, whole.name(), whole.descriptor());
        } else if (argument != null) {
            substitute(out, argument.name(), argument.descriptor());
            String descriptor =
                    method.descriptor().replace(")", argument.descriptor().substring(2) + ")");
            out.call(withDescriptor(call, descriptor));
        } else if (readsTime(method)) {
            substitute(out, "clock", method.descriptor().startsWith("()") ? "()" + CLOCK : "(" + ZONE + ")" + CLOCK);
            out.call(withDescriptor(call, "(" + CLOCK + ")L" + method.owner() + ";"));
        } else if (method.name().equals("hashCode")
                && method.descriptor().equals("()I")
                && call.opcode() != CodeVisitor.INVOKESPECIAL
                && call.opcode() != CodeVisitor.INVOKESTATIC) {
            substitute(out, "hashOf", "(" + OBJECT + ")I");
        } else {
            if (isUnfixable(method)) {
                probe(out, "usesChance", "()V");
            }
            out.call(call);
        }
    }

    /** Whether a method's result may differ from run to run. */
    static boolean usesChance(MemberName method) {
        return SUBSTITUTES.containsKey(key(method))
                || FURTHER_ARGUMENTS.containsKey(key(method))
                || readsTime(method)
                || isUnfixable(method);
    }

    /** Whether it makes a calendar that is set to the present. */
    static boolean makesCalendar(MemberName method) {
        return method.owner().endsWith("Calendar")
                && method.owner().startsWith("java/util/")
                && (method.name().equals("getInstance")
                        || method.isConstructor() && !method.descriptor().startsWith("(I"));
    }

    /** Whether it makes a pool of threads or a timer. */
    static boolean makesPool(MemberName method) {
        return method.isConstructor()
                ? method.owner().matches("java/util/(Timer|concurrent/(.*ThreadPoolExecutor|ForkJoinPool))")
                : method.owner().equals("java/util/concurrent/Executors")
                        && method.name().startsWith("new");
    }

    private static boolean readsTime(MemberName method) {
        return method.owner().startsWith("java/time/")
                && method.name().equals("now")
                && !method.descriptor().contains(CLOCK);
    }

    private static boolean isUnfixable(MemberName method) {
        return method.owner().startsWith("java/")
                && (UNFIXABLE_NAMES.contains(method.name())
                        || method.owner().equals("java/lang/Thread")
                                && method.name().equals("start")
                        || UNFIXABLE_CLASSES.stream().anyMatch(method.owner()::startsWith));
    }

    private static String key(MemberName method) {
        return method.owner() + "." + method.name() + method.descriptor();
    }

    private static Call withDescriptor(Call call, String descriptor) {
        MemberName method = call.method();
        return new Call(call.opcode(), new MemberName(method.owner(), method.name(), descriptor), call.isInterface());
    }
}
