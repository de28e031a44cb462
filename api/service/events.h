/* Announces what is made, changed and deleted, as the server-sent events of GET /v1/events. The latest ones are kept,
 * so a slow listener holds up no one: it is told that it has missed some. */
#pragma once

#include "api/http/call.h"

typedef struct Events Events;

typedef enum { EVENT_CREATED, EVENT_CHANGED, EVENT_DELETED } Change;

Events *events_new(Error *error);
void events_free(Events *events);

/* `collection` is a literal: the part of the path after /v1/. */
void events_publish(Events *events, const char *collection, const char *id, Change change);

/* Ends every stream, so that each listener has to show its token again. */
void events_hang_up(Events *events);

Handler events_listen;
