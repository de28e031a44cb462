#include "api/store/pages.h"

#include <stdlib.h>
#include <string.h>

#define MAGIC "SQLite format 3"

enum { FILE_HEADER = 100, PAGE_SIZE_AT = 16, FREE_LIST_AT = 32, USER_VERSION_AT = 60, DEFAULT_PAGE_SIZE = 4096 };
enum { TABLE_INTERIOR = 5, TABLE_LEAF = 13, CELL_COUNT_AT = 3, LAST_CHILD_AT = 8, INTERIOR_HEADER = 12 };
enum { LEAF_HEADER = 8, POINTER = 4, CELL_POINTER = 2, MAX_DEPTH = 20 };
enum { SERIAL_REAL = 7, SERIAL_ZERO = 8, SERIAL_ONE = 9, SERIAL_BLOB = 12 };

/* Beside NO_TABLE and a table's index, what a page can belong to. */
enum { FREE_PAGE = -2 };

typedef struct {
    Span file;
    size_t page_size, count;
    int *owners; /* by page number, from 1 */
    Bytes payload;
} Pages;

static uint64_t read_big(const uint8_t *at, size_t size) {
    uint64_t value = 0;
    while (size--) value = value << 8 | *at++;
    return value;
}

static bool take_varint(Span *rest, uint64_t *value) {
    *value = 0;
    for (int i = 0; rest->size; i++) {
        uint8_t byte = *rest->data++;
        rest->size--;
        *value = i < 8 ? *value << 7 | (byte & 0x7F) : *value << 8 | byte;
        if (i == 8 || byte < 0x80) return true;
    }
    return false;
}

static bool has_header(Span file) {
    return file.size >= FILE_HEADER && memcmp(file.data, MAGIC, sizeof MAGIC) == 0;
}

int64_t pages_user_version(Span file) {
    return has_header(file) ? (int64_t)read_big(file.data + USER_VERSION_AT, POINTER) : -1;
}

static size_t page_size_of(Span file) {
    size_t size = has_header(file) ? read_big(file.data + PAGE_SIZE_AT, 2) : 0;
    if (size == 1) return 65536;
    return size >= 512 && !(size & (size - 1)) ? size : DEFAULT_PAGE_SIZE;
}

/* Page 1 holds only the schema, and is never wanted. */
static const uint8_t *page_at(const Pages *pages, uint64_t number) {
    return number > 1 && number <= pages->count ? pages->file.data + (number - 1) * pages->page_size : NULL;
}

/* NULL if the page has an owner already, which also ends any cycle. */
static const uint8_t *claim(Pages *pages, uint64_t number, int owner) {
    const uint8_t *page = page_at(pages, number);
    if (!page || pages->owners[number] != NO_TABLE) return NULL;
    pages->owners[number] = owner;
    return page;
}

/* From the cell's start to the end of its page. Empty if there is no such cell. */
static Span cell_at(const Pages *pages, const uint8_t *page, size_t index) {
    size_t pointer = (*page == TABLE_LEAF ? LEAF_HEADER : INTERIOR_HEADER) + CELL_POINTER * index;
    size_t start = pointer + CELL_POINTER <= pages->page_size ? read_big(page + pointer, CELL_POINTER) : 0;
    return start > pointer && start < pages->page_size ? (Span){page + start, pages->page_size - start} : (Span){0};
}

static void claim_tree(Pages *pages, uint64_t number, int table, int depth) { // NOLINT(misc-no-recursion)
    const uint8_t *page = claim(pages, number, table);
    if (!page || *page != TABLE_INTERIOR || depth == MAX_DEPTH) return;
    for (size_t i = 0; i < read_big(page + CELL_COUNT_AT, 2); i++) {
        Span cell = cell_at(pages, page, i);
        if (cell.size >= POINTER) claim_tree(pages, read_big(cell.data, POINTER), table, depth + 1);
    }
    claim_tree(pages, read_big(page + LAST_CHILD_AT, POINTER), table, depth + 1);
}

/* A free page still has the rows that were deleted from it. */
static void claim_free_pages(Pages *pages) {
    uint64_t next = has_header(pages->file) ? read_big(pages->file.data + FREE_LIST_AT, POINTER) : 0;
    for (const uint8_t *trunk; (trunk = claim(pages, next, FREE_PAGE)); next = read_big(trunk, POINTER)) {
        size_t count = read_big(trunk + POINTER, POINTER);
        for (size_t i = 2; i < 2 + count && i < pages->page_size / POINTER; i++)
            claim(pages, read_big(trunk + POINTER * i, POINTER), FREE_PAGE);
    }
}

/* How much of a row is in its cell. The rest is in a chain of overflow pages. */
static size_t local_size(const Pages *pages, size_t size) {
    size_t most = pages->page_size - 35, least = (pages->page_size - 12) * 32 / 255 - 23;
    if (size <= most) return size;
    size_t fitted = least + (size - least) % (pages->page_size - POINTER);
    return fitted <= most ? fitted : least;
}

