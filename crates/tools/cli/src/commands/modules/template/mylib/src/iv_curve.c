/* USRLIB MODULE INFORMATION

	MODULE NAME: iv_curve
	MODULE RETURN TYPE: void
	NUMBER OF PARMS: 7
	ARGUMENTS:
		hi,	int,	Input,	3,	,
		lo,	int,	Input,	4,	,
		vmax,	double,	Input,	0.75,	-20,	20
		volts,	D_ARRAY_T,	Output,	,	,
		volts_size,	int,	Input,	31,	2,
		amps,	D_ARRAY_T,	Output,	,	,
		amps_size,	int,	Input,	31,	2,
	INCLUDES:
#include <lptdef.h>
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Sweeps hi from 0 V to vmax against lo, and measures the current at each point.
	END USRLIB MODULE HELP DESCRIPTION */
/* USRLIB MODULE PARAMETER LIST */
#include <lptdef.h>

void iv_curve(int hi, int lo, double vmax, double *volts, int volts_size, double *amps, int amps_size)
{
/* USRLIB MODULE CODE */
    int points = volts_size < amps_size ? volts_size : amps_size;

    conpin(SMU1, hi, 0);
    conpin(GND, lo, 0);
    limiti(SMU1, 0.05);
    rtfary(volts);
    smeasi(SMU1, amps);
    sweepv(SMU1, 0.0, vmax, points - 1, 0.001);
    devint();
/* USRLIB MODULE END  */
}
