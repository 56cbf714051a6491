#include "aligner/words.h"

#include "aligner/spelling.h"

typedef struct {
    pl_language of[2];
} both_languages;

static void count_at_level(pl_call *call, pl_language *language, int level, pl_bytes word,
                           double frequency) {
    uint32_t id = pl_add_word(call, &language->levels[level], word);
    if (id == language->frequencies[level].count)
        PL_PUSH(call, &language->frequencies[level], 0);
    language->frequencies[level].at[id] += frequency;
}

void pl_count_word(pl_call *call, pl_language *language, pl_bytes word, double frequency) {
    count_at_level(call, language, PL_WHOLE, word, frequency);
}

void pl_finish_language(pl_call *call, pl_language *language) {
    const double *frequencies = language->frequencies[PL_WHOLE].at;
    uint32_t size = pl_vocabulary_size(&language->levels[PL_WHOLE]), top[PL_JUMP_CLASSES];
    int ranked = 0;
    for (uint32_t id = 0; id < size; id++) {
        count_at_level(call, language, PL_STEM,
                       pl_stem(pl_spelling(&language->levels[PL_WHOLE], id)), frequencies[id]);
        int at = ranked;
        for (; at && frequencies[top[at - 1]] < frequencies[id]; at--)
            top[at] = top[at - 1];
        top[at] = id;
        ranked += ranked < PL_JUMP_CLASSES - 1;
    }
    PL_CLEAR(call, &language->classes, size);
    for (int rank = 0; rank < ranked; rank++)
        language->classes.at[top[rank]] = (uint8_t)(rank + 1);
}

void pl_pack_languages(pl_call *call, pl_buffer *buffer, const pl_language languages[2]) {
    for (int side = 0; side < 2; side++) {
        for (int level = 0; level < PL_LEVELS; level++) {
            pl_pack_vocabulary(call, buffer, &languages[side].levels[level]);
            PL_PACK(call, buffer, &languages[side].frequencies[level]);
        }
        PL_PACK(call, buffer, &languages[side].classes);
    }
}

void pl_unpack_languages(pl_bytes packed, pl_language languages[2]) {
    for (int side = 0; side < 2; side++) {
        for (int level = 0; level < PL_LEVELS; level++) {
            languages[side].levels[level] = pl_unpack_vocabulary(&packed);
            PL_UNPACK(&packed, &languages[side].frequencies[level]);
        }
        PL_UNPACK(&packed, &languages[side].classes);
    }
}

/* The next pair of the block, with the folded text in place of its own. An empty side empties both.
 */
static bool next_folded(pl_bytes *block, pl_bytes folded[2], pl_pair *pair) {
    if (!pl_next_pair(block, pair))
        return false;
    for (int side = 0; side < 2; side++) { /* not pl_next_line: a word may be a lone "\r" */
        const char *start = folded[side].data, *end = memchr(start, '\n', folded[side].size);
        pair->text[side] = pl_between(start, end);
        pl_skip(&folded[side], pair->text[side].size + 1);
    }
    if (pl_is_empty(pair))
        pair->length[0] = pair->length[1] = 0;
    return true;
}

/* Weights far from their mean would overflow the counts. */
static float scaled_weight(const pl_pair *pair, double scale) {
    return pair->weight * scale < 1e-12 ? 0 : (float)PL_MIN(pair->weight * scale, 1e9);
}

pl_status pl_collect_words(pl_call *call, pl_bytes block, const pl_bytes *folded, double scale) {
    PL_KERNEL(call);
    pl_language *languages = PL_STATE(call, both_languages)->of;
    pl_bytes lines[2] = {folded[0], folded[1]};
    for (pl_pair pair; next_folded(&block, lines, &pair);)
        for (int side = 0; side < 2; side++)
            for (pl_bytes word; pair.length[side] && pl_next_token(&pair.text[side], &word);)
                pl_count_word(call, &languages[side], word, scaled_weight(&pair, scale));
    return PL_OK;
}

pl_status pl_add_languages(pl_call *call, pl_bytes packed) {
    PL_KERNEL(call);
    pl_language *languages = PL_STATE(call, both_languages)->of, part[2];
    pl_unpack_languages(packed, part);
    for (int side = 0; side < 2; side++)
        for (uint32_t id = 0; id < part[side].frequencies[PL_WHOLE].count; id++)
            pl_count_word(call, &languages[side], pl_spelling(&part[side].levels[PL_WHOLE], id),
                          part[side].frequencies[PL_WHOLE].at[id]);
    return PL_OK;
}

