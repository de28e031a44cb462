/* The certificate that HTTPS is served with. It can be replaced while the daemon runs. There is one for the process,
 * because GnuTLS gives its callback no context. */
#pragma once

#include <gnutls/abstract.h>

#include "core/base/bytes.h"
#include "core/base/error.h"

/* TLS 1.2 and 1.3, without the RSA key exchange, which has no forward secrecy. */
#define TLS_PRIORITIES "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1:-RSA"

/* Takes a PEM chain and its key for every handshake from now on. A failure leaves the earlier ones in use. */
bool tls_set_certificate(Span chain, Span key, Error *error);

gnutls_certificate_retrieve_function2 tls_give_certificate;

/* No connection may be open. */
void tls_free_certificates(void);
