//! Calls that describe the wafer, set the prober up and ask how it is.

use lpt_instrument::prober::{
    ProberCommand as Command, ProberOptions, ProberReply, ProberStatus, ProbingMode,
};

use crate::constants::*;
use crate::errors::*;
use crate::session::Call;
use crate::{Result, Session};

const MM_PER_INCH: f64 = 25.4;
/// `PrSetDiam` reads a diameter up to this as inches.
const LARGEST_INCH_DIAMETER: i32 = 12;
const ABSOLUTE_ZERO: f64 = -273.15;

impl Session<'_> {
    /// `PrInit`. A die size of 0 keeps the prober's, and so does a setting that the prober takes only from
    /// its own recipe. Bad arguments change nothing.
    pub fn init(&mut self, mode: i32, die_size: (f64, f64), reference: (i32, i32), units: i32) -> Result<()> {
        const NAME: &str = "PrInit";
        let mm_per_unit = self.unit(NAME, units)?;
        let mut steps = vec![("probing mode", SET_MODE_FAIL, self.mode_command(NAME, mode)?)];
        if die_size != (0.0, 0.0) {
            steps.push(("die size", SET_DIE_FAIL, self.die_size_command(NAME, die_size, mm_per_unit)?));
        }
        let (x, y) = reference;
        steps.push(("reference die", SET_REF_DIE_FAIL, Command::SetReferenceDie { x, y }));
        for (what, code, command) in steps {
            let taken = self.offer(Call(NAME, code), &command)?.is_some();
            if !taken && code != SET_MODE_FAIL && !self.state.left_to_recipe.contains(&what) {
                self.state.left_to_recipe.push(what);
                log::warn!("{NAME}: this prober takes the {what} from its own recipe, which must agree");
            }
        }
        self.state.mm_per_unit = mm_per_unit;
        self.state.mode = mode;
        Ok(())
    }

    /// The millimetres in one of `units`.
    pub fn unit(&mut self, name: &'static str, units: i32) -> Result<f64> {
        match units {
            PR_ENGLISH => Ok(MM_PER_INCH / 1000.0),
            PR_METRIC => Ok(1.0),
            _ => {
                Err(self.fail(name, SET_UNITS_FAIL, format!("units must be 0 (mil) or 1 (mm), not {units}")))
            }
        }
    }

    fn mode_command(&mut self, name: &'static str, mode: i32) -> Result<Command> {
        Ok(Command::SetMode(match mode {
            PR_MODE_MANUAL => ProbingMode::Manual,
            PR_MODE_EXTERNAL => ProbingMode::External,
            PR_MODE_EDGE => ProbingMode::Edge,
            PR_MODE_MATRIX => ProbingMode::Matrix,
            PR_MODE_CIRCULAR => ProbingMode::Circular,
            PR_MODE_AUTO => ProbingMode::Auto,
            _ => {
                let code = if name == "PrInit" { SET_MODE_FAIL } else { INVAL_MODE };
                return Err(self.fail(name, code, format!("the mode must be 1 to 6, not {mode}")));
            }
        }))
    }

    fn die_size_command(&mut self, name: &'static str, (x, y): (f64, f64), unit: f64) -> Result<Command> {
        let valid = [x, y].iter().all(|size| size.is_finite() && *size > 0.0);
        self.require(valid, Call(name, SET_DIE_FAIL), "both die sizes must be positive")?;
        Ok(Command::SetDieSize { x_mm: x * unit, y_mm: y * unit })
    }

    /// `PrSetUnits`. Only later calls' lengths change their meaning.
    pub fn set_units(&mut self, units: i32) -> Result<()> {
        self.settings("PrSetUnits")?;
        self.state.mm_per_unit = self.unit("PrSetUnits", units)?;
        Ok(())
    }

    /// `PrSetMode`.
    pub fn set_mode(&mut self, mode: i32) -> Result<()> {
        let command = self.mode_command("PrSetMode", mode)?;
        self.tell(Call("PrSetMode", SET_MODE_FAIL), command)?;
        self.state.mode = mode;
        Ok(())
    }

    /// The `PR_MODE_*` last set.
    pub fn mode(&self) -> i32 {
        self.state.mode
    }

    /// `PrSetDieSize`.
    pub fn set_die_size(&mut self, x: f64, y: f64) -> Result<()> {
        let command = self.die_size_command("PrSetDieSize", (x, y), self.state.mm_per_unit)?;
        self.tell(Call("PrSetDieSize", SET_DIE_FAIL), command)
    }

    /// `PrSetRefDie`.
    pub fn set_reference_die(&mut self, x: i32, y: i32) -> Result<()> {
        self.tell(Call("PrSetRefDie", SET_REF_DIE_FAIL), Command::SetReferenceDie { x, y })
    }

    /// `PrSetQuadrant`.
    pub fn set_quadrant(&mut self, quadrant: i32) -> Result<()> {
        let call = Call("PrSetQuadrant", SET_QUAD_FAIL);
        self.require((1..=4).contains(&quadrant), call, "the quadrant must be 1 to 4")?;
        // Relative moves are summed along the axes, which are about to turn.
        if self.state.offset_mm.is_some_and(|offset| offset != (0.0, 0.0)) {
            self.return_to_die()?;
        }
        self.tell(call, Command::SetQuadrant(quadrant as u8))
    }

    /// `PrSetDiam`: millimetres, or inches up to 12.
    pub fn set_diameter(&mut self, diameter: i32) -> Result<()> {
        let call = Call("PrSetDiam", SET_DIAM_FAIL);
        self.require((1..=450).contains(&diameter), call, "the diameter must be 1 to 12 in or up to 450 mm")?;
        // Wafers are named in inches but made in multiples of 25 mm.
        let mm = if diameter <= LARGEST_INCH_DIAMETER { diameter * 25 } else { diameter };
        self.tell(call, Command::SetDiameter { mm: mm.into() })
    }

    /// `PrSetFlat`.
    pub fn set_flat(&mut self, degrees: i32) -> Result<()> {
        let call = Call("PrSetFlat", SET_FLAT_FAIL);
        self.require((0..=360).contains(&degrees), call, "the angle must be 0 to 360 degrees")?;
        self.tell(call, Command::SetFlat { degrees: degrees % 360 })
    }

    /// `PrSetTime`.
    pub fn set_timeout(&mut self, seconds: i32) -> Result<()> {
        let call = Call("PrSetTime", INVAL_TIMEOUT);
        self.require(seconds > 0, call, "the timeout must be at least 1 s")?;
        self.tell(call, Command::SetTimeout { seconds: seconds.into() })
    }

    /// `PrLoadProduct`.
    pub fn load_product(&mut self, name: &str, drive: &str) -> Result<()> {
        let call = Call("PrLoadProduct", ERR_LOAD_FILE);
        // Blanks only fill the prober's fixed-width field.
        let [name, drive] = [name, drive].map(|text| text.trim_matches(' '));
        let valid = !name.trim().is_empty() && !name.chars().chain(drive.chars()).any(char::is_control);
        self.require(valid, call, "the recipe name is blank or holds a control character")?;
        self.tell(call, Command::LoadProduct { name: name.to_owned(), drive: drive.to_owned() })
    }

    /// `PrGetProduct`.
    pub fn product(&mut self) -> Result<String> {
        self.ask_text(Call("PrGetProduct", UNINTEL_RESP), Command::Product)
    }

    /// Names the lot, which seeds the simulated wafers and their ids.
    pub fn name_lot(&mut self, lot: &str) -> Result<()> {
        self.offer(Call("lpt_prober_name_lot", UNEXPE_ERROR), &Command::NameLot(lot.to_owned())).map(drop)
    }

    /// `PrSetChuckTemp`.
    pub fn set_temperature(&mut self, celsius: f64) -> Result<()> {
        let call = Call("PrSetChuckTemp", SET_TEMPERATURE_FAIL);
        self.require(celsius.is_finite() && celsius > ABSOLUTE_ZERO, call, "that is not a temperature")?;
        self.tell(call, Command::SetTemperature { celsius })
    }

    /// `PrQueryChuckTemp`.
    pub fn temperature(&mut self) -> Result<f64> {
        self.ask_number(Call("PrQueryChuckTemp", QUERY_TEMPERATURE_FAIL), Command::Temperature)
    }

    /// `PrCheckOptions`: from the configuration file, or else from the prober.
    pub fn options(&mut self) -> Result<ProberOptions> {
        let call = Call("PrCheckOptions", INVAL_PRB_OPTIONS);
        if let Some(options) = self.settings(call.0)?.options {
            return Ok(options);
        }
        self.ask(call, Command::Options, |reply| match reply {
            ProberReply::Options(options) => Some(options),
            _ => None,
        })
    }

    /// `PrStatus`.
    pub fn status(&mut self) -> Result<ProberStatus> {
        self.ask(Call("PrStatus", UNINTEL_RESP), Command::Status, |reply| match reply {
            ProberReply::Status(status) => Some(status),
            _ => None,
        })
    }

    /// `PrError`: the prober's own error number and text, which this clears.
    pub fn take_fault(&mut self) -> Result<Option<(i32, String)>> {
        self.ask(Call("PrError", UNINTEL_RESP), Command::LastError, |reply| match reply {
            ProberReply::Fault(fault) => Some(fault),
            _ => None,
        })
    }

    /// `PrStart`.
    pub fn start(&mut self) -> Result<()> {
        self.tell(Call("PrStart", UNEXPE_ERROR), Command::Start)
    }

    /// `PrStop`.
    pub fn stop(&mut self) -> Result<()> {
        self.tell(Call("PrStop", UNEXPE_ERROR), Command::Stop)
    }
}
