//! One device's interface: its input and output queues, its status byte and its counters.

use std::collections::{BTreeSet, VecDeque};
use std::io::Write;
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use super::{Fault, FaultKind, Variant};
use crate::status::{SERVICE_REQUEST, Status};

mod gpib;
mod reply;

pub(crate) use gpib::NoListener;

/// Past these, the oldest entries go.
const MOST_UNREAD_BYTES: usize = 64 << 20;
const MOST_TRANSCRIPT_BYTES: usize = 4 << 20;
/// Past this, the sender has to wait.
const MOST_WAITING_MESSAGES: usize = 4096;
/// The pace of work that goes on between messages.
const BACKGROUND_PACE: Duration = Duration::from_millis(1);
/// How long an instrument of [`Variant::SlowAbort`] takes no messages.
const ABORT_TIME: Duration = Duration::from_millis(30);
/// How long a clear, a restart or a `sync` waits for the device.
const PATIENCE: Duration = Duration::from_secs(120);

/// How a device frames its messages and reports its state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    Tsp,
    Scpi,
    /// The status byte is a code, not a set of bits.
    Coded {
        line_end: &'static str,
    },
}

pub(crate) enum Event {
    Message(Vec<u8>),
    Clear,
    PowerOn,
    /// Nothing has come, but the device may have something to do.
    Idle,
}

pub(crate) type Client = Arc<TcpStream>;

struct Input {
    event: Event,
    due: Instant,
    /// `None` on GPIB.
    client: Option<Client>,
}

struct Unread {
    bytes: Vec<u8>,
    /// Whether EOI comes with the last byte.
    ends: bool,
}

/// What the control port can read and set.
#[derive(Default)]
pub(crate) struct Probe {
    pub latency: Duration,
    pub faults: Vec<Fault>,
    pub variants: BTreeSet<Variant>,
    pub offline: bool,
    pub refuses_reset: bool,
    pub messages: u64,
    pub round_trips: u64,
    pub transcript: VecDeque<Vec<u8>>,
    transcript_bytes: usize,
}

impl Probe {
    pub fn clear_counts(&mut self) {
        (self.messages, self.round_trips, self.transcript_bytes) = (0, 0, 0);
        self.transcript.clear();
    }

    fn record(&mut self, message: &[u8]) {
        self.messages += 1;
        self.transcript_bytes += message.len() + 1;
        self.transcript.push_back(message.to_vec());
        while self.transcript_bytes > MOST_TRANSCRIPT_BYTES {
            self.transcript_bytes -= self.transcript.pop_front().map_or(0, |oldest| oldest.len()) + 1;
        }
    }
}

#[derive(Default)]
struct State {
    probe: Probe,
    status: Status,
    input: VecDeque<Input>,
    arrivals: u64,
    output: VecDeque<Unread>,
    output_bytes: usize,
    status_codes: VecDeque<u8>,
    clients: Vec<Client>,
    /// The message being run, who sent it, and whether it has had a reply.
    message: Vec<u8>,
    asker: Option<Client>,
    is_answered: bool,
    refusal: Option<u16>,
    last_abort: Option<Instant>,
    is_busy: bool,
    is_closed: bool,
    /// The `abort` messages that are waiting their turn.
    aborts: usize,
    /// A clear or a restart is waiting, so whatever the device still says is lost.
    is_discarding: bool,
    gpib: gpib::State,
}

impl State {
    fn queue_output(&mut self, bytes: Vec<u8>, ends: bool) {
        self.output_bytes += bytes.len();
        self.output.push_back(Unread { bytes, ends });
        while self.output_bytes > MOST_UNREAD_BYTES {
            self.output_bytes -= self.output.pop_front().map_or(0, |oldest| oldest.bytes.len());
        }
    }

    fn take_output(&mut self) -> Vec<u8> {
        self.output_bytes = 0;
        self.output.drain(..).flat_map(|unread| unread.bytes).collect()
    }

    fn drop_clients(&mut self) {
        for client in self.clients.drain(..) {
            let _ = client.shutdown(Shutdown::Both);
        }
    }

