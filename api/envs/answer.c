#include "api/envs/answer.h"

#include <stdio.h>
#include <string.h>

#define TYPE_SAFETENSORS "application/x-safetensors"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && sizeof(bool) == 1, "results are safetensors as they stand");

/* JSON_ITEM is the most that a number takes in JSON. */
enum { LENGTH_SIZE = 8, ALIGNMENT = 64, JSON_ITEM = 26 };

/* Where each array begins. The widest types come first, which aligns them all, and the one of unknown size last. */
typedef struct {
    size_t info, final_info, reward, terminated, truncated, jammed, observation, final_observation;
} Layout;

static Layout lay_out(const EnvSettings *settings, bool finals) {
    size_t count = settings->count, info_size = settings->scenario.variable_count * count * sizeof(int64_t);
    Layout at = {.final_info = info_size};
    at.reward = at.final_info + (finals ? info_size : 0);
    at.terminated = at.reward + count * sizeof(float);
    at.truncated = at.terminated + count;
    at.jammed = at.truncated + count;
    at.observation = at.jammed + count;
    at.final_observation = at.observation + count * observation_size(&settings->observation);
    return at;
}

static void write_shape(Json *json, const char *key, const size_t shape[], unsigned axes) {
    json_array(json, key);
    for (unsigned i = 0; i < axes; i++) json_uint(json, NULL, shape[i]);
    json_end(json);
}

static void write_tensor(Json *json, const char *name, const char *type, size_t item_size, const size_t shape[],
                         unsigned axes, size_t start) {
    size_t size = item_size;
    for (unsigned i = 0; i < axes; i++) size *= shape[i];
    json_object(json, name);
    json_text(json, "dtype", type);
    write_shape(json, "shape", shape, axes);
    write_shape(json, "data_offsets", (size_t[]){start, start + size}, 2);
    json_end(json);
}

static void write_variable_tensors(Json *json, const char *prefix, const EnvSettings *settings, size_t start) {
    for (size_t i = 0; i < settings->scenario.variable_count; i++, start += settings->count * sizeof(int64_t)) {
        char name[MAX_VARIABLE_NAME + sizeof "final_info."];
        snprintf(name, sizeof name, "%s.%s", prefix, settings->scenario.variables[i].name);
        write_tensor(json, name, "I64", sizeof(int64_t), &settings->count, 1, start);
    }
}

/* Appends the safetensors header, for an answer in which `ended` episodes ended. */
static void write_header(Bytes *out, const Environment *environment, bool finals, size_t ended) {
    const EnvSettings *settings = env_settings(environment->env);
    Layout at = lay_out(settings, finals);
    size_t shape[5];
    unsigned axes = environment_shape(environment, shape);
    Json json = {.out = out};
    json_object(&json, NULL);
    write_variable_tensors(&json, "info", settings, at.info);
    if (finals) write_variable_tensors(&json, "final_info", settings, at.final_info);
    write_tensor(&json, "reward", "F32", sizeof(float), shape, 1, at.reward);
    write_tensor(&json, "terminated", "BOOL", 1, shape, 1, at.terminated);
    write_tensor(&json, "truncated", "BOOL", 1, shape, 1, at.truncated);
    write_tensor(&json, "jammed", "BOOL", 1, shape, 1, at.jammed);
    write_tensor(&json, "observation", "U8", 1, shape, axes, at.observation);
    shape[0] = ended;
    if (finals) write_tensor(&json, "final_observation", "U8", 1, shape, axes, at.final_observation);
    json_end(&json);
}

/* Writes the longest header that the answer can have, with the spaces after it that the format allows. */
static size_t begin_header(Bytes *out, const Environment *environment, bool finals) {
    bytes_append_le(out, 0, LENGTH_SIZE);
    write_header(out, environment, finals, env_settings(environment->env)->count);
    size_t padding = -out->size % ALIGNMENT;
    uint8_t *spaces = bytes_extend(out, padding);
    if (!spaces) return 0;
    memset(spaces, ' ', padding);
    write_le(out->data, out->size - LENGTH_SIZE, LENGTH_SIZE);
    return out->size;
}

