//! Damaged class files, signatures and jars are read or refused.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use super::{Bindings, Compiled, read, signature};
use crate::classpath::{ClassBytes, ClassPath};
use crate::fuzz::fuzz;

fn of_jdk(name: &str) -> Vec<u8> {
    ClassPath::of_jdk().class(name).unwrap().unwrap().bytes
}

#[test]
fn a_class_file_is_read_or_named() {
    let names = ["java.util.Map$Entry", "java.lang.Byte", "java.nio.file.AccessMode"];
    fuzz(&names.map(of_jdk), &["\0", "\0\0", "[", "<", "L", ";"], |bytes| {
        if let Err(error) =
            read::class(&ClassBytes { origin: "A.class".into(), bytes: bytes.into() })
        {
            assert_eq!(error.origin, "A.class");
        }
    });
}

#[test]
fn a_signature_is_read_or_refused() {
    let samples = [
        "<T::Ljava/lang/Comparable<-TT;>;X:Ljava/lang/Throwable;>(La/B<TT;>.C<*+[I>;[TT;J)TT;^TX;",
        "<K:TV;V:La/B;:La/C<TK;>;>La/D<TK;TV;>;La/E;",
        "La/B<[[TT;+La/C<*>;>;",
    ];
    let words = ["<", ">", "[", "TT;", "T:TT;", "La/B<", ";", ":", "*", "+", "V", "^", "é"];
    fuzz(&samples, &words, |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let around = signature::class(&text).map_or(Bindings::new(), |(variables, _)| variables);
        signature::method(&text, &around);
        signature::field(&text, &around);
    });
}

#[test]
fn a_jar_is_read_or_named() {
    let mut jar = ZipWriter::new(Cursor::new(Vec::new()));
    jar.start_file("java/lang/Runnable.class", SimpleFileOptions::default()).unwrap();
    jar.write_all(&of_jdk("java.lang.Runnable")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lib.jar");
    fuzz(
        &[jar.finish().unwrap().into_inner()],
        &["PK\x01\x02", "PK\x05\x06", "/", "\0"],
        |bytes| {
            std::fs::write(&path, bytes).unwrap();
            let errors = match ClassPath::open(std::slice::from_ref(&path), None).map(Compiled::new)
            {
                Ok(compiled) if compiled.class("java.lang.Runnable").is_some() => Vec::new(),
                Ok(compiled) => compiled.unreadable(),
                Err(error) => vec![error],
            };
            assert!(errors.iter().all(|error| error.origin.ends_with("lib.jar")), "{errors:?}");
        },
    );
}
