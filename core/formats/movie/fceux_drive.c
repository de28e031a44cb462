#include "core/formats/movie/fceux_drive.h"

/* FCEUX selects among the first four sides at most, and 12 is a multiple of every count up to that. */
enum { MOST_SIDES = 4, SELECTIONS = 12 };

/* As famid's own drive does for a change of sides in one step, so that the game notices it. */
enum { SWAP_ROWS = 120 };

Input fceux_drive_read(FceuxDrive *drive, Movie *movie, unsigned buttons, Input input) {
    Input disk = 0;
    if (input & INPUT_POWER) {
        if (drive->ejected || drive->selected) disk = input_insert(0);
        *drive = (FceuxDrive){0};
    }
    if (buttons & DRIVE_TOGGLE) {
        drive->ejected = !drive->ejected;
        disk = drive->ejected ? INPUT_EJECT : input_insert(drive->selected);
        movie->sides_wrap = true;
    }
    if (buttons & DRIVE_SELECT && drive->ejected) drive->selected = (drive->selected + 1) % SELECTIONS;
    return input | disk;
}

static unsigned wrap(unsigned side, unsigned sides) {
    return side % (sides && sides < MOST_SIDES ? sides : MOST_SIDES);
}

Input fceux_drive_wrap(Input input, unsigned sides) {
    if ((input & INPUT_DISK) <= INPUT_EJECT) return input;
    return (input & ~INPUT_DISK) | input_insert(wrap(input_disk_side(input), sides));
}

static bool is_selected(const FceuxDriveWriter *writer, Input disk) {
    return wrap(input_disk_side(disk), writer->sides) == wrap(writer->drive.selected, writer->sides);
}

static Input next_change(InputCursor later) {
    enum { LOOK_AHEAD = MOST_SIDES };
    Input disk = 0;
    for (unsigned row = 0; row < LOOK_AHEAD && !disk; row++) disk = input_next(&later) & INPUT_DISK;
    return disk;
}

unsigned fceux_drive_write(FceuxDriveWriter *writer, Input input, InputCursor later) {
    FceuxDrive *drive = &writer->drive;
    if (input & INPUT_POWER) *drive = (FceuxDrive){0};
    if (input & INPUT_DISK) writer->wanted = input & INPUT_DISK;
    if (writer->wait) writer->wait--;
    Input wanted = writer->wanted;
    bool wants_disk = wanted > INPUT_EJECT, ready = wants_disk && is_selected(writer, wanted);
    unsigned buttons = 0;
    if (drive->ejected ? ready && !writer->wait : wanted && !ready) {
        buttons = DRIVE_TOGGLE;
        drive->ejected = !drive->ejected;
        if (drive->ejected && wants_disk) writer->wait = SWAP_ROWS;
    }
    if (!wants_disk || !drive->ejected) writer->wanted = 0;
    if (!drive->ejected) return buttons;
    Input next = wants_disk ? wanted : next_change(later);
    if (next <= INPUT_EJECT || is_selected(writer, next)) return buttons;
    drive->selected++;
    return buttons | DRIVE_SELECT;
}
