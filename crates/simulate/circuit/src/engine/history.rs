//! Backward differentiation formulas over unevenly spaced points.

pub(super) const MAX_ORDER: usize = 3;
/// The point being tried, then enough past ones to estimate the error of the highest order.
const POINTS: usize = MAX_ORDER + 2;

/// A coefficient for each point. They sum to zero.
pub(super) type Weights = [f64; POINTS];

/// When the past points were.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Times {
    /// The step that led to each past point, newest first.
    steps: [f64; POINTS - 1],
    /// How many past points lie on the present smooth stretch.
    pub known: usize,
}

impl Times {
    pub fn push(&mut self, step: f64) {
        self.steps.copy_within(..POINTS - 2, 1);
        self.steps[0] = step;
        self.known = (self.known + 1).min(POINTS - 1);
    }

    pub fn last_step(&self) -> f64 {
        self.steps[0]
    }

    /// How long before the end of `step` each point is.
    fn ages(&self, step: f64) -> [f64; POINTS] {
        let mut ages = [0.0; POINTS];
        ages[1] = step;
        for at in 2..POINTS {
            ages[at] = ages[at - 1] + self.steps[at - 2];
        }
        ages
    }

    /// The weights that give the derivative at the end of `step`.
    pub fn derivative(&self, step: f64, order: usize) -> Weights {
        let ages = self.ages(step);
        let mut weights = [0.0; POINTS];
        for at in 1..=order {
            let others = (1..order + 1).filter(|&other| other != at);
            weights[0] += 1.0 / ages[at];
            weights[at] =
                -others.map(|other| ages[other] / (ages[other] - ages[at])).product::<f64>() / ages[at];
        }
        weights
    }

    /// The weights that give the error in that derivative.
    pub fn error(&self, step: f64, order: usize) -> Weights {
        let ages = self.ages(step);
        let span: f64 = ages[1..=order].iter().product();
        let mut weights = [0.0; POINTS];
        for at in 0..order + 2 {
            let others = (0..order + 2).filter(|&other| other != at);
            weights[at] = span / others.map(|other| ages[other] - ages[at]).product::<f64>();
        }
        weights
    }
}

/// The recent values of what is integrated: each unknown's charge, then each port's voltage and current
/// summed over time. The sums are kept relative to the last accepted point.
#[derive(Debug, Clone)]
pub(super) struct Trail {
    points: [Vec<f64>; POINTS],
    charges: usize,
}

impl Trail {
    pub fn new(charges: usize, sums: usize) -> Self {
        Self { points: std::array::from_fn(|_| vec![0.0; charges + sums]), charges }
    }

    /// The charges at the last accepted point.
    #[inline]
    pub fn last(&mut self) -> &mut [f64] {
        &mut self.points[1][..self.charges]
    }

    /// The weighted sum of the points from `first` on, each taken against the last accepted one so that a
    /// constant gives exactly zero.
    pub fn combine(&self, weights: &Weights, first: usize, sum: &mut [f64]) {
        sum.fill(0.0);
        for at in (first..POINTS).filter(|&at| at != 1 && weights[at] != 0.0) {
            for ((sum, value), last) in sum.iter_mut().zip(&self.points[at]).zip(&self.points[1]) {
                *sum += weights[at] * (value - last);
            }
        }
    }

    /// Sets the point being tried from its charges and its ports' `readings`. `offset` is what `combine`
    /// gave for the older points.
    pub fn propose(
        &mut self,
        charges: &[f64],
        readings: impl Iterator<Item = f64>,
        rate: f64,
        offset: &[f64],
    ) {
        let (stored, sums) = self.points[0].split_at_mut(self.charges);
        stored.copy_from_slice(charges);
        for ((sum, reading), offset) in sums.iter_mut().zip(readings).zip(&offset[self.charges..]) {
            *sum = (reading - offset) / rate;
        }
    }

    /// Accepts the point being tried, and adds its share of the sums to `totals`.
    pub fn accept(&mut self, totals: &mut [f64]) {
        for (at, total) in (self.charges..self.points[0].len()).zip(totals) {
            let gained = self.points[0][at];
            *total += gained;
            self.points.iter_mut().for_each(|point| point[at] -= gained);
        }
        for at in (1..POINTS).rev() {
            self.points.swap(at, at - 1);
        }
    }
}
