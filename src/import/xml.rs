//! A guard for the XML parser, which recurses.

/// A report has four levels, and a `pom.xml` about ten.
const MAX_DEPTH: usize = 100;

pub fn check_depth(text: &str) -> Result<(), String> {
    let mut depths = text.split('<').skip(1).scan(0usize, |depth, tag| {
        let is_empty = tag.split('>').next().is_some_and(|inside| inside.ends_with('/'));
        *depth = match tag.starts_with('/') {
            true => depth.saturating_sub(1),
            false => *depth + usize::from(!is_empty && !tag.starts_with(['!', '?'])),
        };
        Some(*depth)
    });
    match depths.any(|depth| depth > MAX_DEPTH) {
        true => Err(format!("its elements are nested deeper than the limit of {MAX_DEPTH} levels")),
        false => Ok(()),
    }
}
