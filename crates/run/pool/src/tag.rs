//! The types of pool items.

use std::fmt;

/// A C type that an item holds or points to. The numbers are the scalar tags of `COM_usrlib.h`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Element {
    Int = 1,
    Float = 2,
    Long = 3,
    Double = 4,
    Char = 5,
}

impl Element {
    const ALL: [Self; 5] = [Self::Int, Self::Float, Self::Long, Self::Double, Self::Char];

    /// In bytes.
    pub fn size(self) -> usize {
        match self {
            Self::Char => 1,
            Self::Int | Self::Float => 4,
            Self::Long | Self::Double => 8,
        }
    }
}

/// An item's type, such as `INT`, `CHAR_P` or `DOUBLE_ARRAY`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tag {
    Scalar(Element),
    Pointer(Element),
    Array(Element),
}

impl Tag {
    pub const INT: Self = Self::Scalar(Element::Int);
    pub const DOUBLE: Self = Self::Scalar(Element::Double);
    pub const INT_P: Self = Self::Pointer(Element::Int);
    /// Also the tag of any structure or `FILE`.
    pub const LONG_P: Self = Self::Pointer(Element::Long);
    pub const CHAR_P: Self = Self::Pointer(Element::Char);
    pub const FLOAT_ARRAY: Self = Self::Array(Element::Float);

    fn all() -> impl Iterator<Item = Self> {
        Element::ALL.into_iter().flat_map(|of| [Self::Scalar(of), Self::Pointer(of), Self::Array(of)])
    }

    /// The tag that a C constant stands for.
    pub fn from_code(code: i32) -> Option<Self> {
        Self::all().find(|tag| tag.code() == code)
    }

    /// The tag of that C name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|tag| tag.to_string().eq_ignore_ascii_case(name))
    }

    pub fn code(self) -> i32 {
        match self {
            Self::Scalar(element) => element as i32,
            Self::Pointer(element) => element as i32 + 10,
            Self::Array(element) => element as i32 + 20,
        }
    }

    pub fn element(self) -> Element {
        let (Self::Scalar(element) | Self::Pointer(element) | Self::Array(element)) = self;
        element
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let element = ["INT", "FLOAT", "LONG", "DOUBLE", "CHAR"][self.element() as usize - 1];
        let suffix = match self {
            Self::Scalar(_) => "",
            Self::Pointer(_) => "_P",
            Self::Array(_) => "_ARRAY",
        };
        write!(f, "{element}{suffix}")
    }
}

/// A value of one of the element types.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Scalar {
    Int(i32),
    Float(f32),
    Long(i64),
    Double(f64),
    Char(u8),
}

impl Scalar {
    pub fn element(self) -> Element {
        match self {
            Self::Int(_) => Element::Int,
            Self::Float(_) => Element::Float,
            Self::Long(_) => Element::Long,
            Self::Double(_) => Element::Double,
            Self::Char(_) => Element::Char,
        }
    }

    /// Converts as a C cast does, except that it saturates.
    pub fn from_f64(element: Element, value: f64) -> Self {
        match element {
            Element::Int => Self::Int(value as i32),
            Element::Float => Self::Float(value as f32),
            Element::Long => Self::Long(value as i64),
            Element::Double => Self::Double(value),
            Element::Char => Self::Char(value as u8),
        }
    }

    pub fn to_f64(self) -> f64 {
        match self {
            Self::Int(value) => value.into(),
            Self::Float(value) => value.into(),
            Self::Long(value) => value as f64,
            Self::Double(value) => value,
            Self::Char(value) => value.into(),
        }
    }

    /// Reads the value that starts at the first byte, as it lies in memory.
    pub fn from_bytes(element: Element, bytes: [u8; 8]) -> Self {
        let [a, b, c, d, ..] = bytes;
        match element {
            Element::Int => Self::Int(i32::from_ne_bytes([a, b, c, d])),
            Element::Float => Self::Float(f32::from_ne_bytes([a, b, c, d])),
            Element::Long => Self::Long(i64::from_ne_bytes(bytes)),
            Element::Double => Self::Double(f64::from_ne_bytes(bytes)),
            Element::Char => Self::Char(a),
        }
    }

    /// The value as it lies in memory, padded with zeros.
    pub(crate) fn to_bytes(self) -> [u8; 8] {
        let unused_bits = if cfg!(target_endian = "big") { 64 - 8 * self.element().size() } else { 0 };
        (self.bits() << unused_bits).to_ne_bytes()
    }

    /// The value's bits, zero-extended.
    pub(crate) fn bits(self) -> u64 {
        match self {
            Self::Int(value) => value.cast_unsigned().into(),
            Self::Float(value) => value.to_bits().into(),
            Self::Long(value) => value.cast_unsigned(),
            Self::Double(value) => value.to_bits(),
            Self::Char(value) => value.into(),
        }
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Int(value) => write!(f, "{value}"),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Long(value) => write!(f, "{value}"),
            Self::Double(value) => write!(f, "{value:?}"),
            Self::Char(value) => write!(f, "'{}'", value.escape_ascii()),
        }
    }
}
