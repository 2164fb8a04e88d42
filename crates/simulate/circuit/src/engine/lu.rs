//! Gaussian elimination for circuit matrices, which are small, sparse and very badly scaled.

use std::ops::{AddAssign, Div, Mul, Neg, SubAssign};

use num_complex::Complex64;

/// A row keeps its own diagonal as the pivot unless that is this much smaller than the alternatives.
const PIVOT_THRESHOLD: f64 = 1e-3;

pub(super) trait Scalar:
    Copy
    + Default
    + PartialEq
    + From<f64>
    + AddAssign
    + SubAssign
    + Neg<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
{
    fn size(self) -> f64;
}

impl Scalar for f64 {
    #[inline]
    fn size(self) -> f64 {
        self.abs()
    }
}

impl Scalar for Complex64 {
    #[inline]
    fn size(self) -> f64 {
        self.l1_norm()
    }
}

/// The matrix has one more column, for everything at a fixed voltage. With it, each row's voltage columns
/// sum to zero, which gives a diagonal without cancellation: a 1 ohm resistor that floats on a leakage of
/// 1e-20 S is then still solved exactly.
#[derive(Default)]
pub(super) struct Lu<T> {
    size: usize,
    matrix: Vec<T>,
    /// The row that eliminates each column, and the reciprocal of its pivot.
    rows: Vec<usize>,
    reciprocals: Vec<T>,
    /// The entries that are not zero: multipliers by row, and the pivot rows by column.
    lower: Vec<(usize, T)>,
    upper: Vec<(usize, T)>,
    /// Where each column's share of `lower` and `upper` begins.
    starts: Vec<(usize, usize)>,
    /// For each row, the least pivot that its rounding errors allow.
    pub floors: Vec<f64>,
    /// The columns that are to be tied whatever their pivots.
    pub forced: Vec<usize>,
    /// Those of them whose pivots were far above their floors.
    pub needless: Vec<usize>,
    /// The columns whose pivots were raised above their floors, and by how much.
    pub ties: Vec<(usize, T)>,
}

impl<T: Scalar> Lu<T> {
    pub fn clear(&mut self, size: usize) {
        self.size = size;
        self.matrix.clear();
        self.matrix.resize(size * (size + 1), T::default());
        self.floors.clear();
        self.floors.resize(size, 0.0);
    }

    /// A column of `size` or more is the fixed one.
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: T) {
        self.matrix[row * (self.size + 1) + column.min(self.size)] += value;
    }

    /// The columns before `first_voltage` are currents.
    pub fn factor(&mut self, first_voltage: usize) {
        self.ties.clear();
        self.needless.clear();
        let (size, width, zero) = (self.size, self.size + 1, T::default());
        self.rows.clear();
        self.rows.extend(0..size);
        self.reciprocals.clear();
        self.lower.clear();
        self.upper.clear();
        self.starts.clear();
        for column in 0..size {
            let start = (self.lower.len(), self.upper.len());
            self.starts.push(start);
            let own = self.rows[column];
            let (mut sum, mut bulk, mut row_largest) = (zero, 0.0, 0.0);
            self.gather(own, column);
            for &(at, value) in &self.upper[start.1..] {
                sum += value;
                bulk += value.size();
                if at < size && value.size() > row_largest {
                    row_largest = value.size();
                }
            }
            if column >= first_voltage && bulk <= 4.0 * sum.size() {
                self.matrix[own * width + column] = -sum;
            }

            let (mut best, mut largest) = (column, 0.0);
            for (at, &row) in self.rows.iter().enumerate().skip(column + 1) {
                let value = self.matrix[row * width + column];
                if value != zero {
                    self.lower.push((row, value));
                    if value.size() > largest {
                        (best, largest) = (at, value.size());
                    }
                }
            }
            let mut pivot = self.matrix[own * width + column];
            if best != column && pivot.size() <= PIVOT_THRESHOLD * row_largest.min(largest) {
                self.rows.swap(column, best);
                let chosen = self.rows[column];
                for entry in self.lower[start.0..].iter_mut().filter(|entry| entry.0 == chosen) {
                    *entry = (own, pivot);
                }
                pivot = self.matrix[chosen * width + column];
                self.upper.truncate(start.1);
                self.gather(chosen, column);
            }

            let floor = self.floors[self.rows[column]];
            if column >= first_voltage && (pivot.size() < floor || self.forced.contains(&column)) {
                self.needless.extend((pivot.size() > 100.0 * floor).then_some(column));
                let tie = T::from(2.0 * floor);
                pivot += tie;
                self.ties.push((column, tie));
                self.upper.push((size, -tie));
            }
            self.reciprocals.push(T::from(1.0) / pivot);
            for (row, multiplier) in &mut self.lower[start.0..] {
                // Dividing keeps the multiplier exactly 1 where two rows should cancel.
                *multiplier = *multiplier / pivot;
                self.floors[*row] += multiplier.size().min(1.0) * floor;
                for &(at, value) in &self.upper[start.1..] {
                    self.matrix[*row * width + at] -= *multiplier * value;
                }
            }
            while self.upper.pop_if(|entry| entry.0 == size).is_some() {}
        }
        self.starts.push((self.lower.len(), self.upper.len()));
    }

    /// Appends what lies right of `column` in `row` to `upper`.
    #[inline]
    fn gather(&mut self, row: usize, column: usize) {
        let width = self.size + 1;
        for (at, &value) in self.matrix[row * width..][..width].iter().enumerate().skip(column + 1) {
            if value != T::default() {
                self.upper.push((at, value));
            }
        }
    }

    /// The row that a column's tie belongs to.
    pub fn row(&self, column: usize) -> usize {
        self.rows[column]
    }

    /// Uses up `right`.
    pub fn solve(&self, right: &mut [T], solution: &mut [T]) {
        for (column, &own) in self.rows.iter().enumerate() {
            let value = right[own];
            for &(row, multiplier) in &self.lower[self.starts[column].0..self.starts[column + 1].0] {
                right[row] -= multiplier * value;
            }
        }
        for (column, &own) in self.rows.iter().enumerate().rev() {
            let mut value = right[own];
            for &(at, entry) in &self.upper[self.starts[column].1..self.starts[column + 1].1] {
                value -= entry * solution[at];
            }
            solution[column] = value * self.reciprocals[column];
        }
    }
}
