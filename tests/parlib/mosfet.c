/* The square law: Id = k (Vgs - Vt - Vds/2) Vds below saturation, and k (Vgs - Vt)^2 / 2 in it. */
#include "common.h"

#define NMOS 1, 2, 3, 4
#define LONG_NMOS 5, 6, 7, 8
#define LEAKY_GATE 25, 26, 27, 28
#define SHORTED 29, OPEN1, 30, OPEN2
#define WIDE 31, 32, 33, 34
#define OPEN_DRAIN OPEN1, 2, 3, 4

struct device {
    int d, hot;
    char type;
    double sign, vto, k, gamma;
};
#define PINS(first) (first), (first) + 1, (first) + 2, (first) + 3

static double threshold(struct device t, double vsb) { return t.vto + t.gamma * (sqrt(0.7 + vsb) - sqrt(0.7)); }

static double current(struct device t, double vgs, double vds, double vsb)
{
    double over = fmax(vgs - threshold(t, vsb), 0), across = fmin(vds, over);
    return t.sign * t.k * (over - across / 2) * across;
}

static void currents(struct device t)
{
    double s = t.sign, id[8], v[8], one, peak, at;
    int k;

    CHECK_NEAR(id1(PINS(t.d), s * 3, s * 0.5, 0), current(t, 3, 0.5, 0), 1e-5);
    CHECK_NEAR(id1(PINS(t.d), s * 2, s * 4, -s * 2), current(t, 2, 4, 2), 1e-5);
    CHECK_NEAR(idsat(PINS(t.d), s * 3, -s), current(t, 3, 3, 1), 1e-5);
    CHECK_NEAR(gd(PINS(t.d), s * 0.5, s * 3, -s, &one), s * current(t, 3, 0.5, 1) / 0.5, 1e-5);
    CHECK_NEAR(one, current(t, 3, 0.5, 1), 1e-5);
    CHECK_EQ(gd(PINS(t.d), 0, s * 3, 0, &one), 0);
    CHECK_NEAR(vgsat(PINS(t.d), s * 1e-4, 10, -s), s * (threshold(t, 1) + sqrt(2e-4 / t.k)), 1e-5);
    CHECK_EQ(vgsat(PINS(t.d), s * 1e-2, 2, 0), VOLTAGE_LIMIT);

    id[7] = v[7] = 7;
    idvsvg(PINS(t.d), 0, s * 9, s * 5, -s, 7, id, v);
    for (k = 0; k < 7; k++) {
        CHECK_WITHIN(v[k], s * 1.5 * k, 1e-12);
        CHECK_WITHIN(id[k], current(t, 1.5 * k, 5, 1), 1e-8);
    }
    idvsvd(PINS(t.d), 0, s * 3, s * 2.5, 0, 7, id, v);
    for (k = 0; k < 7; k++) {
        CHECK_WITHIN(v[k], s * 0.5 * k, 1e-12);
        CHECK_WITHIN(id[k], current(t, 2.5, 0.5 * k, 0), 1e-8);
    }
    idvsvg(PINS(t.d), s * 2, s * 3, s, 0, 1, id + 6, v + 6);
    CHECK_NEAR(id[6], current(t, 2, 1, 0), 1e-5);
    CHECK(id[7] == 7 && v[7] == 7);

    isubmx(PINS(t.hot), s * 5, 0, 0, s * 5, 11, &peak, &at);
    CHECK_NEAR(peak, -s * 1e-6 * exp(-1), 1e-4);
    CHECK_NEAR(at, s * 1.5, 1e-12);
}

