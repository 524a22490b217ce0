package eqmut.runner.search;

import eqmut.runner.generate.Breeder;
import eqmut.runner.generate.CallGraph;
import eqmut.runner.generate.Change;
import eqmut.runner.generate.Dice;
import eqmut.runner.generate.Dictionary;
import eqmut.runner.model.Catalog;
import java.util.List;

/** The source of sequences for the mutants of one method, which learns from each of their searches. */
public final class Supply {
    public final Change change;
    final Dice dice;
    final Dictionary dictionary;
    final Breeder breeder;
    final Revealer revealer;
    /** The name of the one method through which the change may be run, or empty. */
    final String only;

    public Supply(Catalog catalog, CallGraph graph, Change change, long seed, String only) {
        this.change = change;
        this.only = only;
        dice = new Dice(seed);
        dictionary = new Dictionary(dice, change);
        breeder = new Breeder(catalog, graph, change, dictionary, dice, only);
        revealer = new Revealer(catalog, graph, breeder);
    }

    public boolean hasEntry() {
        return breeder.hasEntry();
    }

    /** Numbers and strings that eqmut's solver or interpreter found to matter. */
    public void hint(List<Object> values) {
        dictionary.hint(values);
    }

    /** From now on a class may be mocked too. Such a mock breaks what proofs may assume, so it comes after them. */
    public void allowMocksOfClasses() {
        breeder.allowMocksOfClasses();
    }
}
