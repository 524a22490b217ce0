package eqmut.runner.generate;

import eqmut.runner.bytecode.MemberName;
import eqmut.runner.bytecode.MethodFacts;
import eqmut.runner.compile.Project;
import eqmut.runner.model.Catalog;
import eqmut.runner.probe.Interest;
import eqmut.runner.schema.Mutant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The methods that some mutants change, and the code around them. */
public final class Change {
    /** The source lines that a mutant replaces, from 1. */
    public record Lines(String path, int first, int last) {}

    /** Of the original. */
    public final List<MemberName> methods;
    /** The methods that lead to the change, with the number of calls that it takes. */
    public final Map<MemberName, Integer> distances;
    /** The methods that lead to a write of a field which the changed code reads. */
    public final Map<MemberName, Integer> writers;
    /** What the changed methods mention, on both sides. */
    public final List<MethodFacts> changedCode = new ArrayList<>();
    /** What their callers, their callees and the rest of their classes mention. */
    public final Set<MethodFacts> nearbyCode = new LinkedHashSet<>();

    /** A schema's own code for the nearby methods, which has sites that the original lacks. */
    private final List<MethodFacts> nearbyInSchema = new ArrayList<>();

    private Interest[] interests = {};

    public Change(Catalog catalog, CallGraph graph, Mutant mutant, List<MemberName> methods) {
        this.methods = methods;
        for (MemberName method : methods) {
            changedCode.add(graph.facts(method));
        }
        // A schema numbers its lambdas otherwise, so they are known by their lines.
        Set<Integer> lambdaLines = new HashSet<>();
        changedCode.stream()
                .filter(it -> it.name.isLambda())
                .forEach(it -> lambdaLines.addAll(it.linesBySite.values()));
        for (MethodFacts facts : code(mutant)) {
            boolean isChanged = mutant.isInSchema() && facts.name.isLambda()
                    ? facts.linesBySite.values().stream().anyMatch(lambdaLines::contains)
                    : methods.contains(facts.name);
            if (isChanged) {
                changedCode.add(facts);
            } else if (mutant.isInSchema()) {
                nearbyInSchema.add(facts);
            }
        }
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

    /** The original's methods that a mutant changes. */
    public static List<MemberName> methodsOf(Project project, Mutant mutant, Lines lines) {
        Map<MemberName, MethodFacts> after = new LinkedHashMap<>();
        code(mutant).forEach(facts -> after.put(facts.name, facts));
        List<MethodFacts> before = new ArrayList<>();
        mutant.classes().keySet().stream()
                .filter(project.classes::containsKey)
                .forEach(name -> before.addAll(project.classes.get(name).methods()));
        boolean isInLambda =
                after.values().stream().anyMatch(it -> it.name.isLambda() && it.holes.contains(mutant.hole()));
        Predicate<MethodFacts> differs = facts -> {
            MethodFacts other = after.get(facts.name);
            if (!mutant.isInSchema()) {
                return other == null || other.digest != facts.digest;
            }
            return facts.name.isLambda() ? isInLambda : other != null && other.holes.contains(mutant.hole());
        };
        List<MethodFacts> differing = before.stream().filter(differs).toList();
        // Removing a lambda or an anonymous class gives the later ones other names.
        List<MethodFacts> inPlace = (differing.isEmpty() ? before : differing)
                .stream().filter(facts -> spans(project, facts, lines)).toList();
        Stream<MethodFacts> changed = (inPlace.isEmpty() ? differing : inPlace).stream();
        if (inPlace.isEmpty() && differing.isEmpty()) {
            // A changed constant shows to a test that reads its field, though no code may use it.
            changed = project.classesOf(lines.path()).stream()
                    .flatMap(name -> project.classes.get(name).methods().stream())
                    .filter(facts -> facts.name.isConstructor());
        }
        return changed.map(facts -> facts.name).toList();
    }

    private static List<MethodFacts> code(Mutant mutant) {
        return mutant.classes().values().stream()
                .flatMap(type -> type.methods().stream())
                .toList();
    }

    private static boolean spans(Project project, MethodFacts facts, Lines lines) {
        Collection<Integer> own = facts.linesBySite.values();
        boolean isInitialiser = facts.name.isConstructor() || facts.name.isStaticInitialiser();
        return project.classesOf(lines.path()).contains(facts.name.className())
                && (isInitialiser
                        ? own.stream().anyMatch(line -> line >= lines.first() && line <= lines.last())
                        : own.stream().anyMatch(line -> line <= lines.last())
                                && own.stream().anyMatch(line -> line >= lines.first()));
    }

    /** By site, for the mutant of these lines. The next call overwrites them. */
    public Interest[] interests(int siteCount, Lines lines) {
        if (interests.length != siteCount) {
            interests = new Interest[siteCount];
            Arrays.fill(interests, Interest.NONE);
            Stream.concat(nearbyCode.stream(), nearbyInSchema.stream())
                    .forEach(facts -> facts.linesBySite.keySet().forEach(site -> interests[site] = Interest.NEAR));
        }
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
