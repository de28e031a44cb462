/* --keep-consoles: a thread that saves instances and environments to the store when they have changed, so that the next
 * process can bring them back. */
#pragma once

#include "api/service/service.h"

/* Brings back what an earlier process kept, and starts the thread. Sets `service->keeper`, even on failure. */
bool keeper_start(Service *service, const ServiceOptions *options, Error *error);

/* Saves all that has changed, and frees the keeper, which may be NULL. No call may be running. */
void keeper_stop(struct Keeper *keeper);
