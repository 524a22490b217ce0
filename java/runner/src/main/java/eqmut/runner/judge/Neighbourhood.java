package eqmut.runner.judge;

import eqmut.runner.compile.Project;
import eqmut.runner.generate.CallGraph;
import eqmut.runner.model.Catalog;
import eqmut.runner.run.Subclasses;
import java.util.Set;

/** What the mutants of one package share. None of it changes what a search does. */
public record Neighbourhood(Catalog catalog, CallGraph graph, Subclasses subclasses) {
    public static Neighbourhood of(
            Project project, Set<String> closedFields, ClassLoader forReflection, String packageName) {
        Catalog catalog = new Catalog(forReflection, project.classes.keySet(), packageName);
        return new Neighbourhood(
                catalog, new CallGraph(project, closedFields, catalog), new Subclasses(project, catalog));
    }
}
