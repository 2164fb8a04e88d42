/* Two-level sweeps, and the triggered calls. 900 ohms lie between PMU1's channels, and 50 ohms on PMU2's first. */
#include "cards.h"

static void begin(int card, double range, int llec)
{
    int channel;
    devint();
    GOOD(pg2_init(card, PULSE_MODE_PULSE));
    for (channel = 1; channel <= (card == PMU1 ? 2 : 1); channel++) {
        prepare(card, channel, 1e6, range);
        GOOD(pulse_source_timing(card, channel, 5e-6, 2e-7, 1.1e-6, 1e-7, 1e-7));
        GOOD(pulse_meas_timing(card, channel, 0.75, 0.9, 1));
        GOOD(pulse_meas_sm(card, channel, PULSE_ACQ_PBURST, 1, 0, 1, 0, 1, llec && channel == 1));
    }
    if (card == PMU1)
        GOOD(pulse_train(card, 2, 0, 0));
}

static void sweeps_and_steps(void)
{
    begin(PMU1, 10e-3, 0);
    GOOD(pulse_sweep_linear(PMU1, 1, PULSE_DUAL_AMPLITUDE_SP, 0.1, 0.3, 0.1));
    GOOD(pulse_step_linear(PMU1, 2, PULSE_DC_SP, 0, -1, -1));
    run(PULSE_MODE_SIMPLE);
    CHECK_EQ(fetch(PMU1, 1), 12);
    CHECK_NEAR(i[2], 0.3e-3, 1e-4);
    CHECK_NEAR(i[3], 0.3e-3, 1e-4);
    CHECK_NEAR(i[11], 1.1e-3, 1e-4);
    CHECK_WITHIN(t[0], 3e-7 + 0.825e-6, 5e-9);
    CHECK_NEAR(t[1] - t[0], 5e-6, 1e-9);
    CHECK_EQ(words[0] >> 16 & 0xf, 1);

    begin(PMU1, 10e-3, 0);
    GOOD(pulse_vlow(PMU1, 1, 0.5));
    GOOD(pulse_meas_sm(PMU1, 1, PULSE_ACQ_PPERIOD, 1, 1, 1, 1, 1, 0));
    GOOD(pulse_meas_timing(PMU1, 1, 0.5, 0.9, 3));
    GOOD(pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, -1, -1, 0));
    run(PULSE_MODE_SIMPLE);
    CHECK_EQ(fetch(PMU1, 1), 6);
    CHECK_NEAR(i[4], -1e-3, 1e-4);
    CHECK_NEAR(i[5], 0.5e-3, 1e-4);
}

static void a_captured_pulse_has_its_width(void)
{
    int k, count, above = 0;
    begin(PMU2, 0.2, 0);
    GOOD(pulse_meas_timing(PMU2, 1, 0.1, 0.2, 1));
    GOOD(pulse_meas_wfm(PMU2, 1, PULSE_ACQ_PPERIOD, 1, 1, 1, 0));
    GOOD(pulse_sweep_linear(PMU2, 1, PULSE_WIDTH_SP, 0.9e-6, 1.9e-6, 1e-6));
    GOOD(pulse_train(PMU2, 1, 0, 2));
    run(PULSE_MODE_SIMPLE);
    count = fetch(PMU2, 1);
    CHECK_EQ(count, 260 + 520);
    CHECK_NEAR(t[0], 1e-7, 1e-9);
    for (k = 0; k < count; k++)
        above += v[k] > 0.501;
    CHECK_WITHIN(above, (0.9e-6 + 1.9e-6) / 5e-9, 2);
}

