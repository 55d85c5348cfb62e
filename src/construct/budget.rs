//! The limit on one construction.

use crate::{Error, ErrorKind};

/// The memory that one automaton may take while it is built, unless the user says otherwise.
pub const DEFAULT_SIZE_LIMIT: usize = 16 << 20;

/// Some constructions stay small but run long, so time is bounded in proportion to memory.
const STEPS_PER_BYTE: usize = 8;

/// What is left of the memory and time that a construction may use.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    limit: usize,
    bytes: usize,
    steps: usize,
}

/// A construction would have passed its size limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OverBudget {
    limit: usize,
}

impl Budget {
    pub fn new(size_limit: usize) -> Budget {
        // Under this cap, state numbers and table offsets fit 32 bits.
        let bytes = size_limit.min(u32::MAX as usize);
        Budget { limit: size_limit, bytes, steps: bytes.saturating_mul(STEPS_PER_BYTE) }
    }

    /// The same memory, but no more than `steps` elementary steps.
    pub fn with_steps(self, steps: usize) -> Budget {
        Budget { steps: self.steps.min(steps), ..self }
    }

    pub fn spend_bytes(&mut self, bytes: usize) -> Result<(), OverBudget> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or(OverBudget { limit: self.limit })?;
        Ok(())
    }

    pub fn spend_steps(&mut self, steps: usize) -> Result<(), OverBudget> {
        self.steps = self.steps.checked_sub(steps).ok_or(OverBudget { limit: self.limit })?;
        Ok(())
    }
}

impl Default for Budget {
    fn default() -> Budget {
        Budget::new(DEFAULT_SIZE_LIMIT)
    }
}

impl OverBudget {
    pub fn new(limit: usize) -> OverBudget {
        OverBudget { limit }
    }

    /// The error that says `what` ("the reverse DFA") does not fit.
    pub fn naming(self, what: &str) -> Error {
        let size = match self.limit {
            limit if limit > 0 && limit % (1 << 20) == 0 => format!("{} MiB", limit >> 20),
            limit if limit > 0 && limit % (1 << 10) == 0 => format!("{} KiB", limit >> 10),
            limit => format!("{limit} bytes"),
        };
        Error::new(ErrorKind::Limit, format!("{what} does not fit the size limit of {size}"))
    }
}
