/* A radix sort, most significant bits first, on eight bytes of each entry at a time. */
#include "sort/entry.h"

enum { FEW = 24 };

/* Handles that agree on their first `depth` bytes, and hold the eight after them. */
typedef struct {
    size_t start, count, depth;
} range;

typedef struct {
    pl_call *call;
    pl_handle *handles, *spare;
    PL_ARRAY(range) pending;
} sorter;

static pl_bytes bytes_of(pl_handle handle) { return pl_entry_bytes(pl_entry_at(handle.entry)); }

static bool goes_after(pl_handle a, pl_handle b, size_t depth) {
    if (a.prefix != b.prefix)
        return a.prefix > b.prefix;
    pl_bytes x = bytes_of(a), y = bytes_of(b);
    size_t known = PL_MIN(depth + 8, PL_MIN(x.size, y.size));
    pl_skip(&x, known);
    pl_skip(&y, known);
    return pl_compare(x, y) > 0;
}

static void insertion_sort(pl_handle *handles, size_t count, size_t depth) {
    for (size_t k = 1; k < count; k++) {
        pl_handle handle = handles[k];
        size_t at = k;
        for (; at && goes_after(handles[at - 1], handle, depth); at--)
            handles[at] = handles[at - 1];
        handles[at] = handle;
    }
}

static void sort_later(sorter *self, range part) {
    if (part.count > FEW)
        PL_PUSH(self->call, &self->pending, part);
    else
        insertion_sort(self->handles + part.start, part.count, part.depth);
}

/* Distributes by the eight bits from the highest one in which any two prefixes differ. */
static void distribute(sorter *self, range part, uint64_t differing) {
    pl_handle *handles = self->handles + part.start;
    int shift = PL_MAX(56 - __builtin_clzll(differing), 0);
    size_t ends[256] = {0}, total = 0;
    for (size_t k = 0; k < part.count; k++)
        ends[handles[k].prefix >> shift & 255]++;
    for (int digit = 0; digit < 256; digit++) {
        size_t count = ends[digit];
        ends[digit] = total;
        total += count;
    }
    for (size_t k = 0; k < part.count; k++)
        self->spare[ends[handles[k].prefix >> shift & 255]++] = handles[k];
    memcpy(handles, self->spare, part.count * sizeof *handles);
    for (size_t start = 0; start < part.count;) {
        size_t end = ends[handles[start].prefix >> shift & 255];
        if (end - start > 1)
            sort_later(self, (range){part.start + start, end - start, part.depth});
        start = end;
    }
}

/* All the prefixes are equal: go on to the next eight bytes. */
static void deepen(sorter *self, range part) {
    pl_handle *handles = self->handles + part.start;
    size_t longest = 0, shortest = SIZE_MAX;
    part.depth += 8;
    for (size_t k = 0; k < part.count; k++) {
        if (k + 8 < part.count)
            __builtin_prefetch(handles[k + 8].entry);
        pl_bytes bytes = bytes_of(handles[k]);
        handles[k].prefix = pl_prefix(bytes, part.depth);
        longest = PL_MAX(longest, bytes.size);
        shortest = PL_MIN(shortest, bytes.size);
    }
    if (longest <= part.depth) { /* they differ at most in trailing zero bytes */
        if (shortest == longest)
            return;
        for (size_t k = 0; k < part.count; k++)
            handles[k].prefix = bytes_of(handles[k]).size;
    }
    sort_later(self, part);
}

void pl_sort_entries(pl_call *call, const pl_bytes *pieces, size_t count, pl_handles *sorted) {
    sorted->count = 0;
    for (size_t k = 0; k < count; k++) {
        pl_bytes rest = pieces[k];
        pl_entry entry;
        for (const char *at = rest.data; pl_next_entry(&rest, &entry); at = rest.data) {
            __builtin_prefetch(at + PL_MIN(rest.size, 1024));
            PL_PUSH(call, sorted, (pl_handle){pl_prefix(pl_entry_bytes(entry), 0), at});
        }
    }
    if (sorted->count < 2)
        return;
    sorter self = {call, sorted->at, pl_resize(call, NULL, sorted->count, sizeof(pl_handle)), {0}};
    sort_later(&self, (range){0, sorted->count, 0});
    while (self.pending.count) {
        range part = self.pending.at[--self.pending.count];
        const pl_handle *handles = self.handles + part.start;
        uint64_t differing = 0;
        for (size_t k = 1; k < part.count; k++)
            differing |= handles[k].prefix ^ handles[0].prefix;
        if (differing)
            distribute(&self, part, differing);
        else
            deepen(&self, part);
    }
    pl_discard(call, self.spare);
    pl_discard(call, self.pending.at);
}
