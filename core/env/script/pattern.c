/* What a string pattern costs. Lua's matcher backtracks without limit and cannot be interrupted, so the same search is
 * made here first, a step at a time, following the Lua manual's section on patterns. Lua then runs only searches that
 * are known to end within the budget. At a malformed pattern this stops, and leaves Lua to report it. */
#include <ctype.h>
#include <string.h>

#include "core/env/script/internal.h"

/* Lua gives up at 32 captures and at a depth of 200, which this must not do any sooner. */
enum { MOST_CAPTURES = 32, DEEPEST = 400, TESTS_PER_STEP = 4 };

typedef enum { MISSED, MATCHED, MALFORMED } Outcome;

typedef struct {
    size_t start, length;
    enum { OPEN, CLOSED, POSITION } kind;
} Capture;

typedef struct {
    lua_State *L;
    Span subject, pattern;
    Capture captures[MOST_CAPTURES];
    size_t capture_count, end; /* `end` is that of a match */
    unsigned depth;
    size_t tests; /* not yet paid for */
} Search;

static void work(Search *search, size_t tests) {
    search->tests += tests;
    if (search->tests < TESTS_PER_STEP) return;
    script_spend(search->L, search->tests / TESTS_PER_STEP);
    search->tests %= TESTS_PER_STEP;
}

static int pattern_at(const Search *search, size_t at) {
    return at < search->pattern.size ? search->pattern.data[at] : EOF;
}

static bool in_class(int letter, int name) {
    static int (*const TESTS[])(int) = {isalpha, iscntrl, isdigit, isgraph, islower,
                                        ispunct, isspace, isupper, isalnum, isxdigit};
    static const char NAMES[] = "acdglpsuwx";
    const char *known = name ? strchr(NAMES, tolower(name)) : NULL;
    if (!known && tolower(name) != 'z') return letter == name;
    bool member = known ? TESTS[known - NAMES](letter) : !letter;
    return member != !!isupper(name);
}

/* Where the single item that begins at `at` ends, or 0 if it is not finished. */
static size_t item_end(const Search *search, size_t at) {
    int first = pattern_at(search, at++);
    if (first == '%') return at < search->pattern.size ? at + 1 : 0;
    if (first != '[') return at;
    at += pattern_at(search, at) == '^';
    for (bool opening = true; at < search->pattern.size; opening = false) {
        if (!opening && pattern_at(search, at) == ']') return at + 1;
        at += pattern_at(search, at) == '%' ? 2 : 1;
    }
    return 0;
}

static bool in_item(Search *search, int letter, size_t at, size_t end) {
    const uint8_t *item = search->pattern.data;
    work(search, end - at);
    if (item[at] == '%') return in_class(letter, item[at + 1]);
    if (item[at] != '[') return item[at] == '.' || item[at] == letter;
    bool negated = item[++at] == '^', found = false;
    for (at += negated; at < end - 1 && !found; at++) {
        if (item[at] == '%') {
            found = in_class(letter, item[++at]);
        } else if (item[at + 1] == '-' && at + 2 < end - 1) {
            found = item[at] <= letter && letter <= item[at + 2];
            at += 2;
        } else {
            found = item[at] == letter;
        }
    }
    return found != negated;
}

static bool item_fits(Search *search, size_t place, size_t at, size_t end) {
    return place < search->subject.size && in_item(search, search->subject.data[place], at, end);
}

static Outcome descend(Search *search, size_t place, size_t at);

static Outcome open_capture(Search *search, size_t place, size_t at) {
    bool position = pattern_at(search, at + 1) == ')';
    if (search->capture_count == MOST_CAPTURES) return MALFORMED;
    search->captures[search->capture_count++] = (Capture){place, 0, position ? POSITION : OPEN};
    Outcome outcome = descend(search, place, at + 1 + position);
    search->capture_count--;
    return outcome;
}

static Outcome close_capture(Search *search, size_t place, size_t at) {
    size_t after = search->capture_count;
    while (after && search->captures[after - 1].kind != OPEN) after--;
    if (!after) return MALFORMED;
    Capture *capture = &search->captures[after - 1];
    *capture = (Capture){capture->start, place - capture->start, CLOSED};
    Outcome outcome = descend(search, place, at + 1);
    capture->kind = OPEN;
    return outcome;
}

