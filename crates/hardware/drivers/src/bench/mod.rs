//! A rack of real instruments: the order of things across their separate links.

mod member;
mod meters;
mod others;

use std::sync::Arc;
use std::time::Instant;

use lpt_config::Config;
use lpt_instrument::{
    Attachment, CapSetup, Clock, Code, Crosspoint, EmergencyStop, Inventory, Rack, Result, Setup, Switch,
    Terminal, TimeSpent,
};

use member::Member;
pub use member::in_parallel;

use crate::bus::GpibBus;
use crate::emergency::Stop;
use crate::link::seconds;
use crate::prober::BenchProber;
use crate::settings;
use crate::wiring::Wiring;

pub struct Bench {
    inventory: Inventory,
    members: Vec<Member>,
    /// Each unit's member and its channel there. A bias tee has none.
    places: Vec<Option<(usize, usize)>>,
    matrix: Option<(usize, Wiring)>,
    closed: Vec<Crosspoint>,
    /// The last setup of each SMU and each capacitance meter since the reset, for `insbind`.
    setups: Vec<Option<Setup>>,
    cap_setups: Vec<Option<CapSetup>>,
    bus: Option<GpibBus>,
    prober: BenchProber,
    stop: Arc<Stop>,
    /// A run is being wound up, and no program is left to report a failure.
    is_parked: bool,
    opened: Instant,
    /// How far the instruments' timers have run ahead of ours.
    lead: f64,
    spent: TimeSpent,
}

impl Bench {
    pub fn open(config: &Config) -> Result<Self> {
        let settings::Layout { devices, mut matrix } = settings::layout(config)?;
        let bus = config.gpib.as_ref().map(GpibBus::new).transpose()?;
        let mut prober = BenchProber::new(config.prober.as_ref())?;
        // Nothing is sent until everything is ours.
        let mut members = devices.into_iter().map(Member::claim).collect::<Result<Vec<_>>>()?;
        prober.claim()?;
        let units = config.inventory.units.len();
        let mut places = vec![None; units];
        for (index, member) in members.iter().enumerate() {
            for (channel, listed) in member.device.channels().iter().enumerate() {
                places[listed.unit] = Some((index, channel));
            }
        }
        let shutoffs = members
            .iter_mut()
            .filter_map(|member| Some((member.device.link().endpoint.clone(), member.device.shutoff()?)));
        let stop = Arc::new(Stop::new(shutoffs.collect())?);
        // Every instrument that can be reached is turned off, even if another cannot.
        in_parallel(&mut members, Member::start).into_iter().collect::<Result<()>>()?;
        let mut inventory = config.inventory.clone();
        if let Some((index, wiring)) = &mut matrix {
            wiring.cards = members[*index].device.cards().to_vec();
            wiring.impose_ratings(&mut inventory);
        }
        let mut bench = Self {
            inventory,
            members,
            places,
            matrix,
            closed: Vec::new(),
            setups: vec![None; units],
            cap_setups: vec![None; units],
            bus,
            prober,
            stop,
            is_parked: false,
            opened: Instant::now(),
            lead: 0.0,
            spent: TimeSpent::default(),
        };
        bench.switch(&[])?;
        bench.reset()?;
        Ok(bench)
    }

    pub fn wiring(&self) -> Option<&Wiring> {
        self.matrix.as_ref().map(|(_, wiring)| wiring)
    }

    fn place(&self, unit: usize) -> Result<(usize, usize)> {
        self.places[unit].ok_or_else(|| Code::Unsupported.with("A bias tee has no settings or readings."))
    }

    /// Waits for the other links to finish what they were sent. Separate links keep no order of their own.
    fn catch_up(&mut self, except: Option<usize>) -> Result<()> {
        let others = self.members.iter_mut().enumerate().filter(|(index, _)| Some(*index) != except);
        others.map(|(_, member)| member.catch_up()).fold(Ok(()), Result::and)
    }

    /// Has every source that may be live say that it is at zero.
    fn confirm_zero(&mut self, motion: &str) -> Result<()> {
        self.members.iter_mut().map(|member| member.confirm_zero(motion)).fold(Ok(()), Result::and)
    }

