/* Segment mode. 900 ohms lie between PMU1's channels, and 50 ohms and 1 megohm on PMU2's. */
#include "cards.h"
#include "nvm.h"

static void two_terminal(double volts, double range, long kind, double loops)
{
    devint();
    GOOD(rpm_config(PMU1, 1, KI_RPM_PATHWAY, KI_RPM_PULSE));
    GOOD(rpm_config(PMU1, 2, KI_RPM_PATHWAY, KI_RPM_PULSE));
    GOOD(pg2_init(PMU1, PULSE_MODE_SARB));
    prepare(PMU1, 1, 1e6, range);
    prepare(PMU1, 2, 50, range);
    GOOD(pulse_sample_rate(PMU1, 10e6));
    GOOD(one_pulse(PMU1, 1, volts, 1e-6, kind, loops));
    GOOD(one_pulse(PMU1, 2, 0, 1e-6, kind, loops));
}

static void the_loop_has_both_fifty_ohms(void)
{
    int few[4] = { -1, -1, -1, -1 };
    two_terminal(2, 10e-3, PULSE_MEAS_WFM_PER, 2);
    run(PULSE_MODE_SIMPLE);
    CHECK_EQ(fetch(PMU1, 1), 20);
    CHECK_NEAR(v[5], 1.9, 1e-4);
    CHECK_NEAR(i[5], 2e-3, 1e-4);
    CHECK_NEAR(t[0], 1e-7, 1e-9);
    CHECK_NEAR(t[19], 1.2e-6 + 1e-7 + 9e-7, 1e-9);
    CHECK_EQ(t[20], 0);
    CHECK_EQ(words[5], 1 | 5 << 4 | 2 << 16 | 1 << 24);
    fetch(PMU1, 2);
    CHECK_NEAR(v[5], 0.1, 1e-4);
    CHECK_NEAR(i[5], -2e-3, 1e-4);

    GOOD(pulse_fetch(PMU1, 2, 17, 19, v, i, NULL, (unsigned long *)few));
    CHECK_EQ(few[2], 2 | 5 << 4 | 2 << 16 | 1 << 24);
    CHECK_EQ(few[3], -1);
    GOOD(pulse_fetch(PMU1, 2, 50, 60, v, i, t, NULL));
    GOOD(pulse_fetch(PMU1, 2, 0, 0, v, i, t, 0));
}

static void kinds_of_reading(void)
{
    static const int counts[] = { 0, 3, 30, 1, 10 };
    long kind;
    for (kind = PULSE_MEAS_SMEAN_PER; kind <= PULSE_MEAS_WFM_BURST; kind++) {
        two_terminal(-1, 10e-3, kind, 3);
        run(PULSE_MODE_SIMPLE);
        CHECK_EQ(fetch(PMU1, 1), counts[kind]);
        CHECK_NEAR(i[counts[kind] - 1], -1e-3, 1e-4);
    }
    two_terminal(1, 10e-3, PULSE_MEAS_SMEAN_PER, 3);
    GOOD(pulse_burst_count(PMU1, 1, 2));
    run(PULSE_MODE_SIMPLE);
    CHECK_EQ(fetch(PMU1, 1), 6);
    CHECK_NEAR(t[5] - t[0], 5 * 1.2e-6, 1e-9);
}

static void rates_round_up(void)
{
    two_terminal(1, 10e-3, PULSE_MEAS_WFM_PER, 1);
    GOOD(pulse_sample_rate(PMU1, 66666666));
    run_and_keep(PMU1, PULSE_MODE_SIMPLE);
    fetch(PMU1, 1);
    CHECK_NEAR(t[1] - t[0], 15e-9, 1e-9);
    GOOD(pulse_sample_rate(PMU1, 70e6));
    run(PULSE_MODE_SIMPLE);
    fetch(PMU1, 1);
    CHECK_NEAR(t[1] - t[0], 10e-9, 1e-9);
}

