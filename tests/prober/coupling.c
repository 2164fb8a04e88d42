/* The prober decides what the instruments see. Runs on wafer.toml. */
#include "ohms.h"

/* The poly resistor of the die that lies x, y dies from the centre. */
static double poly(int x, int y)
{
    return 1000 * (1 + 0.5 * (100.0 * x * x + 64.0 * y * y) / 2500);
}

#define CHECK_OHMS(expected) CHECK_NEAR(ohms(), expected, 1e-4)

static void contact(void)
{
    CHECK(IS_OPEN(ohms()));
    CHECK_EQ(PrChuck(PR_CHUCK_UP), BAD_CHUCK);
    CHECK_EQ(PrMove(0, 0, 0), MOVE_FAIL);
    CHECK_EQ(PrInit(PR_MODE_EXTERNAL, 10, 8, 5, 5, PR_METRIC, 0), 1);
    CHECK_EQ(PrLoad(), 4);
    CHECK(IS_OPEN(ohms()));
    CHECK_EQ(PrChuck(PR_CHUCK_UP), PR_OK);
    CHECK_OHMS(poly(1, 1));
    CHECK_EQ(PrChuck(PR_CHUCK_DOWN), PR_OK);
    CHECK(IS_OPEN(ohms()));
    CHECK_EQ(PrChuck(2), -1017);
    PrChuck(PR_CHUCK_UP);
}

static void dies_and_quadrants(void)
{
    static const int x_sign[] = {0, 1, -1, -1, 1}, y_sign[] = {0, 1, 1, -1, -1};
    int quadrant, ready, x, y, chuck, mode;

    for (quadrant = 4; quadrant >= 1; quadrant--) {
        CHECK_EQ(PrSetQuadrant(quadrant), PR_OK);
        CHECK_EQ(PrMove(7, 6, 0), 2);
        CHECK_OHMS(poly(1 + 2 * x_sign[quadrant], 1 + y_sign[quadrant]));
    }
    CHECK_EQ(PrSetQuadrant(5), SET_QUAD_FAIL);

    /* 50 mm is the radius. A failed move leaves the probes where they were. */
    CHECK_EQ(PrMove(10, 4, 0), -1014);
    CHECK_EQ(PrMove(2147483647, -2147483647, 0), MOVE_FAIL);
    CHECK_EQ(PrRelMove(40, 0), MOVE_FAIL);
    CHECK_EQ(PrRelMove(NAN, 0), MOVE_FAIL);
    CHECK_EQ(PrError(), -1500 - 661);
    CHECK_EQ(PrError(), PR_OK);
    CHECK_EQ(PrStatus(&ready, &x, &y, &chuck, &mode), PR_OK);
    CHECK(ready == PR_READY && x == 7 && y == 6 && chuck == PR_CHUCK_UP && mode == PR_MODE_EXTERNAL);
    CHECK_OHMS(poly(3, 2));

    CHECK_EQ(PrAbsMove(-30, 8), PR_MOVECOMPLETE);
    CHECK_OHMS(poly(-2, 2));
    PrStatus(NULL, &x, &y, NULL, NULL);
    CHECK(x == 2 && y == 6);

    CHECK_EQ(PrSetRefDie(0, 0), PR_OK);
    PrMove(1, -2, 0);
    CHECK_OHMS(poly(-1, 0));
    CHECK_EQ(PrAutoAlign(), PR_OK);
    PrStatus(NULL, &x, &y, &chuck, NULL);
    CHECK(x == 0 && y == 0 && chuck == PR_CHUCK_DOWN);
    PrChuck(PR_CHUCK_UP);
    CHECK_OHMS(poly(1, 1));
}

