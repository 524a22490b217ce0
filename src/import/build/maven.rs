//! Reads as much of `pom.xml` as tells where things are: modules, folders, the encoding
//! and the version of Java.

use std::path::{Path, PathBuf};

use roxmltree::{Document, Node, ParsingOptions};
use rustc_hash::FxHashMap;

use super::{Module, folders_above, is_same_folder, named_junit, tidy};
use crate::import::{self, ReportError, xml};

pub const POM: &str = "pom.xml";

/// Longer chains of parents or of properties are taken for cycles.
const MAX_CHAIN: usize = 16;

/// The compiler's settings that give the tests' version of Java. Each outranks those after it.
const TEST_LEVELS: [&str; 4] = ["testRelease", "release", "testSource", "source"];

/// The settings of one `pom.xml` by their property names, such as `project.build.directory`.
#[derive(Default)]
struct Pom {
    values: FxHashMap<String, String>,
    modules: Vec<String>,
    added_sources: Vec<String>,
    /// The parent's `artifactId` and `relativePath`.
    parent: Option<(String, String)>,
    junit: Option<u32>,
}

/// The project in a folder with all its modules, or the topmost one that has it as a module.
pub fn modules(folder: &Path) -> Result<Vec<Module>, ReportError> {
    let mut found = tree(&tidy(folder))?;
    for above in folders_above(folder).filter(|above| above.join(POM).is_file()) {
        // A broken `pom.xml` above is ignored, since this project may not be its module.
        let whole = tree(&above).unwrap_or_default();
        if whole.iter().any(|module| is_same_folder(&module.folder, folder)) {
            found = whole;
        }
    }
    Ok(found)
}

fn tree(top: &Path) -> Result<Vec<Module>, ReportError> {
    let (mut files, mut modules) = (vec![top.join(POM)], Vec::<Module>::new());
    while let Some(file) = files.pop() {
        let folder = tidy(file.parent().unwrap_or(top));
        if modules.iter().any(|known| is_same_folder(&known.folder, &folder)) {
            continue;
        }
        let pom = Pom::with_parents(&file)?;
        let listed = pom.modules.iter().rev().map(|name| pom_at(folder.join(pom.resolve(name))));
        files.extend(listed.filter(|file| file.is_file()));
        modules.push(pom.module(folder));
    }
    Ok(modules)
}

fn pom_at(path: PathBuf) -> PathBuf {
    tidy(&if path.is_dir() { path.join(POM) } else { path })
}

impl Pom {
    /// With what it inherits from the parents that are on disk beside it.
    fn with_parents(file: &Path) -> Result<Pom, ReportError> {
        let mut pom = Pom::read(file)?;
        let (mut file, mut parent) = (file.to_owned(), pom.parent.take());
        for _ in 0..MAX_CHAIN {
            let Some((name, relative)) = parent.filter(|(_, path)| !path.is_empty()) else { break };
            file = pom_at(file.with_file_name(relative));
            let is_named = |above: &Pom| above.values.get("project.artifactId") == Some(&name);
            let Some(above) = Pom::read(&file).ok().filter(is_named) else { break };
            for (key, value) in above.values {
                pom.values.entry(key).or_insert(value);
            }
            pom.added_sources.extend(above.added_sources);
            pom.junit = pom.junit.or(above.junit);
            parent = above.parent;
        }
        Ok(pom)
    }