static bool gather_payload(Pages *pages, Span cell, uint64_t size) {
    size_t local = local_size(pages, size);
    if (size > pages->file.size || local + (local < size ? POINTER : 0) > cell.size) return false;
    pages->payload.size = 0;
    bytes_append(&pages->payload, cell.data, local);
    const uint8_t *link = cell.data + local;
    for (size_t left = size - local, part; left; left -= part) {
        if (!(link = page_at(pages, read_big(link, POINTER)))) return false;
        part = left < pages->page_size - POINTER ? left : pages->page_size - POINTER;
        bytes_append(&pages->payload, link + POINTER, part);
    }
    return !pages->payload.failed;
}

/* The store has no real numbers, and no text with a zero byte. */
static bool take_value(uint64_t serial, Span *body, SqlValue *value) {
    static const uint8_t INTEGER_SIZES[SERIAL_BLOB] = {0, 1, 2, 3, 4, 6, 8};
    uint64_t size = serial >= SERIAL_BLOB ? (serial - SERIAL_BLOB) / 2 : INTEGER_SIZES[serial];
    if (size > body->size) return false;
    Span data = {body->data, size};
    *body = (Span){body->data + size, body->size - size};
    if (serial >= SERIAL_BLOB) {
        *value = (SqlValue){.type = serial % 2 ? SQL_TEXT : SQL_BLOB, .blob = data};
        return value->type == SQL_BLOB || !memchr(data.data, 0, size);
    }
    if (size) {
        uint64_t sign = (uint64_t)1 << (8 * size - 1);
        *value = sql_int((int64_t)((read_big(data.data, size) ^ sign) - sign));
    } else {
        *value = serial ? sql_int(serial == SERIAL_ONE) : sql_text(NULL);
    }
    return serial != SERIAL_REAL && serial <= SERIAL_ONE;
}

static bool read_row(Pages *pages, Span cell, FoundRow *row) {
    uint64_t size, rowid, header_size, serial;
    if (!take_varint(&cell, &size) || !take_varint(&cell, &rowid) || !gather_payload(pages, cell, size)) return false;
    row->rowid = (int64_t)rowid;
    Span header = bytes_span(&pages->payload);
    if (!take_varint(&header, &header_size) || header_size > size || header_size < size - header.size) return false;
    header.size -= size - header_size;
    Span body = {pages->payload.data + header_size, size - header_size};
    for (row->count = 0; header.size; row->count++) {
        if (row->count == MAX_COLUMNS || !take_varint(&header, &serial) ||
            !take_value(serial, &body, &row->values[row->count]))
            return false;
    }
    return row->count && !body.size;
}

static bool is_blank(const Pages *pages, const uint8_t *page) {
    return !*page && memcmp(page, page + 1, pages->page_size - 1) == 0;
}

static bool visit_page(Pages *pages, size_t number, RowVisitor *visit, void *context, PageLosses *losses,
                       Error *error) {
    const uint8_t *page = page_at(pages, number);
    FoundRow row = {.table = pages->owners[number]};
    if (row.table >= 0 && is_blank(pages, page)) losses->blank_pages++;
    if (row.table == FREE_PAGE || *page != TABLE_LEAF) return true;
    for (size_t i = 0; i < read_big(page + CELL_COUNT_AT, 2) && i < pages->page_size / CELL_POINTER; i++) {
        if (!read_row(pages, cell_at(pages, page, i), &row))
            losses->broken_rows++;
        else if (!visit(&row, context, error))
            return false;
    }
    return !pages->payload.failed || error_no_memory(error);
}

bool pages_visit_rows(Span file, const uint32_t roots[], size_t root_count, RowVisitor *visit, void *context,
                      PageLosses *losses, Error *error) {
    Pages pages = {.file = file, .page_size = page_size_of(file)};
    pages.count = file.size / pages.page_size;
    if (!(pages.owners = malloc((pages.count + 1) * sizeof *pages.owners))) return error_no_memory(error);
    for (size_t i = 0; i <= pages.count; i++) pages.owners[i] = NO_TABLE;
    for (size_t i = 0; i < root_count; i++) claim_tree(&pages, roots[i], (int)i, 0);
    claim_free_pages(&pages);
    bool ok = true;
    /* Rows that a root leads to come first, so that they win over any stale copy. */
    for (int orphans = 0; orphans < 2; orphans++)
        for (size_t i = 2; ok && i <= pages.count; i++)
            if ((pages.owners[i] == NO_TABLE) == orphans) ok = visit_page(&pages, i, visit, context, losses, error);
    free(pages.owners);
    bytes_free(&pages.payload);
    return ok;
}
