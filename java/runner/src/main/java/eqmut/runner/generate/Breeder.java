package eqmut.runner.generate;

import eqmut.runner.bytecode.MemberName;
import eqmut.runner.model.Catalog;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Sequence.Slot;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import eqmut.runner.probe.Recording;
import eqmut.runner.run.Trace;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Makes new sequences, and variations of those that did something new. Each method may throw {@link CannotMake}. */
public final class Breeder {
    private final Catalog catalog;
    private final Change change;
    private final Dictionary dictionary;
    private final Dice dice;
    private final Generator generator;
    private final Approach approach;
    private final Map<Member, Double> weights = new HashMap<>();

    public Breeder(Catalog catalog, CallGraph graph, Change change, Dictionary dictionary, Dice dice, String only) {
        this.catalog = catalog;
        this.change = change;
        this.dictionary = dictionary;
        this.dice = dice;
        generator = new Generator(catalog, graph, change, dictionary, dice);
        approach = new Approach(generator, graph, change, dice, only);
    }

    public boolean hasEntry() {
        return approach.isPossible();
    }

    public void allowMocksOfClasses() {
        generator.fakes.mayMockClasses = true;
    }

    public Sequence fresh(Ty element) {
        Draft draft = new Draft(new Sequence(List.of()), 0, element);
        Step call = approach.add(draft);
        // A lambda or a lazy view runs its code only when it is used.
        if (dice.chance(0.25) && !catalog.onInstances(call.type().raw()).isEmpty()) {
            draft.attempt(() -> generator.on(
                    draft, call, dice.pick(catalog.onInstances(call.type().raw())), 1));
        }
        return draft.finish();
    }

    public Sequence vary(Parent parent) {
        Sequence sequence = parent.sequence();
        Ty element = parent.element();
        if (parent.wantsInput() && dice.chance(0.5)) {
            return typeLine(sequence, element);
        }
        if (!parent.fakeCalls().isEmpty() && dice.chance(0.3)) {
            return answer(sequence, dice.pick(parent.fakeCalls()), element);
        }
        Sequence varied = varyOnce(sequence, parent, element);
        while (dice.chance(0.35) && varied.size() > 0) {
            varied = varyOnce(varied, parent, element);
        }
        return varied;
    }

    private Sequence varyOnce(Sequence sequence, Parent parent, Ty element) {
        int choice = dice.below(100);
        if (choice < 24) {
            return nudge(sequence, element);
        } else if (choice < 42) {
            return replace(sequence, pickSlot(sequence), element);
        } else if (choice < 64) {
            return insertCall(sequence, parent, element);
        } else if (choice < 71) {
            Draft draft = new Draft(sequence, sequence.size(), element);
            approach.add(draft);
            return draft.finish();
        } else if (choice < 78) {
            return repeat(sequence, element);
        } else if (choice < 83) {
            return resize(sequence, element);
        } else if (choice < 88) {
            return sequence.without(dice.below(sequence.size())).withoutLeftovers(sequence);
        } else if (choice < 93) {
            return twin(sequence, element);
        }
        return copyOperand(sequence, dice.pick(parent.comparisons()));
    }

    /** The inputs of the last steps are the likeliest to matter. */
    private Slot pickSlot(Sequence sequence) {
        return dice.pick(
                sequence.slots(),
                slot -> (sequence.isReceiver(slot) ? 0.3 : 1) * (slot.step() >= sequence.size() - 2 ? 3 : 1));
    }

    public static List<Slot> literalSlots(Sequence sequence) {
        return sequence.slots().stream()
                .filter(slot -> sequence.get(slot) instanceof Value.Literal literal && literal.value() != null)
                .toList();
    }

    private Sequence nudge(Sequence sequence, Ty element) {
        Slot slot = dice.pick(literalSlots(sequence));
        Value.Literal old = (Value.Literal) sequence.get(slot);
        Object near = dictionary.near(old.value(), new Draft(sequence, 0, element));
        if (near == null) {
            return replace(sequence, slot, element);
        }
        return dice.chance(0.15)
                ? sequence.replacing(old, new Value.Literal(near), 0)
                : sequence.with(slot, new Value.Literal(near));
    }

    /** With another value in one slot, which is not null if that was there. */
    public Sequence replace(Sequence sequence, Slot slot, Ty element) {
        Draft draft = new Draft(sequence, slot.step(), element);
        Ty wanted = sequence.wanted(slot);
        boolean needsObject = sequence.isReceiver(slot);
        Value value;
        if (needsObject) {
            List<Step> earlier = draft.results(wanted);
            value = (dice.chance(0.5) ? dice.pick(earlier) : generator.object(draft, wanted, 1)).result();
        } else if (sequence.get(slot).equals(Value.NULL)) {
            value = generator.nonNull(draft, wanted, 1);
        } else {
            value = !wanted.raw().isPrimitive() && dice.chance(0.1) ? Value.NULL : generator.value(draft, wanted, 1);
        }
        Sequence longer = draft.finish();
        int step = longer.indexOf(sequence.get(slot.step()).id());
        return longer.with(new Slot(step, slot.input()), value).withoutLeftovers(sequence);
    }

