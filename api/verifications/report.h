/* A verification's result as the members of a JSON object. Until there is an outcome, what it would give is null. */
#pragma once

#include "api/json/writer.h"
#include "api/verifications/trial.h"

void report_status(Json *json, const char *status, double progress, const char *reason);

/* What lists show too. `outcome` may be NULL. */
void report_summary(Json *json, const Trial *trial, const Outcome *outcome);

/* What can be long: the checkpoints, and the options that repeat the run. */
void report_details(Json *json, const Trial *trial, const Outcome *outcome);
