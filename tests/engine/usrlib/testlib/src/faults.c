/* Modules that go wrong on purpose. */
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>
#include <lptdef.h>
#include <ktxe_types.h>

static int descend(int depth)
{
    volatile char frame[4096];
    frame[0] = (char)depth;
    return depth < 0 ? 0 : descend(depth + 1) + frame[0];
}

/* At site 3 of slot 2, does what FAULT says with a source live. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: misbehave
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void misbehave(void)
{
    const char *fault = getenv("FAULT");
    double volts;
    if (!fault || ((WAFER *)dpGetPointer("wafer", LONG_P))->slot != 2 || strcmp(dpGetPointer("site", LONG_P), "3"))
        return;
    conpin(SMU1, 1, 0);
    conpin(GND, 2, 0);
    forcev(SMU1, 5);
    if (!strcmp(fault, "exit"))
        exit(0);
    if (!strcmp(fault, "null"))
        *(volatile int *)0 = 1;
    if (!strcmp(fault, "bad pointer"))
        measv(SMU1, (double *)8);
    if (!strcmp(fault, "abort"))
        abort();
    if (!strcmp(fault, "stack"))
        descend(0);
    if (!strcmp(fault, "fork")) {
        if (fork() == 0)
            exit(0);
        wait(NULL);
        return;
    }
    if (!strcmp(fault, "interrupt")) {
        kill(getpid(), SIGINT);
        sleep(1000);
        return;
    }
    if (!strcmp(fault, "terminate"))
        kill(getpid(), SIGTERM);
    if (!strcmp(fault, "alarm"))
        kill(getpid(), SIGALRM);
    for (;;)
        measv(SMU1, &volts);
}

/* Kills the process with the signal in SIGNAL, at the call that COUNTDOWN gives. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: countdown
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void countdown(void)
{
    static int calls;
    if (getenv("COUNTDOWN") && ++calls == atoi(getenv("COUNTDOWN")))
        raise(atoi(getenv("SIGNAL")));
}
