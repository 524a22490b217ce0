//! Gives another version of a file the original's package and class names.

use super::ast::Unit;
use super::{Edit, SourceFile, Span, parse, tokens};

/// Classes are paired by their order. A file that does not parse is left as it is.
pub fn with_names_of(original: &SourceFile, changed: &SourceFile) -> SourceFile {
    let (Ok(wanted), Ok(given)) = (parse(original), parse(changed)) else { return changed.clone() };
    let names = |unit: &Unit| -> Vec<String> {
        unit.classes.iter().map(|class| class.name.name.to_string()).collect()
    };
    let (old, new) = (names(&given), names(&wanted));
    let rename = |span: Span| {
        let at = old.iter().position(|name| name == changed.slice(span) && !new.contains(name))?;
        Some(Edit { span, replacement: new.get(at)?.clone() })
    };
    let all = tokens(changed, changed.span());
    let mut edits = Vec::from_iter(package_edit(original, &wanted, changed, &given, &all));
    let start = edits.first().map_or(0, |edit| edit.span.end);
    edits.extend(all.into_iter().filter(|span| span.start >= start).filter_map(rename));
    let mut text = changed.text().to_owned();
    for Edit { span, replacement } in edits.iter().rev() {
        text.replace_range(span.range(), replacement);
    }
    SourceFile::new(&original.path, text)
}

fn package_edit(
    original: &SourceFile,
    wanted: &Unit,
    changed: &SourceFile,
    given: &Unit,
    tokens: &[Span],
) -> Option<Edit> {
    let name = |unit: &Unit| Some(unit.package.first()?.span.to(unit.package.last()?.span));
    let wanted = name(wanted).map(|span| original.slice(span));
    let declaration = wanted.map_or(String::new(), |name| format!("package {name};"));
    let Some(own) = name(given) else {
        return Some(Edit { span: Span::at(0), replacement: declaration });
    };
    let keyword = tokens.iter().rfind(|token| token.end <= own.start)?;
    let semicolon = tokens.iter().find(|token| token.start >= own.end)?;
    (wanted != Some(changed.slice(own)))
        .then(|| Edit { span: keyword.to(*semicolon), replacement: declaration })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn renames_the_package_and_the_class_but_no_string() {
        let renamed = |original: &str, changed: &str| {
            let [original, changed] = [original, changed].map(|it| SourceFile::new("A.java", it));
            with_names_of(&original, &changed).text().to_owned()
        };
        assert_eq!(
            renamed("package p; class A {}", r#"package q.r; class B { B b; String s = "B"; }"#),
            r#"package p; class A { A b; String s = "B"; }"#
        );
        assert_eq!(renamed("class A {}", "package q; class A {}"), " class A {}");
        assert_eq!(renamed("package p; class A {}", "class B {}"), "package p;class A {}");
    }
}
