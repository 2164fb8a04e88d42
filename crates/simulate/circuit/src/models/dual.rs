//! Numbers that carry their own derivatives, so that a model's equations are written once.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Dual<const N: usize> {
    pub value: f64,
    pub slopes: [f64; N],
}

impl<const N: usize> Dual<N> {
    #[inline]
    pub fn constant(value: f64) -> Self {
        Self { value, slopes: [0.0; N] }
    }

    /// The independent variable number `index`.
    #[inline]
    pub fn variable(value: f64, index: usize) -> Self {
        Self { value, slopes: from_fn(|at| if at == index { 1.0 } else { 0.0 }) }
    }

    /// A function of this number, given its value and its derivative here.
    #[inline]
    pub fn chain(self, value: f64, slope: f64) -> Self {
        // A constant stays one where the function is infinitely steep.
        Self {
            value,
            slopes: from_fn(|at| if self.slopes[at] == 0.0 { 0.0 } else { self.slopes[at] * slope }),
        }
    }

    #[inline]
    pub fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, if root > 0.0 { 0.5 / root } else { 0.0 })
    }

    #[inline]
    pub fn exp(self) -> Self {
        let value = self.value.exp();
        self.chain(value, value)
    }

    #[inline]
    pub fn ln(self) -> Self {
        self.chain(self.value.ln(), 1.0 / self.value)
    }

    #[inline]
    pub fn powf(self, exponent: f64) -> Self {
        let value = self.value.powf(exponent);
        let at_zero = if exponent == 1.0 { 1.0 } else { 0.0 };
        self.chain(value, if self.value == 0.0 { at_zero } else { exponent * value / self.value })
    }

    #[inline]
    pub fn squared(self) -> Self {
        self * self
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self.value >= other.value { self } else { other }
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        if self.value <= other.value { self } else { other }
    }
}

impl<const N: usize> Neg for Dual<N> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { value: -self.value, slopes: from_fn(|at| -self.slopes[at]) }
    }
}

/// Defines an operator between duals from its value and its rule for slopes, and with plain numbers.
macro_rules! operator {
    ($name:ident, $method:ident, |$a:ident, $da:ident, $b:ident, $db:ident| $slope:expr) => {
        impl<const N: usize> $name for Dual<N> {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.value, other.value);
                let mut slopes = self.slopes;
                for (slope, $db) in slopes.iter_mut().zip(other.slopes) {
                    let $da = *slope;
                    *slope = $slope;
                }
                Self { value: $a.$method($b), slopes }
            }
        }

        impl<const N: usize> $name<f64> for Dual<N> {
            type Output = Self;
            #[inline]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::constant(other))
            }
        }

        impl<const N: usize> $name<Dual<N>> for f64 {
            type Output = Dual<N>;
            #[inline]
            fn $method(self, other: Dual<N>) -> Dual<N> {
                Dual::constant(self).$method(other)
            }
        }
    };
}

operator!(Add, add, |a, da, b, db| da + db);
operator!(Sub, sub, |a, da, b, db| da - db);
operator!(Mul, mul, |a, da, b, db| da * b + a * db);
operator!(Div, div, |a, da, b, db| (da - a / b * db) / b);
