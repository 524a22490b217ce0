package eqmut.runner.compile;

import eqmut.runner.bytecode.Instrumenter;
import eqmut.runner.probe.Probe;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Loads the class path's jars, once for all runs, and finds the resources of its folders too. */
public final class Library extends URLClassLoader {
    /** Mockito runs only in the trial of a finished test, and no result rests on what becomes of a log file. */
    private static final List<String> WITHOUT_PROBES = List.of(
            "org.mockito.",
            "net.bytebuddy.",
            "org.slf4j.",
            "ch.qos.logback.",
            "org.apache.logging.",
            "org.apache.log4j.",
            "org.apache.commons.logging.");

    private Library(URL[] entries) {
        super(entries, ClassLoader.getPlatformClassLoader());
    }

    public static Library of(List<Path> classPath) throws IOException {
        // Mockito's default is to attach an agent, for which it needs a socket or another process.
        Path settings = Files.createDirectories(Path.of("settings", "mockito-extensions"));
        Files.writeString(
                settings.resolve("org.mockito.plugins.MockMaker"),
                "org.mockito.internal.creation.bytebuddy.ByteBuddyMockMaker");
        Files.writeString(
                settings.resolve("org.mockito.plugins.MemberAccessor"),
                "org.mockito.internal.util.reflection.ReflectionMemberAccessor");
        List<URL> entries = new ArrayList<>(List.of(settings.getParent().toUri().toURL()));
        for (Path entry : classPath) {
            entries.add(entry.toUri().toURL());
        }
        return new Library(entries.toArray(URL[]::new));
    }

    public boolean has(String className) {
        return findResource(className.replace('.', '/') + ".class") != null;
    }

    /** By its name with slashes. Null if there is none. */
    public byte[] classFile(String name) {
        try (InputStream in = getResourceAsStream(name + ".class")) {
            return in == null ? null : in.readAllBytes();
        } catch (IOException unreadable) {
            return null;
        }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        if (name.startsWith(Probe.class.getPackageName())) {
            return Class.forName(name);
        }
        if (WITHOUT_PROBES.stream().anyMatch(name::startsWith)) {
            return super.findClass(name);
        }
        byte[] bytes = classFile(name.replace('.', '/'));
        if (bytes == null) {
            throw new ClassNotFoundException(name);
        }
        bytes = Instrumenter.library(bytes, this::classFile);
        return defineClass(name, bytes, 0, bytes.length);
    }
}
