//! Pairs brackets in one pass, so that the parser looks past any group in constant time.

use super::{Token, TokenKind};

pub fn pair(tokens: &mut [Token]) {
    pair_brackets(tokens);
    pair_angles(tokens);
}

/// Braces outrank the other brackets: a missing `)` spoils nothing outside its block.
fn pair_brackets(tokens: &mut [Token]) {
    let mut open: Vec<usize> = Vec::new();
    for index in 0..tokens.len() {
        let opener = match tokens[index].symbol() {
            "(" | "[" | "{" => {
                open.push(index);
                None
            }
            ")" => open.pop_if(|at| tokens[*at].symbol() == "("),
            "]" => open.pop_if(|at| tokens[*at].symbol() == "["),
            "}" => std::iter::from_fn(|| open.pop()).find(|&at| tokens[at].symbol() == "{"),
            _ => None,
        };
        if let Some(opener) = opener {
            tokens[opener].partner = Some(index as u32);
        }
    }
}

/// Pairs `<` with `>` where everything between them could be part of a type.
fn pair_angles(tokens: &mut [Token]) {
    let mut open = Vec::new();
    for index in 0..tokens.len() {
        let token = &tokens[index];
        match token.symbol() {
            "<" => open.push(index),
            ">" => {
                if let Some(opener) = open.pop() {
                    tokens[opener].partner = Some(index as u32);
                }
            }
            "," | "." | "?" | "[" | "]" | "@" | "extends" | "super" => {}
            _ if token.is_primitive() || matches!(token.kind, TokenKind::Identifier(_)) => {}
            _ => open.clear(),
        }
    }
}
