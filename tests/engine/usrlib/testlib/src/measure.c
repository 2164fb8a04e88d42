/* Modules that macros call. */
#include <lptdef.h>
#include <COM_usrlib.h>

/* USRLIB MODULE INFORMATION
	MODULE NAME: ohms
	MODULE RETURN TYPE: double
	ARGUMENTS:
		hi,	int,	Input,	1
		lo,	int,	Input,	2
		amps,	double,	Input,	1e-3,	0,	0.1
	END USRLIB MODULE INFORMATION */
double ohms(int hi, int lo, double amps)
{
    double volts;
    conpin(SMU1, hi, 0);
    conpin(GND, lo, 0);
    forcei(SMU1, amps);
    measv(SMU1, &volts);
    return volts / amps;
}

/* Its calls depend on what it reads, so the two dies of a touchdown can part ways. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: ohms_again_if_low
	MODULE RETURN TYPE: double
	ARGUMENTS:
		hi,	int,	Input
		lo,	int,	Input
		tries,	int *,	Output
	END USRLIB MODULE INFORMATION */
double ohms_again_if_low(int hi, int lo, int *tries)
{
    double first = ohms(hi, lo, 1e-3);
    *tries = first < 800 ? 2 : 1;
    return first < 800 ? ohms(hi, lo, 2e-3) : first;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: ramp
	MODULE RETURN TYPE: void
	ARGUMENTS:
		volts,	double,	Input,	2
		amps,	D_ARRAY_T,	Output
		points,	int,	Input,	3
	END USRLIB MODULE INFORMATION */
void ramp(double volts, double *amps, int points)
{
    conpin(SMU1, 1, 0);
    conpin(GND, 2, 0);
    smeasi(SMU1, amps);
    sweepv(SMU1, 0, volts, points - 1, 0);
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: total
	MODULE RETURN TYPE: float
	ARGUMENTS:
		values,	F_ARRAY_T,	Input
		count,	int,	Input
	END USRLIB MODULE INFORMATION */
float total(float *values, int count)
{
    float sum = 0;
    while (count-- > 0)
        sum += values[count];
    return sum;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: describe
	MODULE RETURN TYPE: int
	ARGUMENTS:
		type,	char,	Input,	'n'
		label,	char *,	Input,	plain
		big,	long,	Input
		half,	float *,	Output
		length,	int *,	Output
	END USRLIB MODULE INFORMATION */
int describe(char type, char *label, long big, float *half, int *length)
{
    *half = big / 2.0f;
    *length = strlen(label);
    label[0] = '?';
    return type == 'n' ? -1 : 1;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: overrun
	MODULE RETURN TYPE: void
	ARGUMENTS:
		values,	double *,	Output
	END USRLIB MODULE INFORMATION */
void overrun(double *values)
{
    int i;
    for (i = 0; i < 12; i++)
        values[i] = 1;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: add_offset
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void add_offset(void)
{
    dpAddData("offset", DOUBLE, 0.25);
}
