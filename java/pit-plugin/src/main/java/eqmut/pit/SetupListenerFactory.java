package eqmut.pit;

import java.util.Optional;
import java.util.Properties;
import org.pitest.mutationtest.ClassMutationResults;
import org.pitest.mutationtest.ListenerArguments;
import org.pitest.mutationtest.MutationResultListener;
import org.pitest.mutationtest.MutationResultListenerFactory;
import org.pitest.plugin.Feature;

/**
 * Passes a run's options to {@link TriageInterceptor}, to which PIT gives none. It is also PIT's
 * feature {@code eqmut}, so {@code -Dfeatures=-eqmut} turns the plugin off.
 */
public final class SetupListenerFactory implements MutationResultListenerFactory {
    /** PIT calls a run's listeners and interceptors on one thread, and Maven may build modules on several. */
    private static final ThreadLocal<Triage> CURRENT = new ThreadLocal<>();

    /** The triage of the run on this thread, if the feature is on. */
    static Optional<Triage> current() {
        return Optional.ofNullable(CURRENT.get());
    }

    @Override
    public MutationResultListener getListener(Properties properties, ListenerArguments arguments) {
        return new MutationResultListener() {
            @Override
            public void runStart() {
                CURRENT.set(new Triage(arguments, properties));
            }

            @Override
            public void handleMutationResult(ClassMutationResults results) {
                // The interceptor has seen them already.
            }

            @Override
            public void runEnd() {
                CURRENT.remove();
            }
        };
    }

    @Override
    public Feature provides() {
        return Feature.named(name()).withOnByDefault(true).withDescription(description());
    }

    @Override
    public String name() {
        return "eqmut";
    }

    @Override
    public String description() {
        return "Proves survivors equivalent, and writes tests for the others";
    }
}
