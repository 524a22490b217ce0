package eqmut.runner.run;

import eqmut.runner.probe.Recording;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;

/** What one side did with one sequence. */
public final class Trace {
    /** How a run ended. Only with the first two does the last step that was begun have a result. */
    public enum Ending {
        COMPLETED,
        THREW,
        /** A step could not be made, for instance on a null receiver. */
        BROKEN,
        /** It ran out of steps or of stack. */
        ENDLESS,
        /** It exited, left the process or took too much, so nothing may rest on it. */
        VOID
    }

    /** A call that a fake received. */
    public record Call(int fake, Method method, List<Seen> arguments) {}

    public final Recording recording;
    public final List<Seen> results = new ArrayList<>();
    /** The objects behind the results; for a step that threw, the exception. */
    public final List<Object> values = new ArrayList<>();

    public final List<Call> calls = new ArrayList<>();
    /** The positions of the steps that ran a changed method. */
    public final BitSet reaching = new BitSet();

    public Ending ending = Ending.COMPLETED;
    public String printed = "";
    public String printedAsErrors = "";
    public boolean ranOutOfInput;
    /** The classes whose static state the run changed. */
    public Set<String> changedStatics = Set.of();

    Trace(Recording recording) {
        this.recording = recording;
    }

    public boolean hasEnded() {
        return ending == Ending.COMPLETED || ending == Ending.THREW;
    }

    /** Null if the run did not get that far. */
    public Seen result(int step) {
        return step < results.size() ? results.get(step) : null;
    }
}
