package eqmut.runner.bytecode;

import eqmut.runner.probe.Outside;
import eqmut.runner.probe.Selector;
import eqmut.runner.probe.Substitutes;
import java.util.Set;
import java.util.function.IntBinaryOperator;

/**
 * Adds the probes to one of the program's methods, and notes what it mentions. No probe branches or
 * leaves anything on the stack, so the method's frames stay valid.
 */
final class ProgramProbes implements CodeVisitor {
    private static final String OBJECT = "Ljava/lang/Object;";
    private static final String SELECTOR = Selector.class.getName().replace('.', '/');
    private static final Set<String> SEARCHES = Set.of(
            "equals",
            "equalsIgnoreCase",
            "contentEquals",
            "compareTo",
            "startsWith",
            "endsWith",
            "contains",
            "indexOf",
            "lastIndexOf",
            "containsKey",
            "get",
            "matcher");
    private static final Set<String> TAKE_A_PATTERN = Set.of("matches", "split");
    private static final Set<String> TAKE_A_SIZE = Set.of(
            "repeat",
            "setLength",
            "ensureCapacity",
            "copyOf",
            "copyOfRange",
            "newInstance",
            "allocate",
            "pow",
            "shiftLeft",
            "setScale",
            "movePointRight",
            "movePointLeft",
            "scaleByPowerOfTen",
            "setSize");
    private static final Set<String> HAVE_A_CAPACITY = Set.of(
            "ArrayList",
            "ArrayDeque",
            "Vector",
            "HashMap",
            "HashSet",
            "LinkedHashMap",
            "LinkedHashSet",
            "Hashtable",
            "PriorityQueue",
            "StringBuilder",
            "StringBuffer",
            "StringWriter",
            "BitSet",
            "ConcurrentHashMap",
            "ByteArrayOutputStream",
            "CharArrayWriter",
            "BufferedReader",
            "IdentityHashMap",
            "ArrayBlockingQueue");
    private static final String STRING = "Ljava/lang/String;";
    private static final Set<String> READ_A_STACK = Set.of("getStackTrace", "printStackTrace");
    private static final Set<String> MAKE_A_TABLE = Set.of("of", "copyOf", "ofEntries", "collect");

    private final MethodFacts facts;
    private final IntBinaryOperator sites;
    private int line;
    private boolean isLinePending;
    private boolean hasStarted;
    private int comparisons;
    /** Objects that are made but not yet constructed. With none, a constructor call is `super` or `this`. */
    private int unconstructed;

    private Object lastConstant;
    private boolean isLastConstantNew;
    /** The next jump is a schema's choice among its versions, which is no comparison of the program's. */
    private boolean isSelecting;

    ProgramProbes(MethodFacts facts, IntBinaryOperator sites) {
        this.facts = facts;
        this.sites = sites;
    }

    @Override
    public void line(int number) {
        line = number;
        isLinePending = true;
    }

    @Override
    public boolean instruction(int opcode, Output out) {
        operand(opcode);
        // A frame names a `new` by its offset, and javac lets a handler cover its own first instructions.
        if (opcode == NEW || opcode == ASTORE || opcode == ALOAD || opcode == MONITOREXIT) {
            return true;
        }
        if (!hasStarted && facts.name.isStaticInitialiser()) {
            Calls.probe(out, "enterInitialiser", "()V");
        }
        if (isLinePending || !hasStarted) {
            out.push(site(0));
            Calls.probe(out, "line", "(I)V");
        }
        isLinePending = false;
        hasStarted = true;
        if (opcode == RETURN && facts.name.isStaticInitialiser()) {
            Calls.probe(out, "leaveInitialiser", "()V");
        } else if (opcode == NEWARRAY || opcode == ANEWARRAY) {
            checkSize(out);
        } else if (isSelecting) {
            isSelecting = false;
        } else if (opcode >= IFEQ && opcode <= IF_ACMPNE || opcode == IFNULL || opcode == IFNONNULL) {
            reportJump(opcode, out);
        } else if (opcode >= LCMP && opcode <= DCMPG) {
            replaceComparison(opcode, out);
            return false;
        }
        return true;
    }

