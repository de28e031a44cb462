#include "api/service/events.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/roms/rom_cache.h"
#include "api/work/clock.h"

#define PATIENCE MILLISECONDS(250)

enum { KEPT_EVENTS = 1024, EVENTS_AT_ONCE = 64 };

static const char *const CHANGES[] = {
    [EVENT_CREATED] = "created", [EVENT_CHANGED] = "changed", [EVENT_DELETED] = "deleted"};

typedef struct {
    const char *collection;
    char id[ROM_ID_SIZE];
    Change change;
} Event;

struct Events {
    pthread_mutex_t mutex;
    pthread_cond_t published;
    uint64_t start, latest; /* events are numbered from the time of the start, so an earlier process's are lower */
    atomic_uint hang_ups;
    Event ring[KEPT_EVENTS];
};

typedef struct {
    BodyStream stream;
    Events *events;
    uint64_t seen;
    unsigned hang_ups;
} Subscriber;

Events *events_new(Error *error) {
    Events *events = calloc(1, sizeof *events);
    if (!events) return error_no_memory(error), NULL;
    pthread_mutex_init(&events->mutex, NULL);
    clock_cond_init(&events->published);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    events->start = events->latest = SECONDS(now.tv_sec) + now.tv_nsec;
    return events;
}

void events_free(Events *events) {
    if (!events) return;
    pthread_cond_destroy(&events->published);
    pthread_mutex_destroy(&events->mutex);
    free(events);
}

void events_publish(Events *events, const char *collection, const char *id, Change change) {
    pthread_mutex_lock(&events->mutex);
    Event *event = &events->ring[++events->latest % KEPT_EVENTS];
    *event = (Event){.collection = collection, .change = change};
    snprintf(event->id, sizeof event->id, "%s", id);
    pthread_mutex_unlock(&events->mutex);
    pthread_cond_broadcast(&events->published);
}

void events_hang_up(Events *events) {
    events->hang_ups++;
    pthread_cond_broadcast(&events->published);
}

static void write_event(Bytes *out, uint64_t number, const Event *event) {
    bytes_printf(out, "id: %" PRIu64 "\nevent: %s\ndata: ", number, event->collection);
    Json json = {.out = out};
    json_object(&json, NULL);
    json_text(&json, "id", event->id);
    json_text(&json, "change", CHANGES[event->change]);
    json_finish(&json);
    bytes_printf(out, "\n");
}

static bool next_events(BodyStream *stream, Bytes *out) {
    Subscriber *subscriber = (Subscriber *)stream;
    Events *events = subscriber->events;
    pthread_mutex_lock(&events->mutex);
    if (subscriber->seen == events->latest) clock_wait(&events->published, &events->mutex, PATIENCE);
    if (subscriber->seen < events->start || events->latest - subscriber->seen > KEPT_EVENTS) {
        subscriber->seen = events->latest;
        bytes_printf(out, "id: %" PRIu64 "\nevent: sync\ndata: {}\n\n", subscriber->seen);
    }
    for (unsigned i = 0; i < EVENTS_AT_ONCE && subscriber->seen < events->latest; i++) {
        subscriber->seen++;
        write_event(out, subscriber->seen, &events->ring[subscriber->seen % KEPT_EVENTS]);
    }
    pthread_mutex_unlock(&events->mutex);
    return subscriber->hang_ups == events->hang_ups;
}

bool events_listen(Call *call, Error *error) {
    Subscriber *subscriber = malloc(sizeof *subscriber);
    if (!subscriber) return error_no_memory(error);
    Events *events = call->service->events;
    const char *last = request_header(call->request, "Last-Event-ID");
    *subscriber = (Subscriber){.stream = {.next = next_events, .filler = ":\n\n"},
                               .events = events,
                               .seen = last ? strtoull(last, NULL, 10) : 0,
                               .hang_ups = events->hang_ups};
    call_reply_bytes(call, "text/event-stream");
    call->response->stream = &subscriber->stream;
    response_header(call->response, "Cache-Control", "no-store");
    response_header(call->response, "X-Accel-Buffering", "no"); /* or nginx would hold the events back */
    return true;
}
