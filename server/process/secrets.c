#include "server/process/secrets.h"

#include <sys/stat.h>

#include "server/cli/command.h"
#include "server/http/tls.h"

static bool read_secret(Secrets *secrets, SecretFile *file, Span *text, Scope *scope, Error *error) {
    struct stat status;
    bool is_pipe = !strcmp(file->path, "-") || (stat(file->path, &status) == 0 && !S_ISREG(status.st_mode));
    if (!is_pipe && !file->kept.data) return command_read_file(file->path, text, scope, error);
    if (!file->kept.data && !command_read_file(file->path, &file->kept, &secrets->kept, error)) return false;
    *text = file->kept;
    return true;
}

static bool read_tokens(Secrets *secrets, Tokens *tokens, Scope *scope, Error *error) {
    Span text;
    if (secrets->token_file.path &&
        !(read_secret(secrets, &secrets->token_file, &text, scope, error) && tokens_add_admin(tokens, text, error)))
        return false;
    return !secrets->tokens.path ||
           (read_secret(secrets, &secrets->tokens, &text, scope, error) && tokens_add_list(tokens, text, error));
}

bool secrets_load_tokens(Secrets *secrets, Access *access, Error *error) {
    Scope scope = {0};
    Tokens tokens = {0};
    bool ok = read_tokens(secrets, &tokens, &scope, error);
    if (ok)
        access_set_tokens(access, tokens);
    else
        tokens_free(&tokens);
    scope_close(&scope);
    return ok;
}

bool secrets_load_certificate(Secrets *secrets, Error *error) {
    if (!secrets->tls_cert.path) return true;
    Scope scope = {0};
    Span chain, key;
    bool ok = read_secret(secrets, &secrets->tls_cert, &chain, &scope, error) &&
              read_secret(secrets, &secrets->tls_key, &key, &scope, error) && tls_set_certificate(chain, key, error);
    scope_close(&scope);
    return ok;
}

void secrets_free(Secrets *secrets, Access *access) {
    scope_close(&secrets->kept);
    tokens_free(&access->tokens);
    tls_free_certificates();
}
