/* USRLIB MODULE INFORMATION

	MODULE NAME: gm_peak
	MODULE RETURN TYPE: double
	NUMBER OF PARMS: 7
	ARGUMENTS:
		drain,	int,	Input,	1,	,
		gate,	int,	Input,	2,	,
		source,	int,	Input,	3,	,
		sub,	int,	Input,	4,	,
		vgmax,	double,	Input,	2.5,	,
		vds,	double,	Input,	.1,	,
		vt,	double *,	Output,	,	,
	INCLUDES:
#include <stdio.h>
#include <lptdef.h>
#include <lptdef_lowercase.h>
#include <math.h>
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Sweeps the gate in the linear region.  Returns the largest transconductance, and
the threshold voltage where its tangent meets the axis, less half of vds.
	END USRLIB MODULE HELP DESCRIPTION */
/* USRLIB MODULE PARAMETER LIST */
#include <stdio.h>
#include <lptdef.h>
#include <lptdef_lowercase.h>
#include <math.h>

double gm_peak( int drain, int gate, int source, int sub, double vgmax, double vds, double *vt )
{
/* USRLIB MODULE CODE */
#define NPTS 26
double vg[NPTS], id[NPTS], gm, best = 0;
int i;

conpin(SMU1, drain, KI_EOC);
conpin(SMU2, gate, KI_EOC);
conpin(GND, source, sub, KI_EOC);
forcev(SMU1, vds);
rtfary(vg);
smeasi(SMU1, id);
sweepv(SMU2, 0, vgmax, NPTS - 1, 1e-3);
devint();

*vt = 1e23;
for (i = 1; i < NPTS; i++) {
	gm = (id[i] - id[i-1]) / (vg[i] - vg[i-1]);
	if (gm > best && fabs(id[i]) < 1e21) {
		best = gm;
		*vt = vg[i] - id[i] / gm - vds / 2;
	}
}
return best;
/* USRLIB MODULE END  */
} 		/* End gm_peak.c */
