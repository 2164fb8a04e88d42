//! Calls a C function of any signature.

use std::ffi::c_void;
use std::marker::PhantomData;

use libffi::middle::{Cif, CodePtr, Type};
use lpt_cdecl::{Base, CType, Signature};

/// A function that has been found in a loaded library.
pub struct Function {
    pub signature: Signature,
    pub is_user_module: bool,
    pub(crate) address: usize,
}

/// One argument: a number in its C type, or the address of memory that outlasts the call.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Word<'a>(u64, PhantomData<&'a ()>);

impl Word<'_> {
    pub const NULL: Self = Self::new(0);

    pub(crate) const fn new(bits: u64) -> Self {
        Self(bits, PhantomData)
    }

    /// The value of an integer argument.
    pub fn integer(self) -> i64 {
        self.0.cast_signed()
    }
}

/// A signature that libffi cannot call.
#[derive(Debug, thiserror::Error)]
#[error("`{signature}` cannot be called: {cause:?}")]
pub struct Uncallable {
    signature: String,
    cause: libffi::low::Error,
}

/// How a value is passed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Void,
    Integer { bits: u32, unsigned: bool },
    Float,
    Double,
    Pointer,
}

impl Kind {
    pub const INT: Self = Self::Integer { bits: 32, unsigned: false };

    /// `None` for a structure passed by value, or a type name that is not known.
    pub fn of(ctype: &CType) -> Option<Self> {
        let integer = |bits| Self::Integer { bits, unsigned: ctype.is_unsigned };
        Some(match ctype.base {
            _ if ctype.pointers > 0 => Self::Pointer,
            Base::Void => Self::Void,
            Base::Char => integer(8),
            Base::Short => integer(16),
            Base::Int | Base::Enum => integer(32),
            Base::Long | Base::LongLong => integer(64),
            Base::Float => Self::Float,
            Base::Double => Self::Double,
            Base::Other(_) => return None,
        })
    }

    fn ffi_type(self) -> Type {
        match self {
            Self::Void => Type::void(),
            Self::Integer { bits: 8, unsigned } => [Type::i8, Type::u8][usize::from(unsigned)](),
            Self::Integer { bits: 16, unsigned } => [Type::i16, Type::u16][usize::from(unsigned)](),
            Self::Integer { bits: 32, unsigned } => [Type::i32, Type::u32][usize::from(unsigned)](),
            Self::Integer { .. } | Self::Pointer => Type::u64(),
            Self::Float => Type::f32(),
            Self::Double => Type::f64(),
        }
    }

    /// The word that holds `value` in this type, if the type can. A fraction is dropped, as in C.
    pub fn encode(self, value: f64) -> Option<Word<'static>> {
        let bits = match self {
            Self::Integer { bits, .. } => {
                let half = (1_u64 << (bits - 1)) as f64;
                // C lets a `char` or an unsigned type take either sign.
                let end = if self == Self::INT { half } else { 2.0 * half };
                (-half..end).contains(&value).then_some((value as i64).cast_unsigned())
            }
            Self::Float => Some((value as f32).to_bits().into()),
            Self::Double => Some(value.to_bits()),
            Self::Void | Self::Pointer => None,
        };
        bits.map(Word::new)
    }

    fn decode(self, word: u64) -> f64 {
        match self {
            Self::Integer { bits, unsigned: true } => (word << (64 - bits) >> (64 - bits)) as f64,
            Self::Integer { bits, .. } => (word.cast_signed() << (64 - bits) >> (64 - bits)) as f64,
            Self::Float => f32::from_bits(word as u32).into(),
            Self::Double => f64::from_bits(word),
            Self::Void | Self::Pointer => 0.0,
        }
    }
}

// A narrow value sits at the start of its word, and a pointer fills one.
const _: () = assert!(cfg!(target_endian = "little") && size_of::<usize>() == 8);

/// A function with the types of one call's arguments.
pub struct Interface {
    pub function: &'static Function,
    pub returns: Kind,
    arguments: usize,
    cif: Cif,
}

// SAFETY: a prepared call interface is only read.
unsafe impl Send for Interface {}
// SAFETY: as above.
unsafe impl Sync for Interface {}

impl Interface {
    pub fn new(function: &'static Function, returns: Kind, kinds: &[Kind]) -> Result<Self, Uncallable> {
        let (signature, types) = (&function.signature, kinds.iter().map(|kind| kind.ffi_type()));
        let cif = if signature.is_variadic {
            Cif::try_new_variadic(types, signature.arguments.len(), returns.ffi_type())
        } else {
            Cif::try_new(types, returns.ffi_type())
        };
        let cif = cif.map_err(|cause| Uncallable { signature: signature.to_string(), cause })?;
        Ok(Self { function, returns, arguments: kinds.len(), cif })
    }

    /// Makes the call with one word for each argument, and returns the result as a number.
    pub fn call(&self, words: &mut [Word]) -> f64 {
        assert_eq!(words.len(), self.arguments);
        let mut addresses: Vec<*mut c_void> =
            words.iter_mut().map(|word| std::ptr::from_mut(word).cast()).collect();
        let code = CodePtr(std::ptr::with_exposed_provenance_mut(self.function.address));
        let mut result = 0_u64;
        // SAFETY: the types come from the function's prototype, and any result fits in a word. What the
        // function then does is its author's business.
        unsafe {
            let result = (&raw mut result).cast();
            libffi::raw::ffi_call(
                self.cif.as_raw_ptr(),
                Some(*code.as_fun()),
                result,
                addresses.as_mut_ptr(),
            );
        }
        self.returns.decode(result)
    }
}
