/* DAT lists, as a command line names them. */
#pragma once

#include "api/json/params.h"
#include "core/formats/dat/dat.h"

/* A flag that names a list or an archive of lists, and loads them into the scope. */
ParamReader param_dats;
#define PARAM_DATS(out)                      \
    PARAM("dat", param_dats, Dats, out),     \
        .repeats = true, .placeholder = "F", \
        .help = "A No-Intro, TOSEC or libretro list of games, or an archive of them. May be repeated."
