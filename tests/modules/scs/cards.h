/* What the pulse tests share. */
#include "keithley.h"
#include "check.h"

#define GOOD(call) CHECK_EQ(call, 0)
#define ROOM 4000

static double v[ROOM], i[ROOM], t[ROOM];
static unsigned long words[ROOM];

static __inline__ void prepare(int card, int channel, double load, double range)
{
    GOOD(pulse_load(card, channel, load));
    GOOD(pulse_ranges(card, channel, 10, PULSE_MEAS_FIXED, 10, PULSE_MEAS_FIXED, range));
    GOOD(pulse_output(card, channel, 1));
}

static __inline__ void run(int mode)
{
    double elapsed;
    GOOD(pulse_exec(mode));
    while (pulse_exec_status(&elapsed) == 1)
        Sleep(10);
}

/* Runs a test, and keeps its set-up for the next. */
static __inline__ void run_and_keep(int card, int mode)
{
    GOOD(setmode(card, KI_PXU_CH1_EXECUTE_STANDBY, 1) | setmode(card, KI_PXU_CH2_EXECUTE_STANDBY, 1));
    run(mode);
}

/* Fetches all of a channel's readings, and returns their number. */
static __inline__ int fetch(int card, int channel)
{
    int count = -1;
    memset(t, 0, sizeof t);
    GOOD(pulse_chan_status(card, channel, &count));
    GOOD(pulse_fetch(card, channel, 0, ROOM - 1, v, i, t, words));
    return count;
}

/* Sequence 1: 100 ns up, `top` seconds at `volts`, 100 ns down. The top is measured as `kind` says. */
static __inline__ int one_pulse(int card, int channel, double volts, double top, long kind, double loops)
{
    double from[] = { 0, volts, volts }, to[] = { volts, volts, 0 }, seconds[] = { 1e-7, top, 1e-7 };
    double starts[3] = { 0 }, stops[] = { 0, kind ? top : 0, 0 };
    int triggers[] = { 1, 0, 0 }, relays[] = { 1, 1, 1 }, list[] = { 1 };
    unsigned long kinds[] = { 0, kind, 0 };
    int status = seg_arb_sequence(card, channel, 1, 3, from, to, seconds, (long *)triggers, relays, (long *)kinds, starts, stops);
    return status ? status : seg_arb_waveform(card, channel, 1, (long *)(list), &loops);
}
