//! Streams a lot into other formats.

mod csv;
mod parquet;
mod rows;
mod stdf;

pub use self::csv::write as csv;
pub use self::parquet::write as parquet;
pub use self::stdf::write as stdf;
