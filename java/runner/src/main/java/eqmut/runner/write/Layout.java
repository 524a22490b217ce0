package eqmut.runner.write;

import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Sequence.Slot;
import eqmut.runner.model.Step;
import eqmut.runner.model.Value;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Map;
import java.util.Set;

/** Decides which steps are written where their result is used, and what the others' variables are called. */
final class Layout {
    private final Sequence sequence;
    private final Set<Integer> named;
    private final boolean lastThrows;

    /** {@code named} has the ids of the steps that the assertion mentions. */
    Layout(Sequence sequence, Set<Integer> named, boolean lastThrows) {
        this.sequence = sequence;
        this.named = named;
        this.lastThrows = lastThrows;
    }

    boolean isUsed(Step step) {
        return sequence.uses(step) > 0 || named.contains(step.id());
    }

    /** Whether writing it in place keeps the order of all that the program does, and reads well. */
    boolean mayInline(int at, boolean isRaw) {
        Step step = sequence.get(at);
        if (step.operation() instanceof Operation.Read read
                        && !step.hasReceiver()
                        && Modifier.isFinal(read.field().getModifiers())
                || step.operation() instanceof Operation.Mention) {
            return isUsed(step);
        }
        Slot slot = firstUse(step);
        if (slot == null || sequence.uses(step) > 1 || named.contains(step.id()) || step.thrown() != null) {
            return false;
        }
        Step user = sequence.get(slot.step());
        // Only an argument has a target type, from which javac infers type arguments.
        boolean needsTarget = !step.type().arguments().isEmpty()
                        && (!step.hasReceiver()
                                || step.called() != null && step.called().getTypeParameters().length > 0)
                || step.called() instanceof Method method && method.getTypeParameters().length > 0;
        if (user.operation() instanceof Operation.Fake fake
                        && fake.style() != Operation.Style.MOCK
                        && slot.input() >= fake.firstAnswer()
                || needsTarget && (isRaw || sequence.isReceiver(slot))) {
            return false;
        }
        if (step.operation() instanceof Operation.Fake fake) {
            return fake.style() == Operation.Style.LAMBDA
                    && !isRaw
                    && !sequence.isReceiver(slot)
                    && user.called() != null
                    && sequence.wanted(slot).raw()
                            == user.called().getParameterTypes()[slot.input() - (user.hasReceiver() ? 1 : 0)];
        }
        if (step.operation() instanceof Operation.Fill fill && !fill.container().isArray()) {
            return isSelfContained(step)
                    && !Map.class.isAssignableFrom(fill.container())
                    && (fill.container() == java.util.List.class
                            || step.inputs().isEmpty());
        }
        boolean userThrows = user.thrown() != null || lastThrows && user == sequence.last();
        return isSelfContained(step)
                || slot.step() == at + 1
                        && !userThrows
                        && step.member() != null
                        && (sequence.isReceiver(slot) || step.called() instanceof Constructor || !user.hasReceiver());
    }

    /** It runs none of the program's code, and uses nothing that could change. */
    private boolean isSelfContained(Step step) {
        boolean isOfJdk = step.operation() instanceof Operation.Fill
                || step.member() != null
                        && !step.hasReceiver()
                        && Catalog.isOfJdk(step.member().getDeclaringClass());
        return isOfJdk
                && step.inputs().stream()
                        .allMatch(input -> !(input instanceof Value.Result result)
                                || sequence.source(result).operation() instanceof Operation.Read
                                        && !sequence.source(result).hasReceiver()
                                || sequence.uses(sequence.source(result)) == 1
                                        && isSelfContained(sequence.source(result)));
    }

    private Slot firstUse(Step step) {
        return sequence.slots().stream()
                .filter(slot -> sequence.get(slot).equals(step.result()))
                .findFirst()
                .orElse(null);
    }

    String wish(Step step) {
        if (step.thrown() != null) {
            return "thrown";
        }
        Slot slot = firstUse(step);
        Step user = slot == null ? null : sequence.get(slot.step());
        if (user != null && !sequence.isReceiver(slot)) {
            if (user.operation() instanceof Operation.Write write) {
                return write.field().getName();
            }
            int index = slot.input() - (user.hasReceiver() ? 1 : 0);
            if (user.called() != null
                    && user.called().getParameters()[index].isNamePresent()
                    && user.called().getParameters()[index].getName().length() > 2) {
                return user.called().getParameters()[index].getName();
            }
        }
        Class<?> type = step.type().raw();
        if (step.member() != null && step.member().getName().matches("get[A-Z].*")) {
            return Names.uncapitalised(step.member().getName().substring(3));
        }
        if (type.isArray() || type.isPrimitive() || type.getPackageName().equals("java.lang") && step.hasReceiver()) {
            return type.isArray() ? "array" : "result";
        }
        return Names.uncapitalised(type.getSimpleName());
    }
}
