package eqmut.runner.compile;

import java.io.File;
import javax.tools.SimpleJavaFileObject;

/** A Java file's text, which may differ from what is on the disk under its path. */
public final class Source extends SimpleJavaFileObject {
    private final String path;
    private final String text;

    public Source(String path, String text) {
        super(new File(path).toURI(), Kind.SOURCE);
        this.path = path;
        this.text = text;
    }

    public String path() {
        return path;
    }

    public String text() {
        return text;
    }

    @Override
    public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return text;
    }

    /** A file may have any name, such as {@code Mutant.java} for a public class {@code C}. */
    @Override
    public boolean isNameCompatible(String simpleName, Kind kind) {
        return simpleName.endsWith("-info") ? super.isNameCompatible(simpleName, kind) : kind == Kind.SOURCE;
    }
}
