#include "core/formats/rom/container.h"

#include <string.h>

#include "core/formats/nsf/nsf.h"
#include "core/formats/rom/archive.h"
#include "core/formats/rom/fds.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/unif.h"

static const RomContainer *const CONTAINERS[] = {&UNIF_CONTAINER, &FDS_CONTAINER, &NSF_CONTAINER, NULL};

const RomContainer *container_by_signature(Span file) {
    for (size_t i = 0; CONTAINERS[i]; i++) {
        if (CONTAINERS[i]->has_signature(file)) return CONTAINERS[i];
    }
    return NULL;
}

const RomContainer *container_by_name(const char *path) {
    for (size_t i = 0; CONTAINERS[i]; i++) {
        for (const char *const *ending = CONTAINERS[i]->endings; *ending; ending++) {
            if (path_has_ending(path, *ending)) return CONTAINERS[i];
        }
    }
    return NULL;
}

bool has_rom_signature(Span file) {
    return header_has_magic(file) || container_by_signature(file);
}

bool has_rom_ending(const char *path) {
    return path_has_ending(path, ".nes") || container_by_name(path);
}

const char *rom_ending(const Rom *rom) {
    return rom->container ? rom->container->endings[0] : ".nes";
}

size_t rom_stem_length(const char *name) {
    bool has_ending = has_rom_ending(name) || path_has_ending(name, ".unh");
    return has_ending ? (size_t)(strrchr(name, '.') - name) : strlen(name);
}
