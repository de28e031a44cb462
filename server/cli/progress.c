#include "server/cli/progress.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 40, NOT_SHOWN = -1 };

static int shown = NOT_SHOWN;

void progress_show(const char *doing, double fraction) {
    int percent = (int)(fraction * 100), filled = percent * BAR_WIDTH / 100;
    if (percent == shown) return;
    shown = percent;
    if (!isatty(STDERR_FILENO)) return;
    char bar[BAR_WIDTH + 1] = "";
    memset(memset(bar, ' ', BAR_WIDTH), '#', filled);
    fprintf(stderr, "\r%s [%s] %3d%%", doing, bar, percent);
}

void progress_end(void) {
    if (shown != NOT_SHOWN && isatty(STDERR_FILENO)) fprintf(stderr, "\r\033[K");
    shown = NOT_SHOWN;
}

static bool report(void *doing, double fraction, Error *error) {
    (void)error;
    progress_show(doing, fraction);
    return true;
}

Pace progress_pace(const char *doing) {
    return (Pace){report, (void *)doing};
}
