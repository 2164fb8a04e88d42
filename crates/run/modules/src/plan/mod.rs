//! A plan's files as the structures that modules see. The engine reads them back, so a module's edits count.

mod cassette;
mod description;
mod limits;
mod wafer_plan;

pub use cassette::CassetteInfo;
pub use description::Description;
pub use limits::{LimitTable, bucket};
pub use wafer_plan::WaferPlanInfo;
