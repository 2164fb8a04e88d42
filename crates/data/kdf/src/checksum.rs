//! 64-bit FNV-1a. Files store these sums, so the method cannot change with Rust's own hasher.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Checksum(pub u64);

impl Default for Checksum {
    fn default() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }
}

impl Checksum {
    pub fn with(self, bytes: &[u8]) -> Self {
        Self(bytes.iter().fold(self.0, |sum, &byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)))
    }
}

#[test]
fn the_published_test_vector() {
    assert_eq!(Checksum::default().with(b"foo").with(b"bar").0, 0x8594_4171_f739_67e8);
}
