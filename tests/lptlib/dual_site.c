/* Runs on dual_site.toml. */
#include "parts.h"

#define SHORTED (1 / (1 / 1e3 + 1 / 10.0))

static double second_site(void)
{
    double values[2] = { 0, 0 };
    int count = 0;
    OK(lpt_site_values(SITE1, values, 2, &count));
    CHECK_EQ(count, 1);
    return values[0];
}

static double sweep_time(void)
{
    double i[11], start;
    across(3);
    sintgi(SMU1, i);
    start = lpt_tester_time();
    sweepv(SMU1, 1, 2, 10, 0.01);
    CHECK_NEAR(i[10], 1e-3, 1e-6);
    start = lpt_tester_time() - start;
    devint();
    return start;
}

static void mirrored(void)
{
    double result, levels[12], other[12];
    int count;

    across(1);
    forcev(SMU1, 0.05);
    CHECK_NEAR(amps(SMU1), 0.05e-3, 1e-6);
    CHECK_NEAR(second_site(), 0.05 / SHORTED, 1e-6);

    /* The short puts only its own site into compliance. */
    forcev(SMU1, 2);
    CHECK_NEAR(amps(SMU1), 2e-3, 1e-6);
    CHECK_EQ(second_site(), SOURCE_LIMIT);
    CHECK_EQ(status_of(SMU1, KI_COMPLNC), 0);
    CHECK_EQ(second_site(), 2);

    /* Each site follows its own triggers. */
    trigig(SMU1, 1.5e-3);
    searchv(SMU1, 0, 2, 16, 0, &result);
    CHECK_WITHIN(result, 1.5, 1e-4);
    CHECK_WITHIN(second_site(), 1.5e-3 * SHORTED, 1e-4);
    amps(SMU1);
    CHECK_NEAR(second_site(), 1.5e-3, 0.01);

    levels[9] = -7;
    rtfary(levels);
    bsweepv(SMU1, 0, 2, 11, 0, &result);
    CHECK_NEAR(result, 1.6, 1e-12);
    CHECK_EQ(levels[9], -7);
    OK(lpt_site_array(SITE1, 0, other, 12, &count));
    CHECK_EQ(count, 2);
    CHECK_NEAR(other[1], 0.2, 1e-12);

    /* The two pulses are one. */
    result = lpt_tester_time();
    OK(mpulse(SMU1, 0.05, 1, &other[0], &other[1]));
    CHECK_WITHIN(lpt_tester_time() - result, 1, 0.02);
    lpt_site_values(SITE1, other, 2, &count);
    CHECK_NEAR(other[1], 0.05 / SHORTED, 1e-6);

    FAILS(conpin(SMU1, CHUCK, 0), -114);
    lpt_site_values(SITE1, other, 2, &count);
    CHECK(count == 0 && other[1] == 1e23);
    FAILS(conpin(SMU1, 33, 0), -101);
}

static void mappings(void)
{
    int first[] = { 1, 2 }, second[] = { 35, 36 }, twice[] = { 35, 35 };

    OK(multi_site_mapping(first, 2, second, 2));
    across(1);
    forcev(SMU1, 1);
    CHECK_NEAR(amps(SMU1), 1e-3, 1e-6);
    CHECK_NEAR(second_site(), 0.5e-3, 1e-6);
    FAILS(conpin(SMU1, 3, 0), -101);
    FAILS(multi_site_mapping(first, 2, second, 1), -122);
    FAILS(site_mapping(SITE1, twice, 2), -122);
    site_mapping(SITE1, first, 2);
    FAILS(conpin(SMU1, 1, 0), -114);
    OK(multi_site_clear_mapping());

    /* Alone, the second site's readings are the caller's. */
    OK(site_disable(SITE0));
    across(1);
    forcev(SMU1, 0.01);
    CHECK_NEAR(amps(SMU1), 0.01 / SHORTED, 1e-6);
    OK(site_mapping(SITE1, second, 2));
    across(1);
    forcev(SMU1, 1);
    CHECK_NEAR(amps(SMU1), 0.5e-3, 1e-6);
    FAILS(site_disable(SITE1), -191);
    FAILS(site_enable(2), -122);
}

int main(void)
{
    int state = -1;
    double alone = sweep_time();

    OK(site_status(SITE1, &state)); CHECK_EQ(state, 0);
    OK(site_enable(SITE1));
    OK(site_status(SITE1, &state)); CHECK_EQ(state, 1);
    /* The sites share their waits and apertures. */
    CHECK_NEAR(sweep_time(), alone, 0.05);
    mirrored();
    mappings();
    return check_summary();
}
