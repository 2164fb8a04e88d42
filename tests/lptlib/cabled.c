/* A 4200-style module, which never connects anything. Runs on cabled.toml. */
#include "keithley.h"

BOOL LPTIsInCurrentConfiguration(char *name);

__declspec( dllexport ) int drain_current(char *drain, double vg, double *id)
{
    INSTR_ID smu;
    double *scratch = calloc(1, sizeof(double));
    int status;

    if (!LPTIsInCurrentConfiguration(drain) || getinstid(drain, &smu))
        return free(scratch), -1;
    status = forcev(SMU2, vg) || forcev(smu, 5);
    Sleep(100);
    status = status || measi(smu, scratch);
    *id = status ? DBL_NAN : fabs(*scratch);
    free(scratch);
    return status;
}

#include "parts.h"

int main(void)
{
    double id = 0;

    CHECK_EQ(drain_current("SMU3", 1, &id), -1);
    OK(drain_current("SMU1", 1.7, &id));
    CHECK_NEAR(id, 0.5e-3, 1e-4);
    CHECK(lpt_tester_time() > 0.1);
    /* The bias is still on for the next module. */
    CHECK_NEAR(amps(SMU1), 0.5e-3, 1e-4);

    /* Lists that agree with the cables need no matrix. */
    transistor();
    FAILS(conpin(SMU1, R1K, 0), -113);
    FAILS(conpin(SMU1, SOURCE, 0), -103);
    FAILS(setmode(SMU2, KI_SETTLE_MODE, 0), -122);
    FAILS(pgu_init(PGU1), -153);
    FAILS(site_enable(SITE1), -152);
    return check_summary();
}
