/* Collects the zero-terminated lists of the connection calls for connections.rs. */
#include <stdarg.h>

/* One more than the longest legal list, so that a longer one is noticed. */
#define CAPACITY 257

enum { CONPIN, CONPTH, ADDCON, DELCON };

int lpt_internal_connect(int operation, int pathway, const int *items, unsigned count);

static int collect(int operation, int pathway, int first, int second, va_list rest)
{
    int items[CAPACITY];
    unsigned count = 0;
    int item = first;

    while (item != 0 && count < CAPACITY) {
        items[count++] = item;
        item = count == 1 ? second : va_arg(rest, int);
    }
    return lpt_internal_connect(operation, pathway, items, count);
}

#define COLLECT(operation, pathway)                                \
    va_list rest;                                                  \
    int status;                                                    \
    va_start(rest, second);                                        \
    status = collect(operation, pathway, first, second, rest);     \
    va_end(rest);                                                  \
    return status

int lpt_collect_conpin(int first, int second, ...) { COLLECT(CONPIN, 0); }
int lpt_collect_conpth(int pathway, int first, int second, ...) { COLLECT(CONPTH, pathway); }
int lpt_collect_addcon(int first, int second, ...) { COLLECT(ADDCON, 0); }
int lpt_collect_delcon(int first, int second, ...) { COLLECT(DELCON, 0); }