static void advanced_mode(void)
{
    begin(PMU2, 0.2, 1);
    GOOD(setmode(PMU2, KI_PXU_CH1_LLC_TOLERANCE, 1e-3));
    pulse_sweep_linear(PMU2, 1, PULSE_AMPLITUDE_SP, 2, 6, 4);
    run_and_keep(PMU2, PULSE_MODE_ADVANCED);
    fetch(PMU2, 1);
    CHECK_NEAR(v[0], 2, 1e-3);
    CHECK_EQ(words[0] >> 28, 3);
    /* 10 V behind 50 ohms cannot put 6 V on 50 ohms. */
    CHECK_NEAR(v[1], 5, 1e-3);
    CHECK_EQ(words[1] >> 28, 1);
    run(PULSE_MODE_SIMPLE);
    fetch(PMU2, 1);
    CHECK_NEAR(v[0], 1, 1e-3);

    begin(PMU1, 0.2, 0);
    GOOD(pulse_ranges(PMU1, 1, 10, PULSE_MEAS_FIXED, 10, PULSE_MEAS_LTD_AUTO, 1e-5));
    pulse_step_linear(PMU1, 2, PULSE_DC_SP, 0, -5, -5);
    pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, 0, 8, 0.5);
    run(PULSE_MODE_ADVANCED);
    CHECK_EQ(fetch(PMU1, 1), 34);
    CHECK_EQ(words[0] >> 4 & 0xf, 2);
    CHECK_EQ(words[1] >> 4 & 0xf, 4);
    CHECK_EQ(words[16] >> 4 & 0xf, 5);
    CHECK_EQ(words[33] >> 4 & 0xf, 6);
    CHECK_NEAR(i[33], 13e-3, 1e-3);

    begin(PMU1, 10e-3, 0);
    GOOD(pulse_limits(PMU1, 1, 42, 2.5e-3, 8));
    pulse_step_linear(PMU1, 2, PULSE_DC_SP, 0, -1, -1);
    pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, 1, 5, 1);
    run(PULSE_MODE_ADVANCED);
    /* The first sweep's last two points are skipped, and the second sweep still starts at the sixth reading. */
    CHECK_EQ(fetch(PMU1, 1), 5 + 2);
    CHECK_EQ(words[2] >> 30 | words[3] >> 30 << 1 | words[4] >> 30 << 2 | words[5] >> 30 << 3, 6);
    CHECK_EQ(i[3] == 1e23 && v[4] == 1e23 && t[4] == 0, 1);
    CHECK_NEAR(i[5], 2e-3, 1e-3);
    CHECK_EQ(words[1] >> 13 & 7, 0);
    CHECK_EQ(words[2] >> 13 & 7, 1);
}

static void a_test_uses_up_its_set_up(void)
{
    begin(PMU1, 10e-3, 0);
    pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, 1, 2, 1);
    run(PULSE_MODE_SIMPLE);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -826);
    CHECK_EQ(fetch(PMU1, 1), 0);
    run_and_keep(PMU1, PULSE_MODE_SIMPLE);
    CHECK_EQ(fetch(PMU1, 2), 2);
    CHECK_NEAR(i[1], -2e-3, 1e-3);
}

static void refusals(void)
{
    begin(PMU1, 10e-3, 0);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -845);
    CHECK_EQ(pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, 0, 1, -0.1), -844);
    CHECK_EQ(pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, 0, 1, 0), -844);
    CHECK_EQ(pulse_sweep_linear(PMU1, 1, PULSE_WIDTH_SP, 1e-6, 2e-6, 15e-9), -843);
    pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, 1, 2, 1);
    pulse_sweep_linear(PMU1, 2, PULSE_AMPLITUDE_SP, 1, 3, 1);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -848);
    pulse_train(PMU1, 2, -6, 6);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -829);
    pulse_train(PMU1, 2, 0, 0);
    pulse_sample_rate(PMU1, 2e6);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -839);
    pulse_source_timing(PMU1, 1, 1e-6, 0, 1e-6, 1e-7, 1e-7);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -824);
    pulse_source_timing(PMU1, 1, 0.1, 0, 0.03, 0.01, 0.01);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -832);
    CHECK_EQ(pulse_trig_source(PMU1, 6), -833);

    begin(PMU2, 0.2, 0);
    pulse_sweep_linear(PMU2, 1, PULSE_AMPLITUDE_SP, 1, 1, 0);
    GOOD(pulse_measrt(PMU2, 1, "v", "i", "", NULL));
    run(PULSE_MODE_SIMPLE);
    CHECK_EQ(pulse_fetch(PMU2, 1, 0, 1, v, i, t, words), -825);
}

/* SMU3 sees VPU1's mean level through a filter of 1 s. */
static double mean_level(void)
{
    double volts;
    rdelay(20);
    measv(SMU3, &volts);
    return volts;
}

