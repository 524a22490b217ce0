package eqmut.runner.schema;

import java.util.List;

/** A part of a file that can be swapped for a choice among its versions, with no change to what each means. */
record Hole(int start, int end, Kind kind) {
    /** Each keeps its versions in the context that the original has, so that they get the same types. */
    enum Kind {
        CONDITION("(%s ? (%s) : (", "%s ? (%s) : ", "(%s)", "))"),
        /** Of a variable with a declared type. */
        INITIALISER("switch (0) { default -> { if (%s) { %s } yield ", "if (%s) yield %s; ", "yield %s;", "; } }"),
        STATEMENTS("{ if (%s) { %s } else { ", "if (%s) { %s } else ", "{ %s }", " } }");

        private final String opening;
        private final String version;
        private final String lastVersion;
        final String closing;

        Kind(String opening, String version, String lastVersion, String closing) {
            this.opening = opening;
            this.version = version;
            this.lastVersion = lastVersion;
            this.closing = closing;
        }

        /** All that goes before the original. The last version needs no test. */
        String opening(String isSelected, List<String> tests, List<String> versions) {
            StringBuilder chain = new StringBuilder();
            for (int at = 0; at < versions.size() - 1; at++) {
                chain.append(version.formatted(tests.get(at), versions.get(at)));
            }
            return opening.formatted(isSelected, chain + lastVersion.formatted(versions.get(versions.size() - 1)));
        }
    }

    boolean contains(Edit edit) {
        return start <= edit.start() && edit.end() <= end;
    }

    int length() {
        return end - start;
    }
}
