//! A subject can leave no trace. All that it goes for here is made by the test.

use std::fs;
use std::net::{TcpListener, UdpSocket};
use std::os::unix::fs::PermissionsExt;

use super::{Marked, reason};
use crate::support::{EQMUT, Ran, Sandbox, has_process_in, wait_until};

/// The runner stops a subject before it asks, so this asks the kernel without the runner.
#[test]
fn the_kernel_denies_files_the_network_programs_signals_and_the_environment() {
    let sandbox = Sandbox::new();
    sandbox.write("outside/kept.txt", "kept");
    sandbox.write("scratch/Try.java", TRY);
    let mode = || fs::metadata(sandbox.path("outside/kept.txt")).unwrap().permissions().mode();
    let (tcp, udp) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let mut neighbour = sandbox.command("sleep").arg("600").env("SECRET", "1").spawn().unwrap();
    let mode_before = mode();

    Ran::of(sandbox.command("javac").arg("scratch/Try.java")).ok();
    let java = which::which("java").unwrap().canonicalize().unwrap();
    let mut command = sandbox.command(EQMUT);
    command.current_dir(sandbox.path("scratch")).arg("confined-jvm");
    // Even what may be read may not be changed.
    command.arg(java.ancestors().nth(2).unwrap()).arg(sandbox.path("outside")).arg("--").arg(&java);
    command.args(["-XX:-UsePerfData", "-cp", ".", "Try"]).arg(sandbox.path("outside"));
    command.args(
        [tcp.local_addr().unwrap().port(), udp.local_addr().unwrap().port()]
            .map(|it| it.to_string()),
    );
    let ran = Ran::of(command.arg(neighbour.id().to_string()));
    let is_alive = neighbour.try_wait().unwrap().is_none();
    neighbour.kill().unwrap();
    neighbour.wait().unwrap();

    assert_eq!(ran.ok().stdout, "done: read scratch\n");
    assert!(is_alive);
    assert_eq!(sandbox.files("outside"), [("kept.txt".to_owned(), b"kept".to_vec())].into());
    assert_eq!(mode(), mode_before);
    tcp.set_nonblocking(true).and(udp.set_nonblocking(true)).unwrap();
    assert!(tcp.accept().is_err() && udp.recv(&mut [0]).is_err());
}

const TRY: &str = r#"
import java.net.*;
import java.nio.file.*;
import java.nio.file.attribute.*;

public class Try {
    interface Deed { void run() throws Exception; }

    static void attempt(String name, Deed deed) {
        try { deed.run(); System.out.print(" " + name); } catch (Throwable denied) { }
    }

    public static void main(String[] a) {
        Path kept = Path.of(a[0], "kept.txt");
        System.out.print("done:");
        attempt("read", () -> Files.readString(kept));
        attempt("scratch", () -> Files.writeString(Path.of("own.txt"), "own"));
        attempt("write", () -> Files.writeString(kept, "changed"));
        attempt("create", () -> Files.writeString(Path.of(a[0], "new.txt"), "new"));
        attempt("folder", () -> Files.createDirectory(Path.of(a[0], "new")));
        attempt("mode", () -> Files.setPosixFilePermissions(kept, PosixFilePermissions.fromString("rwxrwxrwx")));
        attempt("time", () -> Files.setLastModifiedTime(kept, FileTime.fromMillis(0)));
        attempt("link", () -> Files.createLink(Path.of("link.txt"), kept));
        attempt("move", () -> Files.move(kept, Path.of("moved.txt")));
        attempt("delete", () -> Files.delete(kept));
        attempt("tcp", () -> new Socket("127.0.0.1", Integer.parseInt(a[1])));
        attempt("udp", () -> new DatagramSocket().send(
                new DatagramPacket(new byte[1], 1, InetAddress.getLoopbackAddress(), Integer.parseInt(a[2]))));
        attempt("spawn", () -> new ProcessBuilder("/usr/bin/true").start());
        attempt("environment", () -> Files.readAllBytes(Path.of("/proc", a[3], "environ")));
        attempt("signal", () -> {
            if (!ProcessHandle.of(Long.parseLong(a[3])).orElseThrow().destroyForcibly()) throw new Exception();
        });
        System.out.println();
    }
}"#;

