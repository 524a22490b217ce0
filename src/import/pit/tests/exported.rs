//! Real PIT mutates the classes of `tests/pit/fixtures` with all its mutators, and exports each
//! mutant's class file. The source change that eqmut makes of an entry must behave as that class.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use walkdir::WalkDir;

use crate::classpath::ClassPath;
use crate::import::pit::{Mutant, map, parse};
use crate::import::{self, Classes, Mapping};
use crate::java::{Edit, SourceFile};
use crate::jdk::Jdk;
use crate::mutate::rewrite::{one_line, replacement_line};
use crate::workspace::Workspace;

const CURRENT_PIT: &str = "1.30.2";
/// A release that has ABS, AOD, AOR, CRCR, OBBN, ROR and UOI.
const OLD_PIT: &str = "1.6.8";
const QUICK_START: &str = "-XX:TieredStopAtLevel=1";

#[test]
fn current_pit_on_javacs_classes() {
    let run = Run::new(CURRENT_PIT, &["com.sun.tools.javac.Main", "-g"]);
    run.check(Shares { mapped: 0.93, settled: 0.99 }, Shares { mapped: 0.9, settled: 0.95 });
}

#[test]
fn current_pit_on_eclipses_classes() {
    let run = Run::new(CURRENT_PIT, &["org.eclipse.jdt.internal.compiler.batch.Main", "-17", "-g"]);
    run.check(Shares { mapped: 0.88, settled: 0.97 }, Shares { mapped: 0.88, settled: 0.9 });
}

#[test]
fn old_pit_on_classes_for_java_8() {
    let run = Run::new(OLD_PIT, &["com.sun.tools.javac.Main", "--release", "8"]);
    run.check(Shares { mapped: 0.85, settled: 0.99 }, Shares { mapped: 0.8, settled: 0.95 });
}

/// The least share of the entries that map to a change, and of those, that map to only one.
#[derive(Debug)]
struct Shares {
    mapped: f64,
    settled: f64,
}

/// The fixtures, compiled and mutated in a folder of their own.
struct Run {
    folder: tempfile::TempDir,
    mutants: Vec<Mutant>,
}

fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/pit").join(path)
}

fn files_named(folder: &Path, is_wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
    entries.map(|entry| entry.unwrap().into_path()).filter(|path| is_wanted(path)).collect()
}

fn java_files(folder: &Path) -> Vec<PathBuf> {
    files_named(folder, |path| path.extension() == Some(OsStr::new("java")))
}

