/* The capacitance unit, on 100 pF in series with 1 kilohm, and the SMUs. */
#include "cards.h"

static const char *model(char *name)
{
    static char text[32];
    int id;
    getinstid(name, &id);
    getinstattr(id, "MODELNUM", text);
    return text;
}

static void names(void)
{
    CHECK(PMU1 == 4304 && PMU2CH2 == 4307 && VPU1CH2 == 4273 && CVU1LPOT == 4378 && CVIV1 == 4415 && SMU1S == SMU1 + 1);
    CHECK_TEXT(model("GNDU"), "GNDU");
    CHECK_TEXT(model("SMU1"), "KI4200");
    CHECK_TEXT(model("SMU2"), "KI4210");
    CHECK_TEXT(model("PMU1"), "KIPMU4225");
    CHECK_TEXT(model("VPU1"), "KIVPU4220");
    CHECK_TEXT(model("CVU1"), "KICVU4210");
    CHECK(LPTIsInCurrentConfiguration("PMU2") && !LPTIsInCurrentConfiguration("PMU3") && !LPTIsInCurrentConfiguration("NONE"));
}

static void smus(void)
{
    double x, times[3];
    int samples = 0;
    DWORD start = GetTickCount();
    for (forcev(SMU4, 0); GetTickCount() - start < 1000; samples++) {
        measi(SMU4, &x);
        Sleep(20);
    }
    CHECK(samples >= 20);
    getstatus(SMU4, KI_IMRANGE, &x);
    CHECK_EQ(x, 1e-7);
    measi(SMU2, &x);
    getstatus(SMU2, KI_IMRANGE, &x);
    CHECK_EQ(x, 1e-9);
    GOOD(lorangei(SMU2, 1e-12) | limiti(SMU2, 1.05) | forcev(SMU4, 210));
    CHECK_EQ(limiti(SMU4, 0.2), -203);
    devint();
    GOOD(smeast(SMU1, times) | smeasi(SMU1, i) | sweepv(SMU1, 0, 0.9, 2, 0.5));
    CHECK_NEAR(times[2] - times[1], 0.5, 0.02);
    CHECK_NEAR(i[2], 1e-3, 1e-5);
    devint();
}

static void models(void)
{
    const double omega = 2 * M_PI * 1e6, x = 1 / (omega * 100e-12), d = 1e3 / x, degrees = atan2(x, 1e3) * 180 / M_PI;
    const double expected[][3] = {
        { KI_CVU_TYPE_ZTH, hypot(1e3, x), -degrees }, { KI_CVU_TYPE_RJX, 1e3, -x }, { KI_CVU_TYPE_CSRS, 100e-12, 1e3 },
        { KI_CVU_TYPE_CPGP, 100e-12 / (1 + d * d), 1e3 / (1e6 + x * x) }, { KI_CVU_TYPE_CPD, 100e-12 / (1 + d * d), d },
        { KI_CVU_TYPE_CSD, 100e-12, d }, { KI_CVU_TYPE_YTH, 1 / hypot(1e3, x), degrees },
    };
    double a, b;
    int k;
    GOOD(setfreq(CVU1, 2.5e3) | measf(CVU1, &a));
    CHECK_EQ(a, 3e3);
    GOOD(setfreq(CVU1, 1.2e6) | setlevel(CVU1, 0.05));
    for (k = 0; k < 7; k++) {
        GOOD(measz(CVU1, expected[k][0], KI_CVU_SPEED_NORMAL, &a, &b));
        CHECK_NEAR(a, expected[k][1], 1e-4);
        CHECK_NEAR(b, expected[k][2], 1e-4);
    }
    /* 50 mV drives 27 uA. */
    GOOD(meass(CVU1, &a) | getstatus(CVU1, KI_CVU_ACI_PRESENT_RANGE, &b));
    CHECK(a == 1 && b == 50e-6);
    GOOD(rangei(CVU1, 1e-6) | measz(CVU1, KI_CVU_TYPE_CPGP, KI_CVU_SPEED_FAST, &a, &b) | meass(CVU1, &b));
    CHECK(a == 1e22 && b == (1 << 16 | 1 << 24));
    GOOD(setauto(CVU1) | setmode(CMTR1, KI_CVU_MEASURE_MODEL, 7) | setmode(CVU1, KI_CVU_CABLE_CORRECT, 5));
    GOOD(cvu_custom_cable_comp(CVU1) | forcev(CVU1, -3) | measv(CVU1, &a));
    CHECK_EQ(a, -3);
    CHECK_EQ(setlevel(CVU1, 0.5), -122);
    devint();
}

static void sweeps(void)
{
    double c[16], r[16], hertz[16], levels[16], stops[] = { 1, -0.5 }, steps[] = { 0.5, -0.75 };
    long points = 0;
    int narrow[2] = { 0, 7 }, count;
    GOOD(smeasz(CVU1, KI_CVU_TYPE_CSRS, KI_CVU_SPEED_FAST, c, r) | smeasf(CVU1, hertz) | rtfary(levels));
    GOOD(smeasv(CVU1, v) | smeast(CVU1, t) | smeass(CVU1, i));
    GOOD(forcev(CVU1, 2) | sweepf(CVU1, 800e3, 3e6, &points, 0.1));
    CHECK_EQ(points, 5);
    GOOD(dsweepf(CVU1, 3e6, 800e3, (long *)narrow, 0));
    CHECK(narrow[0] == 10 && narrow[1] == 7);
    CHECK(hertz[1] == 900e3 && levels[4] == 3e6 && hertz[9] == 800e3 && hertz[10] == 800e3 && v[14] == 2);
    CHECK_NEAR(c[14], 100e-12, 1e-4);
    CHECK_NEAR(t[2] - t[1], 0.1, 0.1);
    GOOD(clrscn() | smeasv(CVU1, v) | dsweepv(CVU1, -1, 1, 3, 0));
    CHECK(v[0] == -1 && v[1] == 0 && v[2] == 1 && v[3] == 1 && v[5] == -1);
    CHECK_EQ(sweepf_log(CVU1, 1e3, 1e6, &points, 0), -152);
    devint();

    GOOD(segment_sweepv_list(0, stops, steps, 2, levels, 16, &count));
    CHECK(count == 5 && levels[2] == 1 && levels[3] == 0.25 && levels[4] == -0.5);
    CHECK_EQ(segment_sweepi_list(0, stops, steps, 2, levels, 4, &count), -122);
    CHECK_EQ(segment_sweepv_list(2, stops, steps, 2, levels, 16, &count), -122);
}

int instruments(void)
{
    names();
    smus();
    models();
    sweeps();
    return check_summary();
}
