//! The outcome of a check.

use std::fmt;
use std::sync::{Arc, LazyLock};

use super::{RecordCounts, Rejection};
use crate::Verdict;
use crate::preset::Fault;

/// A rejection that is worked out when it is first asked for, since that may build an automaton.
type Later = Arc<LazyLock<Rejection, Box<dyn FnOnce() -> Rejection + Send>>>;

/// The outcome of checking one input.
///
/// Its sentences are for people. Their wording may change, and they may hold any character of the
/// input: see [`escape`](super::escape).
///
/// ```
/// use dual_dfa::Language;
/// use dual_dfa::check::Checker;
///
/// let report = Checker::new(Language::pattern("(0011)*")?)?.check_slice(b"0011\n")?;
/// assert!(report.is_accepted());
/// assert_eq!(
///     report.display("bits").to_string(),
///     "bits: accepted (5 bytes; the final line end is not part of the word)\n"
/// );
/// # Ok::<(), dual_dfa::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    is_accepted: bool,
    description: Option<String>,
    rejection: Option<Later>,
    pub(crate) bytes: Option<u64>,
    pub(crate) bytes_read: u64,
    pub(crate) faults: Vec<Fault>,
    /// The record of those faults, where the judge's word is all that people are shown; and
    /// whether it has typed fields.
    pub(crate) judged: Option<(Vec<u8>, bool)>,
    pub(crate) others: Others,
    pub(crate) counts: Option<RecordCounts>,
    pub(crate) notes: Vec<String>,
    pub(crate) advice: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) unchecked: Vec<String>,
    pub(crate) plan: HowRead,
}

/// Whether there are other bad records than the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Others {
    None,
    Unknown,
    Some,
}

/// How an input was read.
#[derive(Clone, Debug)]
pub enum HowRead {
    Scan(Verdict),
    Told(String),
}

impl HowRead {
    /// `adapter` is the name of the GPU, if one ran.
    pub fn of_scan(verdict: Verdict, adapter: Option<&str>) -> HowRead {
        adapter.map_or(HowRead::Scan(verdict), |adapter| {
            HowRead::Told(format!("plan: gpu, {adapter}\n"))
        })
    }

    pub fn of_run(plan: String, threads: usize) -> HowRead {
        HowRead::Told(format!("{}\nthreads: {threads}\n", plan.trim_end()))
    }
}

impl fmt::Display for HowRead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            HowRead::Scan(verdict) => verdict.stats().fmt(f),
            HowRead::Told(plan) => f.write_str(plan),
        }
    }
}

impl Report {
    pub(crate) fn new(is_accepted: bool, description: Option<String>) -> Report {
        Report {
            is_accepted,
            description,
            rejection: None,
            bytes: None,
            bytes_read: 0,
            faults: Vec::new(),
            judged: None,
            others: Others::None,
            counts: None,
            notes: Vec::new(),
            advice: Vec::new(),
            warnings: Vec::new(),
            unchecked: Vec::new(),
            plan: HowRead::Told(String::new()),
        }
    }

    pub(crate) fn set_rejection(&mut self, rejection: Rejection) {
        self.set_rejection_later(|| rejection);
    }

    pub(crate) fn set_rejection_later(
        &mut self,
        find: impl FnOnce() -> Rejection + Send + 'static,
    ) {
        self.rejection = Some(Arc::new(LazyLock::new(Box::new(find))));
    }

    /// Whether the input meets the criteria, apart from what is [`unchecked`](Self::unchecked).
    pub fn is_accepted(&self) -> bool {
        self.is_accepted
    }

    /// The input's length, or that of the text in an archive. `None` if it is not known, as for a
    /// pipe that was not read to its end.
    pub fn bytes(&self) -> Option<u64> {
        self.bytes
    }

    /// Where a rejected input first goes wrong, if that was asked for.
    pub fn rejection(&self) -> Option<&Rejection> {
        self.rejection.as_deref().map(LazyLock::force)
    }

    /// The faults of the first bad record, if that was asked for and the criteria are a format.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// Whether the search for the first bad record has shown that there are others.
    pub fn has_more_faults(&self) -> bool {
        self.others == Others::Some
    }

    /// What was counted, if every record or line was asked for.
    pub fn counts(&self) -> Option<&RecordCounts> {
        self.counts.as_ref()
    }

    /// What the input was checked as, such as "CSV with 8 columns, separated by commas".
    pub fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    /// How it was read: the conventions that applied, and whether it looks like an archive.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Settings that were tried on a rejected input, and read it better.
    pub fn advice(&self) -> &[String] {
        &self.advice
    }

    /// Reasons to doubt that the check was the one that was meant, whatever the verdict. They are
    /// no part of the [displayed](Self::display) report.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What the criteria ask for and this check has left out.
    pub fn unchecked(&self) -> &[String] {
        &self.unchecked
    }

    /// The number of bytes that were scanned to reach the verdict.
    pub fn bytes_scanned(&self) -> u64 {
        self.bytes_read
    }

    /// Lines for people who tune: the plan and why, the sizes, and the threads.
    pub fn stats(&self) -> impl fmt::Display + '_ {
        &self.plan
    }
}
