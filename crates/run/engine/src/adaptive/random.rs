//! Random numbers that depend only on the lot, the wafer and a label, so that a run repeats exactly.

use lpt_modules::mirror;

/// SplitMix64. Its sequence is part of the product: a resumed lot has to draw the same sites.
pub(super) struct Random(u64);

impl Random {
    pub fn for_wafer(label: &str) -> Self {
        let (lot, slot, _) = mirror::place();
        Self(
            format!("{lot}\n{slot}\n{label}")
                .bytes()
                .fold(0, |state, byte| Self(state ^ u64::from(byte)).bits()),
        )
    }

    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    /// From 0 up to, but not including, 1.
    pub fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// `count` of `items`, each as likely as any other, in their order.
    pub fn sample<T>(&mut self, items: Vec<T>, mut count: usize) -> Vec<T> {
        let mut left = items.len();
        let is_drawn = |_: &T| {
            let drawn = self.fraction() * (left as f64) < count as f64;
            (left, count) = (left - 1, count - usize::from(drawn));
            drawn
        };
        items.into_iter().filter(is_drawn).collect()
    }
}
