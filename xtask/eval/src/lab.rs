//! Takes measurements side by side, and each only once however many experiments ask for it.

use std::cmp::Reverse;
use std::io::IsTerminal;
use std::sync::{Arc, Mutex};
use std::thread;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::data::Series;
use crate::measure::{Measurement, on_one_thread};
use crate::methods::Method;
use crate::results::Results;

type Case<'a> = (&'a Arc<Series>, Method, f64);

pub(crate) struct Lab {
    jobs: usize,
    /// How often short work is timed.
    pub(crate) most_runs: usize,
    taken: Vec<Measurement>,
}

impl Lab {
    pub(crate) fn new(jobs: usize, most_runs: usize) -> Self {
        Self { jobs, most_runs, taken: Vec::new() }
    }

    /// Every method on every series, at each of `bounds` that the method takes.
    pub(crate) fn measure(&mut self, series: &[Arc<Series>], methods: &[Method], bounds: &[f64]) -> Result<Results> {
        self.measure_where(series, methods, bounds, |_, _| true)
    }

    /// The same, without the bounds that the paper finds too fine for a series.
    pub(crate) fn measure_as_paper(
        &mut self,
        series: &[Arc<Series>],
        methods: &[Method],
        bounds: &[f64],
    ) -> Result<Results> {
        self.measure_where(series, methods, bounds, |series, bound| bound == 0.0 || bound >= series.finest_bound)
    }

    fn measure_where(
        &mut self,
        series: &[Arc<Series>],
        methods: &[Method],
        bounds: &[f64],
        is_wanted: fn(&Series, f64) -> bool,
    ) -> Result<Results> {
        let mut cases = Vec::new();
        for series in series {
            for &bound in bounds.iter().filter(|&&bound| is_wanted(series, bound)) {
                cases
                    .extend(methods.iter().filter(|method| method.takes(bound)).map(|&method| (series, method, bound)));
            }
        }
        let new = self.take(cases.iter().copied().filter(|&case| self.find(case).is_none()).collect())?;
        self.taken.extend(new);
        Ok(cases.into_iter().filter_map(|case| self.find(case)).collect())
    }

    fn find(&self, (series, method, bound): Case) -> Option<&Measurement> {
        self.taken.iter().find(|old| Arc::ptr_eq(&old.series, series) && old.method == method && old.bound == bound)
    }

    fn take(&self, mut cases: Vec<Case>) -> Result<Vec<Measurement>> {
        // Long series first, so that the jobs end together.
        cases.sort_by_key(|case| Reverse(case.0.values.len()));
        let progress = ProgressBar::new(cases.iter().map(|case| case.0.values.len() as u64).sum())
            .with_style(ProgressStyle::with_template("    {bar:30} {percent:>3}% {elapsed:>4} {wide_msg}")?);
        if !std::io::stderr().is_terminal() && !cases.is_empty() {
            eprintln!("    {} measurements", cases.len());
        }
        let queue = Mutex::new(cases.into_iter());
        let waiting = || queue.lock().expect("nothing panics while it holds the queue");
        let work = || {
            let take_one = |(series, method, bound): Case| {
                let title = format!("{method} on {} at {bound}", series.label());
                progress.set_message(title.clone());
                let outcome = Measurement::take(series, method, bound, self.most_runs).context(title);
                progress.inc(series.values.len() as u64);
                outcome.inspect_err(|_| *waiting() = Vec::new().into_iter())
            };
            on_one_thread(|| std::iter::from_fn(|| waiting().next()).map(take_one).collect::<Result<Vec<_>>>())
        };
        let outcomes: Result<Vec<_>> = thread::scope(|scope| {
            let workers: Vec<_> = (0..self.jobs).map(|_| scope.spawn(work)).collect();
            workers
                .into_iter()
                .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        progress.finish_and_clear();
        Ok(outcomes?.concat())
    }
}
