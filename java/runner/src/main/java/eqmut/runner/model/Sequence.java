package eqmut.runner.model;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The steps of a test. Each uses only the results of those before it. */
public record Sequence(List<Step> steps) {
    /** One input of one step, by their positions. */
    public record Slot(int step, int input) {}

    public Sequence {
        steps = List.copyOf(steps);
    }

    public int size() {
        return steps.size();
    }

    public Step get(int index) {
        return steps.get(index);
    }

    public Step last() {
        return steps.get(steps.size() - 1);
    }

    public Value get(Slot slot) {
        return get(slot.step()).inputs().get(slot.input());
    }

    public Ty wanted(Slot slot) {
        return get(slot.step()).wanted().get(slot.input());
    }

    /** -1 if no step has that id. */
    public int indexOf(int id) {
        for (int at = 0; at < steps.size(); at++) {
            if (steps.get(at).id() == id) {
                return at;
            }
        }
        return -1;
    }

    public Step source(Value.Result result) {
        return get(indexOf(result.step()));
    }

    /** Every input that another value could take the place of. */
    public List<Slot> slots() {
        List<Slot> slots = new ArrayList<>();
        for (int step = 0; step < steps.size(); step++) {
            for (int input = 0; input < get(step).inputs().size(); input++) {
                if (get(step).wanted().get(input).raw() != void.class) {
                    slots.add(new Slot(step, input));
                }
            }
        }
        return slots;
    }

    public boolean isReceiver(Slot slot) {
        return slot.input() == 0 && get(slot.step()).hasReceiver();
    }

    public long uses(Step step) {
        long count = 0;
        for (Step user : steps) {
            for (Value input : user.inputs()) {
                count += input instanceof Value.Result result && result.step() == step.id() ? 1 : 0;
            }
        }
        return count;
    }

    public Sequence first(int count) {
        return count >= size() ? this : new Sequence(steps.subList(0, count));
    }

    public Sequence with(int index, Step step) {
        List<Step> changed = new ArrayList<>(steps);
        changed.set(index, step);
        return new Sequence(changed);
    }

    public Sequence with(Slot slot, Value input) {
        return with(slot.step(), get(slot.step()).withInput(slot.input(), input));
    }

    /** Replaces a value in every step from {@code from} on. */
    public Sequence replacing(Value old, Value other, int from) {
        Sequence changed = this;
        for (Slot slot : slots()) {
            if (slot.step() >= from && get(slot).equals(old)) {
                changed = changed.with(slot, other);
            }
        }
        return changed;
    }

    /** Without a step and all that use its result. */
    public Sequence without(int index) {
        Set<Value> gone = new HashSet<>(Set.of(get(index).result()));
        List<Step> kept = new ArrayList<>();
        for (Step step : steps) {
            if (gone.contains(step.result()) || step.inputs().stream().anyMatch(gone::contains)) {
                gone.add(step.result());
            } else {
                kept.add(step);
            }
        }
        return new Sequence(kept);
    }

    /** Without the steps that only made values which {@code before} used and this does not. */
    public Sequence withoutLeftovers(Sequence before) {
        Sequence rest = this;
        for (int at = size() - 2; at >= 0; at--) {
            Step step = rest.get(at);
            if (!step.hasReceiver() && rest.uses(step) == 0 && before.uses(step) > 0) {
                rest = rest.without(at);
            }
        }
        return rest;
    }
}
