package eqmut.runner.schema;

import eqmut.runner.bytecode.Instrumenter.Instrumented;
import eqmut.runner.compile.Project;
import eqmut.runner.compile.Source;
import eqmut.runner.schema.Schema.Version;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Compiles some mutants of one file: in as few schemata as will hold them, and the rest one by one. */
public final class Mutants {
    /** The holes of the file that was last asked for, since one file's mutants come one after another. */
    private static Source parsed;

    private static List<Hole> holes;

    private final Project project;
    private final Source source;
    private final List<Edit> edits;
    private final Map<Integer, Mutant> inSchemata = new HashMap<>();

    public Mutants(Project project, Source source, List<Edit> edits) {
        this.project = project;
        this.source = source;
        this.edits = edits;
        if (edits.size() > 1) {
            if (source != parsed) {
                holes = HoleFinder.find(project.parse(source));
                parsed = source;
            }
            compile(IntStream.range(0, edits.size())
                    .mapToObj(at -> Version.of(at, edits.get(at), source.text(), holes))
                    .filter(Objects::nonNull)
                    .toList());
        }
    }

    public Mutant get(int index) throws Project.NotCompiled {
        Mutant mutant = inSchemata.get(index);
        if (mutant != null) {
            return mutant;
        }
        String text = edits.get(index).apply(source.text(), 0, source.text().length());
        return Mutant.alone(project.mutant(new Source(source.path(), text)));
    }

    /** Halving finds the mutants that javac rejects, and splits a method that has grown too large. */
    private void compile(List<Version> versions) {
        if (versions.size() < 2) {
            return;
        }
        Schema schema = new Schema(source.text(), versions);
        Map<String, Instrumented> classes;
        try {
            classes = project.mutant(new Source(source.path(), schema.text()));
        } catch (Project.NotCompiled failure) {
            classes = null;
        }
        if (classes == null || !classes.values().stream().allMatch(Instrumented::hasProbes)) {
            compile(new ArrayList<>(versions.subList(0, versions.size() / 2)));
            compile(new ArrayList<>(versions.subList(versions.size() / 2, versions.size())));
            return;
        }
        for (Version version : versions) {
            inSchemata.put(version.mutant(), new Mutant(classes, schema.number(version.hole()), version.mutant()));
        }
    }
}