    private void reportJump(int opcode, Output out) {
        out.instruction(opcode <= IFLE || opcode >= IFNULL ? DUP : DUP2);
        if (opcode <= IFLE) {
            out.push(0);
        } else if (opcode >= IFNULL) {
            out.instruction(ACONST_NULL);
        }
        out.push(site(++comparisons));
        Calls.probe(out, "compare", opcode <= IF_ICMPLE ? "(III)V" : "(" + OBJECT + OBJECT + "I)V");
    }

    private void replaceComparison(int opcode, Output out) {
        if (opcode != LCMP) {
            out.push(opcode == FCMPG || opcode == DCMPG ? 1 : -1);
        }
        out.push(site(++comparisons));
        if (opcode == LCMP) {
            Calls.probe(out, "compareLongs", "(JJI)I");
        } else {
            Calls.probe(out, "compareReals", opcode >= DCMPL ? "(DDII)I" : "(FFII)I");
        }
    }

    private static void checkSize(Output out) {
        out.instruction(DUP);
        Calls.probe(out, "allocates", "(I)V");
    }

    private static void noteStart(Output out) {
        out.instruction(DUP);
        Calls.probe(out, "starts", "(" + OBJECT + ")V");
    }

    private int site(int comparison) {
        int site = sites.applyAsInt(line, comparison);
        facts.linesBySite.put(site, line);
        return site;
    }

    @Override
    public void operand(int value) {
        facts.digest = facts.digest * 1_000_003 + value;
    }

    @Override
    public void constant(Object value) {
        operand(value.hashCode());
        lastConstant = value;
        isLastConstantNew = facts.constants.add(value);
    }

    @Override
    public void type(int opcode, String name) {
        operand(name.hashCode());
        if (opcode == NEW) {
            unconstructed++;
            facts.creates.add(name.replace('/', '.'));
        } else if (opcode != ANEWARRAY) {
            facts.tests.add(name.replace('/', '.'));
        }
    }

    @Override
    public void backwardJump(Output out) {
        Calls.probe(out, "step", "()V");
    }

    @Override
    public void field(int opcode, MemberName field, Runnable access, Output out) {
        operand(field.hashCode());
        (opcode == GETFIELD || opcode == GETSTATIC ? facts.reads : facts.writes).add(field);
        boolean isStaticState =
                !field.owner().startsWith("java/") && !field.name().startsWith("$");
        if (opcode == PUTSTATIC && isStaticState) {
            out.push(field.className());
            out.push(field.name());
            Calls.probe(out, "writesStatic", "(Ljava/lang/String;Ljava/lang/String;)V");
        }
        access.run();
        if (opcode == GETSTATIC && isStaticState && field.descriptor().length() > 1) {
            out.instruction(DUP);
            out.push(field.className());
            Calls.probe(out, "readsStatic", "(" + OBJECT + "Ljava/lang/String;)V");
        }
    }

    @Override
    public void call(Call call, Output out) {
        MemberName method = call.method();
        if (method.owner().equals(SELECTOR)) {
            select(call, out);
            return;
        }
        operand(method.hashCode());
        facts.calls.add(method);
        boolean leavesObject = method.isConstructor() && unconstructed > 0;
        unconstructed -= leavesObject ? 1 : 0;
        if (method.owner().startsWith("java")) {
            charge(JdkCosts.of(method), out);
            beforeJdkCall(call, out);
        }
        if (method.name().equals("start") && method.descriptor().equals("()V") && call.opcode() != INVOKESTATIC) {
            noteStart(out);
        }
        Calls.write(call, out);
        if (leavesObject || !method.isConstructor()) {
            afterCall(method, out);
        }
    }

    private static void charge(int steps, Output out) {
        if (steps > 0) {
            out.push(steps);
            Calls.probe(out, "worksInJdk", "(I)V");
        }
    }

    /** Its argument is the number of a hole or a mutant, and so no constant of the program's. */
    private void select(Call call, Output out) {
        if (isLastConstantNew) {
            facts.constants.remove(lastConstant);
        }
        if (call.method().name().equals("isAt")) {
            facts.holes.add((Integer) lastConstant);
        }
        out.call(call);
        isSelecting = true;
    }