static void searches(struct device t)
{
    double s = t.sign, id, expected = s * (threshold(t, 2) + sqrt(2e-6 / t.k));
    int passes;

    CHECK_WITHIN(vtati(PINS(t.d), 0, s * 2, s, -s * 2, s * 1e-6, 16), expected, 2 / 65536.0);
    CHECK_WITHIN(vtati(PINS(t.d), s * 2, 0, s, -s * 2, s * 1e-6, 99), expected, 2 / 65536.0);
    /* One iteration counts as two, which narrow 0 to 4 V down to the second volt. */
    CHECK_EQ(vtati(PINS(t.d), 0, s * 4, s, -s * 2, s * 1e-6, 1), s * 1.5);
    CHECK_WITHIN(vt14(PINS(t.d), 0, s * 2, s * 3, -s, s * 1e-5, 16), s * threshold(t, 1), 1e-4);
    CHECK_EQ(vtati(PINS(t.d), s * 1.5, s * 3, s, 0, s * 1e-6, 8), AT_START);
    CHECK_EQ(vtati(PINS(t.d), 0, s * 0.5, s, 0, s * 1e-6, 8), AT_STOP);

    CHECK_WITHIN(vg2(PINS(t.d), t.type, 1e-4, 0.1, 3, 1, 0, 4, 20, &id, &passes), s * (threshold(t, 1) + sqrt(2e-4 / t.k)), 1e-3);
    CHECK_NEAR(id, s * 1e-4, 1e-3);
    CHECK(passes > 1 && passes <= 20);
    CHECK_EQ(vg2(PINS(t.d), t.type, current(t, 2, 3, 0), 1, -3, 0, -1, -3, 20, &id, &passes), s * 2);
    CHECK_EQ(passes, 1);
}

/* The linear region's line crosses zero at Vt + Vds/2. */
static void extrapolations(struct device t)
{
    double s = t.sign, expected = s * (threshold(t, 1) + 0.05), slope, vt;
    int flag;

    CHECK_FLAG(vt = vtext(PINS(t.d), t.type, 0, 3, 0.1, 1, 1e-7, 0.04, 20, &slope, &flag), flag, 0);
    CHECK_WITHIN(vt, expected, 1e-5);
    CHECK_NEAR(slope, t.k * 0.1, 1e-5);
    CHECK_FLAG(vt = vtext2(PINS(t.d), t.type, 0, s * 2, 0.1, -s, 1e-7, s * 0.04, 20, &slope, &flag), flag, 0);
    CHECK_WITHIN(vt, expected, 1e-5);
    CHECK_NEAR(slope, t.k * 0.1, 1e-5);
    CHECK_FLAG(vt = vtext2(PINS(t.d), s * 2, 0, s * 0.1, -s, s * 1e-7, s * 0.04, 20, &slope, &flag), flag, 0);
    CHECK_WITHIN(vt, expected, 1e-5);
    CHECK_FLAG(vtext3(PINS(t.d), 0, s * 3, s * 0.1, -s, 31, &slope, &vt, &flag), flag, 0);
    CHECK_WITHIN(vt, expected, 1e-5);
    CHECK_NEAR(slope, t.k * 0.1, 1e-5);

#define SEARCH 0, s * 2, s * 0.1
#define STEPS s * 1e-8, s * 0.04, 20, &flag
    CHECK_FLAG(vt = gamma1(PINS(t.d), SEARCH, -s, -s * 3, 0.7, STEPS), flag, 0);
    CHECK_NEAR(vt, s * t.gamma, 1e-4);
    CHECK_FLAG(vt = deltl1(PINS(t.d), 1.2, PINS(t.d + 4), 5, SEARCH, 0, STEPS), flag, 0);
    CHECK_NEAR(vt, 0.2, 1e-4);
    CHECK_FLAG(vt = deltw1(PINS(t.d), 10.5, PINS(t.d + 8), 3, SEARCH, 0, STEPS), flag, 0);
    CHECK_NEAR(vt, 0.5, 1e-4);
}

