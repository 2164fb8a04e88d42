//! Disjoint sets (union-find), with path halving.

/// Sets that can be joined. Each is named by its least member.
pub(super) struct Groups(pub Vec<usize>);

impl Groups {
    /// Each of `count` members by itself.
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn find(&mut self, mut at: usize) -> usize {
        while self.0[at] != at {
            self.0[at] = self.0[self.0[at]];
            at = self.0[at];
        }
        at
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
