/* A stand-in for linux-gpib's libgpib.so.0 that forwards to the emulator.  Every board is its one bus.
 *
 * With STAND_IN_BUSY a device takes 2 s over each serial poll. After a load begins it answers none at first, and
 * then the library loses a status byte. */
#include "gateway.h"

enum { ERR = 0x8000, TIMO = 0x4000, END = 0x2000, SRQI = 0x1000, RQS = 0x0800, CMPL = 0x0100, REOS = 0x400 };
enum { EDVR = 0, ENOL = 2, EARG = 4, EABO = 6, ESTB = 15, IbcSPollTime = 0x18 };

static const long TIMEOUTS_MS[] = { 1, 3, 10, 30, 100, 300, 1000, 3000, 10000, 30000, 100000, 300000, 1000000 };
static __thread long count;
static __thread int error;

long ThreadIbcntl(void) { return count; }
int ThreadIberr(void) { return error; }

static struct session *session(int descriptor)
{
    if (descriptor < BOARDS && !sessions[descriptor].in_use)
        open_at(descriptor, -1, -1);
    return &sessions[descriptor];
}

static int fail(int code)
{
    error = code;
    return ERR;
}

static int status(struct answer answer)
{
    switch (answer.outcome) {
    case DONE: return CMPL;
    case TIMED_OUT: return fail(EABO) | TIMO;
    case NO_LISTENER: return fail(ENOL);
    default: return fail(EDVR);
    }
}

/* Code 0 would wait for ever, which no driver may ask for. */
int ibtmo(int descriptor, int code)
{
    if (code < 5 || code > 17)
        return fail(EARG);
    session(descriptor)->timeout_ms = TIMEOUTS_MS[code - 5];
    return CMPL;
}

int ibconfig(int descriptor, int option, int code)
{
    if (option != IbcSPollTime || code < 5 || code > 17)
        return fail(EARG);
    session(descriptor)->poll_timeout_ms = TIMEOUTS_MS[code - 5];
    return CMPL;
}

int ibeos(int descriptor, int mode)
{
    session(descriptor)->terminator = mode & 0xff;
    session(descriptor)->uses_terminator = (mode & REOS) != 0;
    return CMPL;
}

int ibdev(int board, int primary, int secondary, int timeout, int send_eoi, int eos)
{
    int descriptor;

    error = EARG;
    if (board >= BOARDS || !send_eoi || (secondary && (secondary < 0x60 || secondary > 0x7e)))
        return -1;
    descriptor = open_session(primary, secondary ? secondary - 0x60 : -1);
    return descriptor < 0 || ((ibtmo(descriptor, timeout) | ibeos(descriptor, eos)) & ERR) ? -1 : descriptor;
}

int ibonl(int descriptor, int online)
{
    if (!online)
        close_session(session(descriptor));
    return CMPL;
}

int ibwrt(int descriptor, const void *bytes, long size)
{
    struct answer answer = bus_write(session(descriptor), bytes, size);
    session(descriptor)->polls_since_write = *(const char *)bytes == 'L' ? 0 : 2;
    count = answer.value;
    return status(answer);
}

int ibcmd(int descriptor, const void *bytes, long size)
{
    return descriptor >= BOARDS ? fail(EARG) : status(bus_command(session(descriptor), bytes, size));
}

int ibrd(int descriptor, void *buffer, long size)
{
    struct answer answer = bus_read(session(descriptor), buffer, size);
    count = answer.count;
    return status(answer) | (answer.value ? END : 0);
}

int ibrsp(int descriptor, char *status_byte)
{
    struct session *s = session(descriptor);
    struct answer answer;

    if (getenv("STAND_IN_BUSY")) {
        long polls = s->polls_since_write++;
        if (s->poll_timeout_ms < 2000 || polls == 0)
            return fail(EABO) | TIMO;
        if (polls == 1)
            return fail(ESTB);
    }
    answer = bus_poll(s);
    *status_byte = (char)answer.value;
    return status(answer);
}

int ibclr(int descriptor)
{
    return status(bus_clear(session(descriptor)));
}

/* Without TIMO in the mask, the real call would wait for ever. */
int ibwait(int descriptor, int mask)
{
    int wanted = descriptor >= BOARDS ? RQS : SRQI;
    struct answer answer;

    if (mask != (wanted | TIMO))
        return fail(EARG);
    answer = bus_wait(session(descriptor), session(descriptor)->timeout_ms);
    return answer.outcome == TIMED_OUT ? TIMO : status(answer) | wanted;
}
