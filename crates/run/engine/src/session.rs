//! All that the engine keeps outside a lot, because modules reach it when they call back, or an ending does.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};
use std::time::Duration;

use lpt_macros::{Column, Runtime};
use lpt_modules::{Function, Library};
use parking_lot::Mutex;

use crate::floor::Promise;
use crate::{Host, adaptive, ending, messages, nested};

static SESSION: LazyLock<Session> = LazyLock::new(Session::default);

#[derive(Default)]
pub(crate) struct Session {
    host: OnceLock<&'static dyn Host>,
    pub place: Mutex<Place>,
    /// How often users' code has used the tester, the prober and `ExecTEE`.
    tester_uses: AtomicU64,
    pub prober_uses: AtomicU64,
    pub nested_runs: AtomicU64,
    pub promise: Mutex<Promise>,
    pub has_promise: AtomicBool,
    pub routes: Mutex<messages::Routes>,
    pub status: Mutex<lpt_kui::Status>,
    pub nested: Mutex<nested::Context>,
    pub adaptive: Mutex<adaptive::Context>,
    pub closing: ending::Closing,
}

/// Where the run is, for messages and the trace.
#[derive(Default)]
pub(crate) struct Place {
    /// The innermost function that is running.
    function: Option<&'static Function>,
    /// The macro or access point.
    pub activity: String,
    pub wafer: String,
    pub site: String,
}

pub(crate) fn session() -> &'static Session {
    &SESSION
}

/// One thread at a time counts, so it need not pay for an atomic addition.
pub(crate) fn count(counter: &AtomicU64) {
    counter.store(counter.load(Relaxed).wrapping_add(1), Relaxed);
}

/// The library calls it before users' code locks the tester.
#[inline]
pub fn note_tester_use() {
    let session = session();
    count(&session.tester_uses);
    if session.has_promise.load(Relaxed) {
        crate::floor::keep_promise(session);
    }
}

/// The same for a call of PRBLib, which uses the tester too.
pub fn note_prober_use() {
    count(&session().prober_uses);
}

impl Session {
    /// Every entry to the engine begins here.
    pub fn of(host: &'static dyn Host) -> &'static Self {
        SESSION.host.get_or_init(|| host);
        &SESSION
    }

    pub fn host(&self) -> &'static dyn Host {
        *self.host.get().expect("every entry to the engine names the host")
    }

    /// ` in module M (T) on wafer W at site S`, with the parts that apply.
    pub fn whereabouts(&self) -> String {
        let Some(place) = self.place.try_lock_for(Duration::from_millis(200)) else { return String::new() };
        let parts = [
            (" in module ", place.function.map_or("", |function| &function.signature.name), ""),
            (" (", &place.activity, ")"),
            (" on wafer ", &place.wafer, ""),
            (" at site ", &place.site, ""),
        ];
        parts.into_iter().filter(|part| !part.1.is_empty()).flat_map(|(a, b, c)| [a, b, c]).collect()
    }

    /// Returns the function that was running.
    fn enter(&self, function: Option<&'static Function>) -> Option<&'static Function> {
        let mut place = self.place.lock();
        self.host().label(
            function.map_or("", |function| &function.signature.name),
            &place.wafer,
            &place.site,
        );
        std::mem::replace(&mut place.function, function)
    }
}

impl Runtime for Session {
    fn built_in(&self) -> &'static Library {
        Library::built_in(self.host().headers())
    }

    fn supervise(&self, function: &'static Function, call: &mut dyn FnMut() -> f64) -> f64 {
        let watched = lpt_safety::enter_module();
        let outer = self.enter(Some(function));
        let result = call();
        drop(watched);
        self.enter(outer);
        result
    }

    fn tester_uses(&self) -> u64 {
        self.tester_uses.load(Relaxed)
    }

    fn bound_last_scan(&self, room: usize) {
        self.host().bound_last_scan(room);
    }

    fn take_scan_overflow(&self) -> bool {
        self.host().take_scan_overflow()
    }

    fn forget_scans(&self, is_gone: &dyn Fn(usize) -> bool) {
        self.host().forget_scans(is_gone);
    }

    fn take_posted(&self) -> Vec<Column> {
        self.host().take_posted()
    }
}
