/* USRLIB MODULE INFORMATION

	MODULE NAME: cycle
	MODULE RETURN TYPE: int
	NUMBER OF PARMS: 7
	ARGUMENTS:
		set_volts,	double,	Input,	2,	-10,	10
		reset_volts,	double,	Input,	-2,	-10,	10
		read_volts,	double,	Input,	0.2,	-10,	10
		cycles,	int,	Input,	1,	1,	
		before,	double *,	Output,	,	,	
		after_set,	double *,	Output,	,	,	
		after_reset,	double *,	Output,	,	,	
	INCLUDES:
#include "keithley.h"
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
Sets and resets a memory cell `cycles` times with 2 us pulses. In the last cycle it reads the resistance
before the set, after the set and after the reset. Returns 0, or the status of the call that failed.
	END USRLIB MODULE HELP DESCRIPTION */
#include "keithley.h"

enum { WEAR = 1, READ, MOST_PULSES = 5, SEGMENTS = 4 * MOST_PULSES };

/* Each pulse is a rise, a top, a fall and a rest. The second half of a top at `read_volts` is measured. */
static int define(int channel, int sequence, const double *levels, int pulses, double read_volts)
{
    static const double times[] = { 1e-7, 2e-6, 1e-7, 2e-7 };
    double from[SEGMENTS], to[SEGMENTS], seconds[SEGMENTS], starts[SEGMENTS], stops[SEGMENTS];
    long triggers[SEGMENTS], relays[SEGMENTS], measures[SEGMENTS];

    for (int k = 0; k < 4 * pulses; k++) {
        int part = k % 4, is_read = part == 1 && sequence == READ && levels[k / 4] == read_volts;
        double level = channel == 1 ? levels[k / 4] : 0;
        from[k] = part == 1 || part == 2 ? level : 0;
        to[k] = part < 2 ? level : 0;
        seconds[k] = times[part];
        triggers[k] = k == 0;
        relays[k] = 1;
        measures[k] = is_read ? PULSE_MEAS_SMEAN_PER : PULSE_MEAS_NONE;
        starts[k] = is_read ? seconds[k] / 2 : 0;
        stops[k] = is_read ? seconds[k] : 0;
    }
    return seg_arb_sequence(PMU1, channel, sequence, 4 * pulses, from, to, seconds, triggers, relays, measures, starts, stops);
}

int cycle(double set_volts, double reset_volts, double read_volts, int cycles, double *before, double *after_set,
          double *after_reset)
{
    double wear[] = { set_volts, reset_volts }, last[] = { read_volts, set_volts, read_volts, reset_volts, read_volts };
    double loops[] = { cycles - 1, 1 }, high[3], low[3], amps[3], elapsed;
    long sequences[] = { WEAR, READ };
    int skipped = cycles == 1, status;

    pg2_init(PMU1, PULSE_MODE_SARB);
    for (int channel = 1; channel <= 2; channel++) {
        rpm_config(PMU1, channel, KI_RPM_PATHWAY, KI_RPM_PULSE);
        pulse_load(PMU1, channel, 1e6);
        pulse_ranges(PMU1, channel, 10, PULSE_MEAS_FIXED, 10, PULSE_MEAS_FIXED, 10e-3);
        define(channel, WEAR, wear, 2, read_volts);
        define(channel, READ, last, MOST_PULSES, read_volts);
        seg_arb_waveform(PMU1, channel, 2 - skipped, sequences + skipped, loops + skipped);
        pulse_output(PMU1, channel, 1);
    }
    if ((status = getlpterr()) || (status = pulse_exec(PULSE_MODE_SIMPLE)))
        return status;
    while (pulse_exec_status(&elapsed) == 1)
        Sleep(10);

    /* Channel 2 holds 0 V behind 50 ohms, so the cell's far end is not quite at ground. */
    if ((status = pulse_fetch(PMU1, 1, 0, 2, high, amps, NULL, NULL)) || (status = pulse_fetch(PMU1, 2, 0, 2, low, NULL, NULL, NULL)))
        return status;
    *before = (high[0] - low[0]) / amps[0];
    *after_set = (high[1] - low[1]) / amps[1];
    *after_reset = (high[2] - low[2]) / amps[2];
    return 0;
}