    fn read(file: &Path) -> Result<Pom, ReportError> {
        let source = import::read(file)?;
        let malformed = |problem| ReportError::new(file, problem);
        xml::check_depth(source.text()).map_err(malformed)?;
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let document = Document::parse_with_options(source.text().trim_start(), options)
            .map_err(|cause| malformed(format!("not well-formed XML: {cause}")))?;
        let project = document.root_element();
        let mut pom = Pom { junit: named_junit(source.text()), ..Pom::default() };
        let mut set = |key: String, node: Node| _ = pom.values.entry(key).or_insert(text(node));
        for property in
            below(project, "properties").flat_map(|it| it.children()).filter(Node::is_element)
        {
            set(property.tag_name().name().into(), property);
        }
        let folders = ["sourceDirectory", "testSourceDirectory", "directory", "outputDirectory"];
        for path in
            folders.map(|name| format!("build.{name}")).iter().map(|it| &**it).chain(["artifactId"])
        {
            below(project, path).for_each(|node| set(format!("project.{path}"), node));
        }
        // Which profiles were active is not known, so all count. PIT is often set up in one.
        let plugins = project.descendants().filter(|node| node.has_tag_name("plugin"));
        let mut added_sources = Vec::new();
        for plugin in plugins {
            let setting =
                |name: &'static str| plugin.descendants().filter(move |it| it.has_tag_name(name));
            match below(plugin, "artifactId").next().map(text).as_deref() {
                Some("maven-compiler-plugin") => {
                    for name in ["encoding"].into_iter().chain(TEST_LEVELS) {
                        setting(name).for_each(|node| set(format!("compiler.{name}"), node));
                    }
                }
                Some("pitest-maven") => {
                    setting("reportsDirectory")
                        .for_each(|node| set("pit.reportsDirectory".into(), node));
                }
                Some("build-helper-maven-plugin") => {
                    let adds =
                        |run: &Node| below(*run, "goals.goal").any(|it| text(it) == "add-source");
                    let runs = setting("execution").filter(adds);
                    added_sources.extend(
                        runs.flat_map(|it| below(it, "configuration.sources.source")).map(text),
                    );
                }
                _ => {}
            }
        }
        let modules = below(project, "modules.module")
            .chain(below(project, "profiles.profile.modules.module"));
        let parent = below(project, "parent.artifactId").next().map(|name| {
            let relative = below(project, "parent.relativePath").next();
            (text(name), relative.map_or("..".into(), text))
        });
        Ok(Pom { modules: modules.map(text).collect(), added_sources, parent, ..pom })
    }

    /// Replaces each `${name}` that it has a value for. Paths stay relative to the module.
    fn resolve(&self, text: &str) -> String {
        let mut text = text.to_owned();
        for _ in 0..MAX_CHAIN {
            let Some((before, rest)) = text.split_once("${") else { break };
            let Some((name, after)) = rest.split_once('}') else { break };
            let value = match (name, self.values.get(name)) {
                (_, Some(value)) => value,
                ("basedir" | "project.basedir", _) => ".",
                ("project.build.directory", _) => "target",
                _ => break,
            };
            text = [before, value, after].concat();
        }
        text
    }

    fn module(&self, folder: PathBuf) -> Module {
        let value = |keys: &[&str]| {
            let written = keys.iter().find_map(|key| self.values.get(*key))?;
            Some(self.resolve(written)).filter(|value| !value.contains("${"))
        };
        let path = |keys: &[&str], default: &str| {
            tidy(&folder.join(value(keys).unwrap_or_else(|| self.resolve(default))))
        };
        let mut sources = vec![path(&["project.build.sourceDirectory"], "src/main/java")];
        sources.extend(self.added_sources.iter().map(|added| path(&[], added)));
        sources.push(path(&[], "${project.build.directory}/generated-sources"));
        let test_level = TEST_LEVELS.iter().find_map(|name| {
            let level = value(&[&format!("compiler.{name}"), &format!("maven.compiler.{name}")])?;
            level.trim_start_matches("1.").parse().ok()
        });
        Module {
            sources,
            test_sources: path(&["project.build.testSourceDirectory"], "src/test/java"),
            output: path(&[], "${project.build.directory}"),
            classes: path(&["project.build.outputDirectory"], "${project.build.directory}/classes"),
            reports: path(
                &["pit.reportsDirectory", "reportsDirectory"],
                "${project.build.directory}/pit-reports",
            ),
            encoding: value(&["compiler.encoding", "encoding", "project.build.sourceEncoding"]),
            junit: self.junit,
            test_level,
            folder,
        }
    }
}

/// The elements at a path of names that are joined by dots.
fn below<'a, 'i>(node: Node<'a, 'i>, path: &str) -> std::vec::IntoIter<Node<'a, 'i>> {
    let step = |nodes: Vec<Node<'a, 'i>>, name: &str| {
        nodes.iter().flat_map(Node::children).filter(|child| child.has_tag_name(name)).collect()
    };
    path.split('.').fold(vec![node], step).into_iter()
}

fn text(node: Node) -> String {
    node.text().unwrap_or_default().trim().into()
}
