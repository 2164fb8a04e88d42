//! The standard items of the data pool.

use std::ffi::{c_char, c_int};
use std::ptr::null_mut;

use lpt_kdf::{LOT, SITE, SUBSITE, TextField, WAFER};

use crate::items::{self, counter};
use crate::native::{Live, Plain, host_name};
use crate::options::Options;
use crate::types::slot_list_t;

/// `kui_support_t` and `kui_user_t` are rows of these.
type Line = [c_char; 256];

/// Published as null until there is something to point to.
const LISTS: [&str; 12] = [
    "cpf_info",
    "wpf_info",
    "wdfptr",
    "ktm_list",
    "wwp_list",
    "current_wwp_list",
    "previous_wwp_list",
    "next_wwp_list",
    "result_list",
    "failed_result_list",
    "limit_list",
    "limithashtab",
];
const SWITCHES: [&str; 11] = [
    "UAP_abort_level",
    "skip_first_wafer_load",
    "skip_next_wafer_load",
    "ktxe_disable_kui",
    "ktxe_disable_kdf",
    "ktxe_disable_prober",
    "ktxe_disable_ktm",
    "ktxe_abort_logging",
    "ktxe_report_no_klf",
    "ktxe_sort_subsite_ktms",
    "last_prober_error",
];

/// What modules reach through the pool, and may change at any time.
pub(super) struct Shared {
    pub lot: Live<LOT>,
    pub wafer: Live<WAFER>,
    pub site: Live<SITE>,
    pub subsite: Live<SUBSITE>,
    pub current_slot: Live<*mut slot_list_t>,
    /// The cassette plan, wafer plan, wafer description, probe card, global data and limits in use.
    pub files: Live<[Line; 6]>,
    /// Two pairs of a label and its text, for the status line.
    pub user_fields: Live<[Line; 4]>,
    pub abort_level: Live<c_int>,
    pub display_lot_dialog: Live<c_int>,
    pub has_id_reader: Live<c_int>,
    pub append: Live<c_int>,
    pub total_wafers: Live<c_int>,
    pub wafers_tested: Live<c_int>,
    pub total_sites: Live<c_int>,
    pub sites_tested: Live<c_int>,
}

fn structure<T: Plain>(name: &str) -> Live<T> {
    let live = Live::<T>::zeroed();
    items::publish(name, live.pointer());
    live
}

impl Shared {
    pub fn publish(options: &Options) -> Result<Self, String> {
        LISTS.iter().for_each(|name| items::publish(name, null_mut::<c_int>()));
        SWITCHES.iter().for_each(|name| items::set_int(name, 0));
        items::set_text("user_arg", options.text("u").unwrap_or_default());
        items::set_text("sum_report_options", options.text("r").unwrap_or_default());
        ["product_file", "last_prober_call"].iter().for_each(|name| items::set_text(name, ""));
        let mut shared = Self {
            lot: structure("lot"),
            wafer: structure("wafer"),
            site: structure("site"),
            subsite: structure("subsite"),
            current_slot: structure("current_slot_list"),
            files: structure("KUI_Support"),
            user_fields: structure("KUI_User"),
            abort_level: counter("abort_level", 0),
            display_lot_dialog: counter("display_lotdlg", 1),
            has_id_reader: counter("prober_has_id_reader", 1),
            append: counter("lotadd", options.append.into()),
            total_wafers: counter("total_wafers", 0),
            wafers_tested: counter("wafers_tested", 0),
            total_sites: counter("total_sites", 0),
            sites_tested: counter("sites_tested", 0),
        };
        // The id is the structure's first field.
        items::publish_text_at("lotid", shared.lot.pointer().cast());
        fill_lot(&mut shared.lot, options)?;
        Ok(shared)
    }
}

fn fill_lot(lot: &mut LOT, options: &Options) -> Result<(), String> {
    lot.system.set_text(&host_name());
    lot.teststation = options.number("t").unwrap_or(1);
    let fields: [(&str, &mut dyn TextField); 9] = [
        ("i", &mut lot.id),
        ("o", &mut lot.operator),
        ("p", &mut lot.process),
        ("d", &mut lot.device),
        ("c", &mut lot.comment),
        ("s", &mut lot.system),
        ("k1", &mut lot.sk1),
        ("k2", &mut lot.sk2),
        ("k3", &mut lot.sk3),
    ];
    for (flag, field) in fields {
        if let Some(text) = options.text(flag)
            && !field.set_text(text)
        {
            return Err(format!("the text of -{} is too long: only `{}` fits", &flag[..1], field.text()));
        }
    }
    Ok(())
}
