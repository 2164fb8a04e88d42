//! Takes over a wafer that another process has logged.

use std::path::Path;

use super::Writer;
use crate::ledger::{Fact, Mark};
use crate::{Reader, Record, Result};

impl Writer {
    /// Logs all that the lot at `path` holds, which is at most one wafer, as if it had been logged here.
    pub fn absorb(&mut self, path: &Path) -> Result<()> {
        let mut reader = Reader::open(path)?;
        let ledger = reader.header().ledger.clone();
        let (skipped, own): (Vec<Mark>, Vec<Mark>) =
            ledger.marks.into_iter().partition(|mark| matches!(mark.fact, Fact::SkippedWafer(_)));
        while let Some(record) = reader.read()? {
            match record {
                Record::Wafer(wafer) => {
                    self.put_wafer(wafer)?;
                    if let Some(used) = ledger.limits.clone() {
                        self.set_limits(used)?;
                        self.note_limits();
                    }
                    own.iter().for_each(|mark| self.mark(mark.fact.clone()));
                }
                Record::Site(site) => self.put_site(site)?,
                Record::Result { id, value } => self.put_result(&id.text(), value as f32)?,
                Record::Tag(tag) => self.put_tag(&tag.name, &tag.text)?,
                Record::EndSite { .. } => self.push_site_end(),
                Record::EndWafer { .. } => self.end_wafer()?,
            }
        }
        skipped.into_iter().for_each(|mark| self.add(mark));
        Ok(())
    }
}
