//! The interpreter does what a real JVM does.

use std::fs;
use std::path::Path;

use super::jvm::{Jvm, generator};
use crate::interpreter::runner::{Aliases, Runner};
use crate::interpreter::{Datum, End, Executable, Input};
use crate::ir::library::{self, Effect, Function};
use crate::ir::{self, MethodId, MethodKind, StmtKind, Type};
use crate::trials::Trials;
use crate::workspace::Workspace;

#[test]
fn on_generated_programs() {
    let sources: Vec<String> = (0..160).map(generator::class).collect();
    let unfinished = check(&sources, 40);
    assert!(unfinished.len() < sources.len() / 20, "{unfinished:#?}");
}

#[test]
fn on_handwritten_programs() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/jvm");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "java"));
    let sources: Vec<String> = paths.map(|path| fs::read_to_string(path).unwrap()).collect();
    assert_eq!(check(&sources, 150), [""; 0]);
}

#[test]
#[ignore = "needs a JDK 25 first on PATH"]
fn on_java_25() {
    let source = include_str!("../../../tests/data/syntax/Java25.java");
    assert_eq!(check(&[source.to_owned()], 400), [""; 0]);
}

#[test]
fn on_every_library_function() {
    let functions: Vec<&Function> =
        library::functions().filter(|it| it.effect != Effect::Exits).collect();
    let callers = functions.iter().enumerate().map(|(index, function)| caller(index, function));
    let source =
        format!("public class Library {{\n{}enum E {{ A, B }} }}", callers.collect::<String>());

    let (workspace, mut called) = (Workspace::of_text(&source), Vec::new());
    for (_, method) in workspace.program().methods() {
        ir::walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            if let StmtKind::Library { function, .. } = stmt.kind {
                called.push(function);
            }
        });
    }
    // The translation has operations of its own for boxing and unboxing.
    let is_missed =
        |it: &&&Function| !called.contains(it) && !it.name.to_lowercase().contains("value");
    assert_eq!(functions.iter().filter(is_missed).collect::<Vec<_>>(), [&functions[0]; 0]);
    assert_eq!(check(std::slice::from_ref(&source), 90), [""; 0]);
    assert_eq!(check_edges(&source), [""; 0]);
}

/// Which of two faults comes first shows only where several arguments are odd at once.
fn check_edges(source: &str) -> Vec<String> {
    let (mut jvm, mut faults) = (Jvm::start(), Vec::new());
    jvm.compile(&[source.to_owned()]).unwrap();
    let executable = Executable::new(Workspace::of_text(source).program().clone());
    let program = executable.program();
    for (id, method) in program.methods().filter(|(_, method)| &*method.class == "Library") {
        let types = method.arguments().iter().map(|parameter| &parameter.ty);
        let choices: Option<Vec<Vec<Datum>>> = types.map(edges).collect();
        let has_reference = method.arguments().iter().any(|it| it.ty.is_reference());
        let Some(choices) = choices.filter(|all| all.len() > 1 && has_reference) else { continue };
        let inputs = choices.iter().fold(vec![Vec::new()], |lists, values| {
            let extended = |list: &Vec<Datum>| {
                Vec::from_iter(
                    values.iter().map(|last| [&list[..], std::slice::from_ref(last)].concat()),
                )
            };
            lists.iter().flat_map(extended).collect()
        });
        for input in inputs.into_iter().map(|args| Input { args, fields: Vec::new() }) {
            let outcome = executable.run(id, &input, 1 << 12);
            if matches!(outcome.end, End::Returns(_) | End::Throws(_)) {
                let (given, expected) = (input.to_json(program, id), outcome.to_json(program, id));
                faults.extend(jvm.confirm(&method.class, &method.name, &given, &expected).err());
            }
        }
    }
    faults
}

/// `None` for a type whose overloads are like another's.
fn edges(ty: &Type) -> Option<Vec<Datum>> {
    let text = |text: &str| Datum::Text(text.encode_utf16().collect());
    Some(match ty {
        Type::Int => [-1, 0, 1, 5].map(Datum::Integer).into(),
        Type::Char => vec![Datum::Integer(97)],
        Type::Array(element) => {
            let one = edges(element)?.pop()?;
            vec![Datum::Null, Datum::Array(Vec::new()), Datum::Array(vec![one; 2])]
        }
        _ if ty.unboxed().is_some() || ty.is_primitive() || ty.is_class("Library$E") => {
            return None;
        }
        _ => vec![Datum::Null, text(""), text("ab")],
    })
}

