package eqmut.runner.probe;

import java.util.List;
import java.util.Set;

/**
 * The JDK's ways out of the process. The kernel denies them; this list only tells which runs tried,
 * since a program may catch the denial and carry on.
 */
public final class Outside {
    private static final List<String> CLASS_PREFIXES = List.of(
            "java/io/FileInputStream",
            "java/io/FileOutputStream",
            "java/io/FileReader",
            "java/io/FileWriter",
            "java/io/RandomAccessFile",
            "java/util/zip/ZipFile",
            "java/util/jar/JarFile",
            "java/util/logging/FileHandler",
            "java/util/logging/SocketHandler");
    private static final List<String> WHOLE_PREFIXES = List.of(
            "java/nio/file/Files",
            "java/nio/file/spi/",
            "java/nio/channels/Socket",
            "java/nio/channels/Server",
            "java/nio/channels/Datagram",
            "java/nio/channels/Asynchronous",
            "java/net/Socket",
            "java/net/ServerSocket",
            "java/net/Datagram",
            "java/net/Multicast",
            "java/net/InetAddress",
            "java/net/InetSocketAddress",
            "java/net/NetworkInterface",
            "java/net/URLConnection",
            "java/net/HttpURLConnection",
            "java/net/http/HttpClient",
            "javax/net/",
            "javax/naming/Initial",
            "java/rmi/",
            "java/sql/DriverManager",
            "java/lang/Process",
            "java/util/prefs/",
            "java/awt/Desktop",
            "com/sun/net/httpserver/HttpServer",
            "java/lang/foreign/Linker");
    private static final Set<String> METHODS = Set.of(
            "java/lang/Runtime.exec",
            "java/lang/System.getenv",
            "java/lang/System.load",
            "java/lang/System.loadLibrary",
            "java/lang/Runtime.addShutdownHook",
            "java/net/URL.openStream",
            "java/net/URL.openConnection",
            "java/net/URL.getContent",
            "java/nio/channels/FileChannel.open",
            "java/nio/file/Path.toRealPath",
            "java/nio/file/Path.register",
            "java/nio/file/FileSystems.newFileSystem");
    /** The methods of {@code File} that only work on its name. */
    private static final Set<String> ON_A_NAME = Set.of(
            "<init>",
            "getName",
            "getPath",
            "getParent",
            "getParentFile",
            "isAbsolute",
            "toPath",
            "toString",
            "equals",
            "hashCode",
            "compareTo");

    private static final Set<String> OPEN_BY_NAME =
            Set.of("java/io/PrintWriter", "java/io/PrintStream", "java/util/Formatter");

    private Outside() {}

    /** The descriptor is null where it is not known. */
    public static boolean isReachedBy(String owner, String name, String descriptor) {
        if (!owner.startsWith("java") && !owner.startsWith("com/sun/") || owner.endsWith("Exception")) {
            return false;
        }
        if (owner.equals("java/io/File")) {
            return !ON_A_NAME.contains(name);
        }
        if (name.equals("<init>")) {
            boolean takesFile = descriptor != null
                    && (descriptor.startsWith("(Ljava/io/File;") || descriptor.startsWith("(Ljava/nio/file/Path;"));
            boolean takesName = descriptor == null || descriptor.startsWith("(Ljava/lang/String;");
            if (takesFile
                    || takesName && OPEN_BY_NAME.contains(owner)
                    || CLASS_PREFIXES.stream().anyMatch(owner::startsWith)) {
                return true;
            }
        }
        return METHODS.contains(owner + "." + name) || WHOLE_PREFIXES.stream().anyMatch(owner::startsWith);
    }

    public static boolean exits(String owner, String name) {
        return (owner.equals("java/lang/System") || owner.equals("java/lang/Runtime"))
                && (name.equals("exit") || name.equals("halt"));
    }
}
