//! Standard output for results; standard error for messages, logs and progress.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use anstyle::{AnsiColor, Style};
use log::LevelFilter;

use crate::batch::{Error, Project};
use crate::java::Severity;
use crate::report::text::printable;

const MAX_WARNINGS: usize = 20;

/// Writes to standard output, with colours only where they are wanted. A reader that has gone
/// away, as `head` does, is no error.
pub fn print(content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, anstream::stdout().lock());
    match content(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result.map_err(Error::file("write", Path::new("standard output"))),
    }
}

pub fn show_error(error: &Error) {
    show(Severity::Error, error);
}

pub fn show_warning(warning: &Error) {
    show(Severity::Warning, warning);
}

/// Says what was left out of a run that goes on.
pub fn show_warnings(project: &Project) {
    let shown = if log::log_enabled!(log::Level::Info) { usize::MAX } else { MAX_WARNINGS };
    project.warnings.iter().take(shown).for_each(show_warning);
    if project.warnings.len() > shown {
        note(&format!("{} more are not shown; -v shows all", project.warnings.len() - shown));
    }
}

/// A line for the user that is no part of the results.
pub fn note(message: &str) {
    // If standard error fails there is nowhere left to say so.
    let _ = writeln!(anstream::stderr(), "{}", printable(message));
}

fn show(severity: Severity, problem: &Error) {
    let (label, colour) = match severity {
        Severity::Error => ("error", AnsiColor::BrightRed),
        Severity::Warning => ("warning", AnsiColor::Yellow),
    };
    let text = if let Error::Source(source) = problem {
        source.render(severity, true)
    } else {
        let style = Style::new().bold().fg_color(Some(colour.into()));
        let lines: Vec<_> = problem.to_string().lines().map(printable).collect();
        format!("{style}{label}{style:#}: {}", lines.join("\n"))
    };
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// `RUST_LOG` overrides the level that `-v` sets.
pub fn start_logging(verbosity: u8) {
    let level = match verbosity {
        0 => LevelFilter::Warn,
        1 => LevelFilter::Info,
        2 => LevelFilter::Debug,
        _ => LevelFilter::Trace,
    };
    env_logger::Builder::new()
        .filter_level(level)
        .parse_default_env()
        .format(|out, record| {
            let label = record.level().as_str().to_lowercase();
            let message = record.args().to_string();
            message.lines().try_for_each(|line| writeln!(out, "{label}: {}", printable(line)))
        })
        .init();
    // A contained panic is reported as a reason or an error; -v adds its place.
    std::panic::set_hook(Box::new(|panic| log::info!("{panic}")));
}
