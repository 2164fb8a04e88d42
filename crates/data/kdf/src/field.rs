//! The fixed-size text fields of C structures.

use std::ffi::c_char;

/// Text in a `char` array.
pub trait TextField {
    /// The text before the first NUL, or the whole array if it has none. Invalid UTF-8 reads as Latin-1.
    fn text(&self) -> String;

    /// Stores as many whole characters as fit, and a NUL. Returns whether all of them did.
    fn set_text(&mut self, text: &str) -> bool;

    /// Whether the field holds exactly these bytes. Does not allocate.
    fn holds(&self, text: &str) -> bool;
}

fn bytes(field: &[c_char]) -> impl Iterator<Item = u8> {
    field.iter().map(|c| c.to_ne_bytes()[0]).take_while(|&byte| byte != 0)
}

impl<const N: usize> TextField for [c_char; N] {
    fn text(&self) -> String {
        String::from_utf8(bytes(self).collect()).unwrap_or_else(|e| lpt_text::utf8_or_latin1(e.as_bytes()))
    }

    fn set_text(&mut self, text: &str) -> bool {
        let length = text.floor_char_boundary(N - 1);
        for (slot, byte) in self[..length].iter_mut().zip(text.bytes()) {
            *slot = c_char::from_ne_bytes([byte]);
        }
        self[length..].fill(0);
        length == text.len()
    }

    fn holds(&self, text: &str) -> bool {
        bytes(self).eq(text.bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_cut_between_characters_and_always_ended() {
        let mut field: [c_char; 4] = [65; 4];
        assert_eq!(field.text(), "AAAA");
        assert!(!field.set_text("ab\u{b5}"));
        assert!(field.holds("ab") && !field.holds("a"));
    }
}
