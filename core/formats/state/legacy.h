/* Profiles as famid 0.1.0 had them, for what that release stored. None of this ever changes.
 *
 * Its states hold no profile name and no quirks, but a few switches that stood for several quirks each. Its movies'
 * famid_start lines and its verifications name a profile, and mean the one of that release.
 */
#pragma once

#include "core/base/field.h"
#include "core/machine/console/profile.h"
#include "core/machine/ports/devices.h"

typedef struct {
    uint8_t lag_rule, blank_frames, dead_frames, vblank_delay, coin_linger, empty_ports;
    bool always_skips_dot, whole_instructions, late_reset, input_at_vblank, unlatched_pads;
} LegacySwitches;

/* The records that a state of that release has in place of quirks. */
extern const Field LEGACY_FIELDS[];

/* Gives a profile that was loaded from such a state its quirks and its name. */
void legacy_upgrade(Profile *profile, const LegacySwitches *switches);

/* False if that release had no profile of the name. */
bool legacy_profile(const char *name, Profile *profile);

/* That release had only pads, and set bit n for a port n that was empty. */
Devices legacy_devices(unsigned empty_ports);
