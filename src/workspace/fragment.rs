//! A bare list of statements, as the body of a static method.

use super::*;
use crate::ir::LocalId;
use crate::java::Span;
use crate::typing::tree::Body;

/// The one method of a fragment.
const METHOD: MethodId = MethodId(0);

impl Workspace {
    /// An input is a name, which is an `int`, or a declaration such as `long[] v`. An output is
    /// an input, or a variable that the statements declare outside any block.
    pub fn fragment(
        source: SourceFile,
        inputs: &[String],
        outputs: &[String],
    ) -> Result<Workspace, Diagnostic> {
        let mut unit = wrapper(inputs)?;
        for class in &mut unit.classes {
            (class.span, class.name.span) = (source.span(), Span::default());
            class.members = class
                .members
                .iter()
                .map(|method| with_statements(method, &source))
                .collect::<Result<_, _>>()?;
        }
        let mut workspace = Workspace::of_index(Index::new(
            vec![Arc::new(File { source, unit })],
            Arc::default(),
            None,
        ));
        if let Some(error) = workspace.errors().into_iter().next() {
            return Err(error);
        }
        workspace.outputs = Some(outputs.to_vec());
        let method = workspace.translate(View::of(&workspace.index), METHOD)?.0.method;
        Arc::make_mut(&mut workspace.program.declarations).methods[0] = Arc::new(method);
        Ok(workspace)
    }

    /// The method that holds the statements, if this is a fragment.
    pub fn fragment_method(&self) -> Option<MethodId> {
        self.outputs.as_ref().map(|_| METHOD)
    }
}

/// The wrapper is an interface, since a class would have a constructor as a second method.
fn wrapper(inputs: &[String]) -> Result<ast::Unit, Diagnostic> {
    let declaration = |input: &String| match input.trim() {
        input if input.contains([' ', ']']) => input.to_string(),
        name => format!("int {name}"),
    };
    let parameters = inputs.iter().map(declaration).collect::<Vec<_>>().join(", ");
    let text = format!("interface Fragment {{ static void fragment(\n{parameters}\n) {{}} }}");
    let source = SourceFile::new("--inputs", text);
    let unit = java::parse(&source)?;
    match &unit.classes[..] {
        [class] if class.members.len() == 1 => Ok(unit),
        _ => Err(Diagnostic::new(
            &source,
            source.line_span(2).unwrap_or_default(),
            "expected a list of variables",
        )),
    }
}

/// The wrapper's method, with the whole of `source` as its body.
pub(super) fn with_statements(
    wrapper: &ast::Member,
    source: &SourceFile,
) -> Result<ast::Member, Diagnostic> {
    let ast::Fragment { statements, expression_count } = java::parse_statements(source)?;
    let mut kind = wrapper.kind.clone();
    if let ast::MemberKind::Method(method) = &mut kind {
        method.name.span = Span::default();
        // No name in the text has an empty span, so these tell the declarations apart.
        for (position, parameter) in (0..).zip(&mut method.parameters) {
            parameter.name.span = Span::at(position);
        }
        method.body = Some(ast::Block { statements, span: source.span() });
    }
    Ok(ast::Member { kind, span: source.span(), expression_count })
}

pub(super) fn outputs(
    body: &Body,
    names: &[String],
    source: &SourceFile,
) -> Result<Vec<LocalId>, Diagnostic> {
    let find = |name: &String| {
        let found = body.visible.iter().rfind(|id| body.locals[id.0 as usize].name == name.trim());
        let message =
            || format!("the output `{name}` is neither an input nor declared outside a block");
        found.copied().ok_or_else(|| Diagnostic::new(source, Span::default(), message()))
    };
    names.iter().map(find).collect()
}
