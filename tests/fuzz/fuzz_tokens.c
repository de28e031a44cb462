/* Any bytes as the file of --tokens, and of --token-file. The empty token must never be let in. */
#include "server/http/tokens.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Tokens tokens = {0};
    Error error = {0};
    Caller caller;
    REQUIRE(tokens_add_list(&tokens, (Span){data, size}, &error) ? tokens.entries.size > 0 : *error.detail != 0);
    tokens_add_admin(&tokens, (Span){data, size}, &error);
    REQUIRE(!tokens_find(&tokens, (Span){data, 0}, &caller));
    if (tokens_find(&tokens, (Span){(const uint8_t *)"t", 1}, &caller))
        REQUIRE(*caller.name && strlen(caller.name) < OWNER_SIZE && caller.role <= ROLE_READ);
    tokens_free(&tokens);
    return 0;
}