    fn is_idle(&self) -> bool {
        self.is_closed || (!self.is_busy && self.input.is_empty())
    }

    /// Empties the queues and makes `event` the next thing that the device does.
    fn preempt(&mut self, event: Event) {
        self.input.retain(|input| matches!(input.event, Event::PowerOn));
        self.take_output();
        self.gpib.partial.clear();
        (self.aborts, self.is_discarding) = (0, true);
        self.input.push_back(Input { event, due: Instant::now(), client: None });
    }

    fn restart(&mut self) {
        self.drop_clients();
        self.preempt(Event::PowerOn);
    }
}

pub(crate) struct Port {
    pub name: String,
    dialect: Dialect,
    state: Mutex<State>,
    changed: Condvar,
    /// Whether a running script must stop. It can be read without the lock.
    is_interrupted: AtomicBool,
}

impl Port {
    /// The device's first event is its power-on.
    pub fn new(name: String, dialect: Dialect) -> Self {
        let mut state = State::default();
        state.restart();
        let (changed, is_interrupted) = (Condvar::new(), AtomicBool::new(false));
        Self { name, dialect, state: Mutex::new(state), changed, is_interrupted }
    }

    fn publish(&self, state: &mut State) {
        let is_interrupted = state.aborts > 0 || state.is_discarding || state.is_closed;
        self.is_interrupted.store(is_interrupted, Ordering::Relaxed);
        state.gpib.watch(state.status.byte(!state.output.is_empty()) & SERVICE_REQUEST != 0);
        self.changed.notify_all();
    }

