#include "api/envs/answer.h"

#include <stdio.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ && sizeof(bool) == 1, "results are safetensors as they stand");

/* JSON_ITEM is the most that a number takes in JSON. */
enum { LENGTH_SIZE = 8, ALIGNMENT = 64, JSON_ITEM = 26 };

/* Sound first, so that its 16-bit samples are aligned. */
static size_t lay_out_observations(const EnvSettings *settings, size_t end, size_t starts[MAX_OBSERVATIONS]) {
    for (int audio = true; audio >= 0; audio--) {
        for (size_t i = 0; i < settings->observation_count; i++) {
            if ((settings->observations[i].kind == OBSERVE_AUDIO) != audio) continue;
            starts[i] = end;
            end += settings->count * observation_size(&settings->observations[i]);
        }
    }
    return end;
}

static AnswerLayout lay_out(const Env *env, AnswerOptions options) {
    const EnvSettings *settings = env_settings(env);
    size_t count = settings->count, info_size = env_info_count(env) * count * sizeof(int64_t);
    AnswerLayout at = {.finals = options.is_step && settings->autoreset == AUTORESET_SAME_STEP,
                       .ram_size = options.ram_size,
                       .final_info = info_size};
    at.reward = at.final_info + (at.finals ? info_size : 0);
    at.terminated =
        lay_out_observations(settings, at.reward + count * settings->players * sizeof(float), at.observations);
    at.truncated = at.terminated + count;
    at.jammed = at.truncated + count;
    at.ram = at.jammed + count;
    at.final_observations = at.ram + count * at.ram_size;
    at.end = at.final_observations + (at.finals ? count * observations_size(settings) : 0);
    return at;
}

static void write_numbers(Json *json, const char *key, const size_t numbers[], unsigned count) {
    json_array(json, key);
    for (unsigned i = 0; i < count; i++) json_uint(json, NULL, numbers[i]);
    json_end(json);
}

/* Leaves the tensor's object open, for its shape. */
static void begin_tensor(Json *json, const char *group, const char *member, const char *type, size_t start,
                         size_t size) {
    char name[MAX_VARIABLE_NAME + sizeof "final_observation."];
    if (member) snprintf(name, sizeof name, "%s.%s", group, member);
    json_object(json, member ? name : group);
    json_text(json, "dtype", type);
    write_numbers(json, "data_offsets", (size_t[]){start, start + size}, 2);
}

/* A tensor with one item for each console, or with `columns` of them. */
static void write_tensor(Json *json, const char *group, const char *member, const char *type, size_t item_size,
                         size_t count, size_t columns, size_t start) {
    begin_tensor(json, group, member, type, start, count * columns * item_size);
    write_numbers(json, "shape", (size_t[]){count, columns}, columns > 1 ? 2 : 1);
    json_end(json);
}

static void write_variable_tensors(Json *json, const char *group, const Env *env, size_t start) {
    size_t count = env_settings(env)->count;
    for (size_t i = 0; i < env_info_count(env); i++, start += count * sizeof(int64_t))
        write_tensor(json, group, env_info_name(env, i), "I64", sizeof(int64_t), count, 1, start);
}

static void write_observation_tensor(Json *json, const char *group, const ObservationSettings *seen, size_t rows,
                                     size_t start) {
    begin_tensor(json, group, seen->name, seen->kind == OBSERVE_AUDIO ? "I16" : "U8", start,
                 rows * observation_size(seen));
    environment_write_shape(json, "shape", seen, rows);
    json_end(json);
}

/* Appends the safetensors header, for an answer in which `ended` episodes ended. */
static void write_header(Bytes *out, const Env *env, const AnswerLayout *at, size_t ended) {
    const EnvSettings *settings = env_settings(env);
    size_t count = settings->count, final_at = at->final_observations;
    Json json = {.out = out};
    json_object(&json, NULL);
    write_variable_tensors(&json, "info", env, at->info);
    if (at->finals) write_variable_tensors(&json, "final_info", env, at->final_info);
    write_tensor(&json, "reward", NULL, "F32", sizeof(float), count, settings->players, at->reward);
    write_tensor(&json, "terminated", NULL, "BOOL", 1, count, 1, at->terminated);
    write_tensor(&json, "truncated", NULL, "BOOL", 1, count, 1, at->truncated);
    write_tensor(&json, "jammed", NULL, "BOOL", 1, count, 1, at->jammed);
    if (at->ram_size) write_tensor(&json, "ram", NULL, "U8", 1, count, at->ram_size, at->ram);
    for (size_t i = 0; i < settings->observation_count; i++) {
        const ObservationSettings *seen = &settings->observations[i];
        write_observation_tensor(&json, "observation", seen, count, at->observations[i]);
        if (at->finals) write_observation_tensor(&json, "final_observation", seen, ended, final_at);
        final_at += ended * observation_size(seen);
    }
    json_end(&json);
}

