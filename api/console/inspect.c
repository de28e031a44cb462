#include "api/console/inspect.h"

#include <nettle/sha1.h>

#include "core/formats/picture/raw.h"
#include "core/machine/console/memory.h"

const char *const MEMORY_SPACES[] = {"ram", "prg_ram", "vram", "oam", "palette", "chr", "cpu", NULL};

bool inspect_read_space(Call *call, int *space, Error *error) {
    if (call->describing) return true;
    cJSON name = {.type = cJSON_String, .valuestring = (char *)call->args[1]};
    return param_read(&(Param){PARAM_CHOICE("", space, MEMORY_SPACES)},
                      &(ParamValue){&name, "The memory space", true, &call->scope}, error);
}

bool inspect_reply_memory(Call *call, const Console *console, int space, size_t offset, size_t length, Error *error) {
    if (!call_reserve(call, length, error)) return false;
    uint8_t *room = bytes_extend(call_reply_bytes(call, TYPE_BYTES), length);
    return room ? memory_read(console, space, offset, length, room, error) : error_no_memory(error);
}

void inspect_write_status(Json *json, ConsoleStatus status) {
    json_uint(json, "frame", status.frame);
    json_uint(json, "lag_frames", status.lag_frames);
    json_bool(json, "jammed", status.jammed);
}

void inspect_frame_sha1(const Console *console, uint8_t digest[20]) {
    picture_sha1(console_picture(console), digest);
}

void inspect_ram_sha1(const Console *console, uint8_t digest[20]) {
    struct sha1_ctx sha1;
    sha1_init(&sha1);
    sha1_update(&sha1, RAM_SIZE, console_ram(console));
    sha1_digest(&sha1, SHA1_DIGEST_SIZE, digest);
}

void inspect_append_audio(const Console *console, Bytes *pcm) {
    size_t count;
    const int16_t *samples = console_audio(console, &count);
    uint8_t *room = bytes_extend(pcm, 2 * count);
    for (size_t i = 0; room && i < count; i++) write_le(room + 2 * i, (uint16_t)samples[i], 2);
}