bool answer_begin(Answer *answer, Call *call, const Environment *environment, bool is_step, Error *error) {
    const EnvSettings *settings = env_settings(environment->env);
    bool finals = is_step && settings->autoreset == AUTORESET_SAME_STEP, binary = call_accepts(call, TYPE_SAFETENSORS);
    Layout at = lay_out(settings, finals);
    size_t most = at.final_observation + (finals ? at.final_observation - at.observation : 0);
    size_t as_text = most / 3 * 4 + (2 * settings->scenario.variable_count + 2) * settings->count * JSON_ITEM;
    if (!call_reserve(call, binary ? most : most + as_text, error)) return false;

    Bytes *data = binary ? call_reply_bytes(call, TYPE_SAFETENSORS) : scope_bytes(&call->scope, error);
    if (!data) return false;
    size_t header_size = binary ? begin_header(data, environment, finals) : 0;
    uint8_t *base = bytes_extend(data, most);
    if (!base) return error_no_memory(error);
    data->size = header_size + at.final_observation;

    *answer = (Answer){.call = call, .environment = environment, .binary = binary, .data = data};
    answer->header_size = header_size;
    answer->results = (EnvResults){
        .observation = base + at.observation,
        .reward = (void *)(base + at.reward),
        .terminated = (void *)(base + at.terminated),
        .truncated = (void *)(base + at.truncated),
        .jammed = (void *)(base + at.jammed),
        .info = (void *)(base + at.info),
        .final_info = finals ? (void *)(base + at.final_info) : NULL,
    };
    return true;
}

/* Returns how many there were. The room for them is there already, so the results do not move. */
static size_t append_final_observations(Answer *answer) {
    const Env *env = answer->environment->env;
    const EnvSettings *settings = env_settings(env);
    size_t ended = 0;
    for (size_t i = 0; i < settings->count; i++) {
        if (!answer->results.terminated[i] && !answer->results.truncated[i]) continue;
        bytes_append(answer->data, env_final_observation(env, i), observation_size(&settings->observation));
        ended++;
    }
    return ended;
}

static void rewrite_header(Answer *answer, size_t ended) {
    Bytes header = {0};
    write_header(&header, answer->environment, true, ended);
    answer->data->failed |= header.failed;
    memset(answer->data->data + LENGTH_SIZE, ' ', answer->header_size - LENGTH_SIZE);
    if (!header.failed) memcpy(answer->data->data + LENGTH_SIZE, header.data, header.size);
    bytes_free(&header);
}

static void write_flags(Json *json, const char *key, const bool flags[], size_t count) {
    json_array(json, key);
    for (size_t i = 0; i < count; i++) json_bool(json, NULL, flags[i]);
    json_end(json);
}

static void write_variables(Json *json, const char *key, const EnvSettings *settings, const int64_t *values) {
    json_object(json, key);
    for (size_t variable = 0; variable < settings->scenario.variable_count; variable++) {
        json_array(json, settings->scenario.variables[variable].name);
        for (size_t i = 0; i < settings->count; i++) json_int(json, NULL, *values++);
        json_end(json);
    }
    json_end(json);
}

static void write_json(const Answer *answer, size_t ended) {
    const EnvSettings *settings = env_settings(answer->environment->env);
    const EnvResults *results = &answer->results;
    size_t shape[5], count = settings->count, size = observation_size(&settings->observation);
    Json *json = call_reply_object(answer->call, 200);
    write_shape(json, "shape", shape, environment_shape(answer->environment, shape));
    json_array(json, "reward");
    for (size_t i = 0; i < count; i++) json_number(json, NULL, results->reward[i]);
    json_end(json);
    write_flags(json, "terminated", results->terminated, count);
    write_flags(json, "truncated", results->truncated, count);
    write_flags(json, "jammed", results->jammed, count);
    write_variables(json, "info", settings, results->info);
    json_base64(json, "observation", (Span){results->observation, count * size});
    if (!results->final_info) return;
    write_variables(json, "final_info", settings, results->final_info);
    json_base64(json, "final_observation", (Span){results->observation + count * size, ended * size});
}

void answer_finish(Answer *answer) {
    size_t ended = answer->results.final_info ? append_final_observations(answer) : 0;
    if (!answer->binary)
        write_json(answer, ended);
    else if (answer->results.final_info)
        rewrite_header(answer, ended);
}