    fn update<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let mut state = self.state.lock();
        let result = change(&mut state);
        self.publish(&mut state);
        result
    }

    pub fn probe<T>(&self, access: impl FnOnce(&mut Probe) -> T) -> T {
        access(&mut self.state.lock().probe)
    }

    pub fn status<T>(&self, access: impl FnOnce(&mut Status) -> T) -> T {
        self.update(|state| access(&mut state.status))
    }

    pub fn status_byte(&self) -> u8 {
        let state = self.state.lock();
        state.status.byte(!state.output.is_empty())
    }

    pub fn is(&self, variant: Variant) -> bool {
        self.probe(|probe| probe.variants.contains(&variant))
    }

    pub fn choose(&self, variant: Variant, is_chosen: bool) {
        self.probe(
            |probe| if is_chosen { probe.variants.insert(variant) } else { probe.variants.remove(&variant) },
        );
    }

    /// The error number with which a fault wants the message being run to be refused.
    pub fn refusal(&self) -> Option<u16> {
        self.state.lock().refusal
    }

    pub fn refuses_reset(&self) -> bool {
        self.probe(|probe| probe.refuses_reset)
    }

    /// Who sent the message being run; `None` on GPIB.
    pub fn asker(&self) -> Option<SocketAddr> {
        self.state.lock().asker.as_ref().and_then(|client| client.peer_addr().ok())
    }

    pub fn is_closed(&self) -> bool {
        self.state.lock().is_closed
    }

    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }

    /// Sleeps until `end`, or for ever. Returns false if it is interrupted first.
    pub fn pause(&self, end: Option<Instant>) -> bool {
        let mut state = self.state.lock();
        let goes_on = |_: &mut State| !self.is_interrupted();
        match end {
            Some(end) => _ = self.changed.wait_while_until(&mut state, goes_on, end),
            None => self.changed.wait_while(&mut state, goes_on),
        }
        !self.is_interrupted()
    }

    /// Takes on a socket client, and gives it the output that nobody has read. False if the device is away.
    pub fn connect(&self, client: &Client) -> bool {
        let unread = self.update(|state| {
            (!state.probe.offline && !state.is_closed).then(|| {
                state.clients.push(client.clone());
                state.take_output()
            })
        });
        unread.is_some_and(|bytes| (&**client).write_all(&bytes).is_ok())
    }

    pub fn forget(&self, client: &Client) {
        self.update(|state| state.clients.retain(|known| !Arc::ptr_eq(known, client)));
    }

    pub fn disconnect(&self) {
        self.update(State::drop_clients);
    }

    pub fn close(&self) {
        self.update(|state| {
            state.is_closed = true;
            state.drop_clients();
        });
    }

    pub fn restart(&self) {
        self.update(State::restart);
        self.sync();
    }

    /// Makes the device look at its surroundings, such as the interlock.
    pub fn poke(&self) {
        let input = Input { event: Event::Idle, due: Instant::now(), client: None };
        self.update(|state| state.input.push_back(input));
    }

    /// Waits until the device has run all that it has received. False if it stays busy.
    pub fn sync(&self) -> bool {
        let mut state = self.state.lock();
        !self.changed.wait_while_for(&mut state, |state| !state.is_idle(), PATIENCE).timed_out()
    }

    /// Queues a message that came at `arrival`.
    pub fn receive(&self, message: Vec<u8>, client: Option<&Client>, arrival: Instant) {
        let mut state = self.state.lock();
        let is_full = |state: &mut State| state.input.len() >= MOST_WAITING_MESSAGES && !state.is_closed;
        self.changed.wait_while(&mut state, is_full);
        // Bytes that were on their way when the link was cut never arrive.
        if client.is_some_and(|client| !state.clients.iter().any(|known| Arc::ptr_eq(known, client))) {
            return;
        }
        log::debug!("{} <- {}", self.name, message.escape_ascii());
        state.probe.record(&message);
        if state.probe.variants.contains(&Variant::SlowAbort) {
            if state.last_abort.is_some_and(|abort| arrival < abort + ABORT_TIME) {
                return;
            }
            state.last_abort = self.is_abort(&message).then_some(arrival);
        }
        state.arrivals += 1;
        state.aborts += usize::from(self.is_abort(&message));
        let due = arrival + state.probe.latency;
        state.input.push_back(Input { event: Event::Message(message), due, client: client.cloned() });
        self.publish(&mut state);
    }

    fn is_abort(&self, message: &[u8]) -> bool {
        self.dialect == Dialect::Tsp && message.trim_ascii() == b"abort"
    }

    /// Waits for the device's next job; `None` ends it. With `has_work` it does not wait long.
    pub fn next_event(&self, has_work: bool) -> Option<Event> {
        let mut state = self.state.lock();
        state.is_busy = false;
        self.publish(&mut state);
        let idle_at = has_work.then(|| Instant::now() + BACKGROUND_PACE);
        loop {
            if state.is_closed {
                return None;
            }
            let now = Instant::now();
            if let Some(input) = state.input.pop_front_if(|input| input.due <= now) {
                if let Some(event) = self.begin(&mut state, input) {
                    return Some(event);
                }
                continue;
            }
            match state.input.front().map(|input| input.due).or(idle_at) {
                Some(end) if end <= now => return Some(Event::Idle),
                Some(end) => _ = self.changed.wait_until(&mut state, end),
                None => self.changed.wait(&mut state),
            }
        }
    }

    fn begin(&self, state: &mut State, input: Input) -> Option<Event> {
        match &input.event {
            Event::Message(message) => {
                state.refusal = match Fault::strike(&mut state.probe.faults, message, true) {
                    None => None,
                    Some(FaultKind::Refuse(code)) => Some(code),
                    Some(_) => {
                        state.restart();
                        return None;
                    }
                };
                state.aborts -= usize::from(self.is_abort(message));
                if input.client.is_none() && self.dialect == Dialect::Scpi {
                    state.interrupt_query();
                }
                state.message.clone_from(message);
                (state.asker, state.is_answered) = (input.client, false);
            }
            Event::PowerOn => {
                state.status.power_on();
                state.status_codes.clear();
                state.is_discarding = false;
            }
            Event::Clear => state.is_discarding = false,
            Event::Idle => {}
        }
        state.is_busy = true;
        self.publish(state);
        Some(input.event)
    }
}
