/* USRLIB MODULE INFORMATION

	MODULE NAME: pulse_read
	MODULE RETURN TYPE: int
	NUMBER OF PARMS: 2
	ARGUMENTS:
		volts,	double,	Input,	1,	-10,	10
		ohms,	double *,	Output,	,	,	
	INCLUDES:
#include "keithley.h"
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Measures the resistance between PMU1's channels with one pulse of 10 us.
	END USRLIB MODULE HELP DESCRIPTION */
#include "keithley.h"

int pulse_read(double volts, double *ohms)
{
    double high = 0, low = 0, amps = 0, elapsed;

    pg2_init(PMU1, PULSE_MODE_PULSE);
    for (int channel = 1; channel <= 2; channel++) {
        rpm_config(PMU1, channel, KI_RPM_PATHWAY, KI_RPM_PULSE);
        pulse_load(PMU1, channel, 1e6);
        pulse_ranges(PMU1, channel, 10, PULSE_MEAS_FIXED, 10, PULSE_MEAS_FIXED, 10e-3);
        pulse_source_timing(PMU1, channel, 20e-6, 0, 10e-6, 1e-7, 1e-7);
        pulse_meas_sm(PMU1, channel, PULSE_ACQ_PBURST, TRUE, FALSE, TRUE, FALSE, TRUE, FALSE);
        pulse_meas_timing(PMU1, channel, 0.75, 0.9, 1);
        pulse_output(PMU1, channel, 1);
    }
    pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, volts, volts, 0);
    pulse_train(PMU1, 2, 0, 0);
    pulse_exec(PULSE_MODE_SIMPLE);
    while (pulse_exec_status(&elapsed) == 1)
        Sleep(10);
    pulse_fetch(PMU1, 1, 0, 0, &high, &amps, NULL, NULL);
    pulse_fetch(PMU1, 2, 0, 0, &low, NULL, NULL, NULL);
    *ohms = (high - low) / amps;
    return getlpterr();
}
