package eqmut.runner;

import eqmut.runner.compile.Project;
import eqmut.runner.compile.Source;
import eqmut.runner.generate.Change;
import eqmut.runner.judge.Group;
import eqmut.runner.judge.Neighbourhood;
import eqmut.runner.judge.Target;
import eqmut.runner.run.Side;
import eqmut.runner.schema.Edit;
import eqmut.runner.write.Witness;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Answers eqmut's requests about one project. A request is a list of strings, and a reply a JSON object. */
final class Session {
    private static final int STRINGS_IN_A_MEMBER = 5;

    private final Map<String, Neighbourhood> packages = new HashMap<>();
    /** The mutants whose tests have yet to be confirmed, by their places in the group. */
    private final Map<Integer, Target> found = new LinkedHashMap<>();

    private Project project;
    private Set<String> closedFields;
    private Side forReflection;
    private Group group;

    Map<String, Object> answer(List<String> request) throws IOException {
        List<String> arguments = request.subList(1, request.size());
        return switch (request.get(0)) {
            case "project" -> project(arguments);
            case "group" -> group(arguments);
            case "search" -> search(arguments);
            case "confirm" -> confirm();
            default -> throw new IOException("unknown request " + request.get(0));
        };
    }

    /** The class path, and the private fields that are not injected, in lines; then each file's path and text. */
    private Map<String, Object> project(List<String> arguments) throws IOException {
        List<Source> sources = new ArrayList<>();
        for (int at = 2; at < arguments.size(); at += 2) {
            sources.add(new Source(arguments.get(at), arguments.get(at + 1)));
        }
        project = new Project(sources, arguments.get(0).lines().map(Path::of).toList());
        closedFields = Set.copyOf(arguments.get(1).lines().toList());
        forReflection = new Side(project, Map.of());
        return Json.object(
                "reply",
                "loaded",
                "left_out",
                project.leftOut.values().stream().map(Object::toString).toList());
    }

    /** The seed, the only entry and the path; then each mutant's start, end, replacement, first and last line. */
    private Map<String, Object> group(List<String> arguments) {
        group = null;
        found.clear();
        String path = arguments.get(2);
        List<String> classes = project.classesOf(path);
        if (classes.isEmpty()) {
            Object problem = project.leftOut.get(path);
            return cannot(problem == null ? "its file declares no class" : "javac rejects the original: " + problem);
        }
        List<Group.Member> members = new ArrayList<>();
        for (int at = 3; at < arguments.size(); at += STRINGS_IN_A_MEMBER) {
            members.add(new Group.Member(
                    new Edit(number(arguments, at), number(arguments, at + 1), arguments.get(at + 2)),
                    new Change.Lines(path, number(arguments, at + 3), number(arguments, at + 4))));
        }
        Neighbourhood around = packages.computeIfAbsent(
                classes.get(0).substring(0, Math.max(0, classes.get(0).lastIndexOf('.'))),
                name -> Neighbourhood.of(project, closedFields, forReflection, name));
        long seed = Long.parseUnsignedLong(arguments.get(0));
        group = new Group(project, around, project.source(path), members, seed, arguments.get(1));
        return Json.object("reply", "ready");
    }

    /**
     * The mutant's place, the work in all, the milliseconds, whether all proofs have failed, then hints: a number after
     * {@code #}, a string after a quote.
     */
    private Map<String, Object> search(List<String> arguments) {
        Target target;
        try {
            target = group.target(number(arguments, 0));
        } catch (Group.Impossible why) {
            return cannot(why.getMessage());
        }
        Target.Budget budget = new Target.Budget(
                number(arguments, 1),
                Duration.ofMillis(Long.parseLong(arguments.get(2))),
                Boolean.parseBoolean(arguments.get(3)));
        if (!target.search(budget, arguments.stream().skip(4).map(Session::hint).toList())) {
            return outcome(target);
        }
        found.put(number(arguments, 0), target);
        return Json.object("reply", "found");
    }

    /** The outcome of each search that has found a test since the last such request, in their order. */
    private Map<String, Object> confirm() {
        group.confirm(List.copyOf(found.values()));
        List<Map<String, Object>> outcomes =
                found.values().stream().map(Session::outcome).toList();
        found.forEach((index, target) -> {
            if (target.witness() != null) {
                group.forget(index);
            }
        });
        found.clear();
        return Json.object("reply", "confirmed", "outcomes", outcomes);
    }

    private static Map<String, Object> outcome(Target target) {
        Witness witness = target.witness();
        return witness == null
                ? Json.object("reply", "none", "reason", target.reason(), "is_late", target.isLate())
                : Json.object(
                        "reply",
                        "witness",
                        "diverges",
                        witness.test().kill.diverges(),
                        "witness",
                        new WitnessJson(witness).write());
    }

    private static Map<String, Object> cannot(String reason) {
        return Json.object("reply", "cannot", "reason", reason);
    }

    private static int number(List<String> arguments, int at) {
        return Integer.parseInt(arguments.get(at));
    }

    private static Object hint(String text) {
        if (!text.startsWith("#")) {
            return text.substring(1);
        }
        if (!text.matches("#-?\\d{1,19}")) {
            return Double.valueOf(text.substring(1));
        }
        long number = Long.parseLong(text.substring(1));
        return number == (int) number ? (Object) (int) number : (Object) number;
    }
}
