/* Formats the messages of KTXEErrorMsg and its kin for calls.rs. */
#include <stdarg.h>
#include <stdio.h>

enum { ERROR, EVENT, DEBUG };

void lpt_internal_ktxe_message(int channel, const char *text);

#define SEND(channel)                                    \
    char text[8192] = "";                                \
    va_list rest;                                        \
    va_start(rest, format);                              \
    if (format)                                          \
        vsnprintf(text, sizeof text, format, rest);      \
    va_end(rest);                                        \
    lpt_internal_ktxe_message(channel, text)

void lpt_collect_error_message(const char *format, ...) { SEND(ERROR); }
void lpt_collect_event_message(const char *format, ...) { SEND(EVENT); }
void lpt_collect_debug_message(const char *format, ...) { SEND(DEBUG); }
