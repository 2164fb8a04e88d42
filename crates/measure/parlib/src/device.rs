//! What routines are told about a device: its pins, its type and the ends of a sweep.

/// A substrate pin below 1 floats, here and in the other devices.
#[derive(Debug, Clone, Copy)]
pub struct Bipolar {
    pub e: i32,
    pub b: i32,
    pub c: i32,
    pub sub: i32,
}

#[derive(Debug, Clone, Copy)]
pub struct Fet {
    pub d: i32,
    pub g: i32,
    pub s: i32,
    pub sub: i32,
}

#[derive(Debug, Clone, Copy)]
pub struct TwoTerminal {
    pub hi: i32,
    pub lo: i32,
    pub sub: i32,
}

/// The start and the stop of a sweep or search, in either order of size.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span(pub f64, pub f64);

impl Span {
    pub(crate) fn largest(self) -> f64 {
        self.0.abs().max(self.1.abs())
    }

    pub(crate) fn width(self) -> f64 {
        (self.1 - self.0).abs()
    }
}

/// A routine's `type` argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Polarity {
    N,
    P,
}

impl Polarity {
    pub fn from_letter(letter: u8) -> Option<Self> {
        match letter {
            b'N' | b'n' => Some(Self::N),
            b'P' | b'p' => Some(Self::P),
            _ => None,
        }
    }

    pub fn sign(self) -> f64 {
        if self == Self::N { 1.0 } else { -1.0 }
    }

    /// Replaces the caller's sign.
    pub fn of(self, value: f64) -> f64 {
        self.sign() * value.abs()
    }

    pub fn of_span(self, span: Span) -> Span {
        Span(self.of(span.0), self.of(span.1))
    }
}
