/* Every route that the service has. A subject keeps its table beside its handlers, and describes the same routes in
 * the openapi.json of its folder. */
#include "api/http/router.h"

extern const Route CONSOLE_ROUTES[];
extern const Route DAT_ROUTES[];
extern const Route ENV_ROUTES[];
extern const Route GAME_ROUTES[];
extern const Route INSTANCE_ROUTES[];
extern const Route MOVIE_ROUTES[];
extern const Route MUSIC_ROUTES[];
extern const Route ROM_ROUTES[];
extern const Route SAVE_ROUTES[];
extern const Route SNAPSHOT_ROUTES[];
extern const Route STATUS_ROUTES[];
extern const Route VERIFICATION_ROUTES[];

// clang-format off
const Route *const ROUTE_TABLES[] = {
    CONSOLE_ROUTES,
    DAT_ROUTES,
    ENV_ROUTES,
    GAME_ROUTES,
    INSTANCE_ROUTES,
    MOVIE_ROUTES,
    MUSIC_ROUTES,
    ROM_ROUTES,
    SAVE_ROUTES,
    SNAPSHOT_ROUTES,
    STATUS_ROUTES,
    VERIFICATION_ROUTES,
    NULL,
};
// clang-format on