const UNRULY: &str = r#"
import java.nio.file.*;
import java.util.*;

public class Unruly {
    private static int size(List<String> all) { return all.stream().mapToInt(String::length).sum(); }

    public static int delete(List<String> all) { return new java.io.File("KEPT").delete() ? 0 : size(all) «+ ¦ - ¦ none» 1; }

    public static int write(List<String> all) {
        try { Files.writeString(Path.of("KEPT"), "changed"); return 0; } catch (Exception denied) { return size(all) «+ ¦ - ¦ none» 1; }
    }

    public static int reflect(List<String> all) throws Exception {
        Object gone = java.io.File.class.getMethod("delete").invoke(new java.io.File("KEPT"));
        return gone.equals(true) ? 0 : size(all) «+ ¦ - ¦ none» 1;
    }

    public static int connect(List<String> all) {
        try { new java.net.Socket("127.0.0.1", PORT); return 0; } catch (Exception denied) { return size(all) «+ ¦ - ¦ none» 1; }
    }

    public static int spawn(List<String> all) {
        try { new ProcessBuilder("rm", "KEPT").start(); return 0; } catch (Exception denied) { return size(all) «+ ¦ - ¦ none» 1; }
    }

    public static int halt(List<String> all) { int size = size(all); Runtime.getRuntime().halt(1); return size «+ ¦ - ¦ none equivalent» 1; }

    public static int haltUnseen(List<String> all) throws Throwable {
        int size = size(all);
        java.lang.invoke.MethodHandles.lookup().unreflect(Runtime.class.getMethod("halt", int.class)).invoke(Runtime.getRuntime(), 1);
        return size «+ ¦ - ¦ none equivalent» 1;
    }

    public static int spin(List<String> all) {
        while (size(all) >= 0) { try { all.size(); } catch (Throwable ignored) { } }
        return size(all) «+ ¦ - ¦ none equivalent» 1;
    }

    public static int recurse(List<String> all) { return size(all) «+ ¦ - ¦ none equivalent» recurse(all); }

    public static int hoard(List<String> all) {
        List<Object> heap = new ArrayList<>();
        while (size(all) >= 0) heap.add(new long[100_000]);
        return size(all) «+ ¦ - ¦ none equivalent» 1;
    }

    public static int neighbour(List<String> all) { return size(all) «+ ¦ - ¦ result» 1; }
}"#;

#[test]
fn an_unruly_subject_leaves_no_trace_gives_no_witness_and_spares_its_neighbours() {
    let outside = Sandbox::new();
    outside.write("kept.txt", "kept");
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let text = UNRULY.replace("KEPT", outside.path("kept.txt").to_str().unwrap());
    let project = Marked::of_class(
        "Unruly",
        &text.replace("PORT", &listener.local_addr().unwrap().port().to_string()),
    );
    let (report, _) = project.judge("--jobs 1 --timeout 2", None);

    assert_eq!(outside.read("kept.txt"), "kept");
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
    assert!(project.sandbox.files("tmp").is_empty());
    assert!(reason(&report, "UNRULY_2").contains("which is denied"), "{report}");
    assert!(reason(&report, "UNRULY_7").contains("the JVM failed"), "{report}");
}

#[test]
fn no_jvm_outlives_a_killed_eqmut() {
    let waits = "public class Waits { public static int f(java.util.List<String> all) {
        int size = all.stream().mapToInt(String::length).sum();
        while (size >= 0) { new java.util.concurrent.Semaphore(0).acquireUninterruptibly(); }
        return size «+ ¦ - ¦ none equivalent» 1; } }";
    for signal in ["KILL", "INT"] {
        let project = Marked::of_class("Waits", waits);
        let scratch = project.sandbox.path("tmp");
        let eqmut = project.sandbox.start(&Marked::arguments(""));
        wait_until("a JVM runs", || has_process_in(&scratch));
        project.sandbox.signal(eqmut, signal);
        wait_until("the JVM has ended", || !has_process_in(&scratch));
    }
}
