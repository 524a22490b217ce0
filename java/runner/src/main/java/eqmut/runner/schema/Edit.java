package eqmut.runner.schema;

/** Replaces the characters from {@code start} up to {@code end} of a file's text. */
public record Edit(int start, int end, String replacement) {
    /** The part of the text from {@code from} up to {@code to}, with this edit made in it. */
    String apply(String text, int from, int to) {
        return text.substring(from, start) + replacement + text.substring(end, to);
    }
}
