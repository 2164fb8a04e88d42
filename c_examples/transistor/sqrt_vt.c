/* USRLIB MODULE INFORMATION

	MODULE NAME: sqrt_vt
	MODULE RETURN TYPE: double
	NUMBER OF PARMS: 6
	ARGUMENTS:
		drain,	int,	Input,	1,	,
		gate,	int,	Input,	2,	,
		source,	int,	Input,	3,	,
		sub,	int,	Input,	-1,	,
		vbs,	double,	Input,	0,	,
		beta,	double *,	Output,	,	,
	INCLUDES:
#include <stdio.h>
#include <math.h>
#include <lptdef.h>
#include <lptdef_lowercase.h>
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Saturation threshold of an N channel device, from the square root of Id.
Returns 1e21 if the device does not turn on, and 4e21 in compliance.
	END USRLIB MODULE HELP DESCRIPTION */
/* USRLIB MODULE PARAMETER LIST */
#include <stdio.h>
#include <math.h>
#include <lptdef.h>
#include <lptdef_lowercase.h>

#define MAXPTS 11

double sqrt_vt( int drain, int gate, int source, int sub, double vbs, double *beta )
{
/* USRLIB MODULE CODE */
extern int devint();
double id[MAXPTS], vg[MAXPTS], vstart, slope;

*beta = 0.0;
conpin(smu1, drain, KI_EOC);
conpin(smu2, gate, KI_EOC);
conpin(SMU3, sub, KI_EOC);
conpin(smu1l, smu2l, smu3l, gnd, source, KI_EOC);

forcev(SMU3, vbs);
forcev(smu1, 5);
trigig(smu1, 10e-6);
searchv(smu2, 0, 3, 10, 1e-3, &vstart);
clrtrg();

sintgi(smu1, id);
rtfary(vg);
sweepv(smu2, vstart, vstart + 1.0, MAXPTS - 1, 1e-3);
devint();

if (id[MAXPTS - 1] >= 1e22) return 4e21;
if (id[0] < 1e-6) return 1e21;
slope = (sqrt(id[MAXPTS - 1]) - sqrt(id[0])) / (vg[MAXPTS - 1] - vg[0]);
*beta = 2 * slope * slope;
return vg[0] - sqrt(id[0]) / slope;
/* USRLIB MODULE END  */
} 		/* End sqrt_vt.c */
