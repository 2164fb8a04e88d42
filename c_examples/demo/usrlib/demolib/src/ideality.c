/* USRLIB MODULE INFORMATION

	MODULE NAME: ideality
	MODULE RETURN TYPE: double
	NUMBER OF PARMS: 4
	ARGUMENTS:
		anode,	int,	Input,	34,	,
		cathode,	int,	Input,	35,	,
		ilow,	double,	Input,	1e-6,	,
		ihigh,	double,	Input,	1e-5,	,
	INCLUDES:
#include <math.h>
#include <parlib_proto.h>
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
A diode's ideality factor at room temperature, from two forward currents.
	END USRLIB MODULE HELP DESCRIPTION */
/* USRLIB MODULE PARAMETER LIST */
#include <math.h>
#include <parlib_proto.h>

double ideality( int anode, int cathode, double ilow, double ihigh )
{
/* USRLIB MODULE CODE */
#define VTHERMAL 0.02586
double vlow = vf(anode, cathode, -1, ilow);
double vhigh = vf(anode, cathode, -1, ihigh);

if (vlow > 1e20 || vhigh > 1e20)
	return 2e21;
return (vhigh - vlow) / VTHERMAL / log(ihigh / ilow);
/* USRLIB MODULE END  */
} 		/* End ideality.c */
