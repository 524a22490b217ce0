//! The page's style sheet. It also does the filtering, so that the page needs no script.

use crate::detect::Verdict;

pub fn sheet() -> String {
    let rules = Verdict::ALL.map(|verdict| {
        let colour = match verdict {
            Verdict::Killable => "light-dark(#1a7f37, #57c470)",
            Verdict::Diverges => "light-dark(#0f766e, #4fd1c5)",
            Verdict::Equivalent => "light-dark(#0b5cc4, #79b8ff)",
            Verdict::Bounded => "light-dark(#946200, #e3b341)",
            Verdict::Unknown => "light-dark(#c4282f, #ff8b85)",
            Verdict::Unsupported => "light-dark(#8250df, #cfa8ff)",
        };
        format!(
            ".{verdict} {{ --verdict: {colour} }}\n\
             #{verdict}:not(:checked) ~ main .{verdict} {{ display: none }}\n\
             #{verdict}:not(:checked) ~ nav .{verdict} {{ opacity: .5; text-decoration: line-through }}\n\
             #{verdict}:focus-visible ~ nav .{verdict} {{ outline: 2px solid }}\n"
        )
    });
    LAYOUT.to_owned() + &rules.concat()
}

const LAYOUT: &str = "
:root { color-scheme: light dark; --faint: #8881; --rule: #8884; --dim: light-dark(#5c6670, #9aa4ae) }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 74rem; margin: 0 auto; padding: 0 1rem 4rem }
h1 { font-size: 1.5rem; margin: 1.2rem 0 0 }
h2 { font-size: 1.15rem; margin: 1.6rem 0 .3rem }
header p, body > p, dt, .id { color: var(--dim) }
header p, body > p { margin: .2rem 0 }
body > input { position: fixed; top: 0; opacity: 0 }
nav { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: .4rem;
  align-items: center; padding: .6rem 0; background: Canvas; border-bottom: 1px solid var(--rule) }
.chip { font: 600 12px/1.6 system-ui, sans-serif; padding: 0 .6em; border-radius: 1em; white-space: nowrap;
  color: var(--verdict); background: color-mix(in srgb, var(--verdict) 13%, transparent) }
nav .chip { font-size: 14px; padding: .15em .8em; cursor: pointer; user-select: none }
a { color: light-dark(#0b5cc4, #79b8ff); text-decoration: none }
a:hover { text-decoration: underline }
.cards { display: flex; flex-wrap: wrap; gap: .8rem; margin: .8rem 0 }
.cards a { flex: 1 1 10rem; padding: .6rem 1rem; border-radius: 8px; color: var(--verdict);
  background: color-mix(in srgb, var(--verdict) 11%, transparent) }
.cards b { font-size: 1.7rem; margin-right: .2rem }
.group > summary, .file > summary { padding: .25rem 0; font-weight: 600; overflow-wrap: anywhere }
.file > summary .chip { margin-left: .4rem }
.count { color: var(--dim); font-weight: 400; margin-left: .3rem }
.item { margin: .4rem 0 .7rem 1.1rem; content-visibility: auto; contain-intrinsic-size: auto 5rem }
.item p { margin: 0 0 0 1rem; color: var(--dim); font-size: 14px; overflow-wrap: anywhere }
.item pre { margin: .25rem 0 0; padding: .4rem .7rem; border-radius: 6px; background: var(--faint) }
.row { display: flex; padding: .15rem 0; border-bottom: 1px solid var(--rule) }
.row span { flex: 1; overflow-wrap: anywhere }
.row b { flex: 0 1 6.5rem; text-align: right; font-weight: 400; color: var(--verdict) }
summary.row, summary.row b { font-weight: 600 }
summary.row span::before { content: '\\25B8  ' } [open] > summary.row span::before { content: '\\25BE  ' }
.package div.row span { padding-left: 1.1rem }
pre[id] { scroll-margin-top: 8rem }
code, pre, .id { font: 13px/1.6 ui-monospace, Menlo, Consolas, monospace; tab-size: 4 }
code, pre { white-space: pre-wrap; overflow-wrap: anywhere }
.source { border: 1px solid var(--rule); border-radius: 6px; padding: .4rem 0;
  content-visibility: auto; contain-intrinsic-size: auto 60rem }
.line { display: flex; gap: .3rem; align-items: baseline; padding-right: .6rem }
.line::before { content: attr(data-n); flex: 0 0 3rem; margin-right: .7rem; text-align: right;
  font: 12px/1.7 ui-monospace, monospace; color: var(--dim) }
.line code { flex: 1 }
summary { cursor: pointer }
summary:hover { background: var(--faint) }
.mutant { margin: 0 .6rem 0 4rem; border-left: 3px solid var(--verdict); background: var(--faint) }
.mutant > summary { padding: .1rem .6rem }
.mutant > summary .chip { display: inline-block; min-width: 6.5em; text-align: center }
.mutant .id { display: inline-block; min-width: 5.5em; margin: 0 .4em }
.mutant > :not(summary) { margin: .4rem .8rem }
.mutant[open] { padding-bottom: .2rem }
del, ins { text-decoration: none; font-weight: 700; border-radius: 2px }
del { background: #f004 } ins { background: #0a04 }
.before, .after { display: block; padding: 0 .4rem }
.before { background: #f001 } .after { background: #0a01 }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1rem; font-size: 14px; align-items: baseline }
dd { margin: 0; min-width: 0; overflow-wrap: anywhere }
.model pre { max-height: 28rem; overflow: auto; padding: .5rem; margin: .3rem 0; background: Canvas }
@media (max-width: 44rem) { .mutant { margin-left: .6rem } .line { flex-wrap: wrap } .line code { flex-basis: 70% } }
";
