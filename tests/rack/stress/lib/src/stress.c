/* Turns three instruments on, waits for the file "go", and then ends as ENDING says. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <lptdef.h>
#include <malloc.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static int is(const char *ending)
{
    return getenv("ENDING") && !strcmp(getenv("ENDING"), ending);
}

static int overflow(int depth)
{
    volatile char frame[4000];

    frame[0] = (char)depth;
    return depth < 0 ? 0 : overflow(depth + 1) + frame[0];
}

/* What modules do around a section that must not be interrupted. */
static void meddle(void)
{
    sigset_t blocked;

    if (is("signal made default")) {
        signal(SIGTERM, SIG_IGN);
        signal(SIGTERM, SIG_DFL);
    }
    if (is("signal blocked")) {
        sigemptyset(&blocked);
        sigaddset(&blocked, SIGTERM);
        sigprocmask(SIG_BLOCK, &blocked, NULL);
    }
    if (is("overflow"))
        signal(SIGSEGV, signal(SIGSEGV, SIG_IGN));
    if (is("signal made default") || is("overflow"))
        sleep(2);
}

static ssize_t get_stuck(void *real_stderr, const char *text, size_t length)
{
    (void)text;
    stderr = real_stderr;
    close(creat("stuck", 0600));
    while (length)
        pause();
    return 0;
}

/* malloc_stats holds the heap's lock while it prints. */
static void stay_inside_malloc(void)
{
    stderr = fopencookie(stderr, "w", (cookie_io_functions_t){ .write = get_stuck });
    setvbuf(stderr, NULL, _IONBF, 0);
    malloc_stats();
}

void stress(void)
{
    double amps, *volatile first = malloc(8000), *volatile second = malloc(8000);
    const char *volatile nowhere = (const char *)8;

    setrlimit(RLIMIT_CORE, &(struct rlimit){ 0, 0 });
    conpin(SMU1, 1, 0);
    conpin(SMU3, 3, 0);
    conpin(SMU5, 5, 0);
    conpin(GND, 2, 0);
    forcev(SMU1, 5);
    forcev(SMU3, 1);
    forcev(SMU5, 2);
    measi(SMU1, &amps);
    meddle();
    fclose(fopen("biased", "w"));
    while (access("go", F_OK))
        usleep(2000);
    if (is("exit"))
        exit(0);
    if (is("crash in printf"))
        printf("%s and %d\n", nowhere, 1);
    if (is("overflow"))
        overflow(0);
    if (is("overrun")) {
        /* All of the heap from this array on, and so whatever liblpt has put there. */
        memset(first, 0x3f, (size_t)((char *)sbrk(0) - (char *)first));
        abort();
    }
    if (is("corrupt heap")) {
        free(first);
        free(first);
    }
    if (is("signal in malloc"))
        stay_inside_malloc();
    free(second);
    fclose(fopen("stuck", "w"));
    while (is("signal in a call"))
        measi(SMU3, &amps);
    for (;;)
        pause();
}
