#include "api/text/charset.h"

#include "core/formats/rom/shift_jis.h"
#include "core/formats/rom/text.h"

void append_guessed(Bytes *out, Span text) {
    Bytes utf8 = {0};
    bool japanese = shift_jis_title(&utf8, text);
    append_legible(out, japanese ? bytes_span(&utf8) : text);
    bytes_free(&utf8);
}
