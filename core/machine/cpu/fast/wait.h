/* Skipping the loops in which a program waits.
 *
 * One pass is run by the reference CPU, watched. If it ends where it began, with the same registers and memory, and
 * touched no device but a steady $2002 and standard controllers, then every further pass is the same until something
 * outside the CPU happens. All such things have a deadline, so the clock can move on by whole passes up to the nearest.
 *
 * A pass may also count in one byte of RAM, as games do to stir a random number, if nothing in it looks at the count.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Console Console;

enum { WAIT_WRITES = 8, WAIT_SITES = 32, WAIT_WORTHWHILE = 48 /* cycles */, LONGEST_WAIT = 48 /* bytes */ };

/* A loop that proves to be no wait is left alone, for twice as long each time. Loops share these by their address.
 * Any short loop in RAM is tried, so those have half to themselves, where they hold up no wait in ROM. */
typedef struct {
    uint64_t retry_at;
    unsigned failures;
} WaitSite;

typedef struct {
    WaitSite sites[WAIT_SITES];
    unsigned length; /* of the loop that is being tried, in bytes */
    bool watching;
    bool disturbed;    /* the pass has done something that the next might not repeat */
    bool reads_status; /* it reads $2002 */
    bool uses_ports;   /* it strobes or reads the controllers */
    unsigned writes;
    struct {
        const uint8_t *cell;
        uint8_t before;
    } written[WAIT_WRITES];
} Wait;

static inline WaitSite *wait_site(Wait *wait, unsigned head) {
    return &wait->sites[(head ^ head >> 4) % (WAIT_SITES / 2) * 2 + (head >> 15)];
}

/* The program has read $2002. */
static inline void wait_note_status(Wait *wait) {
    wait->reads_status = true;
}

/* It has used the controller ports. */
static inline void wait_note_ports(Wait *wait) {
    wait->uses_ports = true;
}

/* Before a watched pass writes to memory. */
void wait_note_write(Wait *wait, const uint8_t *cell);

/* With the CPU at the head of a loop: runs a pass or two, and skips as many more as it can. */
void wait_skip(Console *c);
