//! What the host must know about each family of TSP instruments. The rest is in the family's Lua file.

use lpt_instrument::profile::Driver;

use super::session::node;
use crate::device::Channel;

pub struct Family {
    pub driver: Driver,
    pub runtime: &'static str,
    /// How its models' names start in an `*IDN?` reply.
    pub model_marks: &'static [&'static str],
    /// Stops prompts and unasked error messages, and makes way for the runtime.
    pub before_loading: &'static [&'static str],
    pub clear_errors: &'static str,
    /// Finds the other TSP-Link nodes.
    pub link_nodes: &'static str,
    /// The value of `source.output` when it is off.
    pub off: &'static str,
    pub shortest_plc: f64,
}

static SERIES_2600: Family = Family {
    driver: Driver::Tsp2600,
    runtime: include_str!("series2600.lua"),
    model_marks: &[" 26", " 70"],
    before_loading: &["localnode.prompts = 0 localnode.showerrors = 0"],
    clear_errors: "errorqueue.clear()",
    link_nodes: "tsplink.reset()",
    off: "0",
    shortest_plc: 0.001,
};

static SERIES_2450: Family = Family {
    driver: Driver::Tsp2450,
    runtime: include_str!("series2450.lua"),
    model_marks: &[" 245", " 246", " 247"],
    before_loading: &[
        "localnode.prompts = localnode.DISABLE localnode.showevents = 0",
        // Loading a name that exists is an error.
        "pcall(function() if lpt_runtime then script.delete(\"lpt_runtime\") end end)",
    ],
    clear_errors: "eventlog.clear()",
    link_nodes: "tsplink.initialize()",
    off: "smu.OFF",
    shortest_plc: 0.01,
};

/// A global table of the instrument that has the link, or of a TSP-Link node.
pub fn table(node: Option<u8>, name: &str) -> String {
    node.map_or(name.into(), |node| format!("node[{node}].{name}"))
}

impl Family {
    pub fn of(driver: Driver) -> &'static Self {
        if driver == Driver::Tsp2450 { &SERIES_2450 } else { &SERIES_2600 }
    }

    pub fn is_2450(&self) -> bool {
        self.driver == Driver::Tsp2450
    }

    /// The expression for a channel, such as `node[2].smub`.
    pub fn smu(&self, channel: &Channel) -> String {
        match self.is_2450() {
            true => table(channel.node, "smu"),
            false => format!("{}.smu{}", node(channel.node), ['a', 'b'][channel.index]),
        }
    }

    /// The table by which the runtime knows a channel.
    pub fn unit(&self, channel: &Channel) -> String {
        let mut fields =
            format!("name=\"{}\",box={},smu={}", channel.name, node(channel.node), self.smu(channel));
        if self.is_2450() {
            fields += &format!(",buffer={},rear={}", table(channel.node, "defbuffer1"), channel.uses_rear());
        }
        format!("{{{fields}}}")
    }

    /// The condition that a channel's interlock is engaged.
    pub fn interlock_engaged(&self, channel: &Channel) -> String {
        match self.is_2450() {
            true => format!("{}.interlock.tripped == smu.ON", self.smu(channel)),
            false => format!(
                "math.mod(math.floor({}.status.measurement.condition/2048),2) == 1",
                node(channel.node)
            ),
        }
    }

    /// Messages that stop and turn off everything in one box, whatever an earlier program did with it.
    pub fn turn_off(&self, number: Option<u8>) -> Vec<String> {
        if self.is_2450() {
            let (trigger, smu) = (table(number, "trigger"), table(number, "smu"));
            return vec![format!(
                "pcall(function() {trigger}.model.abort() end) \
                 pcall(function() local s={smu}.source s.output=smu.OFF s.level=0 end)"
            )];
        }
        let turn_off = |name| {
            let smu = format!("{}.{name}", node(number));
            format!(
                "pcall(function() {smu}.abort() end) \
                 pcall(function() local s={smu}.source s.output=0 s.levelv=0 s.leveli=0 end)"
            )
        };
        ["smua", "smub"].map(turn_off).into()
    }
}
