//! A waveform capture on both channels of a pulse card, and the same sources for ngspice.

use std::ffi::{c_int, c_long, c_ulong};
use std::ptr::null_mut;

use crate::libraries::{GND, Lpt, function};

const PMU1: c_int = 4304;
pub const SAMPLES: usize = 30_000;
pub const ANALYSIS: &str = "tran 5n 150u";
const LOOPS: usize = 15;
/// The levels at the corners of one loop, for the drain and the gate. Something moves at every sample.
const LEVELS: [[f64; 5]; 2] = [[2.0, 2.0, 0.5, 2.0, 2.0], [3.0, 0.0, 1.5, 2.0, 3.0]];
const SEGMENT_SECONDS: f64 = 2.5e-6;

type Doubles = *const f64;
type Longs = *const c_long;
type Sequence = unsafe extern "C" fn(
    c_int,
    c_long,
    c_long,
    c_long,
    Doubles,
    Doubles,
    Doubles,
    Longs,
    Longs,
    Longs,
    Doubles,
    Doubles,
) -> c_int;
type Fetch =
    unsafe extern "C" fn(c_int, c_int, c_int, c_int, *mut f64, *mut f64, *mut f64, *mut c_ulong) -> c_int;

pub fn sources() -> Vec<String> {
    let source = |(name, pin, levels): (&str, u8, [f64; 5])| {
        let corners = (0..=4 * LOOPS)
            .map(|index| format!(" {:e} {}", index as f64 * SEGMENT_SECONDS, levels[index % 4]));
        [format!("v{name} {name} 0 pwl({})", String::from_iter(corners)), format!("r{name} {name} p{pin} 50")]
    };
    [("d", 1, LEVELS[0]), ("g", 2, LEVELS[1])].into_iter().flat_map(source).collect()
}

pub struct Card {
    exec: extern "C" fn(c_long) -> c_int,
    status: unsafe extern "C" fn(*mut f64) -> c_int,
    fetch: Fetch,
}

impl Card {
    /// Connects the transistor, and sets up both channels.
    pub fn load(lpt: &Lpt) -> Self {
        let (library, seconds) = (lpt.library, [SEGMENT_SECONDS; 4]);
        // SAFETY: the types are those of keithley.h, each list ends with 0, and each array holds its count.
        unsafe {
            for (terminal, pin) in [(PMU1, 1), (PMU1 + 1, 2), (GND, 3)] {
                (lpt.conpin)(terminal, pin, 0);
            }
            function::<extern "C" fn(c_int, c_long) -> c_int>(library, "pg2_init")(PMU1, 1);
            // KI_PXU_CH1_EXECUTE_STANDBY and its twin keep the set-up from one capture to the next.
            for standby in [13900, 13901] {
                function::<extern "C" fn(c_int, u32, f64) -> c_int>(library, "setmode")(PMU1, standby, 1.0);
            }
            for (channel, levels) in (1..).zip(LEVELS) {
                function::<extern "C" fn(c_int, c_long, f64) -> c_int>(library, "pulse_load")(
                    PMU1, channel, 1e7,
                );
                function::<extern "C" fn(c_int, c_long, c_long) -> c_int>(library, "pulse_output")(
                    PMU1, channel, 1,
                );
                let (ones, waveforms, zeros) = ([1; 4], [2; 4], [0.0; 4]);
                function::<Sequence>(library, "seg_arb_sequence")(
                    PMU1,
                    channel,
                    1,
                    4,
                    levels.as_ptr(),
                    levels[1..].as_ptr(),
                    seconds.as_ptr(),
                    ones.as_ptr(),
                    ones.as_ptr(),
                    waveforms.as_ptr(),
                    zeros.as_ptr(),
                    seconds.as_ptr(),
                );
                let waveform: unsafe extern "C" fn(c_int, c_long, c_long, Longs, Doubles) -> c_int =
                    function(library, "seg_arb_waveform");
                waveform(PMU1, channel, 1, ones.as_ptr(), &(LOOPS as f64));
            }
            Self {
                exec: function(library, "pulse_exec"),
                status: function(library, "pulse_exec_status"),
                fetch: function(library, "pulse_fetch"),
            }
        }
    }

    /// Runs the test, fetches both channels, and gives the last drain current.
    pub fn capture(&self) -> f64 {
        let [mut volts, mut amps, mut times] = [(); 3].map(|()| vec![0.0; SAMPLES]);
        assert_eq!((self.exec)(0), 0);
        // SAFETY: each array holds every sample.
        unsafe {
            while (self.status)(null_mut()) == 1 {}
            for channel in [2, 1] {
                let last = SAMPLES as c_int - 1;
                assert_eq!(
                    (self.fetch)(
                        PMU1,
                        channel,
                        0,
                        last,
                        volts.as_mut_ptr(),
                        amps.as_mut_ptr(),
                        times.as_mut_ptr(),
                        null_mut()
                    ),
                    0
                );
            }
        }
        // The last sample is one period before ngspice's last point.
        2.0 * amps[SAMPLES - 1] - amps[SAMPLES - 2]
    }
}
