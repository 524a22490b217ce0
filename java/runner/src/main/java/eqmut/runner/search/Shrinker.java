package eqmut.runner.search;

import eqmut.runner.generate.Breeder;
import eqmut.runner.generate.CannotMake;
import eqmut.runner.generate.Numbers;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Sequence.Slot;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Makes a kill shorter and its values plainer, for as long as some change still kills. */
final class Shrinker {
    private static final int MOST_ATTEMPTS = 700;
    /** The plainest first. {@code List} stands for {@code Arrays.asList}. */
    private static final List<Class<?>> CONTAINERS = List.of(
            List.class, ArrayList.class, HashMap.class, HashSet.class, LinkedHashMap.class, LinkedHashSet.class);

    private final Breeder breeder;
    private final Function<Sequence, List<Kill>> kills;
    private final Function<Kill, Boolean> isSteady;
    private Kill best;
    private int attempts;

    Shrinker(Kill kill, Breeder breeder, Function<Sequence, List<Kill>> kills, Function<Kill, Boolean> isSteady) {
        this.best = kill;
        this.breeder = breeder;
        this.kills = kills;
        this.isSteady = isSteady;
    }

    static int rank(Class<?> container) {
        return 3 * (CONTAINERS.contains(container) ? CONTAINERS.indexOf(container) : CONTAINERS.size());
    }

    Kill shrink() {
        for (Kill before = null; before != best && attempts < MOST_ATTEMPTS; ) {
            before = best;
            for (int at = best.sequence().size() - 1; at >= 0; at--) {
                dropStep(Math.min(at, best.sequence().size() - 1));
            }
            for (int at = best.sequence().size() - 1; at >= 0; at--) {
                simplifyStep(Math.min(at, best.sequence().size() - 1));
            }
            for (int at = 0; at < best.sequence().slots().size(); at++) {
                simplifyInput(best.sequence().slots().get(at));
            }
        }
        return best;
    }

    private boolean attempt(Supplier<Sequence> simpler) {
        if (attempts++ >= MOST_ATTEMPTS) {
            return false;
        }
        try {
            Sequence sequence = simpler.get().withoutLeftovers(best.sequence());
            for (Kill kill : sequence.size() == 0 ? List.<Kill>of() : kills.apply(sequence)) {
                if (kill.cost() < best.cost() && isSteady.apply(kill)) {
                    best = kill;
                    return true;
                }
            }
            return false;
        } catch (CannotMake none) {
            return false;
        }
    }

    private void dropStep(int at) {
        Sequence sequence = best.sequence();
        Step step = sequence.get(at);
        if (sequence.uses(step) == 0) {
            attempt(() -> sequence.without(at));
            return;
        }
        // An earlier object may serve in its place, such as the one that it wraps or copies.
        for (int earlier = at - 1, tried = 0; earlier >= 0 && tried < 3; earlier--) {
            Step other = sequence.get(earlier);
            if (other.resultType().raw() != void.class && other.resultType().fits(step.resultType())) {
                tried++;
                if (attempt(() ->
                        sequence.replacing(step.result(), other.result(), 0).without(at))) {
                    return;
                }
            }
        }
        attempt(() -> sequence.without(at));
    }

    private void simplifyStep(int at) {
        Sequence sequence = best.sequence();
        Step step = sequence.get(at);
        if (step.operation() instanceof Operation.Fill || step.operation() instanceof Operation.TypeLines) {
            dropElements(step.id());
            if (step.operation() instanceof Operation.Fill) {
                plainerContainer(step.id());
            }
        } else if (step.operation() instanceof Operation.Fake fake) {
            for (int answer = fake.answers().size() - 1; answer >= 0; answer--) {
                List<Operation.Answer> fewer = new ArrayList<>(fake.answers());
                fewer.remove(answer);
                Step smaller = step.withoutInputs(
                        new Operation.Fake(fake.style(), fake.constructor(), fewer), fake.firstAnswer() + answer, 1);
                if (attempt(() -> sequence.with(at, smaller))) {
                    return;
                }
            }
        }
        boolean isElaborate = step.inputs().size() > 1
                || !(step.operation() instanceof Operation.Invoke)
                || step.inputs().stream().anyMatch(input -> input instanceof Value.Result || input.equals(Value.NULL));
        for (int draw = 0;
                draw < 3
                        && isElaborate
                        && sequence == best.sequence()
                        && sequence.uses(step) > 0
                        && !Catalog.isOfJdk(step.type().raw());
                draw++) {
            attempt(() -> breeder.remake(sequence, at, best.element()));
        }
    }