static void the_rpm_corrects_clamps_and_overflows(void)
{
    two_terminal(0.45, 1e-3, PULSE_MEAS_SMEAN_PER, 1);
    pulse_load(PMU1, 1, 50);
    run_and_keep(PMU1, PULSE_MODE_SIMPLE);
    fetch(PMU1, 1);
    CHECK_NEAR(v[0], 0.45, 5e-3);
    GOOD(Set_RPM_ICompliance(PMU1, 1, -2e-4));
    run(PULSE_MODE_SIMPLE);
    fetch(PMU1, 1);
    CHECK_NEAR(i[0], 2e-4, 1e-6);
    CHECK(words[0] >> 12 & 1);
    GOOD(OpenLimit(PMU1));
    run(PULSE_MODE_SIMPLE);
    fetch(PMU1, 1);
    CHECK_NEAR(i[0], 5e-4, 1e-2);

    two_terminal(-1, 1e-4, PULSE_MEAS_SMEAN_PER, 1);
    GOOD(Set_RPM_ICompliance(PMU1, 1, 1e-4));
    run(PULSE_MODE_SIMPLE);
    fetch(PMU1, 1);
    CHECK_EQ(i[0], 1e22);
    CHECK_EQ(words[0] >> 8 & 0xf, 1 << 2);
    GOOD(setmode(PMU1, KI_LIM_MODE, KI_VALUE));
    fetch(PMU1, 1);
    CHECK_EQ(i[0], -1e-4);
}

static void the_stated_load_sets_the_level(void)
{
    devint();
    GOOD(pg2_init(PMU2, PULSE_MODE_SARB));
    prepare(PMU2, 1, 1e6, 0.2);
    GOOD(one_pulse(PMU2, 1, 4, 1e-6, PULSE_MEAS_SMEAN_PER, 1));
    run_and_keep(PMU2, PULSE_MODE_SIMPLE);
    fetch(PMU2, 1);
    CHECK_NEAR(v[0], 2, 1e-4);
    CHECK_EQ(words[0] >> 24, 0);
    GOOD(pulse_load(PMU2, 1, 50));
    run(PULSE_MODE_SIMPLE);
    fetch(PMU2, 1);
    CHECK_NEAR(v[0], 4, 1e-4);
    /* A test that is refused leaves no stale readings. */
    pulse_load(PMU2, 1, 1);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -846);
    CHECK_EQ(fetch(PMU2, 1), 0);
}

static void a_test_runs_in_the_background(void)
{
    double elapsed = -1, volts, began;
    devint();
    pg2_init(VPU1, PULSE_MODE_SARB);
    pg2_init(PMU2, PULSE_MODE_SARB);
    prepare(VPU1, 1, 1e6, 0);
    prepare(PMU2, 1, 50, 0.2);
    pulse_sample_rate(PMU2, 1e3);
    GOOD(one_pulse(VPU1, 1, 1, 3, PULSE_MEAS_NONE, 1));
    GOOD(one_pulse(PMU2, 1, 1, 3, PULSE_MEAS_WFM_PER, 1));
    setvmtr(SMU3);
    began = lpt_tester_time();
    GOOD(pulse_exec(PULSE_MODE_SIMPLE));
    CHECK(lpt_tester_time() - began < 0.01);
    Sleep(1000);
    CHECK_EQ(pulse_exec_status(&elapsed), 1);
    CHECK_NEAR(elapsed, 1, 0.01);
    /* SMU3 sees 1 megohm charge 1 uF. */
    intgv(SMU3, &volts);
    CHECK_NEAR(volts, 1 - exp(-1.01), 0.01);
    CHECK_WITHIN(fetch(PMU2, 1), 1020, 30);
    GOOD(dev_abort(NULL));
    CHECK_EQ(pulse_exec_status(&elapsed), 0);
    Sleep(1000);
    CHECK_WITHIN(fetch(PMU2, 1), 1020, 30);
    measv(SMU3, &volts);
    CHECK_NEAR(volts, (1 - exp(-1.02)) * exp(-1), 0.02);
}

