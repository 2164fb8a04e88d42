//! How STDF spells a record and its fields.

use std::io;

use lpt_kdf::number;

use crate::output::Sink;

/// A record's type and subtype.
pub(super) type Kind = [u8; 2];
pub(super) const FAR: Kind = [0, 10];
pub(super) const MIR: Kind = [1, 10];
pub(super) const MRR: Kind = [1, 20];
pub(super) const PCR: Kind = [1, 30];
pub(super) const HBR: Kind = [1, 40];
pub(super) const SBR: Kind = [1, 50];
pub(super) const WIR: Kind = [2, 10];
pub(super) const WRR: Kind = [2, 20];
pub(super) const WCR: Kind = [2, 30];
pub(super) const PIR: Kind = [5, 10];
pub(super) const PRR: Kind = [5, 20];
pub(super) const TSR: Kind = [10, 30];
pub(super) const PTR: Kind = [15, 10];
pub(super) const DTR: Kind = [50, 30];

/// One test head with one test site.
pub(super) const HEAD_AND_SITE: [u8; 2] = [1, 1];
pub(super) const HEAD_AND_NO_GROUP: [u8; 2] = [1, 255];
pub(super) const ALL_HEADS: [u8; 2] = [255, 0];
pub(super) const UNKNOWN_COUNT: u32 = u32::MAX;
pub(super) const UNKNOWN_COORDINATE: i16 = i16::MIN;

/// A bin's number, pass or fail letter, and name.
pub(super) fn bin(passed: Option<bool>) -> (u16, u8, &'static str) {
    match passed {
        Some(true) => (1, b'P', "pass"),
        Some(false) => (2, b'F', "fail"),
        None => (0, b' ', "not judged"),
    }
}

pub(super) fn flags(bits: &[(u8, bool)]) -> u8 {
    bits.iter().map(|&(bit, set)| u8::from(set) << bit).sum()
}

pub(super) struct Record(Vec<u8>);

impl Record {
    pub fn new(kind: Kind) -> Self {
        let mut bytes = Vec::with_capacity(96);
        bytes.extend([0, 0, kind[0], kind[1]]);
        Self(bytes)
    }

    pub fn bytes<const N: usize>(mut self, bytes: [u8; N]) -> Self {
        self.0.extend(bytes);
        self
    }

    pub fn u2(self, value: u16) -> Self {
        self.bytes(value.to_le_bytes())
    }

    pub fn u4(self, value: u32) -> Self {
        self.bytes(value.to_le_bytes())
    }

    pub fn count(self, value: u64) -> Self {
        self.u4(value.try_into().unwrap_or(UNKNOWN_COUNT))
    }

    pub fn r4(self, value: Option<f64>) -> Self {
        self.bytes(value.map_or(0.0, number::narrow).to_le_bytes())
    }

    /// STDF text is at most 255 ASCII characters.
    pub fn text(mut self, text: &str) -> Self {
        let start = self.0.len();
        self.0.push(0);
        for c in text.chars() {
            match c {
                ' '..='~' => self.0.push(c as u8),
                '\u{b5}' | '\u{3bc}' => self.0.push(b'u'),
                '\u{3a9}' | '\u{2126}' => self.0.extend(b"ohm"),
                '\u{b0}' => self.0.extend(b"deg"),
                '\u{b2}' => self.0.push(b'2'),
                _ => self.0.push(b'?'),
            }
        }
        self.0.truncate(start + 256);
        self.0[start] = (self.0.len() - start - 1) as u8;
        self
    }

    pub fn texts(self, texts: &[&str]) -> Self {
        texts.iter().fold(self, |record, text| record.text(text))
    }

    pub fn write(mut self, out: Sink) -> io::Result<()> {
        let length = (self.0.len() - 4) as u16;
        self.0[..2].copy_from_slice(&length.to_le_bytes());
        out.write_all(&self.0)
    }
}