    private void beforeJdkCall(Call call, Output out) {
        MemberName method = call.method();
        String name = method.name();
        String parameters = method.descriptor().substring(1, method.descriptor().indexOf(')'));
        boolean hasReceiver = call.opcode() != INVOKESTATIC;
        String simpleName = method.owner().substring(method.owner().lastIndexOf('/') + 1);
        if (Outside.exits(method.owner(), name)) {
            Calls.probe(out, "exits", "()V");
        } else if (Outside.isReachedBy(method.owner(), name, method.descriptor())) {
            Calls.probe(out, "leaves", "()V");
        } else if (SEARCHES.contains(name) && parameters.matches(hasReceiver ? "L[^;]+;" : "(L[^;]+;){2}")) {
            out.instruction(DUP2);
            out.push(site(++comparisons));
            Calls.probe(out, "looksFor", "(" + OBJECT + OBJECT + "I)V");
        } else if (TAKE_A_PATTERN.contains(name) && parameters.equals("Ljava/lang/String;")) {
            out.instruction(DUP);
            Calls.probe(out, "looksForPattern", "(Ljava/lang/String;)V");
        } else if (name.equals("matches") && simpleName.equals("Pattern")) {
            out.instruction(DUP2);
            out.instruction(POP);
            Calls.probe(out, "looksForPattern", "(Ljava/lang/String;)V");
        } else if (parameters.endsWith("I")
                && !parameters.endsWith("[I")
                && (TAKE_A_SIZE.contains(name) || method.isConstructor() && HAVE_A_CAPACITY.contains(simpleName))) {
            checkSize(out);
        } else if (name.equals("append") && parameters.equals(OBJECT) && simpleName.startsWith("StringBu")) {
            Calls.substitute(out, "textOf", "(" + OBJECT + ")" + OBJECT);
        } else if (hasReceiver && READ_A_STACK.contains(name)) {
            out.instruction(parameters.isEmpty() ? DUP : DUP2);
            if (!parameters.isEmpty()) {
                out.instruction(POP);
            }
            Calls.substitute(out, "varyStack", "(" + OBJECT + ")V");
        } else if (name.equals("invoke") && simpleName.equals("Method")) {
            out.instruction(DUP2_X1);
            out.instruction(POP2);
            out.instruction(DUP_X2);
            Calls.probe(out, "reflects", "(" + OBJECT + ")V");
        } else if (name.equals("newInstance") && simpleName.equals("Constructor")) {
            out.instruction(DUP2);
            out.instruction(POP);
            Calls.probe(out, "reflects", "(" + OBJECT + ")V");
        }
    }

    private static void afterCall(MemberName method, Output out) {
        String owner = method.owner();
        String result = method.descriptor().substring(method.descriptor().indexOf(')') + 1);
        boolean isTable = owner.startsWith("java/util/") && owner.matches(".*(Map|Set|Hashtable|Collection|Stream)");
        if (owner.startsWith("java/lang/StringBu") && method.name().equals("toString")) {
            out.instruction(DUP);
            Calls.probe(out, "madeText", "(" + STRING + ")V");
        } else if (Substitutes.SHOW_OBJECTS.contains(method.name()) && result.equals(STRING)) {
            Calls.substitute(out, "withOwnHashes", "(" + STRING + ")" + STRING);
        } else if (Calls.makesPool(method)) {
            noteStart(out);
        } else if (Calls.makesCalendar(method)) {
            out.instruction(DUP);
            Calls.substitute(out, "setToNow", "(Ljava/util/Calendar;)V");
        } else if (method.isConstructor() && (isTable || owner.endsWith("Exception") || owner.endsWith("Error"))) {
            out.instruction(DUP);
            Calls.probe(out, "obtained", "(" + OBJECT + ")" + OBJECT);
            out.instruction(POP);
        } else if (isTable && MAKE_A_TABLE.contains(method.name()) && result.startsWith("L")) {
            Calls.probe(out, "obtained", "(" + OBJECT + ")" + OBJECT);
            out.cast(result.substring(1, result.length() - 1));
        }
        if (isTable) {
            Calls.probe(out, "afterCollectionCall", "()V");
        }
    }

    @Override
    public void handle(MemberName method, Output out) {
        // A lambda's number depends on the lambdas before it.
        operand(method.isLambda() ? 0 : method.hashCode());
        facts.calls.add(method);
        if (Outside.exits(method.owner(), method.name())
                || Outside.isReachedBy(method.owner(), method.name(), method.descriptor())) {
            Calls.probe(out, "leaves", "()V");
        } else if (Calls.usesChance(method)) {
            Calls.probe(out, "usesChance", "()V");
        }
    }
}
