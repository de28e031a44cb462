#include "core/formats/rom/names.h"

#include "core/base/bytes.h"

static const char *pick(const char *const *names, size_t count, unsigned index) {
    return index < count && names[index] ? names[index] : "reserved";
}

const char *vs_ppu_name(unsigned type) {
    static const char *const NAMES[] = {
        [0x0] = "2C03",    [0x2] = "2C04-0001", [0x3] = "2C04-0002", [0x4] = "2C04-0003", [0x5] = "2C04-0004",
        [0x8] = "2C05-01", [0x9] = "2C05-02",   [0xA] = "2C05-03",   [0xB] = "2C05-04",
    };
    return pick(NAMES, COUNT_OF(NAMES), type);
}

const char *vs_hardware_name(unsigned type) {
    static const char *const NAMES[] = {
        [0x0] = "UniSystem",
        [0x1] = "UniSystem with RBI Baseball protection",
        [0x2] = "UniSystem with TKO Boxing protection",
        [0x3] = "UniSystem with Super Xevious protection",
        [0x4] = "UniSystem with Ice Climber (Japan) protection",
        [0x5] = "DualSystem",
        [0x6] = "DualSystem with Raid on Bungeling Bay protection",
    };
    return pick(NAMES, COUNT_OF(NAMES), type);
}

const char *extended_console_name(unsigned type) {
    static const char *const NAMES[] = {
        [0x0] = "NES or Famicom",
        [0x1] = "Vs. System",
        [0x2] = "PlayChoice-10",
        [0x3] = "Famiclone with decimal mode",
        [0x4] = "NES or Famicom with EPSM",
        [0x5] = "VT01 with red and cyan STN palette",
        [0x6] = "VT02",
        [0x7] = "VT03",
        [0x8] = "VT09",
        [0x9] = "VT32",
        [0xA] = "VT369",
        [0xB] = "UM6578",
        [0xC] = "Famicom Network System",
    };
    return pick(NAMES, COUNT_OF(NAMES), type);
}

const char *expansion_device_name(unsigned type) {
    static const char *const NAMES[] = {
        [0x00] = "unspecified",
        [0x01] = "standard controllers",
        [0x02] = "Four Score or Satellite",
        [0x03] = "Famicom four-player adapter",
        [0x04] = "Vs. System, player 1 at $4016",
        [0x05] = "Vs. System, player 1 at $4017",
        [0x07] = "Vs. Zapper",
        [0x08] = "Zapper",
        [0x09] = "two Zappers",
        [0x0A] = "Bandai Hyper Shot",
        [0x0B] = "Power Pad, side A",
        [0x0C] = "Power Pad, side B",
        [0x0D] = "Family Trainer, side A",
        [0x0E] = "Family Trainer, side B",
        [0x0F] = "Arkanoid controller (NES)",
        [0x10] = "Arkanoid controller (Famicom)",
        [0x11] = "two Arkanoid controllers and Data Recorder",
        [0x12] = "Konami Hyper Shot",
        [0x13] = "Coconuts Pachinko controller",
        [0x14] = "Exciting Boxing punching bag",
        [0x15] = "Jissen Mahjong controller",
        [0x16] = "Party Tap",
        [0x17] = "Oeka Kids tablet",
        [0x18] = "Barcode Battler",
        [0x19] = "Miracle Piano",
        [0x1A] = "Pokkun Moguraa mat",
        [0x1B] = "Top Rider bicycle",
        [0x1C] = "two controllers for each player",
        [0x1D] = "Famicom 3D System",
        [0x1E] = "Doremikko keyboard",
        [0x1F] = "R.O.B. with Gyro Set",
        [0x20] = "Famicom Data Recorder",
        [0x21] = "ASCII Turbo File",
        [0x22] = "IGS Battle Box",
        [0x23] = "Family BASIC keyboard and Data Recorder",
        [0x24] = "Dongda PEC keyboard",
        [0x25] = "Bit-79 keyboard",
        [0x26] = "Subor keyboard",
        [0x27] = "Subor keyboard and 3x8-bit mouse",
        [0x28] = "Subor keyboard and 24-bit mouse at $4016",
        [0x29] = "SNES mouse",
        [0x2A] = "multicart",
        [0x2B] = "two SNES controllers",
        [0x2C] = "RacerMate bicycle",
        [0x2D] = "U-Force",
        [0x2E] = "R.O.B. with Stack-Up",
        [0x2F] = "City Patrolman light gun",
        [0x30] = "Sharp C1 cassette interface",
        [0x31] = "controller with swapped buttons",
        [0x32] = "Excalibur Sudoku pad",
        [0x33] = "ABL Pinball",
        [0x34] = "Golden Nugget Casino buttons",
        [0x35] = "Keda keyboard",
        [0x36] = "Subor keyboard and 24-bit mouse at $4017",
        [0x37] = "port test controller",
        [0x38] = "Bandai Multi Game Player pad",
        [0x39] = "Venom TV dance mat",
        [0x3A] = "LG TV remote control",
        [0x3B] = "Famicom Network controller",
        [0x3C] = "King Fishing controller",
        [0x3D] = "Croaky Karaoke controller",
        [0x3E] = "Kingwon keyboard",
        [0x3F] = "Zecheng keyboard",
        [0x40] = "Subor keyboard and PS/2 mouse",
    };
    return pick(NAMES, COUNT_OF(NAMES), type);
}