static void extrapolation_failures(void)
{
    double s = 1, slope, vt;
    int flag;

    /* Started in the linear region, the slope never rises, but the line is still right. */
    CHECK_FLAG(vt = vtext(NMOS, 'N', 0, 3, 0.1, 0, 5e-5, 0.04, 20, &slope, &flag), flag, 1);
    CHECK_WITHIN(vt, 0.75, 1e-5);
    CHECK_FLAG(vtext2(NMOS, 'N', 0, 3, 0.1, 0, 5e-5, 0.04, 20, &slope, &flag), flag, 1);
    /* In saturation it never falls. */
    CHECK_FLAG(vtext(NMOS, 'N', 0, 3, 3, 0, 1e-6, 0.04, 20, &slope, &flag), flag, 2);
    CHECK_FLAG(vtext2(NMOS, 'N', 0, 3, 3, 0, 1e-6, 0.04, 20, &slope, &flag), flag, 2);
    /* The current limit must not pass for a peak. */
    CHECK_FLAG(vtext(WIDE, 'N', 0, 2, 3, 0, 1e-5, 0.02, 30, &slope, &flag), flag, 2);
    CHECK_FLAG(vtext2(WIDE, 'N', 0, 2, 3, 0, 1e-5, 0.02, 30, &slope, &flag), flag, 2);
    CHECK_FLAG(vtext3(WIDE, 0, 3, 3, 0, 61, &slope, &vt, &flag), flag, 1);
    CHECK_REFUSED(vtext(OPEN_DRAIN, 'N', 0, 3, 0.1, 0, 1e-6, 0.04, 20, &slope, &flag), flag, 3);
    CHECK_REFUSED(vtext(NMOS, 'P', 0, 3, 0.1, 0, 1e-6, 0.04, 20, &slope, &flag), flag, 3);
    CHECK_REFUSED(vtext2(SHORTED, 'N', 0, 3, 0.1, 0, 1e-6, 0.04, 20, &slope, &flag), flag, 3);
    CHECK_REFUSED(vtext(NMOS, 'Q', 0, 3, 0.1, 0, 1e-6, 0.04, 20, &slope, &flag), flag, 4);
    CHECK_REFUSED(vtext2(NMOS, 'Q', 0, 3, 0.1, 0, 1e-6, 0.04, 20, &slope, &flag), flag, 4);
    CHECK_REFUSED(vtext(NMOS, 'N', 0, 3, 0.1, 0, 1e-6, 0, 20, &slope, &flag), flag, 5);
    CHECK_REFUSED(vtext2(NMOS, 'N', 0, 3, 0.1, 0, 1e-6, 0, 20, &slope, &flag), flag, 5);
    CHECK_REFUSED(vtext2(NMOS, 0, 3, 0.1, 0, 1e-6, 0, 20, &slope, &flag), flag, 4);
    CHECK_FLAG(vtext3(NMOS, 0, 3, 0.1, 0, 4, &slope, &vt, &flag), flag, 1);
    CHECK_FLAG(vtext3(SHORTED, 0, 3, 1, 0, 9, &slope, &vt, &flag), flag, 1);
    CHECK_FLAG(vtext3(OPEN_DRAIN, 0, 3, 0.1, 0, 9, &slope, &vt, &flag), flag, 2);
    CHECK(vt == 0 && slope == 0);

    CHECK_REFUSED(gamma1(OPEN_DRAIN, SEARCH, 0, -1, 0.7, STEPS), flag, 1);
    CHECK_REFUSED(gamma1(NMOS, SEARCH, 0, -15, 0.7, STEPS), flag, 2);
    CHECK_REFUSED(deltl1(SHORTED, 1, LONG_NMOS, 5, SEARCH, 0, STEPS), flag, 1);
    CHECK_REFUSED(deltl1(LONG_NMOS, 5, OPEN_DRAIN, 1, SEARCH, 0, STEPS), flag, 2);
    CHECK_REFUSED(deltw1(OPEN_DRAIN, 1, NMOS, 5, SEARCH, 0, STEPS), flag, 1);
    CHECK_REFUSED(deltw1(NMOS, 5, SHORTED, 1, SEARCH, 0, STEPS), flag, 2);
}

