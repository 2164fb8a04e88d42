/* Makes one library call for each line of its input, so that a test can break the rack between calls.
 * A line is a name and its arguments. The answer is a line with the status and any results. */
#include <lptdef.h>
#include <prb.h>
#include <prbgen_proto.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_POINTS = 4096 };

#define ID(name) { #name, name }
static const struct { const char *name; int id; } IDS[] = {
    ID(SMU1), ID(SMU2), ID(SMU3), ID(HVSMU1), ID(GND), ID(CMTR1), ID(CMTR1L), ID(VMTR1), ID(VMTR1L), ID(IMTR1),
    ID(IMTR1L), ID(PGU1), ID(PGU1A), ID(PGU1B), ID(KI_LIM_MODE), ID(KI_CVU_FREQ), ID(KI_CVU_ACV), ID(KI_MEAS_DELAY),
};

static char *words[8];
static double a[8], r[2 * MOST_POINTS];
static char text[1024];
static int results;

static double argument(const char *word)
{
    for (size_t k = 0; k < sizeof IDS / sizeof *IDS; k++)
        if (!strcmp(word, IDS[k].name))
            return IDS[k].id;
    return atof(word);
}

/* The call `name` gives `count` results. */
#define ON(name, count, call) if (!strcmp(words[0], #name)) return results = (count), (call)
#define SET(name) ON(name, 0, name(a[1], a[2]))
#define GET(name) ON(name, 1, name(a[1], r))
#define PLAIN(name) ON(name, 0, name())

/* Sweeps SMU1, and reads its current and then SMU2's. */
static int sweep(double start, double end, int steps)
{
    clrscn();
    smeasi(SMU1, r);
    smeasi(SMU2, r + steps + 1);
    return sweepv(SMU1, start, end, steps, 0);
}

static int status_of_prober(void)
{
    int ready = 0, x = 0, y = 0, chuck = 0, mode, status = PrStatus(&ready, &x, &y, &chuck, &mode);
    r[0] = ready, r[1] = x, r[2] = y, r[3] = chuck;
    return status;
}

static int cassette_map(void)
{
    int map[25] = { 0 }, status = PrCassetteMap(1, map);
    for (int k = 0; k < 25; k++)
        r[k] = map[k];
    return status;
}

static int raw(int awaits_srq)
{
    char message[64];
    int length = sprintf(message, "%s\r\n", words[1]), status_byte = 0;
    int status = awaits_srq ? PrWriteReadSRQ(message, length, text, 0, 60, &status_byte)
                            : PrWriteRead(message, length, text, sizeof text - 1, 10, 2);
    r[0] = status_byte;
    return status;
}

static int send_line(int primary)
{
    char message[256];
    return kibsnd(primary, a[2], 600, sprintf(message, "%s\n", words[3]), message);
}

static int poll_bus(int awaits_srq)
{
    int status_byte = 0, status = (awaits_srq ? kibsplw : kibspl)(a[1], a[2], a[3], &status_byte);
    r[0] = status_byte;
    return status;
}

/* The child ends as `how` says: 0 by exit, 1 by a signal, 2 after trying to reset the rack. */
static int child(int how)
{
    int status;
    if (fork() == 0) {
        if (how == 1)
            raise(SIGTERM);
        exit(how == 2 ? -devint() : 0);
    }
    wait(&status);
    return WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
}

static int overflow(volatile int depth)
{
    volatile char frame[4096] = { 0 };
    return depth < 0 ? 0 : overflow(depth + 1) + frame[0];
}

static void force_again(void)
{
    devint();
    forcev(SMU1, 3);
}

static void on_signal(int number) { (void)number; }

