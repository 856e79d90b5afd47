//! The work and time that a search may take. Steps are charged for what is stored, so they bound memory.

use std::time::Instant;

/// Steps between two looks at the clock.
const GLANCE: usize = 4096;

/// Steps in which a search that was cut short may turn what it has into results.
const GRACE: usize = 200_000;

pub(crate) struct Budget {
    pub spent: usize,
    /// Some work was refused, so better results may exist.
    pub exhausted: bool,
    deadline: Option<Instant>,
    most: usize,
    next_glance: usize,
}

impl Budget {
    pub fn new(steps: usize, deadline: Option<Instant>) -> Self {
        Self { spent: 0, exhausted: false, most: steps, deadline, next_glance: 0 }
    }

    pub(super) fn grace() -> Self {
        Self::new(GRACE, None)
    }

    /// Counts some steps, and says whether they may be done. After one refusal, all are refused.
    pub(super) fn spend(&mut self, steps: usize) -> bool {
        self.spent = self.spent.saturating_add(steps);
        if self.spent >= self.next_glance && !self.exhausted {
            self.next_glance = self.spent.saturating_add(GLANCE).min(self.most);
            self.exhausted = self.spent > self.most || crate::deadline::has_passed(self.deadline);
        }
        !self.exhausted
    }
}
