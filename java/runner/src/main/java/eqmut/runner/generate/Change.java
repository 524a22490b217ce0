package eqmut.runner.generate;

import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.bytecode.MemberName;
import eqmut.runner.bytecode.MethodFacts;
import eqmut.runner.compile.Project;
import eqmut.runner.model.Catalog;
import eqmut.runner.probe.Interest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Where a mutant differs from the original, and the code around that place. */
public final class Change {
    /** The source lines that a mutant replaces, from 1. */
    public record Lines(String path, int first, int last) {}

    public final Map<String, Instrumented> mutant;
    /** Of the original. */
    public final List<MemberName> methods = new ArrayList<>();
    /** The methods that lead to the change, with the number of calls that it takes. */
    public final Map<MemberName, Integer> distances;
    /** The methods that lead to a write of a field which the changed code reads. */
    public final Map<MemberName, Integer> writers;
    /** What the changed methods mention, on both sides. */
    public final List<MethodFacts> changedCode = new ArrayList<>();
    /** What their callers, their callees and the rest of their classes mention. */
    public final Set<MethodFacts> nearbyCode = new LinkedHashSet<>();

    private final Project project;
    private final Lines lines;

    public Change(Project project, Catalog catalog, CallGraph graph, Map<String, Instrumented> mutant, Lines lines) {
        this.project = project;
        this.mutant = mutant;
        this.lines = lines;
        findChangedMethods(graph);
        distances = graph.distancesTo(methods, 6);
        distances.forEach((method, distance) -> {
            if (distance <= 3) {
                nearbyCode.add(graph.facts(method));
            }
        });
        Set<String> fieldsRead = new LinkedHashSet<>();
        Set<String> family = new LinkedHashSet<>();
        for (MemberName method : methods) {
            graph.facts(method).reads.forEach(field -> fieldsRead.add(field.name()));
            graph.facts(method).calls.stream()
                    .map(graph::facts)
                    .filter(callee -> callee != null)
                    .forEach(callee -> {
                        nearbyCode.add(callee);
                        callee.reads.forEach(field -> fieldsRead.add(field.name()));
                    });
            for (String name : List.of(method.className(), CallGraph.topLevel(method.className()))) {
                Class<?> owner = catalog.find(name);
                (owner == null ? List.<Class<?>>of() : Catalog.ancestors(owner))
                        .stream()
                                .filter(catalog::isOwn)
                                .forEach(type -> family.add(CallGraph.topLevel(type.getName())));
            }
        }
        List<MemberName> inFamily = graph.matching(it -> family.contains(CallGraph.topLevel(it.name.className())));
        inFamily.forEach(method -> nearbyCode.add(graph.facts(method)));
        writers = graph.distancesTo(
                nearbyCode.stream()
                        .filter(facts -> facts.writes.stream().anyMatch(field -> fieldsRead.contains(field.name())))
                        .map(facts -> facts.name)
                        .toList(),
                3);
    }

    private void findChangedMethods(CallGraph graph) {
        Map<MemberName, MethodFacts> after = new LinkedHashMap<>();
        mutant.values().forEach(type -> type.methods().forEach(facts -> after.put(facts.name, facts)));
        List<MethodFacts> before = new ArrayList<>();
        mutant.keySet().stream()
                .filter(project.classes::containsKey)
                .forEach(name -> before.addAll(project.classes.get(name).methods()));
        List<MethodFacts> differing = before.stream()
                .filter(facts -> !after.containsKey(facts.name) || after.get(facts.name).digest != facts.digest)
                .toList();
        // Removing a lambda or an anonymous class gives the later ones other names.
        List<MethodFacts> inPlace = (differing.isEmpty() ? before : differing)
                .stream().filter(this::spans).toList();
        for (MethodFacts facts : inPlace.isEmpty() ? differing : inPlace) {
            methods.add(facts.name);
            changedCode.add(graph.facts(facts.name));
            if (after.containsKey(facts.name)) {
                changedCode.add(after.get(facts.name));
            }
        }
        // A changed constant shows to a test that reads its field, though no code may use it.
        if (methods.isEmpty()) {
            project.classesOf(lines.path()).forEach(name -> project.classes.get(name).methods().stream()
                    .filter(facts -> facts.name.isConstructor())
                    .forEach(facts -> methods.add(facts.name)));
        }
    }

    private boolean spans(MethodFacts facts) {
        Collection<Integer> own = facts.linesBySite.values();
        boolean isInitialiser = facts.name.isConstructor() || facts.name.isStaticInitialiser();
        return project.classesOf(lines.path()).contains(facts.name.className())
                && (isInitialiser
                        ? own.stream().anyMatch(line -> line >= lines.first() && line <= lines.last())
                        : own.stream().anyMatch(line -> line <= lines.last())
                                && own.stream().anyMatch(line -> line >= lines.first()));
    }

    /** By site. */
    public Interest[] interests() {
        Interest[] interests = new Interest[project.instrumenter.siteCount()];
        Arrays.fill(interests, Interest.NONE);
        nearbyCode.forEach(facts -> facts.linesBySite.keySet().forEach(site -> interests[site] = Interest.NEAR));
        for (MethodFacts facts : changedCode) {
            // javac may give an expression the line on which its statement starts.
            int first = facts.linesBySite.values().stream()
                    .filter(line -> line <= lines.first())
                    .max(Integer::compare)
                    .orElse(lines.first());
            facts.linesBySite.forEach((site, line) -> interests[site] =
                    line >= first && line <= lines.last() ? Interest.CHANGED_LINE : Interest.CHANGED_METHOD);
        }
        return interests;
    }
}
