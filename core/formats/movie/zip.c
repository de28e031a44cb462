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

static bool is_left_out(const ZipMember *member) {
    return member->optional && !member->content.size && !member->content.failed;
}

bool zip_write(const ZipMember *members, size_t count, Bytes *out, Error *error) {
    struct archive *archive = archive_write_new();
    bool ok = archive && archive_write_set_format_zip(archive) == ARCHIVE_OK &&
              archive_write_set_bytes_per_block(archive, 0) == ARCHIVE_OK &&
              archive_write_open(archive, out, NULL, append, NULL) == ARCHIVE_OK;
    for (size_t i = 0; ok && i < count; i++) ok = is_left_out(&members[i]) || write_member(archive, &members[i]);
    ok = ok && archive_write_close(archive) == ARCHIVE_OK;
    archive_write_free(archive);
    return (ok && !out->failed) || error_no_memory(error);
}

bool zip_expand_member(Span member, size_t limit, Bytes *out) {
    enum { MAGIC_SIZE = 4 };
    if (member.size < MAGIC_SIZE || read_le(member.data, MAGIC_SIZE) != 0xFD2FB528) {
        bytes_append(out, member.data, member.size);
        return member.size <= limit;
    }
    struct archive *archive = archive_read_new();
    struct archive_entry *entry;
    bool ok = archive && archive_read_support_filter_zstd(archive) == ARCHIVE_OK &&
              archive_read_support_format_raw(archive) == ARCHIVE_OK &&
              archive_read_open_memory(archive, member.data, member.size) == ARCHIVE_OK &&
              archive_read_next_header(archive, &entry) == ARCHIVE_OK;
    uint8_t chunk[KIB(8)];
    for (la_ssize_t size; ok && (size = archive_read_data(archive, chunk, sizeof chunk));) {
        if (size > 0) bytes_append(out, chunk, size);
        ok = size > 0 && out->size <= limit && !out->failed;
    }
    archive_read_free(archive);
    return ok;
}
