/* What both stand-in libraries share: a client of the emulator's GPIB gateway on loopback.
 *
 * STAND_IN_PORT is the gateway's port. STAND_IN_SRQ makes waits for a service request misbehave as
 * real adapters' do: with "never" they time out, and with "always" they return at once.
 * With STAND_IN_FRAGILE a read that times out aborts the transfer, as on USBTMC, and the reply is lost. */
#ifndef GATEWAY_H
#define GATEWAY_H

#include <arpa/inet.h>
#include <errno.h>
#include <netinet/tcp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { BOARDS = 256, SESSIONS = 512, SAW_EOI = 1, SAW_TERMINATOR = 2 };
enum outcome { DONE, TIMED_OUT, NO_LISTENER, BROKEN };

struct session {
    int in_use, socket;
    /* -1 is the board, or no secondary address. */
    int primary, secondary;
    long timeout_ms;
    int terminator, uses_terminator, queues_srq;
    long poll_timeout_ms, polls_since_write;
};

struct answer {
    enum outcome outcome;
    long value, count;
};

static struct session sessions[SESSIONS];

static int open_at(int index, int primary, int secondary)
{
    const char *port = getenv("STAND_IN_PORT");
    struct sockaddr_in address = { .sin_family = AF_INET };
    struct session *s = &sessions[index];
    int on = 1;

    if (!port)
        return -1;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    address.sin_port = htons(atoi(port));
    *s = (struct session){ 1, socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), primary, secondary, 2000, '\n', 0, 0, 1000, 2 };
    setsockopt(s->socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    return connect(s->socket, (struct sockaddr *)&address, sizeof address) == 0 ? index : -1;
}

/* The first indices are left for boards. */
static int open_session(int primary, int secondary)
{
    for (int index = BOARDS; index < SESSIONS; index++)
        if (!__atomic_exchange_n(&sessions[index].in_use, 1, __ATOMIC_SEQ_CST))
            return open_at(index, primary, secondary);
    return -1;
}

static void close_session(struct session *s)
{
    close(s->socket);
    __atomic_store_n(&s->in_use, 0, __ATOMIC_SEQ_CST);
}

static int receive_all(int socket, char *bytes, long count)
{
    while (count > 0) {
        long got = recv(socket, bytes, count, 0);
        if (got == 0 || (got < 0 && errno != EINTR))
            return 0;
        if (got > 0)
            bytes += got, count -= got;
    }
    return 1;
}

/* Sends a request line and `size` bytes. Any bytes of the answer go to `reply`. */
static struct answer request(struct session *s, const void *bytes, long size, void *reply, const char *format, ...)
{
    struct answer answer = { BROKEN, 0, 0 };
    char line[128], word[16];
    size_t length = 0;
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (send(s->socket, line, strlen(line), MSG_NOSIGNAL | (size ? MSG_MORE : 0)) < 0
        || (size && send(s->socket, bytes, size, MSG_NOSIGNAL) != size))
        return answer;
    while (length < sizeof line - 1 && receive_all(s->socket, line + length, 1) && line[length] != '\n')
        length++;
    line[length] = 0;
    if (sscanf(line, "%15s %ld %ld", word, &answer.value, &answer.count) != 3
        || !receive_all(s->socket, reply, answer.count))
        return answer;
    answer.outcome = !strcmp(word, "OK") ? DONE : !strcmp(word, "TIMEOUT") ? TIMED_OUT
                   : !strcmp(word, "NOLISTENER") ? NO_LISTENER : BROKEN;
    return answer;
}

static struct answer bus_write(struct session *s, const void *bytes, long size)
{
    return request(s, bytes, size, NULL, "WRITE %d %d 1 %ld\n", s->primary, s->secondary, size);
}

static struct answer bus_read(struct session *s, void *buffer, long size)
{
    struct answer answer = request(s, NULL, 0, buffer, "READ %d %d %ld %ld %d\n", s->primary, s->secondary,
                                   s->timeout_ms, size, s->uses_terminator ? s->terminator : -1);

    if (answer.outcome == TIMED_OUT && getenv("STAND_IN_FRAGILE"))
        request(s, NULL, 0, NULL, "CLEAR %d %d\n", s->primary, s->secondary);
    return answer;
}

static struct answer bus_poll(struct session *s)
{
    return request(s, NULL, 0, NULL, "POLL %d %d\n", s->primary, s->secondary);
}

static struct answer bus_clear(struct session *s)
{
    return request(s, NULL, 0, NULL, "CLEAR %d %d\n", s->primary, s->secondary);
}

static struct answer bus_command(struct session *s, const void *bytes, long size)
{
    return request(s, bytes, size, NULL, "COMMAND %ld\n", size);
}

static struct answer bus_wait(struct session *s, long timeout_ms)
{
    const char *quirk = getenv("STAND_IN_SRQ");

    if (!quirk)
        return request(s, NULL, 0, NULL, "WAIT %d %d %ld\n", s->primary, s->secondary, timeout_ms);
    usleep(!strcmp(quirk, "never") ? timeout_ms * 1000 : 1000);
    return (struct answer){ !strcmp(quirk, "never") ? TIMED_OUT : DONE, 0, 0 };
}

#endif