/* Writes the longest header that the answer can have, with the spaces after it that the format allows. Returns its
 * size, or 0 if there is no memory. */
static size_t begin_header(Bytes *out, const Env *env, const AnswerLayout *at) {
    bytes_append_le(out, 0, LENGTH_SIZE);
    write_header(out, env, at, env_settings(env)->count);
    size_t padding = -out->size % ALIGNMENT;
    uint8_t *spaces = bytes_extend(out, padding);
    if (!spaces) return 0;
    memset(spaces, ' ', padding);
    write_le(out->data, out->size - LENGTH_SIZE, LENGTH_SIZE);
    return out->size;
}

size_t answer_largest(const Environment *environment) {
    const Env *env = environment->env;
    AnswerLayout at = lay_out(env, (AnswerOptions){true, observation_length(env_settings(env), OBSERVE_ALL_RAM), NULL});
    Bytes header = {0};
    size_t size = begin_header(&header, env, &at);
    bytes_free(&header);
    return size ? size + at.end : 0;
}

/* JSON is written from the arrays, so it needs room for both. */
static size_t memory_for(const Env *env, size_t arrays, bool binary) {
    const EnvSettings *settings = env_settings(env);
    size_t numbers = (2 * env_info_count(env) + 1 + settings->players) * settings->count;
    return binary ? arrays : arrays + arrays / 3 * 4 + numbers * JSON_ITEM;
}

size_t answer_memory(const Environment *environment, bool binary) {
    return memory_for(environment->env, answer_largest(environment), binary);
}

static bool begin_in_slot(Answer *answer, Environment *environment, uint8_t *slot, Error *error) {
    Bytes *header = &environment->slot_header;
    if (!header->size || header->failed || environment->slot_header_ram_size != answer->at.ram_size) {
        bytes_free(header);
        environment->slot_header_ram_size = answer->at.ram_size;
        if (!begin_header(header, answer->env, &answer->at)) return error_no_memory(error);
    }
    answer->header_size = header->size;
    answer->file = memcpy(slot, header->data, header->size);
    return true;
}

static bool begin_in_body(Answer *answer, Error *error) {
    Call *call = answer->call;
    bool binary = call_accepts(call, TYPE_SAFETENSORS);
    size_t most = answer->at.end;
    if (!call_reserve(call, memory_for(answer->env, most, binary), error)) return false;
    answer->body = binary ? call_reply_bytes(call, TYPE_SAFETENSORS) : scope_bytes(&call->scope, error);
    if (!answer->body) return false;
    if (binary) answer->header_size = begin_header(answer->body, answer->env, &answer->at);
    if (!bytes_extend(answer->body, most)) return error_no_memory(error);
    answer->file = answer->body->data;
    return true;
}

bool answer_begin(Answer *answer, Call *call, Environment *environment, AnswerOptions options, Error *error) {
    *answer = (Answer){.call = call, .env = environment->env, .at = lay_out(environment->env, options)};
    if (!(options.slot ? begin_in_slot(answer, environment, options.slot, error) : begin_in_body(answer, error)))
        return false;
    const AnswerLayout *at = &answer->at;
    uint8_t *base = answer->file + answer->header_size;
    answer->results = (EnvResults){
        .reward = (void *)(base + at->reward),
        .terminated = (void *)(base + at->terminated),
        .truncated = (void *)(base + at->truncated),
        .jammed = (void *)(base + at->jammed),
        .info = (void *)(base + at->info),
        .final_info = at->finals ? (void *)(base + at->final_info) : NULL,
        .ram = at->ram_size ? base + at->ram : NULL,
        .ram_size = at->ram_size,
    };
    for (size_t i = 0; i < MAX_OBSERVATIONS; i++) answer->results.observations[i] = base + at->observations[i];
    return true;
}