static int call(void)
{
    unsigned length;

    PLAIN(devint); PLAIN(devclr); PLAIN(clrcon);
    SET(forcev); SET(forcei); SET(limitv); SET(limiti); SET(rangev); SET(rangei); SET(trigig); SET(insbind);
    SET(pgu_height); SET(pgu_mode); SET(pgu_trig_burst); SET(pgu_load); SET(pgu_current_limit);
    SET(pgu_period); SET(pgu_width);
    GET(measv); GET(measi); GET(intgi); GET(measc);
    ON(conpin, 0, conpin(a[1], a[2], (int)a[3], 0));
    ON(conpth, 0, conpth(a[1], a[2], a[3], 0));
    ON(addcon, 0, addcon(a[1], a[2], 0));
    ON(setmode, 0, setmode(a[1], a[2], a[3]));
    ON(delay, 0, delay(a[1]));
    ON(pgu_offset, 0, pgu_offset(a[1], a[2], a[3]));
    ON(pgu_trig, 0, pgu_trig(a[1]));
    ON(sweep, 2 * (a[3] + 1), sweep(a[1], a[2], a[3]));
    ON(searchv, 1, searchv(a[1], a[2], a[3], a[4], 0, r));
    ON(bmeasi, a[2], bmeasi(a[1], r, a[2], a[3], 0, NULL));
    ON(mpulse, 2, mpulse(a[1], a[2], a[3], r, r + 1));

    ON(kibsnd, 0, send_line(a[1]));
    ON(kibrcv, 0, kibrcv(a[1], a[2], '\n', a[3], sizeof text - 1, &length, text));
    ON(kibspl, 1, poll_bus(0));
    ON(kibsplw, 1, poll_bus(1));
    ON(kibcmd, 0, kibcmd(600, strlen(words[1]), words[1]));

    PLAIN(PrLoad); PLAIN(PrAutoAlign); PLAIN(PrUnLoad); PLAIN(PrRelReturn); PLAIN(PrProfile); PLAIN(PrSerialPoll);
    SET(PrRelMove); SET(PrAbsMove); SET(PrGetWafer);
    ON(PrInit, 0, PrInit(PR_MODE_EXTERNAL, a[1], a[2], a[3], a[4], PR_METRIC, 0));
    ON(PrChuck, 0, PrChuck(a[1]));
    ON(PrMove, 0, PrMove(a[1], a[2], 0));
    ON(PrSetQuadrant, 0, PrSetQuadrant(a[1]));
    ON(PrSetTime, 0, PrSetTime(a[1]));
    ON(PrSetChuckTemp, 0, PrSetChuckTemp(a[1]));
    ON(PrQueryChuckTemp, 1, PrQueryChuckTemp(r));
    ON(PrSetSlotStatus, 0, PrSetSlotStatus(a[1], a[2], a[3]));
    ON(PrSmifLock, 0, PrSmifLock(a[1], a[2]));
    ON(PrLoadProduct, 0, PrLoadProduct(words[1], ""));
    ON(PrReadId, 0, PrReadId(text));
    ON(PrStatus, 4, status_of_prober());
    ON(PrCassetteMap, 25, cassette_map());
    ON(PrWriteRead, 0, raw(0));
    ON(PrWriteReadSRQ, 1, raw(1));

    ON(fork, 0, child(a[1]));
    ON(system, 0, system("kill -TERM $$") != 0);
    ON(atexit, 0, atexit(force_again));
    ON(handle, 0, signal(a[1], on_signal) == SIG_ERR);
    ON(raise, 0, raise(a[1]));
    ON(exit, 0, (exit(a[1]), 0));
    ON(quick_exit, 0, (quick_exit(a[1]), 0));
    ON(abort, 0, (abort(), 0));
    ON(crash, 0, *(volatile int *)(size_t)a[1]);
    ON(overflow, 0, overflow(0));
    fprintf(stderr, "there is no command %s\n", words[0]);
    exit(2);
}

int main(void)
{
    char line[512];

    setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
    /* A forked child's exit must not read ahead or rewind. */
    setvbuf(stdin, NULL, _IONBF, 0);
    while (fgets(line, sizeof line, stdin)) {
        for (int k = 0; k < 8; k++) {
            words[k] = strtok(k ? NULL : line, " \n");
            a[k] = words[k] ? argument(words[k]) : 0;
        }
        memset(text, 0, sizeof text);
        printf("%d", call());
        for (int k = 0; k < results; k++)
            printf(" %.17g", r[k]);
        printf("|%.*s\n", (int)strcspn(text, "\r\n"), text);
        fflush(stdout);
    }
    return 0;
}
