//! Damaged build files are read or refused.

use super::Build;
use crate::fuzz::fuzz;

const POM: &str = "<?xml version='1.0' encoding='UTF-8'?><!DOCTYPE project [<!ENTITY e 'src'>]>
<project><parent><artifactId>top</artifactId><relativePath>.</relativePath></parent>
<artifactId>top</artifactId><modules><module>.</module><module>${a}</module></modules>
<properties><a>${b}/&e;</a><b>${project.basedir}</b></properties>
<build><directory>${a}</directory><plugins>
<plugin><artifactId>maven-compiler-plugin</artifactId><encoding>${b}</encoding></plugin>
<plugin><artifactId>build-helper-maven-plugin</artifactId><execution><goals><goal>add-source</goal>
</goals><configuration><sources><source>${a}</source></sources></configuration></execution></plugin>
</plugins></build></project>";

const GRADLE: &str = "compileJava.options.encoding = 'Cp1252'
dependencies { testImplementation(\"org.junit.jupiter:junit-jupiter:5.10.0\") }";

fn fuzz_file(name: &str, samples: &[&str], words: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    fuzz(samples, words, |bytes| {
        std::fs::write(folder.path().join(name), bytes).unwrap();
        match Build::at(folder.path()) {
            Ok(build) => assert!(!build.unwrap().modules.is_empty()),
            Err(error) => assert!(error.to_string().contains(name), "{error}"),
        }
    });
}

#[test]
fn a_pom_is_read_or_named() {
    let samples = [POM, include_str!("../../../examples/maven/pom.xml")];
    fuzz_file("pom.xml", &samples, &["<a>", "</", "${a}", "${", "}", "&e;", "<a b='/>'>", "é"]);
}

#[test]
fn a_gradle_file_is_read() {
    fuzz_file("build.gradle", &[GRADLE], &["encoding", "'", "\"", "=", "\n", "é"]);
}