/* Half of each period is at 1 V, so the slow node follows 0.5 V. The loop polls with no Sleep. */
static void a_long_loop_is_jumped_over(void)
{
    double from[] = { 0, 1, 1, 0 }, to[] = { 1, 1, 0, 0 }, seconds[] = { 1e-7, 4e-7, 1e-7, 4e-7 }, none[4] = { 0 };
    double loops[] = { 1, 1 }, volts, before, elapsed;
    long ones[] = { 1, 1, 1, 1 }, zeros[4] = { 0 };
    devint();
    rdelay(30);
    setvmtr(SMU3);
    measv(SMU3, &before);
    pg2_init(VPU1, PULSE_MODE_SARB);
    prepare(VPU1, 1, 1e6, 0);
    GOOD(seg_arb_sequence(VPU1, 1, 1, 4, from, to, seconds, ones, ones, zeros, none, none));
    GOOD(seg_arb_waveform(VPU1, 1, 2, ones, loops));
    GOOD(pulse_burst_count(VPU1, 1, 500000));
    GOOD(pulse_exec(PULSE_MODE_SIMPLE));
    while (pulse_exec_status(&elapsed))
        ;
    CHECK_NEAR(elapsed, 1, 5e-3);
    measv(SMU3, &volts);
    CHECK_NEAR(volts, before * exp(-1) + 0.5 * (1 - exp(-1)), 0.01);
    loops[0] = 1e12;
    GOOD(seg_arb_waveform(VPU1, 1, 1, ones, loops));
    pulse_burst_count(VPU1, 1, 1);
    GOOD(pulse_exec(PULSE_MODE_SIMPLE));
    rdelay(999999);
    measv(SMU3, &volts);
    CHECK_NEAR(volts, 0.5, 0.01);
}

static void the_rpm_switches_between_the_smu_and_the_channel(void)
{
    double amps;
    two_terminal(1, 10e-3, PULSE_MEAS_SMEAN_PER, 1);
    forcev(SMU1, 0.9);
    measi(SMU1, &amps);
    CHECK_EQ(amps, 0);
    GOOD(rpm_config(SMU1, 1, KI_RPM_PATHWAY, KI_RPM_SMU));
    measi(SMU1, &amps);
    CHECK_NEAR(amps, 0.9 / 950, 1e-4);
    GOOD(rpm_config(PMU1, 2, KI_RPM_PATHWAY, KI_RPM_SMU));
    measi(SMU1, &amps);
    CHECK_NEAR(amps, 1e-3, 1e-4);

    /* With no RPM, an SMU on the node holds it until its own relay opens. */
    devint();
    pg2_init(PMU2, PULSE_MODE_SARB);
    prepare(PMU2, 2, 1e6, 10e-3);
    one_pulse(PMU2, 2, 0.2, 1e-6, PULSE_MEAS_SMEAN_PER, 1);
    run_and_keep(PMU2, PULSE_MODE_SIMPLE);
    fetch(PMU2, 2);
    CHECK_NEAR(i[0], 4e-3, 1e-3);
    GOOD(setmode(SMU4, KI_SHIELD_RELAY_STATE, 0));
    run(PULSE_MODE_SIMPLE);
    fetch(PMU2, 2);
    CHECK_NEAR(i[0], 0.2e-6, 1e-3);
}

/* Whatever the waveform, and wherever the polls and an SMU's readings cut it, each sample is the level at its time. */
static void random_waveforms(void)
{
    int round, k, n;
    srand(1);
    for (round = 0; round < 20; round++) {
        double levels[7] = { 0 }, seconds[6], zeros[6] = { 0 }, period = 0, loops = 1 + rand() % 3, worst = 0, x;
        long ones[] = { 1, 1, 1, 1, 1, 1 }, kinds[] = { 2, 2, 2, 2, 2, 2 };
        int bursts = 1 + rand() % 2;
        for (k = 0; k < 6; k++) {
            levels[k] = k ? (rand() % 801 - 400) / 100.0 : 0;
            period += seconds[k] = (1 + rand() % 40) * 1e-4;
        }
        devint();
        pg2_init(PMU2, PULSE_MODE_SARB);
        prepare(PMU2, 1, 50, 0.2);
        pulse_sample_rate(PMU2, 1e4);
        pulse_burst_count(PMU2, 1, bursts);
        GOOD(seg_arb_sequence(PMU2, 1, 1, 6, levels, levels + 1, seconds, ones, ones, kinds, zeros, seconds));
        GOOD(seg_arb_waveform(PMU2, 1, 1, ones, &loops) | pulse_exec(PULSE_MODE_SIMPLE));
        while (pulse_exec_status(&x) == 1)
            rand() % 2 ? measv(SMU3, &x) : rdelay(rand() % 1000 * 1.7e-6);
        n = fetch(PMU2, 1);
        CHECK_EQ(n, floor(period * loops * bursts * 1e4 + 0.5));
        while (n--) {
            for (k = 0, x = fmod(t[n], period); k < 5 && x > seconds[k]; k++)
                x -= seconds[k];
            worst = fmax(worst, fabs(v[n] - levels[k] - (levels[k + 1] - levels[k]) * x / seconds[k]));
        }
        CHECK_WITHIN(worst, 0, 1e-6);
    }
}

