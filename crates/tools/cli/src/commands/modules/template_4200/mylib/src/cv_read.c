/* USRLIB MODULE INFORMATION

	MODULE NAME: cv_read
	MODULE RETURN TYPE: int
	NUMBER OF PARMS: 3
	ARGUMENTS:
		bias,	double,	Input,	0,	-30,	30
		hertz,	double,	Input,	1e6,	1e3,	1e7
		farads,	double *,	Output,	,	,	
	INCLUDES:
#include "keithley.h"
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Measures the capacitance between CVU1's terminals.
	END USRLIB MODULE HELP DESCRIPTION */
#include "keithley.h"

int cv_read(double bias, double hertz, double *farads)
{
    double siemens;

    setfreq(CVU1, hertz);
    setlevel(CVU1, 0.03);
    forcev(CVU1, bias);
    measz(CVU1, KI_CVU_TYPE_CPGP, KI_CVU_SPEED_NORMAL, farads, &siemens);
    forcev(CVU1, 0);
    return getlpterr();
}
