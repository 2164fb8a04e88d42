/* A stand-in for a vendor's libvisa.so that forwards every GPIB board to the emulator. */
#include <stdint.h>

#include "gateway.h"

#define SUCCESS_TERM_CHAR 0x3FFF0005
#define SUCCESS_MAX_CNT 0x3FFF0006
/* Success with a note of the vendor's own, which a client must not trip over. */
#define SUCCESS_VENDOR 0x3FFF0999
#define ERROR_NOT_FOUND ((int32_t)0xBFFF0011)
#define ERROR_TMO ((int32_t)0xBFFF0015)
#define ERROR_NSUP_ATTR ((int32_t)0xBFFF001D)
#define ERROR_NOT_ENABLED ((int32_t)0xBFFF002F)
#define ERROR_NO_LISTENER ((int32_t)0xBFFF005F)
#define ERROR_CONN_LOST ((int32_t)0xBFFF00A6)
enum { MANAGER = 1, TERMCHAR = 0x3FFF0018, TMO_VALUE = 0x3FFF001A, TERMCHAR_EN = 0x3FFF0038, SRQ = 0x3FFF200B };

static int32_t status(struct answer answer)
{
    static const int32_t statuses[] = { 0, ERROR_TMO, ERROR_NO_LISTENER, ERROR_CONN_LOST };
    return statuses[answer.outcome];
}

int32_t viOpenDefaultRM(uint32_t *manager)
{
    *manager = MANAGER;
    return SUCCESS_VENDOR;
}

int32_t viOpen(uint32_t manager, const char *name, uint32_t mode, uint32_t timeout, uint32_t *vi)
{
    int primary = -1, secondary = -1, index;

    (void)mode, (void)timeout;
    if (manager != MANAGER
        || (sscanf(name, "GPIB%*d::%d::%d", &primary, &secondary) < 1 && !strstr(name, "::INTFC")))
        return ERROR_NOT_FOUND;
    index = open_session(primary, secondary);
    *vi = index;
    return index < 0 ? ERROR_NOT_FOUND : 0;
}

int32_t viClose(uint32_t vi)
{
    close_session(&sessions[vi]);
    return 0;
}

int32_t viStatusDesc(uint32_t vi, int32_t code, char *text)
{
    (void)vi;
    strcpy(text, code == ERROR_NO_LISTENER ? "No listeners condition is detected." : "The stand-in failed.");
    return 0;
}

int32_t viSetAttribute(uint32_t vi, uint32_t attribute, uintptr_t value)
{
    /* The largest timeout means none, which no driver may ask for. */
    if (attribute == TMO_VALUE && value != UINT32_MAX)
        sessions[vi].timeout_ms = value;
    else if (attribute == TERMCHAR)
        sessions[vi].terminator = value;
    else if (attribute == TERMCHAR_EN)
        sessions[vi].uses_terminator = value;
    else
        return ERROR_NSUP_ATTR;
    return 0;
}

int32_t viWrite(uint32_t vi, const uint8_t *bytes, uint32_t size, uint32_t *sent)
{
    struct answer answer = bus_write(&sessions[vi], bytes, size);
    *sent = answer.value;
    return status(answer);
}

int32_t viGpibCommand(uint32_t vi, const uint8_t *bytes, uint32_t size, uint32_t *sent)
{
    struct answer answer = bus_command(&sessions[vi], bytes, size);
    *sent = answer.value;
    return status(answer);
}

int32_t viRead(uint32_t vi, uint8_t *buffer, uint32_t size, uint32_t *count)
{
    struct answer answer = bus_read(&sessions[vi], buffer, size);
    *count = answer.count;
    if (answer.outcome != DONE || (answer.value & SAW_EOI))
        return status(answer);
    return answer.value & SAW_TERMINATOR ? SUCCESS_TERM_CHAR : SUCCESS_MAX_CNT;
}

int32_t viReadSTB(uint32_t vi, uint16_t *status_byte)
{
    struct answer answer = bus_poll(&sessions[vi]);
    *status_byte = answer.value;
    return status(answer);
}

int32_t viClear(uint32_t vi)
{
    return status(bus_clear(&sessions[vi]));
}

int32_t viEnableEvent(uint32_t vi, uint32_t event, uint16_t mechanism, uint32_t filter)
{
    sessions[vi].queues_srq = event == SRQ && mechanism == 1 && filter == 0;
    return 0;
}

int32_t viWaitOnEvent(uint32_t vi, uint32_t event, uint32_t timeout, uint32_t *type, uint32_t *context)
{
    (void)type, (void)context;
    return event == SRQ && sessions[vi].queues_srq ? status(bus_wait(&sessions[vi], timeout)) : ERROR_NOT_ENABLED;
}
