/* What the lists say of a game that has been found: its file's name, its year, publisher and genre. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "core/formats/dat/game.h"
#include "core/formats/rom/archive.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/header.h"

void game_file_name(const GameMatch *match, Bytes *out) {
    enum { LONGEST_STEM = 240 };
    const DatEntry *entry = match->entry;
    const char *name = entry->file[0] ? path_last_component(entry->file) : entry->name, *ending = "";
    size_t size = strlen(name);
    if (match->header_size || header_has_magic(match->body)) {
        size = path_has_ending(name, ".unh") ? size - strlen(".unh") : rom_stem_length(name);
        ending = ".nes";
    }
    if (size > LONGEST_STEM) {
        size = LONGEST_STEM;
        while (size && ((uint8_t)name[size] & 0xC0) == 0x80) size--;
    }
    if (!size) bytes_append(out, "_", 1);
    for (size_t i = 0; i < size; i++)
        bytes_append(out, strchr("/\\:*?\"<>|", name[i]) || (!i && name[i] == '.') ? "_" : name + i, 1);
    bytes_append(out, ending, strlen(ending));
}

static void note_text(char *fact, size_t room, const char *text, size_t size) {
    if (!fact[0] && size < room && !(size == 1 && *text == '-')) snprintf(fact, room, "%.*s", (int)size, text);
}

static unsigned year_at(const char *text) {
    return strspn(text, "0123456789") == 4 ? strtoul(text, NULL, 10) : 0;
}

static void note_entry(GameFacts *facts, const DatEntry *entry) {
    if (!entry) return;
    if (!facts->year) facts->year = year_at(entry->year);
    note_text(facts->publisher, sizeof facts->publisher, entry->publisher, strlen(entry->publisher));
    note_text(facts->genre, sizeof facts->genre, entry->genre, strlen(entry->genre));
}

/* TOSEC's names go "Title (1988-12-10)(Publisher)(JP)". */
static void note_tosec_name(GameFacts *facts, const char *name) {
    const char *between = strstr(name, ")("), *date = between;
    while (date && date > name && date[-1] != '(') date--;
    if (!date || (strncmp(date, "19", 2) != 0 && strncmp(date, "20", 2) != 0)) return;
    if (!facts->year) facts->year = year_at(date);
    note_text(facts->publisher, sizeof facts->publisher, between + 2, strcspn(between + 2, ")"));
}

GameFacts game_facts(Dats dats, const GameMatch *match) {
    GameFacts facts = {0};
    if (!match->entry) return facts;
    note_entry(&facts, match->entry);
    Span head = {match->header, match->header_size}, body = match->body;
    if (!head.size && header_has_magic(body) && body.size > ROM_HEADER_SIZE) {
        head = (Span){body.data, ROM_HEADER_SIZE};
        body = (Span){body.data + ROM_HEADER_SIZE, body.size - ROM_HEADER_SIZE};
    }
    uint32_t body_crc = crc32_z(0, body.data, body.size);
    uint32_t crc = crc32_combine(crc32_z(0, head.data, head.size), body_crc, (z_off_t)body.size);
    const char *tosec = match->entry->file;
    for (size_t i = 0; i < dats.count; i++) {
        const Dat *dat = dats.items[i];
        if (dat == match->dat) continue;
        const DatEntry *same = dat_find(dat, head, body, crc);
        if (!same) same = dat_find(dat, (Span){0}, body, body_crc);
        if (same && strstr(same->file, ")(")) tosec = same->file;
        note_entry(&facts, same ? same : dat_find_name(dat, match->entry->name));
    }
    note_tosec_name(&facts, tosec);
    return facts;
}

size_t game_title_length(const char *name) {
    size_t length = strcspn(name, "([");
    while (length && name[length - 1] == ' ') length--;
    return length ? length : strlen(name);
}