static void failures(void)
{
    double x, y;
    int flag;

    CHECK_NEAR(id1(SHORTED, 1, 1, 0), 10e-3, 1e-6);
    CHECK_EQ(vgsat(OPEN1, OPEN2, 3, 4, 1e-6, 10, 0), VOLTAGE_LIMIT);
    CHECK_EQ(vtati(SHORTED, 0, 2, 0.1, 0, 1e-6, 10), AT_START);
    CHECK_EQ(vtati(OPEN_DRAIN, 0, 2, 0.1, 0, 1e-6, 10), AT_STOP);
    CHECK_EQ(vtati(LEAKY_GATE, 0, 2, 0.1, 0, 1e-6, 10), CURRENT_LIMIT);
    CHECK_EQ(vt14(SHORTED, 0, 2, 0.1, 0, 1e-6, 10), AT_START);
    CHECK_EQ(vt14(NMOS, 0, 0.9, 3, 0, 1e-5, 10), AT_STOP);
    CHECK_EQ(vt14(LEAKY_GATE, 0, 2, 3, 0, 1e-6, 10), CURRENT_LIMIT);

    /* A drain at its 10 mA limit is no hit, although the reading is the target. */
    CHECK_WITHIN(vg2(NMOS, 'N', 10e-3, 1, 10, 0, 0, 20, 20, &x, &flag), 0.7 + sqrt(2 * 10e-3 / 1e-3), 0.03);
    CHECK_REFUSED(vg2(SHORTED, 'N', 10e-3, 1, 3, 0, 0, 4, 20, &x, &flag), flag, -3);
    CHECK_REFUSED(vg2(NMOS, 'x', 1e-4, 1, 3, 0, 0, 4, 20, &x, &flag), flag, -1);
    CHECK_REFUSED(vg2(NMOS, 'N', 1e-4, 1, 3, 0, 4, 0, 20, &x, &flag), flag, -2);
    CHECK_REFUSED(vg2(OPEN_DRAIN, 'N', 1e-4, 1, 3, 0, 0, 4, 2000000000, &x, &flag), flag, -3);
    CHECK_REFUSED(vg2(NMOS, 'N', 1e-4, 1, 3, 0, 0, 4, 1, &x, &flag), flag, -3);
    CHECK_NEAR(x, 1e-3 * 1.3 * 1.3 / 2, 1e-5);
    CHECK_REFUSED(vg2(NMOS, 'N', 1e-4, 0, 3, 0, 0, 4, 20, &x, &flag), flag, -4);
    CHECK_REFUSED(vg2(NMOS, 'N', 1e-4, 1, 3, 0, 0, 4, -1, &x, &flag), flag, -5);

    isubmx(1, 2, 3, 0, 5, 0, 0, 5, 11, &x, &y);
    CHECK(x == -1 && y == 0);
    isubmx(SHORTED, 5, 0, 0, 5, 11, &x, &y);
    CHECK_EQ(x, CURRENT_LIMIT);
    isubmx(35, OPEN1, 36, OPEN2, 2, 0, 0, 5, 11, &x, &y);
#ifdef S400
    CHECK_EQ(x, CURRENT_LIMIT);
    CHECK_WITHIN(vg2a_400(NMOS, 'N', 5e-4, 5, 3, 0, &x, &flag), 1.7, 0.005);
    CHECK(fabs(x - 5e-4) <= 5e-6 && flag > 0);
    CHECK_REFUSED(vg2a_400(NMOS, 'N', 5e-4, 1.5, 3, 0, &x, &flag), flag, -3);
    CHECK_WITHIN(vtext2_400(NMOS, 0, 2, 0.1, 0, 1e-7, 0.04, 20, &x, &flag), 0.75, 1e-5);
#else
    CHECK_WITHIN(x, 0, 1e-15);
#endif
}

int main(void)
{
    struct device both[] = { { 1, 37, 'N', 1, 0.7, 1e-3, 0.5 }, { 13, 41, 'p', -1, 0.9, 4e-4, 0.4 } };
    int k;

    for (k = 0; k < 2; k++) {
        currents(both[k]);
        searches(both[k]);
        extrapolations(both[k]);
    }
    extrapolation_failures();
    failures();
    return check_summary();
}
