/* How the parallel loop shares its helpers. The bodies sleep, so the number of processors does not matter. */
#include <stdatomic.h>

#include "api/work/clock.h"
#include "api/work/parallel.h"
#include "tests/support/support.h"

enum { THREADS = 6, ENDLESS = 20000 /* indexes, of a millisecond each */ };

typedef struct {
    Parallel *parallel;
    pthread_t caller;
    atomic_uint inside, helped;
    atomic_bool lanes[THREADS], lane_was_shared, stop;
} Learner;

static void nap(void) {
    nanosleep(&(struct timespec){.tv_nsec = MILLISECONDS(1)}, NULL);
}

static bool step(void *context, unsigned lane, size_t index) {
    (void)index;
    Learner *learner = context;
    if (atomic_exchange(&learner->lanes[lane], true)) learner->lane_was_shared = true;
    learner->helped += lane != 0;
    learner->inside++;
    nap();
    learner->inside--;
    learner->lanes[lane] = false;
    return !learner->stop;
}

static void *learn(void *context) {
    Learner *learner = context;
    parallel_for_lanes(learner->parallel, THREADS * ENDLESS, THREADS, step, learner);
    return NULL;
}

static void start(Learner *learner, Parallel *parallel) {
    learner->parallel = parallel;
    assert_int_equal(pthread_create(&learner->caller, NULL, learn, learner), 0);
}

static void stop(Learner *learner) {
    learner->stop = true;
    pthread_join(learner->caller, NULL);
    assert_false(learner->lane_was_shared);
}

#define EVENTUALLY(condition) \
    for (uint64_t end = clock_now() + SECONDS(10); !(condition); nap()) assert_true(clock_now() < end)

static void loops_get_equal_shares_of_the_threads_that_other_work_leaves(void **state) {
    (void)state;
    static Learner first, second;
    Parallel *parallel = parallel_new(THREADS, NULL);
    start(&first, parallel);
    EVENTUALLY(first.inside == THREADS && parallel_busy(parallel) == THREADS);
    start(&second, parallel);
    EVENTUALLY(first.inside == THREADS / 2 && second.inside == THREADS / 2);
    stop(&first);
    EVENTUALLY(second.inside == THREADS);
    parallel_enter(parallel);
    EVENTUALLY(second.inside == THREADS - 1 && parallel_busy(parallel) == THREADS);
    parallel_leave(parallel);
    EVENTUALLY(second.inside == THREADS);
    stop(&second);
    assert_int_equal(parallel_busy(parallel), 0);
    parallel_free(parallel);
}

static void two_loops_take_turns_with_an_odd_helper(void **state) {
    (void)state;
    enum { TURNS = 50 };
    static Learner first, second;
    Parallel *parallel = parallel_new(3, NULL);
    start(&first, parallel);
    EVENTUALLY(first.inside == 3);
    start(&second, parallel);
    EVENTUALLY(second.helped > TURNS);
    unsigned before = first.helped;
    EVENTUALLY(first.helped > before + TURNS);
    stop(&first);
    stop(&second);
    parallel_free(parallel);
}

static bool count_visit(void *visits, unsigned lane, size_t index) {
    (void)lane;
    ((atomic_uint *)visits)[index]++;
    return true;
}

static void each_index_is_visited_once(void **state) {
    (void)state;
    enum { MOST = 200 };
    Parallel *parallel = parallel_new(THREADS, NULL);
    atomic_uint visits[MOST] = {0};
    for (size_t count = 0; count <= MOST; count++)
        parallel_for_lanes(parallel, count, 1 + count % THREADS, count_visit, visits);
    for (size_t i = 0; i < MOST; i++) assert_int_equal(visits[i], MOST - i);
    parallel_free(parallel);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loops_get_equal_shares_of_the_threads_that_other_work_leaves),
        cmocka_unit_test(two_loops_take_turns_with_an_odd_helper),
        cmocka_unit_test(each_index_is_visited_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
