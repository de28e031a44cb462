/* What tests/bench/envs.py times without a client. It prints the seconds that the steps took.
 *
 *     envs_inside core THREADS ROM STATE INPUTS COUNT SKIP      the frames alone, with each step's last one drawn
 *     envs_inside service THREADS ROM STATE INPUTS COUNT BODY   the daemon's own handler, for an environment of BODY
 *
 * INPUTS has a byte for each console in each step. BODY is a request to POST /v1/envs, less its opening brace.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/router.h"
#include "api/work/clock.h"
#include "core/formats/rom/load.h"
#include "core/formats/state/state.h"
#include "tests/support/support.h"

typedef struct {
    Bytes rom, state, inputs;
    size_t threads, count, skip;
    Console **consoles;
} Run;

static void need(bool sound, const char *why) {
    if (sound) return;
    fprintf(stderr, "%s\n", why);
    exit(1);
}

/* Each thread has consoles of its own, and waits for no other. */
static void run_frames(void *context, size_t thread) {
    const Run *run = context;
    for (const uint8_t *row = run->inputs.data; row < run->inputs.data + run->inputs.size; row += run->count)
        for (size_t i = thread * run->count / run->threads; i < (thread + 1) * run->count / run->threads; i++)
            for (size_t left = run->skip; left--;) console_run_frame(run->consoles[i], row[i], !left);
}

static uint64_t time_core(Run *run) {
    Error error;
    Cartridge *cartridge = cartridge_load(bytes_span(&run->rom), &error);
    need(cartridge, error.detail);
    ConsoleOptions options = console_defaults(cartridge);
    run->consoles = calloc(run->count, sizeof(Console *));
    for (size_t i = 0; i < run->count; i++) {
        run->consoles[i] = console_new(cartridge, &options, &error);
        need(run->consoles[i] && state_load(run->consoles[i], bytes_span(&run->state), &error), error.detail);
    }
    Parallel *parallel = parallel_new(run->threads, NULL);
    uint64_t start = clock_now();
    parallel_for(parallel, run->threads, run_frames, run);
    return clock_now() - start;
}

/* `path` has a %s for `id`. The answer's id, if it has one, goes into `made`. */
static void ask(Service *service, const char *method, const char *path, const char *id, Span body, char made[65]) {
    char target[128];
    snprintf(target, sizeof target, path, id);
    const Header accept = {"Accept", "application/x-safetensors"};
    Response response = {0};
    router_answer(service, &(Request){method, target, &accept, 1, .body = body}, &response);
    need(response.status < 300, (char *)response.body.data);
    if (made) need(sscanf((char *)response.body.data, "{\"id\":\"%64[^\"]", made) == 1, "The answer has no id.");
    response_free(&response);
}

static uint64_t time_service(const Run *run, const char *fields) {
    Service *service = service_new(&(ServiceOptions){.threads = run->threads, .limits = DEFAULT_LIMITS}, NULL);
    char id[65];
    Bytes instance = {0}, env = {0}, *steps = calloc(run->inputs.size / run->count, sizeof(Bytes));
    ask(service, "POST", "/v1/roms", NULL, bytes_span(&run->rom), id);
    bytes_printf(&instance, "{\"rom\":\"%s\"}", id);
    ask(service, "POST", "/v1/instances", NULL, bytes_span(&instance), id);
    ask(service, "PUT", "/v1/instances/%s/state", id, bytes_span(&run->state), NULL);
    ask(service, "POST", "/v1/instances/%s/snapshots", id, (Span){0}, id);
    bytes_printf(&env, "{\"snapshot\":\"%s\",\"count\":%zu,%s", id, run->count, fields);
    ask(service, "POST", "/v1/envs", NULL, bytes_span(&env), id);
    for (size_t i = 0; i < run->inputs.size; i++)
        bytes_printf(&steps[i / run->count], "%s%u%s", i % run->count ? "," : "{\"actions\":[", run->inputs.data[i],
                     (i + 1) % run->count ? "" : "]}");

    uint64_t start = clock_now();
    for (size_t i = 0; i < run->inputs.size / run->count; i++) {
        ask(service, "POST", "/v1/envs/%s/step", id, bytes_span(&steps[i]), NULL);
        bytes_free(&steps[i]);
    }
    free(steps);
    return clock_now() - start;
}

int main(int count, char **args) {
    need(count == 8, "usage: envs_inside core|service THREADS ROM STATE INPUTS COUNT SKIP|BODY");
    static Run run;
    run = (Run){.rom = read_file("%s", args[3]), .state = read_file("%s", args[4]), .inputs = read_file("%s", args[5])};
    run.threads = strtoul(args[2], NULL, 10);
    run.count = strtoul(args[6], NULL, 10);
    run.skip = strtoul(args[7], NULL, 10);
    need(run.threads && run.count, "THREADS and COUNT must be numbers from 1.");
    printf("%f\n", (strcmp(args[1], "core") ? time_service(&run, args[7]) : time_core(&run)) / 1e9);
    return 0;
}
