package eqmut.runner.write;

import eqmut.runner.generate.CallGraph;
import eqmut.runner.model.Operation;
import eqmut.runner.model.Sequence;
import eqmut.runner.model.Step;
import eqmut.runner.model.Ty;
import eqmut.runner.model.Value;
import eqmut.runner.write.Expressions.Code;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Lets Mockito's {@code @InjectMocks} set the injected fields of the class under test, as people do. */
final class Injection {
    private Injection() {}

    /**
     * Declares the object and its mocks as fields of the test's class, if the sequence allows that. Gives the
     * field that stands for each of their steps, and null for each write that Mockito now makes.
     */
    static Map<Integer, Code> declare(
            Sequence sequence, String testedClass, CallGraph graph, Expressions expressions, TestCode test) {
        List<Step> writes = sequence.steps().stream()
                .filter(step -> step.operation() instanceof Operation.Write write
                        && Modifier.isPrivate(write.field().getModifiers()))
                .toList();
        Class<?> type = expressions.catalog.find(testedClass);
        if (writes.isEmpty() || type == null) {
            return Map.of();
        }
        Step subject = sequence.source((Value.Result) writes.get(0).inputs().get(0));
        List<Member> members = expressions.catalog.declared(type);
        boolean isPlain = subject.called() instanceof Constructor
                && subject.type().equals(Ty.of(type))
                && subject.inputs().isEmpty()
                && members.stream().filter(Constructor.class::isInstance).count() == 1;
        if (!isPlain
                || !writes.stream()
                        .allMatch(write -> write.inputs().get(0).equals(subject.result())
                                && write.member().getDeclaringClass() == type
                                && write.inputs().get(1) instanceof Value.Result value
                                && sequence.source(value).operation() instanceof Operation.Fake fake
                                && fake.style() == Operation.Style.MOCK)) {
            return Map.of();
        }
        Names names = expressions.names;
        Map<Integer, Code> fields = new HashMap<>();
        List<String> declarations = new ArrayList<>();
        // Every test of the class declares the same fields, whichever it needs.
        for (Member member : members) {
            if (member instanceof Field field
                    && graph.isInjected(field)
                    && !Modifier.isFinal(field.getType().getModifiers())) {
                Ty declared = Ty.of(field.getGenericType(), variable -> Ty.ANY);
                Code code = new Code(names.variable(field.getName()), declared);
                declarations.add("@" + names.of("org.mockito.Mock") + "\nprivate " + names.of(declared) + " "
                        + code.text() + ";");
                writes.stream().filter(write -> write.member().equals(field)).forEach(write -> {
                    fields.put(((Value.Result) write.inputs().get(1)).step(), code);
                    fields.put(write.id(), null);
                });
            }
        }
        String name = names.variable(Names.uncapitalised(type.getSimpleName()));
        fields.put(subject.id(), new Code(name, subject.type()));
        test.fields.addAll(declarations);
        test.fields.add("@" + names.of("org.mockito.InjectMocks") + "\nprivate " + names.of(type) + " " + name + ";");
        boolean canOpen =
                expressions.catalog.declared(expressions.catalog.find("org.mockito.MockitoAnnotations")).stream()
                        .anyMatch(member -> member.getName().equals("openMocks"));
        test.before.add(
                names.of("org.mockito.MockitoAnnotations") + (canOpen ? ".openMocks(this);" : ".initMocks(this);"));
        return fields;
    }
}