static void refusals(void)
{
    double from[] = { 0, 1, 1 }, to[] = { 1, 1, 0 }, seconds[] = { 1e-7, 1e-6, 1e-7 }, starts[3] = { 0 }, stops[3] = { 0 };
    double twice = 2, x;
    long ones[] = { 1, 1, 1 }, kinds[3] = { 0 };
#define DEFINE(count) seg_arb_sequence(PMU2, 1, 1, count, from, to, seconds, ones, ones, kinds, starts, stops)
    devint();
    pg2_init(PMU2, PULSE_MODE_PULSE);
    CHECK_EQ(DEFINE(3), -804);
    pg2_init(PMU2, PULSE_MODE_SARB);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -826);
    CHECK_EQ(pulse_ranges(PMU2, 1, 10, PULSE_MEAS_FIXED, 10, PULSE_MEAS_FIXED, 1e-4), -122);
    CHECK_EQ(pulse_output(PMU2, 3, 1), -122);
    CHECK_EQ(pulse_output(PMU3, 1, 1), -153);
    CHECK_EQ(Set_RPM_ICompliance(PMU2, 1, 1e-3), -837);
    CHECK_EQ(DEFINE(2), -806);
    from[2] = 0.9;
    CHECK_EQ(DEFINE(3), -820);
    from[2] = 1, stops[1] = 1e-6;
    CHECK_EQ(DEFINE(3), -823);
    kinds[1] = 2, stops[1] = 2e-6;
    CHECK_EQ(DEFINE(3), -821);
    stops[1] = 0;
    CHECK_EQ(DEFINE(3), -824);
    stops[1] = 1e-6, to[2] = 0.5;
    GOOD(DEFINE(3));
    CHECK_EQ(seg_arb_waveform(PMU2, 1, 1, ones, &twice), -822);

    GOOD(one_pulse(PMU2, 1, 6, 1e-6, PULSE_MEAS_WFM_PER, 1));
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -847);
    pulse_output(PMU2, 1, 1);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -846);
    one_pulse(PMU2, 1, 1, 1e-6, PULSE_MEAS_WFM_PER, 1e4);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -831);
    pulse_sample_rate(PMU2, 1e5);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -835);
    pg2_init(PMU1, PULSE_MODE_SARB);
    pulse_output(PMU1, 1, 1);
    one_pulse(PMU1, 1, 1, 1e-6, PULSE_MEAS_NONE, 1);
    CHECK_EQ(pulse_exec(PULSE_MODE_SIMPLE), -850);

    /* None of this, nor a refused mode, blocks a later call. */
    CHECK_EQ(setmode(SMU3, KI_SENSE, 1), -122);
    GOOD(measv(SMU3, &x));
    CHECK_EQ(getlpterr(), -804);
}

int segments(void)
{
    the_loop_has_both_fifty_ohms();
    kinds_of_reading();
    rates_round_up();
    the_rpm_corrects_clamps_and_overflows();
    the_stated_load_sets_the_level();
    a_test_runs_in_the_background();
    a_long_loop_is_jumped_over();
    the_rpm_switches_between_the_smu_and_the_channel();
    random_waveforms();
    refusals();
    return check_summary();
}
