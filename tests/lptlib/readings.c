#include "parts.h"

static void kinds(void)
{
    double x, block[6], times[5];
    int k;

    across(R1K);
    forcev(SMU1, 1.5);
    OK(refctrl(SMU1, REF_OFF));
    OK(intgi(SMU1, &x)); CHECK_NEAR(x, 1.5e-3, 1e-6);
    OK(intgv(SMU1, &x)); CHECK_NEAR(x, 1.5, 1e-6);
    OK(avgi(SMU1, &x, 4, 0.001)); CHECK_NEAR(x, 1.5e-3, 1e-6);
    OK(avgv(SMU1, &x, 1, 0)); CHECK_NEAR(x, 1.5, 1e-6);
    OK(ssmeasi(SMU1, &x, 0.1, 5, 0)); CHECK_NEAR(x, 1.5e-3, 1e-6);
    OK(ssmeasv(SMU1, &x, 0.1, 1, 0)); CHECK_EQ(x, 1e23);

    block[5] = -7;
    OK(enable(TIMER2));
    OK(bmeasi(SMU1, block, 5, 0.01, TIMER2, times));
    for (k = 0; k < 5; k++) {
        CHECK_NEAR(block[k], 1.5e-3, 1e-6);
        CHECK(k == 0 || times[k] - times[k - 1] >= 0.01);
    }
    CHECK_EQ(block[5], -7);
    OK(bmeasv(SMU1, block, 2, 0, 0, NULL));
    CHECK_NEAR(block[1], 1.5, 1e-6);

    forcev(SMU1, 15);
    OK(avgi(SMU1, &x, 3, 0)); CHECK_EQ(x, SOURCE_LIMIT);

    across(R1G);
    forcev(SMU1, 0.05);
    OK(intgi(SMU1, &x)); CHECK_NEAR(x, 50e-12, 1e-3);
}

static void voltmeter(void)
{
    double x;

    devint();
    conpin(SMU1, TOP, VMTR1H, 0);
    conpin(VMTR1L, TAP, 0);
    conpin(GND, BOTTOM, 0);
    forcev(SMU1, 8);
    CHECK_NEAR(volts(VMTR1), 2, 1e-4);
    CHECK_EQ(status_of(VMTR1, KI_VMRANGE), 10);
    rangev(VMTR1, 1);
    CHECK_EQ(volts(VMTR1), INST_OVERRANGE);
    FAILS(measi(VMTR1, &x), -152);
    FAILS(forcev(VMTR1, 1), -152);
}

static void modes(void)
{
    double x;

    devint();
    CHECK_EQ(status_of(SMU1, KI_INTGPLC), 1);
    OK(setmode(SMU1, KI_INTGPLC, 2));
    CHECK_EQ(status_of(SMU1, KI_INTGPLC), 2);
    CHECK_EQ(status_of(SMU1, KI_MEAS_DELAY), KI_DELAY_AUTO);
    OK(setmode(SMU1, KI_MEAS_DELAY, 0.25));
    CHECK_EQ(status_of(SMU1, KI_MEAS_DELAY), 0.25);
    OK(setmode(SMU1, KI_MEAS_DELAY_FACTOR, 3));
    CHECK_EQ(status_of(SMU1, KI_MEAS_DELAY_FACTOR), 3);
    OK(setmode(SMU1, KI_SETTLE_MODE, KI_SETTLE_FAST_ALL));
    OK(setmode(SMU1, KI_SENSE, 0));
    OK(setmode(KI_SYSTEM, KI_MX_DEFMODE, KI_HIGH));
    OK(execut());
    CHECK_EQ(status_of(SMU1, KI_INTGPLC), 1);
    CHECK_EQ(status_of(SMU1, KI_MEAS_DELAY_FACTOR), 1);

    OK(setmode(HVSMU1, KI_MAX_VOLTAGE, 500));
    CHECK_EQ(status_of(HVSMU1, KI_MAX_VOLTAGE), 500);
    FAILS(forcev(HVSMU1, 501), -200);
    FAILS(getstatus(SMU1, KI_MAX_VOLTAGE, &x), UT_INVLDPRM);
    FAILS(setmode(SMU1, 1, 1), -122);
    FAILS(setmode(SMU1, KI_INTGPLC, 11), -137);
    FAILS(setmode(SMU1, KI_LIM_MODE, 1), -137);
}

static void names(void)
{
    char text[16];
    int id = 0;

    OK(getinstid("smu2", &id)); CHECK_EQ(id, 4102);
    OK(getinstname(CMTR1, text)); CHECK_TEXT(text, "CMTR1");
    OK(getinstattr(SMU1, "MODELNUM", text)); CHECK_TEXT(text, "2636B");
    OK(getinstattr(SMU1, "COLOUR", text)); CHECK_TEXT(text, "");
    CHECK_EQ(getinstid("XYZ1", &id), -154); CHECK_EQ(id, -1);
    CHECK_EQ(getinstid("SMU10", &id), -153);
    CHECK_EQ(LPTIsInCurrentConfiguration("SMU1"), 1);
    CHECK_EQ(LPTIsInCurrentConfiguration("SMU10"), 0);
    OK(getlpterr());
}

int main(void)
{
    OK(tstsel(1));
    kinds();
    voltmeter();
    modes();
    names();
    return check_summary();
}
