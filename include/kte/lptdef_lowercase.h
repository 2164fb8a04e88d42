/*
 * Lower-case names for LPTLib's constants.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lptdef_lowercase_h
#define LPT_lptdef_lowercase_h

#include "lpt_common.h"
#include "lptdef.h"

enum {
  gnd = GND, gndu = GNDU, chuck = CHUCK, ki_system = KI_SYSTEM, hvgnd = HVGND, smu1 = SMU1,
  smu1h = SMU1H, smu1l = SMU1L, smu2 = SMU2, smu2h = SMU2H, smu2l = SMU2L, smu3 = SMU3,
  smu3h = SMU3H, smu3l = SMU3L, smu4 = SMU4, smu4h = SMU4H, smu4l = SMU4L, smu5 = SMU5,
  smu5h = SMU5H, smu5l = SMU5L, smu6 = SMU6, smu6h = SMU6H, smu6l = SMU6L, smu7 = SMU7,
  smu7h = SMU7H, smu7l = SMU7L, smu8 = SMU8, smu8h = SMU8H, smu8l = SMU8L, smu9 = SMU9,
  smu9h = SMU9H, smu9l = SMU9L, smu10 = SMU10, smu10h = SMU10H, smu10l = SMU10L, vims1 = VIMS1,
  vims1h = VIMS1H, vims1l = VIMS1L, vims2 = VIMS2, vims2h = VIMS2H, vims2l = VIMS2L, vims3 = VIMS3,
  vims3h = VIMS3H, vims3l = VIMS3L, vims4 = VIMS4, vims4h = VIMS4H, vims4l = VIMS4L, vims5 = VIMS5,
  vims5h = VIMS5H, vims5l = VIMS5L, vims6 = VIMS6, vims6h = VIMS6H, vims6l = VIMS6L, vims7 = VIMS7,
  vims7h = VIMS7H, vims7l = VIMS7L, vims8 = VIMS8, vims8h = VIMS8H, vims8l = VIMS8L, vims9 = VIMS9,
  vims9h = VIMS9H, vims9l = VIMS9L, vims10 = VIMS10, vims10h = VIMS10H, vims10l = VIMS10L, hvsmu1 = HVSMU1,
  hvsmu1h = HVSMU1H, hvsmu1l = HVSMU1L, hvsmu2 = HVSMU2, hvsmu2h = HVSMU2H, hvsmu2l = HVSMU2L, hvsmu3 = HVSMU3,
  hvsmu3h = HVSMU3H, hvsmu3l = HVSMU3L, hvsmu4 = HVSMU4, hvsmu4h = HVSMU4H, hvsmu4l = HVSMU4L, cmtr1 = CMTR1,
  cmtr1h = CMTR1H, cmtr1l = CMTR1L, cmtr2 = CMTR2, cmtr2h = CMTR2H, cmtr2l = CMTR2L, cmtr3 = CMTR3,
  cmtr3h = CMTR3H, cmtr3l = CMTR3L, cmtr4 = CMTR4, cmtr4h = CMTR4H, cmtr4l = CMTR4L, imtr1 = IMTR1,
  imtr1h = IMTR1H, imtr1l = IMTR1L, imtr2 = IMTR2, imtr2h = IMTR2H, imtr2l = IMTR2L, imtr3 = IMTR3,
  imtr3h = IMTR3H, imtr3l = IMTR3L, imtr4 = IMTR4, imtr4h = IMTR4H, imtr4l = IMTR4L, vmtr1 = VMTR1,
  vmtr1h = VMTR1H, vmtr1l = VMTR1L, vmtr2 = VMTR2, vmtr2h = VMTR2H, vmtr2l = VMTR2L, vmtr3 = VMTR3,
  vmtr3h = VMTR3H, vmtr3l = VMTR3L, vmtr4 = VMTR4, vmtr4h = VMTR4H, vmtr4l = VMTR4L, timer1 = TIMER1,
  timer2 = TIMER2, timer3 = TIMER3, timer4 = TIMER4, psrc1 = PSRC1, psrc2 = PSRC2, psrc3 = PSRC3,
  psrc4 = PSRC4, pgu1 = PGU1, pgu2 = PGU2, pgu3 = PGU3, pgu4 = PGU4, pgu5 = PGU5,
  pgu6 = PGU6, pgu7 = PGU7, pgu8 = PGU8, pgu9 = PGU9, pgu10 = PGU10, pgu11 = PGU11,
  pgu12 = PGU12, pgu13 = PGU13, pgu14 = PGU14, pgu15 = PGU15, pgu16 = PGU16, pgu1a = PGU1A,
  pgu2a = PGU2A, pgu3a = PGU3A, pgu4a = PGU4A, pgu5a = PGU5A, pgu6a = PGU6A, pgu7a = PGU7A,
  pgu8a = PGU8A, pgu9a = PGU9A, pgu10a = PGU10A, pgu11a = PGU11A, pgu12a = PGU12A, pgu13a = PGU13A,
  pgu14a = PGU14A, pgu15a = PGU15A, pgu16a = PGU16A, pgu1b = PGU1B, pgu2b = PGU2B, pgu3b = PGU3B,
  pgu4b = PGU4B, pgu5b = PGU5B, pgu6b = PGU6B, pgu7b = PGU7B, pgu8b = PGU8B, pgu9b = PGU9B,
  pgu10b = PGU10B, pgu11b = PGU11B, pgu12b = PGU12B, pgu13b = PGU13B, pgu14b = PGU14B, pgu15b = PGU15B,
  pgu16b = PGU16B, scp1 = SCP1, scp1a = SCP1A, scp1b = SCP1B, rsa1 = RSA1, lpt_tee1 = LPT_TEE1,
  lpt_tee1_dc = LPT_TEE1_DC, lpt_tee1_ac = LPT_TEE1_AC, lpt_tee2 = LPT_TEE2, lpt_tee2_dc = LPT_TEE2_DC, lpt_tee2_ac = LPT_TEE2_AC, lpt_tee3 = LPT_TEE3,
  lpt_tee3_dc = LPT_TEE3_DC, lpt_tee3_ac = LPT_TEE3_AC, lpt_tee4 = LPT_TEE4, lpt_tee4_dc = LPT_TEE4_DC, lpt_tee4_ac = LPT_TEE4_AC
};

enum {
  ki_eoc = 0, ki_trigmode = 10001, ki_avgnumber = 10002, ki_avgtime = 10003,
  ki_cc_auto = 10030, ki_cc_src_dly = 10031, ki_cc_comp_dly = 10032, ki_cc_meas_dly = 10033,
  ki_mx_defmode = 10037, ki_hicurrent = 10038, ki_intgplc = 10028, ki_avgmode = 10029,
  ki_lim_indctr = 10036, ki_imtr = 10039, ki_vmtr = 10040, ki_lim_mode = 10041,
  ki_delay_factor = 10054, ki_meas_delay = 10101, ki_meas_delay_factor = 10102, ki_sense = 10103,
  ki_settle_mode = 10104, ki_max_voltage = 10105, ki_cvu_freq = 10110, ki_cvu_acv = 10111,
  ki_cvu_speed = 10112, ki_cvu_model = 10113, ki_cvu_length = 10114, ki_cvu_correct = 10115,
  ki_cvu_measure_model = 14000, ki_cvu_measure_speed = 14001, ki_cvu_delay_factor = 14002, ki_cvu_filter_factor = 14003,
  ki_cvu_aperture = 14004, ki_cvu_cable_correct = 14005, ki_cvu_open_compensate = 14006, ki_cvu_short_compensate = 14007,
  ki_cvu_load_compensate = 14008, ki_off = 1, ki_on = 2, ki_absolute = 22,
  ki_normal = 23, ki_integrate = 24, ki_average = 25, ki_measx = 26,
  ki_value = 34, ki_indicator = 35, ki_high = 36, ki_low = 37,
  ki_s400 = 38, ki_dmm = 39, ki_electrometer = 40, ki_ioff = 1,
  ki_ion = 2, ki_iabsolute = 22, ki_inormal = 23, ki_iintegrate = 24,
  ki_iaverage = 25, ki_imeasx = 26, ki_ivalue = 34, ki_iindicator = 35,
  ki_ihigh = 36, ki_ilow = 37, ki_is400 = 38, ki_idmm = 39,
  ki_ielectrometer = 40, ki_delay_off = 0, ki_delay_auto = -1, ki_settle_smooth = 0,
  ki_settle_fast_range = 1, ki_settle_fast_polarity = 2, ki_settle_direct_irange = 3, ki_settle_fast_all = 128,
  ki_cvu_type_zth = 0, ki_cvu_type_rjx = 1, ki_cvu_type_cpgp = 2, ki_cvu_type_csrs = 3,
  ki_cvu_type_cpd = 4, ki_cvu_type_csd = 5, ki_cvu_type_raw = 6, ki_cvu_speed_fast = 0,
  ki_cvu_speed_normal = 1, ki_cvu_speed_quiet = 2, ki_cvu_speed_custom = 3, ki_ipvalue = 12001,
  ki_vpvalue = 12002, ki_cprange = 12003, ki_gprange = 12004, ki_iprange = 12005,
  ki_vprange = 12006, ki_carange = 12007, ki_garange = 12008, ki_iarange = 12009,
  ki_varange = 12010, ki_cmrange = 12013, ki_gmrange = 12014, ki_imrange = 12015,
  ki_vmrange = 12016, ki_complnc = 12019, ki_range_compliance = 12022
};

#endif
