//! The linearised circuit with its ports, reduced to the unknowns that no port fixes.

use super::lu::{Lu, Scalar};
use super::terminal::Terminal;
use crate::models::LEAST_OHMS;
use crate::models::stamp::Equations;

/// Ties every node to ground, so that none is undetermined. A femtofarad takes 30 years to discharge by it.
pub(super) const LEAKAGE: f64 = 1e-24;
const FIXED: usize = usize::MAX;

/// Which unknowns there are and which act on which. Ground comes first, then currents, then voltages.
#[derive(Debug)]
pub(super) struct Pattern {
    pub size: usize,
    pub first_voltage: usize,
    /// Row by row; `starts` says where each begins. Ground has no row.
    columns: Vec<usize>,
    starts: Vec<usize>,
}

impl Pattern {
    /// `groups` are the sets of unknowns that elements touch.
    pub fn new<'a>(size: usize, first_voltage: usize, groups: impl Iterator<Item = &'a [usize]>) -> Self {
        let mut rows: Vec<_> = (0..size).map(|row| vec![0, row]).collect();
        for group in groups {
            group.iter().for_each(|&row| rows[row].extend(group));
        }
        let mut pattern = Self { size, first_voltage, columns: Vec::new(), starts: vec![0, 0] };
        for row in &mut rows[1..] {
            row.sort_unstable();
            row.dedup();
            pattern.columns.extend(row.iter());
            pattern.starts.push(pattern.columns.len());
        }
        pattern
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[usize] {
        &self.columns[self.starts[row]..self.starts[row + 1]]
    }

    /// The product of one row of a full matrix and a vector.
    #[inline]
    pub fn product(&self, matrix: &[f64], row: usize, vector: &[f64]) -> f64 {
        let entries = &matrix[row * self.size..][..self.size];
        self.row(row).iter().map(|&column| entries[column] * vector[column]).sum()
    }

    pub fn clear(&self, equations: &mut Equations) {
        // Ground's row only soaks up stamps, and is never read.
        for row in 1..self.size {
            for &column in self.row(row) {
                equations.conductance[row * self.size + column] = 0.0;
                equations.capacitance[row * self.size + column] = 0.0;
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Role {
    /// Forces a current.
    Injects,
    /// Fixes its node's voltage, which is then no unknown.
    Pins,
    /// Holds a voltage through this unknown current.
    Branch(usize),
}

/// A linear circuit's response.
#[derive(Default)]
pub(super) struct Answer<T> {
    /// The change in each unknown.
    pub change: Vec<T>,
    /// The current out of each port.
    pub amps: Vec<T>,
}

impl<T: Scalar> Answer<T> {
    pub fn new(size: usize, ports: usize) -> Self {
        Self { change: vec![T::default(); size], amps: vec![T::default(); ports] }
    }
}

#[derive(Default)]
pub(super) struct Linear<T> {
    /// In the pattern's order.
    entries: Vec<T>,
    /// For each row, the least conductance to ground that is not lost in its rounding errors.
    pub floors: Vec<f64>,
    /// The unknowns that are tied, and where to. They stay so, lest an iteration flip between tied and not.
    pub tied: Vec<(usize, T)>,
    /// Each unknown's place in the reduced matrix.
    places: Vec<usize>,
    roles: Vec<(Role, usize, usize)>,
    lu: Lu<T>,
    right: Vec<T>,
    solution: Vec<T>,
}

fn unknown_at(places: &[usize], column: usize) -> usize {
    places.iter().position(|&place| place == column).unwrap_or(0)
}

impl<T: Scalar> Linear<T> {
    /// Takes the matrix `conductance + rate * capacitance`, with `shunt` from each node to ground.
    pub fn assemble(&mut self, pattern: &Pattern, equations: &Equations, rate: T, shunt: f64) {
        self.entries.clear();
        self.floors.clear();
        self.floors.resize(pattern.size, 0.0);
        for row in 1..pattern.size {
            let shunt = if row < pattern.first_voltage { 0.0 } else { shunt + LEAKAGE };
            let conductance = &equations.conductance[row * pattern.size..][..pattern.size];
            let capacitance = &equations.capacitance[row * pattern.size..][..pattern.size];
            self.entries.extend(pattern.row(row).iter().map(|&column| {
                let extra = if column == row {
                    shunt
                } else if column == 0 {
                    -shunt
                } else {
                    0.0
                };
                let mut entry = rate * T::from(capacitance[column]);
                entry += T::from(conductance[column] + extra);
                entry
            }));
        }
    }

    /// Keeps a floating group of nodes from being moved by the rounding errors in its own charges, when
    /// disturbances of about a volt are followed through steps of this `rate`.
    pub fn tie_floating_groups(&mut self, pattern: &Pattern, equations: &Equations, rate: f64) {
        const SHARE: f64 = 1e-10;
        for at in pattern.first_voltage..pattern.size {
            self.floors[at] = SHARE * rate * equations.capacitance[at * (pattern.size + 1)].abs();
        }
    }

    /// `holding` gives the source resistance of each port that holds a voltage.
    pub fn factor(&mut self, pattern: &Pattern, ports: &[Terminal], holding: impl Fn(usize) -> Option<f64>) {
        self.places.clear();
        self.places.resize(pattern.size, 0);
        self.places[0] = FIXED;
        self.roles.clear();
        let mut count = 0;
        for (index, port) in ports.iter().enumerate() {
            let role = match holding(index) {
                None => Role::Injects,
                Some(0.0) if port.low == 0 && self.places[port.high] != FIXED => {
                    self.places[port.high] = FIXED;
                    Role::Pins
                }
                Some(_) => {
                    count += 1;
                    Role::Branch(count - 1)
                }
            };
            self.roles.push((role, port.high, port.low));
        }
        let first_voltage = count + pattern.first_voltage - 1;
        for place in self.places.iter_mut().filter(|place| **place != FIXED) {
            *place = count;
            count += 1;
        }

        self.lu.clear(count);
        for (row, &place) in self.places.iter().enumerate().filter(|(_, place)| **place != FIXED) {
            for (&column, &entry) in pattern.row(row).iter().zip(&self.entries[pattern.starts[row]..]) {
                self.lu.add(place, self.places[column], entry);
            }
            self.lu.floors[place] = self.floors[row] + 1e-3 * LEAKAGE;
        }
        for (index, &(role, high, low)) in self.roles.iter().enumerate() {
            let Role::Branch(branch) = role else { continue };
            self.lu.add(branch, branch, T::from(holding(index).unwrap_or(0.0).max(LEAST_OHMS)));
            for (place, sign) in [(self.places[high], 1.0), (self.places[low], -1.0)] {
                self.lu.add(branch, place, T::from(sign));
                if place != FIXED {
                    self.lu.add(place, branch, T::from(-sign));
                }
            }
        }
        self.lu.forced.clear();
        self.lu.forced.extend(self.tied.iter().map(|&(unknown, _)| self.places[unknown]));
        self.lu.factor(first_voltage);
        self.right.resize(count, T::default());
        self.solution.resize(count, T::default());
    }

    /// Whether the last factoring left an unknown to be solved for.
    pub fn is_free(&self, unknown: usize) -> bool {
        self.places[unknown] != FIXED
    }

    /// Lets go of the kept ties that the last factoring had no need of. Returns whether there were any.
    pub fn release_ties(&mut self) -> bool {
        self.tied.retain(|&(unknown, _)| !self.lu.needless.contains(&self.places[unknown]));
        !self.lu.needless.is_empty()
    }

    /// Makes the new ties of the last factoring hold in later ones, each to its unknown's value in `anchors`.
    pub fn keep_ties(&mut self, anchors: &[T]) {
        for &(column, _) in self.lu.ties.iter().filter(|(column, _)| !self.lu.forced.contains(column)) {
            let unknown = unknown_at(&self.places, column);
            self.tied.push((unknown, anchors[unknown]));
        }
    }

    /// The change that a small `residual` calls for, with the ports held as they are.
    pub fn respond(&mut self, pattern: &Pattern, residual: &[T], answer: &mut Answer<T>) {
        self.solve(pattern, residual, |_| T::default(), &[], answer);
    }

    /// Finds the change that cancels `residual`. `demand` gives, for each port, the current that it forces
    /// or the change in voltage that it wants. `x` is the present solution, or empty for a small signal.
    ///
    /// A group of nodes may float on less than the rounding errors of the currents inside it. It is tied to
    /// where it was, as stray capacitance would tie it, just firmly enough for those not to move it.
    pub fn solve(
        &mut self,
        pattern: &Pattern,
        residual: &[T],
        demand: impl Fn(usize) -> T,
        x: &[T],
        answer: &mut Answer<T>,
    ) {
        let Answer { change, amps } = answer;
        change.fill(T::default());
        let mut is_moved = false;
        for (index, &(role, high, _)) in self.roles.iter().enumerate() {
            amps[index] = demand(index);
            if role == Role::Pins {
                change[high] = amps[index];
                is_moved |= change[high] != T::default();
            }
        }
        let entries = &self.entries;
        let remainder = |row: usize, change: &[T]| {
            let mut sum = residual[row];
            for (&column, &entry) in pattern.row(row).iter().zip(&entries[pattern.starts[row]..]) {
                sum += entry * change[column];
            }
            sum
        };
        for (row, &place) in self.places.iter().enumerate().filter(|(_, place)| **place != FIXED) {
            self.right[place] = -if is_moved { remainder(row, change) } else { residual[row] };
        }
        for (&(role, high, low), &wanted) in self.roles.iter().zip(amps.iter()) {
            match role {
                Role::Branch(branch) => {
                    self.right[branch] = wanted;
                    self.right[branch] -= change[high];
                    self.right[branch] += change[low];
                }
                Role::Injects if high != low => {
                    for (node, current) in [(high, wanted), (low, -wanted)] {
                        if let Some(right) = self.right.get_mut(self.places[node]) {
                            *right += current;
                        }
                    }
                }
                _ => {}
            }
        }

        for &(column, tie) in &self.lu.ties {
            let kept =
                self.tied.iter().find(|&&(unknown, _)| self.places[unknown] == column && !x.is_empty());
            if let Some(&(unknown, mut pull)) = kept {
                pull -= x[unknown];
                self.right[self.lu.row(column)] += tie * pull;
            }
        }
        self.lu.solve(&mut self.right, &mut self.solution);
        for (change, &place) in change.iter_mut().zip(&self.places).filter(|(_, place)| **place != FIXED) {
            *change = self.solution[place];
        }
        for (amps, &(role, ..)) in amps.iter_mut().zip(&self.roles) {
            if let Role::Branch(branch) = role {
                *amps = self.solution[branch];
            }
        }
        for (index, &(_, node, _)) in self.roles.iter().enumerate().filter(|(_, port)| port.0 == Role::Pins) {
            let mut current = remainder(node, change);
            for (other, &(role, high, low)) in self.roles.iter().enumerate() {
                match (role == Role::Pins, high == node, low == node) {
                    (false, true, false) => current -= amps[other],
                    (false, false, true) => current += amps[other],
                    _ => {}
                }
            }
            amps[index] = current;
        }
    }
}
