//! How many records were bad, and in which ways.

use super::Unit;
use crate::preset::Cause;
use crate::preset::format::Count;

/// What a check of every record or line has counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordCounts {
    records: u64,
    pub(crate) bad: u64,
    is_complete: bool,
    tally: Vec<FaultCount>,
    /// How many of the bad ones were handed over.
    pub(crate) shown: u64,
    pub(crate) unit: Unit,
    pub(crate) shows_tally: bool,
}

impl RecordCounts {
    pub(crate) fn new(
        records: u64,
        bad: u64,
        is_complete: bool,
        tally: Vec<FaultCount>,
    ) -> RecordCounts {
        let (shown, unit) = (bad, Unit::Record);
        RecordCounts { records, bad, is_complete, tally, shown, unit, shows_tally: true }
    }

    /// The number of records, with the header. If the count is not complete, there may be more.
    pub fn records(&self) -> u64 {
        self.records
    }

    /// How many of them are bad.
    pub fn bad(&self) -> u64 {
        self.bad
    }

    /// False if the check stopped early: it was asked to, or the header made reading on pointless.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The faults by field and cause, the most frequent first.
    pub fn tally(&self) -> &[FaultCount] {
        &self.tally
    }
}

/// How many faults have one field and one cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FaultCount(pub(crate) Count);

impl FaultCount {
    /// The number of the field, from 1, if they lie in one.
    pub fn field(&self) -> Option<usize> {
        self.0.field
    }

    /// The name of that field, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// What kind of faults they are.
    pub fn cause(&self) -> Cause {
        self.0.cause
    }

    /// Their number.
    pub fn faults(&self) -> u64 {
        self.0.faults
    }

    /// The line of the first.
    pub fn first_line(&self) -> u64 {
        self.0.first_line
    }
}
