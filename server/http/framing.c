#include "server/http/framing.h"

#include <strings.h>

/* A repeated Content-Length is harmless while it says the same. */
static bool check_single(const Request *request, const char *name, bool may_repeat, Error *error) {
    const char *first = NULL;
    for (const Header *header = request->headers; header < request->headers + request->header_count; header++) {
        if (strcasecmp(header->name, name) != 0) continue;
        if (first && !(may_repeat && !strcmp(first, header->value)))
            return FAIL(error, ERROR_INVALID, "invalid_header", "The request has more than one %s.", name);
        first = header->value;
    }
    return true;
}

bool framing_check(const Request *request, Error *error) {
    static const char *const SINGLE[] = {"Host", "Authorization", "Transfer-Encoding", "Content-Encoding"};
    for (size_t i = 0; i < COUNT_OF(SINGLE); i++)
        if (!check_single(request, SINGLE[i], false, error)) return false;
    if (!check_single(request, "Content-Length", true, error)) return false;
    const char *transfer = request_header(request, "Transfer-Encoding");
    if (transfer && (strcasecmp(transfer, "chunked") != 0 || request_header(request, "Content-Length")))
        return FAIL(error, ERROR_INVALID, "invalid_header",
                    "Transfer-Encoding can only be chunked, and does not go with Content-Length.");
    return !request_header(request, "Content-Range") ||
           FAIL(error, ERROR_INVALID, "invalid_header",
                "A request cannot have Content-Range. To write part of a memory, give `offset` in the query.");
}