static void subsites_and_units(void)
{
    CHECK_EQ(PrRelMove(2.54, 0), PR_MOVECOMPLETE);
    CHECK(IS_OPEN(ohms()));
    PrRelMove(0, -1.27);
    CHECK_OHMS(200);
    CHECK_EQ(PrRelReturn(), PR_MOVECOMPLETE);
    CHECK_OHMS(poly(1, 1));

    CHECK_EQ(PrSetUnits(PR_ENGLISH), PR_OK);
    PrRelMove(100, -50);
    CHECK_OHMS(200);
    PrMove(1, 0, 0);
    PrRelReturn();
    CHECK_OHMS(poly(2, 1));
    CHECK_EQ(PrSetUnits(2), SET_UNITS_FAIL);
    PrSetUnits(PR_METRIC);

    /* With the wrong step or flat the probes miss the pads, as they would on a real wafer. */
    CHECK_EQ(PrSetDieSize(10.2, 8), PR_OK);
    PrMove(2, 0, 0);
    CHECK(IS_OPEN(ohms()));
    CHECK_EQ(PrSetDieSize(-1, 8), SET_DIE_FAIL);
    PrSetDieSize(10, 8);
    PrMove(-1, -1, 0);
    CHECK_EQ(PrSetFlat(90), PR_OK);
    CHECK(IS_OPEN(ohms()));
    CHECK_EQ(PrSetFlat(361), SET_FLAT_FAIL);
    PrSetFlat(0);
    CHECK_OHMS(1000);
}

static void heights(void)
{
    double start = 0, now = 0;

    CHECK_EQ(PrZParams(PR_Z_OVERTRAVEL, 30), PR_OK);
    CHECK_EQ(PrQueryZHeight(&start), PR_OK);
    CHECK_EQ(PrAdjustZHeight(-29), PR_OK);
    CHECK_OHMS(1000);
    PrAdjustZHeight(-2);
    CHECK(IS_OPEN(ohms()));
    PrQueryZHeight(&now);
    CHECK_EQ(now, start - 31);
    CHECK_EQ(PrSetZHeight(1e6), Z_PARAM_FAIL);
    CHECK_EQ(PrSetZHeight(start), PR_OK);
    CHECK_OHMS(1000);
    CHECK_EQ(PrZParams(6, 1), BAD_Z_PARAM);
    CHECK_EQ(PrZParams(PR_Z_CLEARANCE, -1), Z_PARAM_FAIL);
    CHECK_EQ(PrZTravel(PR_Z_TRAVEL_PROFILE), PR_OK);
    CHECK_EQ(PrZTravel(3), Z_PARAM_FAIL);
    CHECK_EQ(PrProfile(), PR_OK);
    CHECK_EQ(PrNeedleClean(PR_CLEAN_BRUSH), PR_OK);
    CHECK_EQ(PrNeedleClean(7), INVAL_PARAM);
    CHECK_OHMS(1000);
}

static void temperature(void)
{
    double celsius = 0;

    CHECK_EQ(PrSetChuckTemp(127), PR_OK);
    CHECK_EQ(PrQueryChuckTemp(&celsius), PR_OK);
    CHECK_EQ(celsius, 127);
    CHECK_OHMS(1000 * (1 + 0.004 * 100));
    CHECK_EQ(PrSetChuckTemp(900), SET_TEMPERATURE_FAIL);
    CHECK_EQ(PrQueryChuckTemp(NULL), INVAL_PARAM);
    PrSetChuckTemp(27);
    CHECK_OHMS(1000);
}

static void probe_centre(int slot)
{
    CHECK_EQ(PrGetWafer(1, slot), PR_WAFERCOMPLETE);
    PrMove(-1, -1, 0);
    PrChuck(PR_CHUCK_UP);
}

static void defects(void)
{
    probe_centre(2);
    CHECK(IS_OPEN(ohms()));
    PrMove(0, 0, 0);
    CHECK_OHMS(poly(1, 1));
    probe_centre(3);
    CHECK_OHMS(500);
    probe_centre(4);
    CHECK_OHMS(1250);
    PrRelMove(2.54, -1.27);
    CHECK_OHMS(200);
    CHECK_EQ(PrUnLoad(), PR_OK);
    CHECK(IS_OPEN(ohms()));
}

int main(void)
{
    contact();
    dies_and_quadrants();
    subsites_and_units();
    heights();
    temperature();
    defects();
    return check_summary();
}
