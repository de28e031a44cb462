#include "core/formats/movie/zip.h"

#include <archive.h>
#include <archive_entry.h>

static la_ssize_t append(struct archive *archive, void *out, const void *data, size_t size) {
    (void)archive;
    bytes_append(out, data, size);
    return (la_ssize_t)size;
}

static bool write_member(struct archive *archive, const ZipMember *member) {
    struct archive_entry *entry = archive_entry_new();
    if (!entry) return false;
    archive_entry_set_pathname(entry, member->name);
    archive_entry_set_size(entry, (la_int64_t)member->content.size);
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    bool ok = !member->content.failed && archive_write_header(archive, entry) == ARCHIVE_OK &&
              archive_write_data(archive, member->content.data, member->content.size) >= 0;
    archive_entry_free(entry);
    return ok;
}

bool zip_write(const ZipMember *members, size_t count, Bytes *out, Error *error) {
    struct archive *archive = archive_write_new();
    bool ok = archive && archive_write_set_format_zip(archive) == ARCHIVE_OK &&
              archive_write_set_bytes_per_block(archive, 0) == ARCHIVE_OK &&
              archive_write_open(archive, out, NULL, append, NULL) == ARCHIVE_OK;
    for (size_t i = 0; ok && i < count; i++) ok = write_member(archive, &members[i]);
    ok = ok && archive_write_close(archive) == ARCHIVE_OK;
    archive_write_free(archive);
    return (ok && !out->failed) || error_no_memory(error);
}
