package eqmut.runner.generate;

import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** A sequence into which steps are being inserted at one place. */
final class Draft {
    private static final int MOST_STEPS = 80;

    /** What a type variable stands for, where nothing else settles that. */
    final Ty element;

    private final List<Step> before;
    private final List<Step> after;

    Draft(Sequence sequence, int position, Ty element) {
        this.before = new ArrayList<>(sequence.steps().subList(0, position));
        this.after = sequence.steps().subList(position, sequence.size());
        this.element = element;
    }

    Step add(Operation operation, List<Value> inputs, List<Ty> wanted, Ty type) {
        return add(Step.of(operation, inputs, wanted, type));
    }

    Step add(Step step) {
        if (before.size() + after.size() >= MOST_STEPS) {
            throw new CannotMake();
        }
        before.add(step);
        return step;
    }

    /** Null, with nothing added, if it cannot be made. */
    <T> T attempt(Supplier<T> maker) {
        int size = before.size();
        try {
            return maker.get();
        } catch (CannotMake failure) {
            before.subList(size, before.size()).clear();
            return null;
        }
    }

    List<Step> earlier() {
        return before;
    }

    /** The earlier steps whose results can be passed as this type. */
    List<Step> results(Ty wanted) {
        return before.stream()
                .filter(step -> step.resultType().raw() != void.class
                        && step.resultType().fits(wanted))
                .toList();
    }

    /** Those of one class, in the later steps too. */
    List<Object> literals(Class<?> type) {
        List<Object> literals = new ArrayList<>();
        for (List<Step> steps : List.of(before, after)) {
            for (Step step : steps) {
                for (Value input : step.inputs()) {
                    if (input instanceof Value.Literal literal && type.isInstance(literal.value())) {
                        literals.add(literal.value());
                    }
                }
            }
        }
        return literals;
    }

    Sequence finish() {
        List<Step> all = new ArrayList<>(before);
        all.addAll(after);
        return new Sequence(all);
    }
}
