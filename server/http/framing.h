/* Refuses a request whose headers leave in doubt where it ends, who it is for, or what its body's bytes are. */
#pragma once

#include "api/http/message.h"

/* After a failure the connection must be closed: a proxy may have read the request differently (RFC 9112, 6.3). */
bool framing_check(const Request *request, Error *error);
