//! A floor with no C and no circuit. A reading tells which die the probes were on, and a macro's first letter says
//! what it does: `m` measures, `s` also stores its reading in the pool, `l` logs what is stored there, and `c` counts
//! its runs in a static variable.

use std::collections::BTreeMap;

use lpt_kdf::limits::LimitsUsed;
use lpt_kdf::{LIMIT, Site, TextField, Writer};
use lpt_lot::decisions::Settings;
use lpt_lot::*;
use lpt_plan::access::AccessPoint;

#[derive(Debug, Clone, Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    /// Each macro's `AF`.
    pub actions: BTreeMap<String, &'static str>,
    /// The ids of the dies whose readings fail.
    pub bad: Vec<String>,
    pub unreachable_subsite: Option<String>,
    pub unloadable_slot: Option<i32>,
    pub offset: Option<(i32, i32)>,
}

pub const FAILING: f32 = 1e6;

#[derive(Default)]
pub struct Fake {
    pub plan: Plan,
    pub writer: Option<Writer>,
    /// How many access points may pass before the run is killed.
    pub fuel: Option<usize>,
    /// Each macro that has touched a die, in order, by slot and die.
    pub stressed: BTreeMap<(i32, String), Vec<String>>,
    pub touchdowns: usize,
    slot: i32,
    probes: Option<(f32, f32)>,
    pass: Option<Pass>,
    served: Option<f32>,
    /// What the code of this pass has read, and what the second site has.
    tapes: [Option<f32>; 2],
    name: String,
    stored: f32,
    recorded: f32,
    count: f32,
    is_muted: bool,
}

/// What a run found in the pool, if it looked, and what it left there.
pub struct Effects(Option<f32>, Option<f32>);

pub fn reading(slot: i32, x: f32, y: f32) -> f32 {
    100.0 * slot as f32 + 10.0 * x + y
}

impl Fake {
    pub fn new(plan: &Plan, writer: Writer, fuel: Option<usize>) -> Self {
        Self { plan: plan.clone(), writer: Some(writer), fuel, ..Self::default() }
    }

    fn touch(&mut self, (x, y): (f32, f32)) -> f32 {
        let die = &self.plan.steps.iter().find(|step| step.die.is_at(x, y)).expect("a planned die").die;
        self.stressed.entry((self.slot, die.id.to_string())).or_default().push(self.name.clone());
        reading(self.slot, x, y) + if self.plan.bad.iter().any(|id| **id == *die.id) { FAILING } else { 0.0 }
    }

    fn read(&mut self) -> f32 {
        let (first, (dx, dy)) =
            (self.probes.expect("the probes are down"), self.plan.offset.unwrap_or_default());
        let second = (first.0 + dx as f32, first.1 + dy as f32);
        let value = self
            .served
            .take()
            .unwrap_or_else(|| self.touch(if self.pass == Some(Pass::Second) { second } else { first }));
        self.tapes = [Some(value), (self.pass == Some(Pass::Both)).then(|| self.touch(second))];
        value
    }

    fn run_once(&mut self) -> (Run, Effects) {
        let (measured, kind) = (self.read(), self.name.as_bytes()[0]);
        self.count += f32::from(kind == b'c');
        let value = match kind {
            b'l' => self.stored,
            b'c' => self.count,
            _ => measured,
        };
        let results =
            vec![Value { id: self.name.as_str().into(), value, is_logged: true, is_for_user: false }];
        let entanglement = (kind == b'c').then(|| Entanglement::Statics("counter".to_owned()));
        let effects = Effects((kind == b'l').then_some(self.stored), (kind == b's').then_some(measured));
        (Run { results, outcome: Outcome::Done, entanglement, asks_for_abort: false }, effects)
    }
}

impl Floor for Fake {
    type Effects = Effects;
    type Tape = Option<f32>;

    fn hook(&mut self, point: AccessPoint, _: &mut State) -> Result {
        if let Some(fuel) = &mut self.fuel {
            *fuel = fuel.checked_sub(1).ok_or_else(|| Stop::Module("kill".to_owned()))?;
        }
        if point == AccessPoint::SiteChange {
            self.count = 0.0;
        }
        if matches!(point, AccessPoint::WaferBegin | AccessPoint::WaferEnd) && !self.is_muted {
            let own = Site { id: format!("{point:?}"), ..Site::default() };
            self.log(|writer| writer.put_site(&own).and_then(|()| writer.end_site()))?;
        }
        Ok(())
    }

    fn read_schedule(&mut self, _: &mut State) -> Result {
        Ok(())
    }

    fn is_set(&self, _: Switch) -> bool {
        false
    }

    fn limit(&self, id: &str) -> Option<LIMIT> {
        let mut limit =
            LIMIT { validlow: -1e16, validhigh: 1e16, speclow: -1.0, spechigh: FAILING, ..LIMIT::default() };
        limit.abortaction.set_text(self.plan.actions.get(id)?);
        limit.abortlimit.set_text("SPC");
        Some(limit)
    }

    fn take_limits_used(&mut self, _: &State) -> Option<LimitsUsed> {
        None
    }

    fn adaptive_settings(&self) -> Settings {
        Settings::default()
    }

