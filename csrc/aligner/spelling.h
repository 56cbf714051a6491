/* What the aligner reads from the characters of a word. A byte that is no UTF-8 is a character. */
#ifndef PL_SPELLING_H
#define PL_SPELLING_H

#include "base/bytes.h"

/* Returns its width: 2 for one of Chinese, Japanese or Korean, and else 1. */
int pl_skip_character(pl_bytes *rest);

/* The first characters, up to a width of 4. */
pl_bytes pl_stem(pl_bytes word);

enum { PL_SHAPE_LENGTH = 16 };

typedef struct {
    uint64_t hash, bigrams; /* of the word; a bit for each pair of neighbouring characters */
    int length;
    uint16_t characters[PL_SHAPE_LENGTH];
} pl_shape;

pl_shape pl_shape_of(pl_bytes word);

/* A quick test that nearly all pairs of words fail. */
static inline bool pl_may_be_alike(const pl_shape *a, const pl_shape *b) {
    uint64_t shared = a->bigrams & b->bigrams;
    return shared & (shared - 1);
}

/* 1 for equal words, falling to 0 where they share half of their characters or less. */
float pl_likeness(const pl_shape *a, const pl_shape *b);

#endif
