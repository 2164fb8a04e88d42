//! Logging by C code into the open lot. Under the engine that code is a guest: it may add to the lot, but
//! not end what the engine began.

use parking_lot::Mutex;

use crate::syntax::{screen_id, unquote};
use crate::{Error, Result, Site, Tag, Wafer, Writer, open_lot};

/// What a module logged for a site that is not open yet.
#[derive(Debug, Default)]
pub struct Held {
    results: Vec<(String, f32)>,
    tags: Vec<Tag>,
}

struct State {
    engine_owns_lot: bool,
    began_wafer: bool,
    began_site: bool,
    /// A lot that could not be opened beside the open one. Its data must not land in that.
    refused: Option<String>,
    /// The results in the engine's site that it has not seen.
    added: Vec<(String, f32)>,
    held: Option<Held>,
    mutes_sites: bool,
    mutes_tags: bool,
    /// The sites that modules have begun while they were muted.
    muted: Vec<Site>,
}

const FRESH: State = State {
    engine_owns_lot: false,
    began_wafer: false,
    began_site: false,
    refused: None,
    added: Vec::new(),
    held: None,
    mutes_sites: false,
    mutes_tags: false,
    muted: Vec::new(),
};

/// Taken before the open lot's lock.
static STATE: Mutex<State> = Mutex::new(FRESH);

impl State {
    fn admit(&self, lot: Option<&str>) -> Result<()> {
        if lot.is_some() && lot == self.refused.as_deref() {
            return Err(Error::CallOrder("another lot is open"));
        }
        Ok(())
    }

    fn write(&self, action: impl FnOnce(&mut Writer) -> Result<()>) -> Result<()> {
        if self.mutes_sites { Ok(()) } else { open_lot::with(action) }
    }

    fn require_own(&self, began: bool, refusal: &'static str) -> Result<()> {
        if self.engine_owns_lot && !began { Err(Error::CallOrder(refusal)) } else { Ok(()) }
    }
}

/// The engine says that it has opened the lot, or closed it.
pub fn set_engine_owns_lot(engine_owns_lot: bool) {
    *STATE.lock() = State { engine_owns_lot, ..FRESH };
}

/// Has modules log nothing while access points run again in a resumed lot. Tags outside their own wafers and sites
/// are muted only with `tags`. Returns the sites that were muted since the last call.
pub fn mute(sites: bool, tags: bool) -> Vec<Site> {
    let mut state = STATE.lock();
    (state.mutes_sites, state.mutes_tags) = (sites, tags);
    std::mem::take(&mut state.muted)
}

/// Notes how C's attempt to open the lot `id` ended.
pub fn note_opening(id: &str, outcome: &Result<()>) {
    let mut state = STATE.lock();
    let is_another = outcome.is_err() && open_lot::with(|open| Ok(open.header().id != id)).unwrap_or(false);
    state.refused = is_another.then(|| id.to_owned());
}

/// `lot` is the id that the caller gave, if any, as below.
pub fn put_wafer(lot: Option<&str>, wafer: &Wafer) -> Result<()> {
    let mut state = STATE.lock();
    state.admit(lot)?;
    state.write(|writer| writer.put_wafer(wafer)).map(|()| state.began_wafer = true)
}

pub fn put_site(lot: Option<&str>, site: &Site) -> Result<()> {
    let mut state = STATE.lock();
    state.admit(lot)?;
    if state.mutes_sites {
        state.muted.push(site.clone());
    }
    state.write(|writer| writer.put_site(site)).map(|()| state.began_site = true)
}

/// Logs all of `results` or none, in the open site, which `site` must name if it is given.
pub fn put_results(lot: Option<&str>, site: Option<&str>, results: &[(String, f32)]) -> Result<()> {
    let mut state = STATE.lock();
    state.admit(lot)?;
    if let Some(held) = &mut state.held {
        results.iter().try_for_each(|(id, _)| screen_id("parameter id", id))?;
        held.results.extend_from_slice(results);
        return Ok(());
    }
    state.write(|writer| {
        // After a refused `PutSite`, results would otherwise be filed under the die before.
        if site.zip(writer.site()).is_some_and(|(named, open)| named != open) {
            return Err(Error::CallOrder("another site is open"));
        }
        results.iter().try_for_each(|(id, _)| writer.check_result(id))?;
        results.iter().try_for_each(|(id, value)| writer.put_result(id, *value))
    })?;
    if state.engine_owns_lot && !state.began_site && !state.mutes_sites {
        state.added.extend(results.iter().map(|(id, value)| (unquote(id).to_owned(), *value)));
    }
    Ok(())
}

pub fn put_tag(tag: Tag) -> Result<()> {
    let mut state = STATE.lock();
    let is_muted = state.mutes_tags || (state.mutes_sites && (state.began_site || state.began_wafer));
    match &mut state.held {
        Some(held) => tag.line().map(|_| held.tags.push(tag)),
        None if is_muted => Ok(()),
        None => open_lot::with(|writer| writer.put_tag(&tag.name, &tag.text)),
    }
}

pub fn end_site() -> Result<()> {
    let mut state = STATE.lock();
    let began = std::mem::take(&mut state.began_site);
    state.require_own(began, "ktxe began this site, and ends it")?;
    state.write(Writer::end_site)
}

pub fn end_wafer() -> Result<()> {
    let mut state = STATE.lock();
    let began = std::mem::take(&mut state.began_wafer);
    state.require_own(began, "ktxe began this wafer, and ends it")?;
    state.write(Writer::end_wafer)
}

pub fn end_lot() -> Result<()> {
    let mut state = STATE.lock();
    state.require_own(false, "ktxe began this lot, and ends it")?;
    *state = FRESH;
    open_lot::close()
}

/// The results that modules have logged in the engine's site since the last call.
pub fn take_added() -> Vec<(String, f32)> {
    std::mem::take(&mut STATE.lock().added)
}

/// Runs modules for a second die, and keeps what they log out of the first die's site.
pub fn holding<T>(run: impl FnOnce() -> T) -> (T, Held) {
    {
        let mut state = STATE.lock();
        state.held = state.engine_owns_lot.then(Held::default);
    }
    let outcome = run();
    (outcome, STATE.lock().held.take().unwrap_or_default())
}

/// Logs what was held, now that its site is open.
pub fn release(Held { results, tags }: Held) -> Result<()> {
    if !results.is_empty() {
        put_results(None, None, &results)?;
    }
    tags.into_iter().try_for_each(put_tag)
}