    private Step current(int id) {
        int at = best.sequence().indexOf(id);
        return at < 0 ? null : best.sequence().get(at);
    }

    private boolean attemptStep(Step changed) {
        return attempt(() -> best.sequence().with(best.sequence().indexOf(changed.id()), changed));
    }

    private void dropElements(int id) {
        int width = java.util.Map.class.isAssignableFrom(current(id).type().raw()) ? 2 : 1;
        for (int count = current(id).inputs().size() / width; count > 0; count /= 2) {
            for (int from = 0;
                    current(id) != null
                            && from + count * width <= current(id).inputs().size(); ) {
                Step step = current(id);
                from += attemptStep(step.withoutInputs(step.operation(), from, count * width)) ? 0 : count * width;
            }
        }
    }

    private void plainerContainer(int id) {
        for (Class<?> container : CONTAINERS) {
            Step step = current(id);
            // With two entries, these would iterate in an order that the JDK leaves open.
            boolean isOrdered = step != null
                    && (container != HashMap.class || step.inputs().size() <= 2)
                    && (container != HashSet.class || step.inputs().size() <= 1);
            if (isOrdered
                    && step.type().raw().isAssignableFrom(container)
                    && rank(container) < rank(((Operation.Fill) step.operation()).container())) {
                attemptStep(step.with(new Operation.Fill(container), step.inputs(), step.wanted()));
            }
        }
    }

    private void simplifyInput(Slot slot) {
        Sequence sequence = best.sequence();
        Value input = sequence.get(slot);
        Class<?> type = Ty.boxed(sequence.wanted(slot).raw());
        if (input instanceof Value.Literal literal && literal.value() != null) {
            simplifyLiteral(slot, literal);
            return;
        }
        if (sequence.isReceiver(slot)) {
            return;
        }
        for (Object plain : List.of("a", "b", 1)) {
            if (type.isInstance(plain) && attempt(() -> sequence.with(slot, new Value.Literal(plain)))) {
                return;
            }
        }
        for (int draw = input.equals(Value.NULL) ? 5 : 1; draw > 0 && sequence == best.sequence(); draw--) {
            attempt(() -> breeder.replace(sequence, slot, best.element()));
        }
    }

    private void simplifyLiteral(Slot slot, Value.Literal literal) {
        Sequence sequence = best.sequence();
        boolean isShared = sequence.slots().stream()
                        .filter(it -> sequence.get(it).equals(literal))
                        .count()
                > 1;
        int cost = best.cost();
        for (Object plainer : plainer(literal.value())) {
            Value other = new Value.Literal(plainer);
            Sequence alone = sequence.with(slot, other);
            if (new Kill(alone, best.assertion(), best.penalty(), best.diverges(), best.element()).cost() < cost
                    && (attempt(() -> alone) || isShared && attempt(() -> sequence.replacing(literal, other, 0)))) {
                return;
            }
        }
    }

    private static List<Object> plainer(Object value) {
        List<Object> plainer = new ArrayList<>();
        if (value instanceof String text) {
            plainer.addAll(List.of("a", "b", "c", "ab", ""));
            for (int count = text.length() / 2; count > 0; count /= 2) {
                for (int from = 0; from + count <= text.length() && plainer.size() < 40; from += count) {
                    plainer.add(text.substring(0, from) + text.substring(from + count));
                }
            }
            plainer.add(text.replaceAll("[^a-c]", "a"));
            plainer.add(text.replaceAll("[A-Za-z\\P{ASCII}]", "a"));
        } else if (value instanceof java.util.UUID) {
            plainer.add(new java.util.UUID(0, 1));
        } else if (value instanceof Character) {
            plainer.addAll(List.of('a', 'b', 'c', 'x', ',', ';'));
        } else if (value instanceof Number number) {
            long whole = number.longValue();
            for (long other : new long[] {
                1,
                2,
                0,
                3,
                5,
                10,
                -1,
                100,
                1000,
                Math.abs(whole),
                whole / 1000,
                whole / 16,
                whole / 2,
                whole / 10 * 10,
                whole
            }) {
                plainer.add(Numbers.convert(other, value.getClass()));
            }
        }
        return plainer;
    }
}