/// A method that hands its parameters to a function.
fn caller(index: usize, function: &Function) -> String {
    let Function { class, name, has_receiver, .. } = *function;
    let is_constructor = name == "<init>";
    let mut types = Vec::from_iter((has_receiver && !is_constructor).then(|| Type::class(class)));
    types.extend(function.parameters());
    if function.is_variadic {
        types.pop();
        types.push(Type::class("java.lang.Object"));
    }
    let (mut parameters, mut args) = (Vec::new(), Vec::new());
    for (place, ty) in types.iter().enumerate() {
        let (declared, value) = match ty.to_string().as_str() {
            "Throwable" => {
                ("String".into(), format!("(p{place} == null ? null : new Error(p{place}))"))
            }
            "Enum" => ("E".into(), format!("p{place}")),
            "Object" if name == "arraycopy" => ("int[]".into(), format!("p{place}")),
            other => (other.to_owned(), format!("p{place}")),
        };
        parameters.push(format!("{declared} p{place}"));
        args.push(value);
    }
    let target = match class {
        _ if is_constructor => format!("new {class}"),
        _ if has_receiver => format!("{}.{name}", args.remove(0)),
        "java.io.PrintStream" => format!("System.out.{name}"),
        _ => format!("{class}.{name}"),
    };
    let call = format!("{target}({})", args.join(", "));
    let body = match function.returns() {
        // The message for an index is the JVM's own.
        None if is_constructor
            && types.first().is_some_and(Type::is_primitive)
            && class.contains("Index") =>
        {
            format!("return {call}.getCause();")
        }
        None if is_constructor => {
            format!("Throwable made = {call}; return made + \" \" + made.getCause();")
        }
        None => format!("{call}; return null;"),
        Some(_) => format!("return {call};"),
    };
    let label = if is_constructor { "new" } else { name };
    format!("static Object {label}{index}({}) {{ {body} }}\n", parameters.join(", "))
}

/// Fails on any disagreement. Lists the methods that returned on no input.
fn check(sources: &[String], inputs_per_method: usize) -> Vec<String> {
    let mut jvm = Jvm::start();
    jvm.compile(sources).unwrap_or_else(|errors| panic!("{errors}"));
    let (mut unfinished, mut faults) = (Vec::new(), Vec::new());
    for source in sources {
        let executable = Executable::new(Workspace::of_text(source).program().clone());
        for (id, method) in executable.program().methods() {
            let is_callable = matches!(method.kind, MethodKind::Static | MethodKind::Instance);
            if !is_callable || method.is_private || method.class.contains('$') {
                continue;
            }
            match check_method(&mut jvm, &executable, id, inputs_per_method) {
                Ok(None) => {}
                Ok(Some(end)) => {
                    unfinished.push(format!("{}.{}: {end:?}", method.class, method.name))
                }
                Err(fault) => faults.push(format!("{}\n{fault}", method.source.text)),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    unfinished
}

/// Gives the last input's end if no input could be checked to its end.
fn check_method(
    jvm: &mut Jvm,
    executable: &Executable,
    id: MethodId,
    most: usize,
) -> Result<Option<End>, String> {
    let (program, trials) = (executable.program(), Trials::new(executable, id, None, 0));
    // The harness has no mocks, and reflection cannot set a record's fields.
    let is_beyond_harness = |part: &Datum| match part {
        Datum::Object { class, .. } => {
            program.is_subtype(&Type::Class(class.clone()), &Type::class("java.lang.Record"))
                == Some(true)
        }
        _ => *part == Datum::Mock,
    };
    let is_skipped = |input: &&Input| {
        let mut data = input.args.iter().chain(input.fields.iter().map(|(_, datum)| datum));
        data.any(|datum| datum.contains(&is_beyond_harness))
    };
    let inputs: Vec<&Input> = trials.inputs().filter(|input| !is_skipped(input)).collect();
    let (mut runner, mut unfinished, mut checked) = (Runner::new(executable, id), None, 0);
    for input in inputs.iter().step_by(inputs.len().div_ceil(most).max(1)) {
        runner.begin_watched(input);
        runner.resume(1 << 20, &mut ());
        let outcome = runner.outcome(&runner.changes(), Aliases::Named);
        if matches!(&outcome.end, End::Stuck(reason) if reason.contains("on any arguments")) {
            return Err(format!("the interpreter lacks a function: {:?}", outcome.end));
        } else if matches!(outcome.end, End::Running | End::Stuck(_)) {
            unfinished = Some(outcome.end);
        } else if !runner.world.rounding.was_used {
            let (method, json) = (program.method(id), input.to_json(program, id));
            assert_eq!(
                Input::from_json(program, id, &json).map(|it| it.to_json(program, id)),
                Ok(json.clone())
            );
            jvm.confirm(&method.class, &method.name, &json, &outcome.to_json(program, id))?;
            checked += 1;
        }
    }
    Ok(unfinished.filter(|_| checked == 0))
}