    private Sequence insertCall(Sequence sequence, Parent parent, Ty element) {
        List<Integer> objects = IntStream.range(0, sequence.size())
                .filter(at -> isObject(sequence.get(at)))
                .boxed()
                .toList();
        int source = dice.pick(
                objects, at -> Catalog.isOfJdk(sequence.get(at).resultType().raw()) ? 1 : 2.5);
        Step receiver = sequence.get(source);
        int known = parent.sequence().indexOf(receiver.id());
        Class<?> actual =
                known < 0 || dice.chance(0.3) ? null : parent.classes().get(known);
        Member member = dice.pick(
                catalog.onInstances(actual == null ? receiver.resultType().raw() : actual), this::weight);
        int last = sequence.size();
        int position = dice.chance(0.3)
                ? last
                : dice.chance(0.5) ? Math.max(source + 1, last - 1) : dice.between(source + 1, last);
        Draft draft = new Draft(sequence, position, element);
        boolean writes = member instanceof Field && !Modifier.isFinal(member.getModifiers()) && dice.chance(0.5);
        Step added =
                writes ? generator.write(draft, (Field) member, receiver, 1) : generator.on(draft, receiver, member, 0);
        if (dice.chance(0.02)) {
            added = Approach.serialCopy(draft, receiver);
        }
        Sequence longer = draft.finish();
        // An immutable object's methods give a new one, which the later steps should use.
        boolean takesOver = added.type().raw() != void.class && added.type().fits(receiver.resultType());
        return takesOver && dice.chance(0.8)
                ? longer.replacing(receiver.result(), added.result(), longer.indexOf(added.id()) + 1)
                : longer;
    }

    private static boolean isObject(Step step) {
        Class<?> type = step.resultType().raw();
        return !Ty.unboxed(type).isPrimitive()
                && type != String.class
                && !type.isArray()
                && !(step.operation() instanceof Operation.Fake fake && fake.constructor() == null);
    }

    private double weight(Member member) {
        return weights.computeIfAbsent(member, key -> {
            if (!(member instanceof Method method)) {
                return 0.3;
            }
            MemberName name = MemberName.of(method);
            double weight = method.getDeclaringClass() == Object.class
                    ? 0.1
                    : method.getReturnType() == void.class || method.getParameterCount() > 0 ? 1.5 : 1;
            weight += (change.distances.containsKey(name) ? 2 : 0)
                    + (change.writers.containsKey(name) ? 4 : 0)
                    + (List.of("next", "add", "put", "remove").contains(method.getName()) ? 3 : 0);
            return weight * (Modifier.isPublic(method.getModifiers()) ? 1 : 0.3);
        });
    }

    /** Makes a call again, several times, with the same arguments or with new ones. */
    private Sequence repeat(Sequence sequence, Ty element) {
        int at = dice.pick(IntStream.range(0, sequence.size())
                .filter(index -> sequence.get(index).called() instanceof Method)
                .boxed()
                .toList());
        Step step = sequence.get(at);
        Draft draft = new Draft(sequence, at, element);
        boolean isSame = dice.chance(0.4);
        for (int count = dice.chance(0.8) ? dice.between(1, 3) : dice.between(4, 16); count > 0; count--) {
            Step copy = step.copy();
            for (int input = step.hasReceiver() ? 1 : 0; input < step.inputs().size() && !isSame; input++) {
                copy = copy.withInput(
                        input, generator.value(draft, step.wanted().get(input), 2));
            }
            draft.add(copy);
        }
        return draft.finish();
    }

    private Sequence resize(Sequence sequence, Ty element) {
        int at = dice.pick(IntStream.range(0, sequence.size())
                .filter(index -> sequence.get(index).operation() instanceof Operation.Fill)
                .boxed()
                .toList());
        Step step = sequence.get(at);
        List<Ty> parts = JdkValues.parts(step, element);
        int place = dice.below(step.inputs().size() / parts.size() + 1) * parts.size();
        if (place < step.inputs().size() && dice.chance(0.35)) {
            return sequence.with(at, step.withoutInputs(step.operation(), place, parts.size()))
                    .withoutLeftovers(sequence);
        }
        Draft draft = new Draft(sequence, at, element);
        List<Value> inputs = new ArrayList<>(step.inputs());
        List<Ty> wanted = new ArrayList<>(step.wanted());
        for (int count = dice.chance(0.75) ? 1 : dice.between(2, 16); count > 0 && inputs.size() < 70; count--) {
            inputs.addAll(
                    place,
                    parts.stream().map(part -> generator.value(draft, part, 2)).toList());
            wanted.addAll(place, parts);
        }
        return with(draft, step.with(step.operation(), inputs, wanted));
    }

    private static Sequence with(Draft draft, Step changed) {
        Sequence sequence = draft.finish();
        return sequence.with(sequence.indexOf(changed.id()), changed);
    }

