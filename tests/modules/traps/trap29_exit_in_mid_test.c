/* USRLIB MODULE INFORMATION
	MODULE NAME: after_exit
	MODULE RETURN TYPE: void
	END USRLIB MODULE INFORMATION
*/
#include <COM_usrlib.h>
#include <kui_proto.h>
#include "ohm.h"

void trap29_exit_in_mid_test()
{
    double volts;
    connect_resistor();
    forcev(SMU1, 5.0);
    measv(SMU1, &volts);
    CHECK_NEAR(volts, 5.0, 1e-2);
    CHECK_EQ(system("test -d \"$KIDB\""), 0);
    exit(KI_ABORT);
}

void after_exit()
{
    double volts;
    measv(SMU1, &volts);
    CHECK_WITHIN(volts, 0.0, 1e-2);
    check_summary();
}
