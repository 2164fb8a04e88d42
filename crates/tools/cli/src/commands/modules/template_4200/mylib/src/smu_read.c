/* USRLIB MODULE INFORMATION

	MODULE NAME: smu_read
	MODULE RETURN TYPE: int
	NUMBER OF PARMS: 2
	ARGUMENTS:
		volts,	double,	Input,	1,	-20,	20
		ohms,	double *,	Output,	,	,	
	INCLUDES:
#include "keithley.h"
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Measures the resistance between SMU1 and SMU2.
	END USRLIB MODULE HELP DESCRIPTION */
#include "keithley.h"

int smu_read(double volts, double *ohms)
{
    double amps;

    rpm_config(SMU1, 1, KI_RPM_PATHWAY, KI_RPM_SMU);
    rpm_config(SMU2, 1, KI_RPM_PATHWAY, KI_RPM_SMU);
    forcev(SMU2, 0);
    forcev(SMU1, volts);
    intgi(SMU1, &amps);
    forcev(SMU1, 0);
    *ohms = volts / amps;
    return getlpterr();
}
