/* USRLIB MODULE INFORMATION

	MODULE NAME: kelvin
	MODULE RETURN TYPE: double
	NUMBER OF PARMS: 6
	ARGUMENTS:
		fhi,	int,	Input,	38,	,
		shi,	int,	Input,	39,	,
		flo,	int,	Input,	40,	,
		slo,	int,	Input,	41,	,
		itest,	double,	Input,	1e-3,	,
		rcontact,	double *,	Output,	,	,
	INCLUDES:
#include <stdio.h>
#include <lptdef.h>
#include <lptdef_lowercase.h>
#include <math.h>
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Four-terminal resistance in ohms.  What the forcing pads drop on top of it gives
the resistance of one contact.  Returns 2e21 if the current cannot be forced.
	END USRLIB MODULE HELP DESCRIPTION */
/* USRLIB MODULE PARAMETER LIST */
#include <stdio.h>
#include <lptdef.h>
#include <lptdef_lowercase.h>
#include <math.h>

double kelvin( int fhi, int shi, int flo, int slo, double itest, double *rcontact )
{
/* USRLIB MODULE CODE */
double vforce, vhi, vlo;

conpin(smu1, fhi, 0);
conpin(smu2, shi, 0);
conpin(smu3, slo, 0);
conpin(gnd, flo, 0);
limitv(SMU1, 10);
forcei(SMU2, 0);
forcei(SMU3, 0);
forcei(SMU1, itest);
delay(5);
intgv(SMU1, &vforce);
intgv(SMU2, &vhi);
intgv(SMU3, &vlo);
devint();

if (fabs(vforce) > 9.8)
	return *rcontact = 2e21;
*rcontact = (vforce - (vhi - vlo)) / itest / 2;
return (vhi - vlo) / itest;
/* USRLIB MODULE END  */
} 		/* End kelvin.c */