static void triggered(void)
{
    double x, levels[] = { 0, 1, 2, 1 }, from[] = { 0, 3, 3 }, to[] = { 3, 3, 0 }, seconds[] = { 1e-6, 1e-6, 1e-6 };
    int ones[] = { 1, 1, 1 };
    devint();
    setvmtr(SMU3);
    GOOD(pg2_init(VPU1, PULSE_MODE_PULSE));
    GOOD(pulse_load(VPU1, 1, 1e6) | pulse_range(VPU1, 1, 5) | pulse_period(VPU1, 1e-6) | pulse_width(VPU1, 1, 2.5e-7));
    GOOD(pulse_rise(VPU1, 1, 1e-8) | pulse_fall(VPU1, 1, 1e-8) | pulse_delay(VPU1, 1, 0));
    GOOD(pulse_vlow(VPU1, 1, 1) | pulse_vhigh(VPU1, 1, 3) | pulse_output(VPU1, 1, 1));
    CHECK_NEAR(mean_level(), 1, 1e-3);
    GOOD(pulse_trig(VPU1, PULSE_MODE_CONTINUOUS));
    CHECK_NEAR(mean_level(), 1.5, 5e-3);
    GOOD(pulse_vhigh(VPU1, 1, 5));
    CHECK_NEAR(mean_level(), 2, 5e-3);
    GOOD(pulse_output_mode(VPU1, 1, PULSE_OUTPUT_COMPLEMENT));
    CHECK_NEAR(mean_level(), 4, 5e-3);
    GOOD(getstatus(VPU1, KI_VPU_CH1_VHIGH, &x));
    CHECK_EQ(x, 5);
    /* An output that is off is open, so the capacitor keeps its charge. */
    GOOD(pulse_halt(VPU1));
    CHECK_NEAR(mean_level(), 4, 5e-3);

    GOOD(pulse_output_mode(VPU1, 1, PULSE_OUTPUT_NORMAL) | pulse_output(VPU1, 1, 1));
    GOOD(pulse_burst_count(VPU1, 1, 100000) | pulse_trig(VPU1, PULSE_MODE_BURST));
    getstatus(VPU1, KI_VPU_CH1_TEST_STATUS, &x);
    CHECK_EQ(x, 1);
    Sleep(100);
    getstatus(VPU1, KI_VPU_CH1_TEST_STATUS, &x);
    CHECK_EQ(x, 0);
    GOOD(pulse_current_limit(VPU1, 1, 2e-6) | pulse_dc_output(VPU1, 1, 4));
    CHECK_NEAR(mean_level(), 2, 1e-3);
    GOOD(pulse_vhigh(VPU1, 1, 2) | pulse_width(VPU1, 1, 2e-6));
    CHECK_EQ(pulse_trig(VPU1, PULSE_MODE_BURST), -827);
    getstatus(VPU1, KI_VPU_CH1_WIDTH, &x);
    CHECK_EQ(x, 500e-9);

    GOOD(pg2_init(VPU1, PULSE_MODE_ARB) | pulse_load(VPU1, 1, 1e6) | pulse_output(VPU1, 1, 1));
    GOOD(arb_array(VPU1, 1, 1e-5, 4, levels, "steps") | pulse_trig(VPU1, PULSE_MODE_CONTINUOUS));
    CHECK_NEAR(mean_level(), 1, 5e-3);
    GOOD(pg2_init(VPU1, PULSE_MODE_SARB) | pulse_load(VPU1, 1, 1e6) | pulse_output(VPU1, 1, 1));
    GOOD(seg_arb_define(VPU1, 1, 3, from, to, seconds, ones, ones));
    GOOD(pulse_trig_source(VPU1, 1) | pulse_trig(VPU1, PULSE_MODE_CONTINUOUS));
    CHECK_WITHIN(mean_level(), 0, 1e-3);
    GOOD(pulse_trig_source(VPU1, 0) | pulse_trig(VPU1, PULSE_MODE_CONTINUOUS));
    CHECK_NEAR(mean_level(), 2, 5e-3);
    CHECK_EQ(arb_file(VPU1, 1, "wave.kaf"), -152);
}

int two_level(void)
{
    sweeps_and_steps();
    a_captured_pulse_has_its_width();
    advanced_mode();
    a_test_uses_up_its_set_up();
    refusals();
    triggered();
    return check_summary();
}