    /** Passes an object that is made just as an earlier one is, which {@code equals} and its like need. */
    private Sequence twin(Sequence sequence, Ty element) {
        Slot slot = dice.pick(
                sequence.slots().stream()
                        .filter(it -> !sequence.isReceiver(it)
                                && !sequence.wanted(it).raw().isPrimitive())
                        .toList(),
                it -> it.step() == sequence.size() - 1 ? 8 : 1);
        Draft draft = new Draft(sequence, slot.step(), element);
        Step user = sequence.get(slot.step());
        Step model = dice.pick(
                draft.results(sequence.wanted(slot)), it -> user.inputs().contains(it.result()) ? 5 : 1);
        List<Value> needed = new ArrayList<>(List.of(model.result()));
        List<Step> making = new ArrayList<>();
        for (int at = slot.step() - 1; at >= 0; at--) {
            Step step = sequence.get(at);
            if (needed.contains(step.result())
                    || step.hasReceiver() && step.inputs().get(0).equals(model.result())) {
                making.add(0, step);
                needed.addAll(step.inputs());
            }
        }
        Map<Value, Value> copies = new HashMap<>();
        for (Step step : making) {
            List<Value> inputs = step.inputs().stream()
                    .map(input -> copies.getOrDefault(input, input))
                    .toList();
            copies.put(
                    step.result(),
                    draft.add(step.copy().with(step.operation(), inputs, step.wanted()))
                            .result());
        }
        return with(draft, user.withInput(slot.input(), copies.get(model.result())))
                .withoutLeftovers(sequence);
    }

    /** Where an input is one operand of a comparison, or a character of it is, makes it the other. */
    private Sequence copyOperand(Sequence sequence, Recording.Visit comparison) {
        boolean isLeft = dice.chance(0.7);
        double from = isLeft ? comparison.left : comparison.right;
        double to = (isLeft ? comparison.right : comparison.left) + (dice.chance(0.7) ? 0 : dice.between(-1, 1));
        List<Sequence> choices = new ArrayList<>();
        for (Slot slot : literalSlots(sequence)) {
            Object value = ((Value.Literal) sequence.get(slot)).value();
            Object other = null;
            if (value instanceof Number number && number.doubleValue() == from
                    || value instanceof Character letter && letter == from) {
                other = Numbers.convert(to, value.getClass());
            } else if (value instanceof String text && from == (char) from && text.indexOf((char) from) >= 0) {
                int at = dice.chance(0.5) ? text.indexOf((char) from) : text.lastIndexOf((char) from);
                other = text.substring(0, at) + (char) to + text.substring(at + 1);
            } else if (value instanceof String text && from == (long) from && text.equals(Long.toString((long) from))) {
                other = Long.toString((long) to);
            }
            if (other != null) {
                choices.add(sequence.with(slot, new Value.Literal(other)));
            }
        }
        return dice.pick(choices);
    }

    private Sequence answer(Sequence sequence, Trace.Call call, Ty element) {
        int at = sequence.indexOf(call.fake());
        if (at < 0 || call.method().getReturnType() == void.class && dice.chance(0.8)) {
            throw new CannotMake();
        }
        Draft draft = new Draft(sequence, at, element);
        return with(draft, generator.fakes.answering(draft, sequence.get(at), call.method(), 0))
                .withoutLeftovers(sequence);
    }

    private Sequence typeLine(Sequence sequence, Ty element) {
        Draft draft = new Draft(sequence, 0, element);
        if (!(sequence.get(0).operation() instanceof Operation.TypeLines)) {
            draft.add(new Operation.TypeLines(), List.of(), List.of(), Ty.of(void.class));
        }
        Step typing = draft.finish().get(0);
        List<Value> lines = new ArrayList<>(typing.inputs());
        do {
            lines.add(new Value.Literal(dictionary.next(dice.chance(0.4) ? Integer.class : String.class, draft) + ""));
        } while (dice.chance(0.3));
        return with(
                draft,
                typing.with(
                        typing.operation(),
                        lines,
                        lines.stream().map(line -> Ty.STRING).toList()));
    }

    /** With one more step at the end, which uses the result of the step at {@code source}. */
    public Sequence observe(Sequence sequence, int source, Member member, Ty element) {
        Draft draft = new Draft(sequence, sequence.size(), element);
        generator.on(draft, sequence.get(source), member, 2);
        return draft.finish();
    }

    /** With the step at {@code index} calling another constructor or factory of the same type. */
    public Sequence remake(Sequence sequence, int index, Ty element) {
        Step step = sequence.get(index);
        Draft draft = new Draft(sequence, index, element);
        Member producer = dice.pick(
                catalog.producers(step.type().raw()).stream()
                        .filter(it -> Catalog.resultClass(it) == step.type().raw())
                        .toList(),
                it -> it instanceof java.lang.reflect.Executable called
                        ? Math.pow(4, -called.getParameterCount())
                        : it.getName().equals("DEFAULT") ? 20 : 1);
        Step made = generator.use(draft, producer, step.type(), 3);
        Sequence longer = draft.finish().replacing(step.result(), made.result(), 0);
        return longer.without(longer.indexOf(step.id())).withoutLeftovers(sequence);
    }
}
