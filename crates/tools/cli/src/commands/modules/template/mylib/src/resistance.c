/* USRLIB MODULE INFORMATION

	MODULE NAME: resistance
	MODULE RETURN TYPE: double
	NUMBER OF PARMS: 3
	ARGUMENTS:
		hi,	int,	Input,	1,	,
		lo,	int,	Input,	2,	,
		iforce,	double,	Input,	1e-3,	1e-9,	0.1
	INCLUDES:
#include <lptdef.h>
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Forces iforce from hi to lo, and returns the resistance in ohms.
	END USRLIB MODULE HELP DESCRIPTION */
/* USRLIB MODULE PARAMETER LIST */
#include <lptdef.h>

double resistance(int hi, int lo, double iforce)
{
/* USRLIB MODULE CODE */
    double vmeas;

    conpin(SMU1, hi, 0);
    conpin(GND, lo, 0);
    limitv(SMU1, 10.0);
    forcei(SMU1, iforce);
    intgv(SMU1, &vmeas);
    devint();

    /* Readings from 1e21 up are codes, such as 7e22 for a source at its limit. */
    return vmeas >= 1e21 ? vmeas : vmeas / iforce;
/* USRLIB MODULE END  */
}
