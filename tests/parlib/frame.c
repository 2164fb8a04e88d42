/* What a routine inherits from its caller, and what it leaves behind. The netlist is mosfet.cir. */
#include "common.h"

#define NMOS 1, 2, 3, 4
#define BAD 1, NOT_A_PIN, 3, 4

static double callers_array[4];

static void leave_a_mess(void)
{
    conpin(SMU3, 1, 0);
    forcev(SMU3, 1);
    smeasi(SMU3, callers_array);
    trigvg(SMU3, -9);
    setmode(KI_SYSTEM, KI_TRIGMODE, KI_ABSOLUTE);
    setmode(SMU1, KI_LIM_INDCTR, 0);
    rangei(SMU1, 1e-9);
    rangev(SMU2, 0.2);
    limiti(SMU1, 1e-9);
    conpin(GND, 2, 14, 0);
    CHECK_EQ(getlpterr(), 0);
}

static void check_clean(void)
{
    double value;

    CHECK_EQ(getlpterr(), 0);
    CHECK(getstatus(SMU1, KI_VPVALUE, &value) == 0 && value == 0);
    CHECK(getstatus(SMU2, KI_VPVALUE, &value) == 0 && value == 0);
    /* Nothing is connected: 1 uA runs into the default limit. */
    forcei(SMU1, 1e-6);
    measv(SMU1, &value);
    CHECK_EQ(value, 7e22);
    CHECK_EQ(callers_array[0], 0);
    devint();
}

static void inherits_nothing_harmful(void)
{
    double slope, id[3], vg[3];
    int flag;

    leave_a_mess();
    CHECK_WITHIN(vtext2(NMOS, 'N', 0, 2, 0.1, 0, 1e-7, 0.04, 20, &slope, &flag), 0.75, 1e-5);
    check_clean();
    leave_a_mess();
    CHECK_WITHIN(vtati(13, 14, 15, 16, 0, -2, -1, 0, -2e-6, 14), -1, 2e-4);
    check_clean();
    leave_a_mess();
    idvsvg(NMOS, 1.7, 2.7, 3, 0, 3, id, vg);
    CHECK_NEAR(id[2], 2e-3, 1e-5);
    check_clean();
    leave_a_mess();
    CHECK_EQ(bvdss1(NMOS, 1, 5, 5, 1e-6, 0, 'N'), AT_STOP);
    check_clean();
}

static void errors_never_look_like_results(void)
{
    double x, y, id[3], vg[3];
    int flag;

    CHECK_EQ(id1(BAD, 1, 1, 0), FAILED);
    check_clean();
    CHECK_EQ(id1(1, 0, 3, 4, 1, 1, 0), FAILED);
    CHECK_EQ(id1(NMOS, 500, 1, 0), FAILED);
    CHECK_EQ(id1(NMOS, 1, NAN, 0), FAILED);
    CHECK_EQ(id1(NMOS, 1, 1, NAN), FAILED);
    CHECK_EQ(id1(1, 2, 1, 4, 1, 1, 0), FAILED);
    CHECK_EQ(vtati(BAD, 0, 2, 0.1, 0, 1e-6, 10), FAILED);
    CHECK_EQ(res(NOT_A_PIN, 1, NONE, 1e-3), FAILED);
    CHECK_EQ(cap(1, NOT_A_PIN, NONE, 0), FAILED);
    CHECK_EQ(vtext2(BAD, 'N', 0, 2, 0.1, 0, 1e-7, 0.04, 20, &x, &flag), FAILED);
    CHECK(x == FAILED && flag == 3);
    CHECK_EQ(vg2(BAD, 'N', 1e-4, 1, 3, 0, 0, 4, 20, &x, &flag), FAILED);
    CHECK(x == FAILED && flag == -6);
    CHECK_EQ(deltl1(NMOS, 1, BAD, 5, 0, 2, 0.1, 0, 1e-8, 0.04, 20, &flag), FAILED);
    CHECK_EQ(flag, 2);
    vp1(BAD, 1e-5, 3, 0, -4, 1e-4, &x, &y);
    CHECK(x == 1 && y == FAILED);
    idvsvg(BAD, 0, 2, 3, 0, 3, id, vg);
    CHECK(id[0] == FAILED && id[2] == FAILED);
    id[0] = 7;
    idvsvg(NMOS, 0, 2, 3, 0, -3, id, vg);
    CHECK_EQ(id[0], 7);

    /* The caller's own error spoils one routine, whose devint then clears it. */
    conpin(SMU1, NOT_A_PIN, 0);
    CHECK_EQ(id1(NMOS, 1.7, 3, 0), FAILED);
    CHECK_NEAR(id1(NMOS, 1.7, 3, 0), 5e-4, 1e-5);
}

int main(void)
{
    inherits_nothing_harmful();
    errors_never_look_like_results();

    CHECK_WITHIN(vtext2(NMOS, 'N', 0, 2, 0.1, 0, 1e-7, 0.04, 20, NULL, NULL), 0.75, 1e-5);
    CHECK_NEAR(gd(NMOS, 3, 1.7, 0, NULL), 5e-4 / 3, 1e-5);
    idvsvg(NMOS, 0, 2, 3, 0, 3, NULL, NULL);
    check_clean();
    return check_summary();
}
