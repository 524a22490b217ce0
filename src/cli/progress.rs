//! Shows on standard error how far a run is: a bar on a terminal, and elsewhere a line now and then.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anstream::{AutoStream, ColorChoice};
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::terminal;
use crate::batch::Progress;
use crate::detect::Pass;

/// Short work shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);
/// For the log of a CI job.
const TIME_BETWEEN_LINES: Duration = Duration::from_secs(60);

pub struct Display {
    bar: ProgressBar,
    clock: Mutex<Clock>,
}

struct Clock {
    pass: Option<Pass>,
    pass_start: Instant,
    last_progress: Instant,
    last_line: Instant,
}

impl Display {
    pub fn new() -> Display {
        let is_plain = AutoStream::choice(&io::stderr()) == ColorChoice::Never;
        let colour = if is_plain { "" } else { ":.cyan" };
        let style = ProgressStyle::with_template(&format!("{{wide_bar{colour}}} {{msg}}"));
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let now = Instant::now();
        let clock = Clock { pass: None, pass_start: now, last_progress: now, last_line: now };
        Display { bar: ProgressBar::hidden().with_style(style), clock: Mutex::new(clock) }
    }

    pub fn show(&self, progress: Progress) {
        let mut clock = self.clock.lock().unwrap_or_else(PoisonError::into_inner);
        if clock.pass.replace(progress.pass) != Some(progress.pass) {
            clock.pass_start = clock.last_progress;
        }
        clock.last_progress = Instant::now();
        let text = || describe(progress, clock.pass_start.elapsed());
        if io::stderr().is_terminal() && !log::log_enabled!(log::Level::Info) {
            if self.bar.is_hidden() && self.bar.elapsed() > BAR_DELAY {
                self.bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            self.bar.set_length(progress.total as u64);
            self.bar.set_position(progress.done as u64);
            self.bar.set_message(text());
        } else if clock.last_line.elapsed() >= TIME_BETWEEN_LINES {
            terminal::note(&text());
            clock.last_line = Instant::now();
        }
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

/// `elapsed` is the time of this pass so far.
fn describe(Progress { pass, done, total, verdicts }: Progress, elapsed: Duration) -> String {
    let pass = match pass {
        Pass::Cheap => "cheap steps",
        Pass::Quick => "quick effort",
        Pass::Full => "full effort",
    };
    let (killed, proved) = (verdicts.killable + verdicts.diverges, verdicts.equivalent);
    let open = verdicts.total() - killed - proved;
    let left =
        HumanDuration(elapsed.mul_f64(total.saturating_sub(done) as f64 / done.max(1) as f64));
    format!("{pass} {done}/{total}, {left:#} left: {killed} killed, {proved} proved, {open} open")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::record::Summary;

    #[test]
    fn progress_tells_the_counts_and_the_time_left() {
        let verdicts = Summary {
            killable: 70,
            diverges: 5,
            equivalent: 15,
            unknown: 10,
            ..Summary::default()
        };
        let progress = Progress { pass: Pass::Cheap, done: 100, total: 400, verdicts };
        assert_eq!(
            describe(progress, Duration::from_secs(10)),
            "cheap steps 100/400, 30s left: 75 killed, 15 proved, 10 open"
        );
    }
}