fn output(command: &mut Command) -> String {
    let ran = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    let [out, err] = [ran.stdout, ran.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
    assert!(ran.status.success(), "{:?}\n{out}\n{err}", command.get_program());
    out
}

/// The class path of PIT, JUnit and Eclipse's compiler.
fn tools(pit: &str, folder: &Path) -> String {
    // Two Mavens must not fill one local repository at the same time.
    static MAVEN: Mutex<()> = Mutex::new(());
    let _lock = MAVEN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let list = folder.join("tools.txt");
    let mut maven = Command::new("mvn");
    maven.args(["-q", "-B", "-f"]).arg(checkout("pom.xml")).env("MAVEN_OPTS", QUICK_START);
    maven.args([format!("-Dpit.version={pit}"), format!("-Dmdep.outputFile={}", list.display())]);
    output(maven.arg("org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"));
    fs::read_to_string(list).unwrap()
}

impl Run {
    fn new(pit: &str, compiler: &[&str]) -> Run {
        let mut run = Run { folder: tempfile::tempdir().unwrap(), mutants: Vec::new() };
        let tools = tools(pit, run.folder.path());
        let harness = java_files(&checkout("harness/probe"));
        output(run.javac().args(["-Xlint:all", "-Werror", "-d", "harness"]).args(harness));
        let mut compile = run.java(&tools);
        compile
            .args(compiler)
            .args(["-nowarn", "-d", "classes"])
            .args(java_files(&checkout("fixtures")));
        compile.args([checkout("harness/probe/Probe.java"), checkout("harness/EmptyTest.java")]);
        output(compile.args(["-cp", &tools]));
        let mut mutate = run.java(&format!("{tools}:classes"));
        mutate.arg("org.pitest.mutationtest.commandline.MutationCoverageReport");
        mutate.args(["--targetClasses=fixtures.*", "--targetTests=EmptyTest", "--mutators=ALL"]);
        mutate.args(["--features=+EXPORT", "--avoidCallsTo=probe.Probe$Fuel", "--sourceDirs=."]);
        output(mutate.args([
            "--reportDir=report",
            "--outputFormats=XML",
            "--timestampedReports=false",
        ]));
        run.mutants = parse(&import::read(&run.path("report/mutations.xml")).unwrap()).unwrap();
        run
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn java(&self, class_path: &str) -> Command {
        let mut command = Command::new("java");
        command.current_dir(self.folder.path());
        command.args([QUICK_START, "-XX:+UseSerialGC", "-ea:fixtures...", "-cp", class_path]);
        command
    }

    fn javac(&self) -> Command {
        let mut command = self.java(".");
        command.args(["com.sun.tools.javac.Main", "-proc:none"]);
        command
    }

    /// Each mutant's class file, in the order of the report.
    fn exported(&self) -> Vec<PathBuf> {
        let details =
            files_named(&self.path("report/export"), |path| path.ends_with("details.txt"));
        let details: Vec<_> =
            details.iter().map(|it| (it, fs::read_to_string(it).unwrap())).collect();
        let of = |Mutant { entry, descriptor, indexes, .. }: &Mutant| {
            let place = format!(
                "clazz={}, method={}, methodDesc={descriptor}], indexes=[{}",
                entry.class, entry.method, indexes[0]
            );
            let is_own = |text: &str| {
                let Some((_, rest)) = text.split_once(&place) else { return false };
                let mutator =
                    rest.split("mutator=").nth(1).and_then(|it| it.split(']').next()).unwrap();
                rest.starts_with([',', ']'])
                    && mutator.replace("Mutator", "").ends_with(&format!(".{}", entry.operator))
            };
            let (path, _) = details.iter().find(|(_, text)| is_own(text)).expect(&place);
            path.with_file_name(format!("{}.class", entry.class))
        };
        self.mutants.iter().map(of).collect()
    }

    fn check(&self, with_classes: Shares, without: Shares) {
        let paths = [java_files(&checkout("fixtures")), vec![checkout("harness/probe/Probe.java")]];
        let workspaces = [vec![self.path("classes")], Vec::new()].map(|entries| {
            let sources =
                paths.concat().iter().map(|path| SourceFile::read(path).unwrap()).collect();
            Workspace::load_with(sources, ClassPath::open(&entries, Jdk::find().as_ref()).unwrap())
                .0
        });
        let mappings = workspaces.each_ref().map(|it| map(&self.mutants, &Classes::of(it)));
        let [workspace, _] = workspaces;

        let (differing, alike) = self.compare(&workspace, &mappings);
        assert!(
            differing * 10 > self.mutants.len() * 7,
            "the inputs kill only {differing} mutants"
        );
        let mut faults = Vec::new();
        for (mode, (mappings, least)) in mappings.iter().zip([with_classes, without]).enumerate() {
            let mode = ["with class files", "without class files"][mode];
            let (mut mapped, mut settled) = (0.0, 0.0);
            for (at, (Mutant { entry, .. }, mapping)) in
                self.mutants.iter().zip(mappings).enumerate()
            {
                let name = format!("{mode}: {}:{} {}", entry.class, entry.line, entry.description);
                match mapping {
                    Mapping::OneOf { file, edits } => {
                        mapped += 1.0;
                        settled += f64::from(edits.len() == 1);
                        let source = &workspace.files()[*file].source;
                        let show = |it: &Edit| {
                            format!("{} => {}", one_line(source, it.span), replacement_line(it))
                        };
                        let shown = format!("{name}: {:?}", Vec::from_iter(edits.iter().map(show)));
                        if !edits.iter().any(|edit| alike.contains(&(at, edit))) {
                            faults.push(format!("differs: {shown}"));
                        } else if let Some(cause) =
                            edits.iter().find_map(|it| workspace.mutant(*file, it).err())
                        {
                            faults.push(format!("refused: {shown}: {cause}"));
                        } else if edits.len() > 1 {
                            println!("in doubt: {shown}");
                        }
                    }
                    Mapping::Inexpressible { reason, .. } => {
                        println!("no change: {name}: {reason}")
                    }
                    Mapping::Unmatched { reason, .. } => {
                        faults.push(format!("unmatched: {name}: {reason}"))
                    }
                }
            }
            let shares =
                Shares { mapped: mapped / self.mutants.len() as f64, settled: settled / mapped };
            println!("{mode}: {} entries, {shares:?}", self.mutants.len());
            if shares.mapped < least.mapped || shares.settled < least.settled {
                faults.push(format!("{mode}: {shares:?} is less than {least:?}"));
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }

    /// How many of PIT's mutants differ from the original, and the edits that behave as each.
    fn compare<'a>(
        &self,
        workspace: &Workspace,
        mappings: &'a [Vec<Mapping>],
    ) -> (usize, Vec<(usize, &'a Edit)>) {
        let (mut packages, mut jobs, mut edits) = (BTreeMap::new(), String::new(), Vec::new());
        for (at, (mutant, class_file)) in self.mutants.iter().zip(self.exported()).enumerate() {
            let mut own: Vec<&Edit> = Vec::new();
            jobs += &format!(
                "{}\t{}\t{}",
                mutant.entry.class,
                mutant.entry.method,
                class_file.display()
            );
            for mapping in mappings {
                let Mapping::OneOf { file, edits } = &mapping[at] else { continue };
                let source = &workspace.files()[*file].source;
                for edit in edits {
                    if !own.contains(&edit) {
                        let (text, count) = (source.edited(edit).text().to_owned(), packages.len());
                        let (number, _) = packages.entry(text).or_insert((count, &source.path));
                        jobs += &format!("\tfixtures.m{number}");
                        own.push(edit);
                    }
                }
            }
            jobs.push('\n');
            edits.push(own);
        }
        let mut list = String::new();
        for (text, (number, path)) in packages {
            let name = format!("sources/m{number}/{}", path.file_name().unwrap().display());
            fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
            fs::write(
                self.path(&name),
                text.replacen("fixtures", &format!("fixtures.m{number}"), 1),
            )
            .unwrap();
            list += &(name + "\n");
        }
        fs::write(self.path("sources.txt"), list).unwrap();
        fs::write(self.path("jobs.txt"), jobs).unwrap();
        // Chains of `StringBuilder` start faster than `invokedynamic`.
        output(self.javac().args([
            "-nowarn",
            "-XDstringConcat=inline",
            "-cp",
            "harness",
            "-d",
            "changed",
            "@sources.txt",
        ]));
        let answers =
            output(self.java("harness").args(["probe.Compare", "classes", "changed/", "jobs.txt"]));
        assert_eq!(answers.lines().count(), self.mutants.len());
        let (mut differing, mut alike) = (0, Vec::new());
        for (at, (line, edits)) in answers.lines().zip(edits).enumerate() {
            let mut answers = line.split(' ').map(|word| word == "true");
            differing += usize::from(answers.next().unwrap());
            alike.extend(
                edits.into_iter().zip(answers).filter(|it| it.1).map(|(edit, _)| (at, edit)),
            );
        }
        (differing, alike)
    }
}