static uint8_t *final_observations(const Answer *answer) {
    return answer->file + answer->header_size + answer->at.final_observations;
}

/* Returns how many episodes ended. */
static size_t put_final_observations(const Answer *answer) {
    const EnvSettings *settings = env_settings(answer->env);
    uint8_t *next = final_observations(answer);
    for (size_t observation = 0; observation < settings->observation_count; observation++) {
        size_t size = observation_size(&settings->observations[observation]);
        for (size_t i = 0; i < settings->count; i++) {
            if (!answer->results.terminated[i] && !answer->results.truncated[i]) continue;
            memcpy(next, env_final_observation(answer->env, i, observation), size);
            next += size;
        }
    }
    return (next - final_observations(answer)) / observations_size(settings);
}

static void rewrite_header(const Answer *answer, size_t ended) {
    Bytes header = {0};
    write_header(&header, answer->env, &answer->at, ended);
    answer->call->response->body.failed |= header.failed;
    memset(answer->file + LENGTH_SIZE, ' ', answer->header_size - LENGTH_SIZE);
    if (!header.failed) memcpy(answer->file + LENGTH_SIZE, header.data, header.size);
    bytes_free(&header);
}

static void write_flags(Json *json, const char *key, const bool flags[], size_t count) {
    json_array(json, key);
    for (size_t i = 0; i < count; i++) json_bool(json, NULL, flags[i]);
    json_end(json);
}

static void write_variables(Json *json, const char *key, const Env *env, const int64_t *values) {
    json_object(json, key);
    for (size_t variable = 0; variable < env_info_count(env); variable++) {
        json_array(json, env_info_name(env, variable));
        for (size_t i = 0; i < env_settings(env)->count; i++) json_int(json, NULL, *values++);
        json_end(json);
    }
    json_end(json);
}

/* The only observation goes under `key`, and named ones into an object called `plural`. */
static void write_observations(Json *json, const char *key, const char *plural, const EnvSettings *settings,
                               uint8_t *const data[], size_t rows) {
    bool named = settings->observations->name;
    if (named) json_object(json, plural);
    for (size_t i = 0; i < settings->observation_count; i++) {
        const ObservationSettings *seen = &settings->observations[i];
        json_base64(json, named ? seen->name : key, (Span){data[i], rows * observation_size(seen)});
    }
    if (named) json_end(json);
}

static void write_json(const Answer *answer, size_t ended) {
    const EnvSettings *settings = env_settings(answer->env);
    const EnvResults *results = &answer->results;
    size_t count = settings->count;
    Json *json = call_reply_object(answer->call, 200);
    if (!settings->observations->name) environment_write_shape(json, "shape", settings->observations, count);
    json_array(json, "reward");
    for (size_t i = 0; i < count * settings->players; i++) json_number(json, NULL, results->reward[i]);
    json_end(json);
    write_flags(json, "terminated", results->terminated, count);
    write_flags(json, "truncated", results->truncated, count);
    write_flags(json, "jammed", results->jammed, count);
    write_variables(json, "info", answer->env, results->info);
    write_observations(json, "observation", "observations", settings, results->observations, count);
    if (results->ram) json_base64(json, "ram", (Span){results->ram, count * results->ram_size});
    if (!results->final_info) return;
    write_variables(json, "final_info", answer->env, results->final_info);
    uint8_t *finals[MAX_OBSERVATIONS] = {final_observations(answer)};
    for (size_t i = 1; i < settings->observation_count; i++)
        finals[i] = finals[i - 1] + ended * observation_size(&settings->observations[i - 1]);
    write_observations(json, "final_observation", "final_observations", settings, finals, ended);
}

void answer_finish(Answer *answer) {
    size_t ended = answer->at.finals ? put_final_observations(answer) : 0;
    if (answer->body)
        answer->body->size =
            answer->header_size + answer->at.final_observations + ended * observations_size(env_settings(answer->env));
    if (!answer->header_size)
        write_json(answer, ended);
    else if (answer->at.finals)
        rewrite_header(answer, ended);
}