/* %bxy. This and the next two move `place` and `at` on when they match. */
static Outcome pass_balanced(Search *search, size_t *place, size_t *at) {
    int open = pattern_at(search, *at + 2), close = pattern_at(search, *at + 3);
    if (close == EOF) return MALFORMED;
    if (*place == search->subject.size || search->subject.data[*place] != open) return MISSED;
    *at += 4;
    for (size_t depth = 1; ++*place < search->subject.size; work(search, 1)) {
        int letter = search->subject.data[*place];
        if (letter == close && !--depth) {
            ++*place;
            return MATCHED;
        }
        depth += letter == open && letter != close;
    }
    return MISSED;
}

/* %f[set] */
static Outcome pass_frontier(Search *search, size_t place, size_t *at) {
    size_t set = *at + 2;
    *at = pattern_at(search, set) == '[' ? item_end(search, set) : 0;
    if (!*at) return MALFORMED;
    int before = place ? search->subject.data[place - 1] : 0;
    int here = place < search->subject.size ? search->subject.data[place] : 0;
    return !in_item(search, before, set, *at) && in_item(search, here, set, *at) ? MATCHED : MISSED;
}

/* %1 to %9 */
static Outcome pass_copy(Search *search, size_t *place, size_t *at) {
    size_t number = pattern_at(search, *at + 1) - '0';
    if (!number || number > search->capture_count || search->captures[number - 1].kind == OPEN) return MALFORMED;
    const Capture *capture = &search->captures[number - 1];
    const uint8_t *text = search->subject.data;
    if (capture->kind == POSITION || capture->length > search->subject.size - *place) return MISSED;
    work(search, capture->length / BYTES_PER_STEP);
    if (memcmp(text + capture->start, text + *place, capture->length) != 0) return MISSED;
    *place += capture->length;
    *at += 2;
    return MATCHED;
}

/* An item that fits at `place` and is followed by *, + or -. */
static Outcome repeat_item(Search *search, size_t place, size_t at, size_t end) {
    int suffix = pattern_at(search, end);
    Outcome outcome;
    if (suffix == '-') {
        while ((outcome = descend(search, place, end + 1)) == MISSED && item_fits(search, place, at, end)) place++;
        return outcome;
    }
    size_t shortest = place + (suffix == '+');
    while (item_fits(search, place, at, end)) place++;
    while ((outcome = descend(search, place, end + 1)) == MISSED && place > shortest) place--;
    return outcome;
}

/* Matches the pattern from `at` against the subject from `place`. */
static Outcome match_from(Search *search, size_t place, size_t at) {
    Outcome outcome = MATCHED;
    while (outcome == MATCHED && at < search->pattern.size) {
        int first = pattern_at(search, at), second = pattern_at(search, at + 1);
        if (first == '(') return open_capture(search, place, at);
        if (first == ')') return close_capture(search, place, at);
        size_t end = item_end(search, at);
        if (!end) return MALFORMED;
        work(search, end - at);
        int suffix = pattern_at(search, end);
        if (first == '$' && second == EOF) {
            outcome = place == search->subject.size ? MATCHED : MISSED;
            at++;
        } else if (first == '%' && second == 'b') {
            outcome = pass_balanced(search, &place, &at);
        } else if (first == '%' && second == 'f') {
            outcome = pass_frontier(search, place, &at);
        } else if (first == '%' && isdigit(second)) {
            outcome = pass_copy(search, &place, &at);
        } else if (!item_fits(search, place, at, end)) {
            outcome = suffix == '*' || suffix == '-' || suffix == '?' ? MATCHED : MISSED;
            at = end + 1;
        } else if (suffix == '*' || suffix == '+' || suffix == '-') {
            return repeat_item(search, place, at, end);
        } else if (suffix == '?') {
            Outcome with_it = descend(search, place + 1, end + 1);
            if (with_it != MISSED) return with_it;
            at = end + 1;
        } else {
            place++;
            at = end;
        }
    }
    search->end = place;
    return outcome;
}

static Outcome descend(Search *search, size_t place, size_t at) {
    if (++search->depth > DEEPEST) luaL_error(search->L, "pattern too complex");
    work(search, 1);
    Outcome outcome = match_from(search, place, at);
    search->depth--;
    return outcome;
}

size_t script_spend_on_pattern(lua_State *L, Span subject, size_t place, Span pattern, bool may_anchor,
                               size_t most_matches) {
    Search search = {.L = L, .subject = subject, .pattern = pattern};
    bool anchored = may_anchor && pattern_at(&search, 0) == '^';
    size_t matches = 0, last_end = SIZE_MAX;
    while (matches < most_matches && place <= subject.size) {
        Outcome outcome = descend(&search, place, anchored);
        if (outcome == MATCHED && search.end != last_end) {
            matches++;
            place = last_end = search.end;
        } else {
            place++;
        }
        if (outcome == MALFORMED || anchored) break;
    }
    return matches;
}