pl_status pl_finish_languages(pl_call *call, bool complete) {
    PL_KERNEL(call);
    pl_language *languages = PL_STATE(call, both_languages)->of;
    for (int side = 0; complete && side < 2; side++)
        pl_finish_language(call, &languages[side]);
    pl_pack_languages(call, &call->output[0], languages);
    return PL_OK;
}

/* Followed by the ids of each side and level, and the cognates. */
typedef struct {
    uint16_t length[2];
    uint32_t cognate_count;
    float weight;
} numbered_header;

typedef struct {
    uint32_t ids[2][PL_LEVELS][PL_MAX_WORDS];
    pl_shape shapes[2][PL_MAX_WORDS];
    PL_ARRAY(pl_cognate) cognates;
} numberer;

static void find_cognates(pl_call *call, numberer *self, const int length[2]) {
    self->cognates.count = 0;
    for (uint16_t j = 0; j < length[PL_SOURCE]; j++) {
        const pl_shape *source = &self->shapes[PL_SOURCE][j], *targets = self->shapes[PL_TARGET];
        uint16_t candidates[PL_MAX_WORDS];
        int count = 0;
        for (uint16_t i = 0; i < length[PL_TARGET]; i++) {
            candidates[count] = i;
            count += pl_may_be_alike(source, &targets[i]);
        }
        for (int k = 0; k < count; k++) {
            float likeness = pl_likeness(source, &targets[candidates[k]]);
            if (likeness > 0)
                PL_PUSH(call, &self->cognates, (pl_cognate){{j, candidates[k]}, likeness});
        }
    }
}

pl_status pl_number_pairs(pl_call *call, pl_bytes block, const pl_bytes *folded, double scale,
                          pl_bytes packed_languages) {
    PL_KERNEL(call);
    pl_language languages[2];
    pl_unpack_languages(packed_languages, languages);
    numberer *self = PL_NEW(call, numberer, 1);
    pl_bytes lines[2] = {folded[0], folded[1]};
    for (pl_pair pair; next_folded(&block, lines, &pair);) {
        for (int side = 0; side < 2; side++)
            for (int k = 0; k < pair.length[side]; k++) {
                pl_bytes word;
                pl_next_token(&pair.text[side], &word);
                self->ids[side][PL_WHOLE][k] =
                    pl_find_word(&languages[side].levels[PL_WHOLE], word);
                self->ids[side][PL_STEM][k] =
                    pl_find_word(&languages[side].levels[PL_STEM], pl_stem(word));
                self->shapes[side][k] = pl_shape_of(word);
            }
        find_cognates(call, self, pair.length);
        numbered_header header = {{(uint16_t)pair.length[0], (uint16_t)pair.length[1]},
                                  (uint32_t)self->cognates.count,
                                  scaled_weight(&pair, scale)};
        pl_put(call, &call->output[0], PL_RAW(header));
        for (int side = 0; side < 2; side++)
            for (int level = 0; level < PL_LEVELS; level++)
                pl_put(call, &call->output[0],
                       (pl_bytes){(const char *)self->ids[side][level],
                                  sizeof(uint32_t) * header.length[side]});
        pl_put(
            call, &call->output[0],
            (pl_bytes){(const char *)self->cognates.at, sizeof(pl_cognate) * header.cognate_count});
        call->report.count += (uint64_t)(pair.length[0] * pair.length[1]);
    }
    return PL_OK;
}

bool pl_next_numbered(pl_bytes *sentences, pl_numbered *pair) {
    if (!sentences->size)
        return false;
    const numbered_header *header = (const numbered_header *)sentences->data;
    const uint32_t *ids = (const uint32_t *)(header + 1);
    for (int side = 0; side < 2; side++) {
        pair->length[side] = header->length[side];
        for (int level = 0; level < PL_LEVELS; level++, ids += header->length[side])
            pair->ids[side][level] = ids;
    }
    pair->weight = header->weight;
    pair->cognates = (const pl_cognate *)ids;
    pair->cognate_count = header->cognate_count;
    *sentences =
        pl_between((const char *)(pair->cognates + pair->cognate_count), pl_end(*sentences));
    return true;
}
