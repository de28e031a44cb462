#include "server/http/tls.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_CHAIN = 16, KEY_ID_SIZE = 32 };

typedef struct Certificate {
    gnutls_pcert_st chain[MAX_CHAIN];
    unsigned length;
    gnutls_privkey_t key;
    struct Certificate *older; /* kept, since a connection may still be using it */
} Certificate;

static Certificate *_Atomic newest;

static void certificate_free(Certificate *certificate) {
    for (unsigned i = 0; i < certificate->length; i++) gnutls_pcert_deinit(&certificate->chain[i]);
    gnutls_privkey_deinit(certificate->key);
    free(certificate);
}

/* This and the next return a GnuTLS code. */
static int check_pair(const Certificate *certificate) {
    uint8_t ours[KEY_ID_SIZE] = {0}, certified[KEY_ID_SIZE] = {0};
    gnutls_pubkey_t key;
    int code = gnutls_pubkey_init(&key);
    if (code < 0) return code;
    code = gnutls_pubkey_import_privkey(key, certificate->key, 0, 0);
    if (code >= 0) code = gnutls_pubkey_get_key_id(key, 0, ours, &(size_t){KEY_ID_SIZE});
    if (code >= 0) code = gnutls_pubkey_get_key_id(certificate->chain->pubkey, 0, certified, &(size_t){KEY_ID_SIZE});
    gnutls_pubkey_deinit(key);
    return code >= 0 && memcmp(ours, certified, KEY_ID_SIZE) != 0 ? GNUTLS_E_CERTIFICATE_KEY_MISMATCH : code;
}

static int import_pair(Certificate *certificate, const gnutls_datum_t *chain, const gnutls_datum_t *key) {
    unsigned length = MAX_CHAIN;
    int code = gnutls_privkey_init(&certificate->key);
    if (code >= 0) code = gnutls_privkey_import_x509_raw(certificate->key, key, GNUTLS_X509_FMT_PEM, NULL, 0);
    if (code >= 0)
        code =
            gnutls_pcert_list_import_x509_raw(certificate->chain, &length, chain, GNUTLS_X509_FMT_PEM,
                                              GNUTLS_X509_CRT_LIST_SORT | GNUTLS_X509_CRT_LIST_IMPORT_FAIL_IF_EXCEED);
    if (code < 0) return code;
    certificate->length = length;
    return check_pair(certificate);
}

bool tls_set_certificate(Span chain, Span key, Error *error) {
    Certificate *certificate = calloc(1, sizeof *certificate);
    if (!certificate) return error_no_memory(error);
    int code = import_pair(certificate, &(gnutls_datum_t){(uint8_t *)chain.data, chain.size},
                           &(gnutls_datum_t){(uint8_t *)key.data, key.size});
    if (code < 0) {
        certificate_free(certificate);
        return FAIL(error, ERROR_REFUSED, "listen_failed",
                    "--tls-cert and --tls-key must be a PEM certificate and its unencrypted key. %s",
                    gnutls_strerror(code));
    }
    certificate->older = newest;
    newest = certificate;
    return true;
}

int tls_give_certificate(gnutls_session_t session, const gnutls_datum_t *authorities, int authority_count,
                         const gnutls_pk_algorithm_t *algorithms, int algorithm_count, gnutls_pcert_st **chain,
                         unsigned *length, gnutls_privkey_t *key) {
    (void)session, (void)authorities, (void)authority_count, (void)algorithms, (void)algorithm_count;
    Certificate *certificate = newest;
    *chain = certificate->chain;
    *length = certificate->length;
    *key = certificate->key;
    return 0;
}

void tls_free_certificates(void) {
    for (Certificate *certificate; (certificate = newest);) {
        newest = certificate->older;
        certificate_free(certificate);
    }
}