    fn take_carried(&mut self) -> Carried {
        let has_changed = std::mem::replace(&mut self.recorded, self.stored) != self.stored;
        has_changed.then(|| ("stored".to_owned(), self.stored.to_string())).into_iter().collect()
    }

    fn forget_carried(&mut self) {
        self.recorded = self.stored;
    }

    fn restore_carried(&mut self, carried: &Carried) {
        self.stored = carried.get("stored").map_or(self.stored, |text| text.parse().unwrap());
    }

    fn load_wafer(&mut self, _: bool, state: &mut State) -> Result<Loaded> {
        (self.slot, self.probes) = (state.slots[0].number().unwrap(), None);
        let is_stuck = self.plan.unloadable_slot == Some(self.slot);
        Ok(if is_stuck { Loaded::Skipped("it is stuck".to_owned()) } else { Loaded::Wafer(self.slot) })
    }

    fn prepare_wafer(&mut self, state: &mut State) -> Result {
        state.wafer.edit().id = format!("W{}", self.slot);
        state.schedule.replace(self.plan.steps.clone());
        self.hook(AccessPoint::WaferPrepare, state)
    }

    fn vouch_for_wafer(&mut self, logged: &str, _: &State) -> Result {
        panic!("wafer {logged} is not the one that was loaded");
    }

    fn touch_down(&mut self, die: &Die, offset: (f32, f32), _: &mut State) -> Result<Option<String>> {
        Ok((!self.try_touch_down(die, offset)).then(|| "out of reach".to_owned()))
    }

    fn try_touch_down(&mut self, die: &Die, offset: (f32, f32)) -> bool {
        let subsite =
            &self.plan.steps.iter().find(|step| step.offset == offset).expect("a planned subsite").subsite;
        let wanted =
            Some((die.x, die.y)).filter(|_| self.plan.unreachable_subsite.as_deref() != Some(subsite));
        self.touchdowns += usize::from(wanted.is_some() && wanted != self.probes);
        self.probes = wanted;
        wanted.is_some()
    }

    fn promise_touchdown(&mut self, _: &Die, _: (f32, f32)) {}

    fn reclaim_probes(&mut self) {}

    fn lift_probes(&mut self, _: &mut State) -> Result {
        self.probes = None;
        Ok(())
    }

    fn prepare_macro(&mut self, step: &Step, _: &mut State) -> Result {
        self.name = step.macro_file.to_string();
        Ok(())
    }

    fn run(&mut self, _: &mut State) -> Result<Run> {
        let (run, Effects(_, stored)) = self.run_once();
        self.stored = stored.unwrap_or(self.stored);
        Ok(run)
    }

    fn take_abort_request(&mut self, _: &mut State) -> Result {
        Ok(())
    }

    fn reset_tester(&mut self) -> Result {
        Ok(())
    }

    fn take_hardware_fault(&mut self) -> Result<Option<String>> {
        Ok(None)
    }

    fn pairing(&self) -> Option<Pairing> {
        self.plan.offset.map(|offset| Pairing { offset, follows_first_release: false })
    }

    fn is_simulated(&self) -> bool {
        // Half the plans are resumed as a real tester's are, in the middle of a pair.
        self.plan.steps.len().is_multiple_of(2)
    }

    fn take_use_by_hooks(&mut self) -> bool {
        false
    }

    fn begin_pass(&mut self, pass: Pass) -> Result {
        self.served = self.tapes[1].take().filter(|_| pass == Pass::Second);
        self.pass = Some(pass);
        Ok(())
    }

    fn take_tape(&mut self, of: TapeOf) -> Self::Tape {
        self.tapes[usize::from(of == TapeOf::SecondSite)].take()
    }

    fn serve(&mut self, tape: Self::Tape) {
        self.served = tape;
    }

    fn run_ahead(&mut self, _: &Die, earlier: &[&Effects], _: &mut State) -> (Run, Effects) {
        let own = (self.stored, self.count);
        self.stored = earlier.iter().rev().find_map(|effects| effects.1).unwrap_or(self.stored);
        let outcome = self.run_once();
        (self.stored, self.count) = own;
        outcome
    }

    fn commit(&mut self, Effects(found, left): Effects, _: bool, _: &mut State) -> Result<bool> {
        let holds = found.is_none_or(|found| found == self.stored);
        self.stored = left.filter(|_| holds).unwrap_or(self.stored);
        Ok(holds)
    }

    fn log<T>(&mut self, action: impl FnOnce(&mut Writer) -> lpt_kdf::Result<T>) -> Result<Option<T>> {
        Ok(self.writer.as_mut().map(action).transpose()?)
    }

    fn take_modules_results(&mut self) -> Vec<(String, f32)> {
        Vec::new()
    }

    fn mute(&mut self, mute: Mute) -> Vec<Site> {
        let was_muted = std::mem::replace(&mut self.is_muted, mute != Mute::Nothing);
        Vec::from_iter(was_muted.then(|| Site { id: "WaferBegin".to_owned(), ..Site::default() }))
    }

    fn store_header(&mut self) -> Result {
        Ok(())
    }

    fn notify(&mut self, _: Notice, _: &State) {}
}