    fn is_wired(&self, unit: usize) -> bool {
        self.inventory.units[unit].high != Attachment::Column
            || self
                .closed
                .iter()
                .any(|point| matches!(point.terminal, Terminal::Unit(wired, _) if wired == unit))
    }

    /// A reading is only good if the matrix and the connected instruments were still there for it.
    fn check_wired(&mut self, reader: usize) -> Result<()> {
        for index in 0..self.members.len() {
            let is_matrix = self.matrix.as_ref().is_some_and(|(matrix, _)| *matrix == index);
            if (is_matrix && !self.closed.is_empty())
                || self.members[index].device.channels().iter().any(|channel| self.is_wired(channel.unit))
            {
                self.members[index].check_alive(index == reader)?;
            }
        }
        Ok(())
    }

    /// Runs `work`, and adds its time to one of the accounts.
    fn timed<T>(&mut self, account: fn(&mut TimeSpent) -> &mut f64, work: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.now();
        let outcome = work(self);
        *account(&mut self.spent) += self.now() - start;
        outcome
    }

    /// Keeps the clock from running behind a time that an instrument has reported.
    fn advance_to(&mut self, time: f64) -> f64 {
        self.lead += (time - self.now()).max(0.0);
        self.now()
    }
}

impl Clock for Bench {
    fn now(&self) -> f64 {
        self.opened.elapsed().as_secs_f64() + self.lead
    }

    fn wait(&mut self, time: f64) -> Result<()> {
        // A wait counts from when the sources have changed, not from when they were told to.
        self.catch_up(None)?;
        self.timed(|spent| &mut spent.delays, |_| std::thread::sleep(seconds(time)));
        Ok(())
    }

    fn take_time_spent(&mut self) -> TimeSpent {
        std::mem::take(&mut self.spent)
    }
}

impl Switch for Bench {
    fn switch(&mut self, closed: &[Crosspoint]) -> Result<()> {
        let Some((matrix, wiring)) = &self.matrix else {
            return if closed.is_empty() {
                Ok(())
            } else {
                Err(Code::NoMatrix.with("The rack has no matrix."))
            };
        };
        let (matrix, relays) = (*matrix, wiring.relays(closed, &self.inventory)?);
        self.confirm_zero("A relay")?;
        self.members[matrix].is_used = true;
        self.timed(|spent| &mut spent.relays, |bench| bench.members[matrix].device.switch(&relays))?;
        self.closed = closed.to_vec();
        Ok(())
    }
}

impl Rack for Bench {
    fn inventory(&self) -> &Inventory {
        &self.inventory
    }

    fn reset(&mut self) -> Result<()> {
        self.setups.fill(None);
        self.cap_setups.fill(None);
        self.members.iter_mut().map(Member::reset).fold(Ok(()), Result::and)
    }

    fn recover(&mut self) {
        if !self.members.iter_mut().all(|member| member.device.link().endpoint.is_ours()) {
            return;
        }
        self.is_parked = false;
        let was_stopped = self.stop.release();
        let mut broken: Vec<_> = self
            .members
            .iter_mut()
            .filter_map(|member| member.needs_restart(was_stopped).then_some(member))
            .collect();
        for failure in in_parallel(&mut broken, |member| member.start()).into_iter().filter_map(Result::err) {
            log::warn!("{}", failure.text);
        }
    }

    fn park(&mut self) {
        self.is_parked = true;
        for member in &mut self.members {
            let is_off = self.stop.has_confirmed(&member.device.link().endpoint);
            member.stand_down(is_off);
        }
        // The matrix may share its link with sources. A new connection leaves their outputs off.
        if let Some(&(matrix, _)) = self.matrix.as_ref()
            && self.members.iter().all(|member| !member.may_be_live)
        {
            self.stop.release_link(&self.members[matrix].device.link().endpoint);
            if let Err(failure) = self.members[matrix].start() {
                log::warn!("{}", failure.text);
            }
        }
    }

    fn emergency_stop(&self) -> Option<Arc<dyn EmergencyStop>> {
        Some(self.stop.clone())
    }
}

impl Drop for Bench {
    fn drop(&mut self) {
        self.stop.begin();
        self.stop.wait();
    }
}
