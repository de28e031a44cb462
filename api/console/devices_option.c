#include "api/console/devices_option.h"

#include <stdio.h>
#include <string.h>

/* The Four Score is an option of its own, because it takes both ports. Here it is one more name for either port. */
enum { FOUR_SCORE = DEVICE_KINDS };

static const char *name_of(unsigned kind, Socket socket) {
    return kind == FOUR_SCORE && socket != SOCKET_EXPANSION ? "four_score" : device_name(kind, socket);
}

static bool param_socket(const Param *param, const ParamValue *value, Error *error) {
    DevicesChoice *choice = param->out;
    Socket socket = param->tag;
    const char *names[FOUR_SCORE + 2] = {0};
    uint8_t kinds[FOUR_SCORE + 1];
    for (unsigned kind = 0, count = 0; kind <= FOUR_SCORE; kind++) {
        if (!name_of(kind, socket)) continue;
        names[count] = name_of(kind, socket);
        kinds[count++] = kind;
    }
    int index = 0;
    if (!param_read(&(Param){PARAM_CHOICE("", &index, names)}, value, error)) return false;
    choice->named[socket] = true;
    choice->kinds[socket] = kinds[index];
    return true;
}

static bool read_text(const Param *sockets, const ParamValue *value, Error *error) {
    const char *rest = value->json->valuestring;
    do {
        char socket[PARAM_NAME_SIZE], device[PARAM_NAME_SIZE];
        int length = 0;
        if (sscanf(rest, " %63[^=,]=%63[^,]%n", socket, device, &length) != 2)
            return param_expected(value, error, "header, or a list such as port2=zapper,expansion=pad");
        cJSON member = {.type = cJSON_String, .string = socket, .valuestring = device};
        cJSON object = {.type = cJSON_Object, .child = &member};
        if (!params_read(sockets, &(ParamValue){&object, value->name, true, value->scope}, error)) return false;
        rest += length;
    } while (*rest++);
    return true;
}

bool param_devices(const Param *param, const ParamValue *value, Error *error) {
    DevicesChoice *choice = param->out;
    Param sockets[SOCKETS + 1] = {0};
    for (Socket socket = 0; socket < SOCKETS; socket++)
        sockets[socket] = (Param){SOCKET_NAMES[socket], param_socket, choice, .tag = (int)socket};
    if (cJSON_IsObject(value->json)) return params_read(sockets, value, error);
    if (cJSON_IsString(value->json) && strcmp(value->json->valuestring, "header") == 0) {
        *choice = (DevicesChoice){.from_header = true};
        return true;
    }
    if (value->from_text) return read_text(sockets, value, error);
    return param_expected(value, error, "\"header\" or an object such as {\"port2\":\"zapper\"}");
}

void apply_devices(const void *value, const RomHeader *header, ConsoleOptions *options) {
    const DevicesChoice *choice = value;
    if (choice->from_header) options->devices = devices_of_header(header, &options->four_score);
    for (Socket socket = 0; socket < SOCKETS; socket++) {
        if (!choice->named[socket]) continue;
        bool four_score = choice->kinds[socket] == FOUR_SCORE;
        options->four_score |= four_score;
        options->devices.in[socket] = four_score ? DEVICE_STANDARD : choice->kinds[socket];
    }
}

void write_devices(Json *json, const char *key, const ConsoleOptions *options) {
    json_object(json, key);
    for (Socket socket = 0; socket < SOCKETS; socket++) {
        unsigned kind = options->devices.in[socket];
        if (options->four_score && socket != SOCKET_EXPANSION && !device_accessory(kind)) kind = FOUR_SCORE;
        json_text(json, SOCKET_NAMES[socket], name_of(kind, socket));
    }
    json_end(json);
}
