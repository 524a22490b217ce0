package eqmut.pit;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.pitest.mutationtest.ClassMutationResults;
import org.pitest.mutationtest.DetectionStatus;
import org.pitest.mutationtest.MutationResult;
import org.pitest.mutationtest.MutationResultInterceptor;
import org.pitest.mutationtest.MutationStatusTestPair;
import org.pitest.mutationtest.engine.MutationIdentifier;
import org.pitest.util.Log;

/** Holds PIT's results back until its last test has run, so that eqmut reads the sources only once. */
public final class TriageInterceptor implements MutationResultInterceptor {
    private final List<ClassMutationResults> held = new ArrayList<>();

    @Override
    public Collection<ClassMutationResults> modify(Collection<ClassMutationResults> results) {
        if (SetupListenerFactory.current().isEmpty()) {
            return results;
        }
        held.addAll(results);
        return List.of();
    }

    @Override
    public Collection<ClassMutationResults> remaining() {
        final List<ClassMutationResults> classes = List.copyOf(held);
        held.clear();
        final Optional<Triage> triage = SetupListenerFactory.current();
        if (triage.isEmpty() || classes.isEmpty()) {
            return classes;
        }
        try {
            final List<MutationResult> results = new ArrayList<>();
            classes.forEach(each -> results.addAll(each.getMutations()));
            final Set<MutationIdentifier> proved = triage.get().proved(results);
            return classes.stream().map(each -> marked(each, proved)).collect(Collectors.toList());
        } catch (IOException | RuntimeException cause) {
            warn(cause.getMessage());
        } catch (LinkageError cause) {
            warn("it needs PIT 1.25 or later (" + cause + ")");
        } catch (InterruptedException cause) {
            Thread.currentThread().interrupt();
            warn("it was interrupted");
        }
        return classes;
    }

    private static void warn(String cause) {
        Log.getLogger().warning("eqmut changed no result: " + cause);
    }

    private static ClassMutationResults marked(ClassMutationResults results, Set<MutationIdentifier> proved) {
        return new ClassMutationResults(results.getMutations().stream()
                .map(result -> proved.contains(result.getDetails().getId()) ? equivalent(result) : result)
                .collect(Collectors.toList()));
    }

    private static MutationResult equivalent(MutationResult result) {
        final MutationStatusTestPair status = new MutationStatusTestPair(result.getNumberOfTestsRun(),
                DetectionStatus.EQUIVALENT, List.of(), result.getSucceedingTests(), result.getCoveringTests());
        return new MutationResult(result.getDetails(), status);
    }

    /** What it holds back would pass by the interceptors after it, so it comes last. */
    @Override
    public int priority() {
        return Integer.MAX_VALUE;
    }

    @Override
    public String description() {
        return "Marks the survivors that eqmut proves equivalent";
    }
}
