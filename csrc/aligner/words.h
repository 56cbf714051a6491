/* The aligner's view of text. A word is known at two levels, whole and by its first characters,
 * and the pairs of words that are spelled alike are listed beside each sentence pair. */
#ifndef PL_WORDS_H
#define PL_WORDS_H

#include "base/block.h"
#include "base/numbering.h"

enum { PL_STEM, PL_WHOLE, PL_LEVELS };

/* The most frequent words have jumps of their own. All others share class 0. */
enum { PL_JUMP_CLASSES = 128 };

typedef PL_ARRAY(float) pl_floats;

/* The words of one side. */
typedef struct {
    pl_vocabulary levels[PL_LEVELS];
    PL_ARRAY(double) frequencies[PL_LEVELS];
    PL_ARRAY(uint8_t) classes; /* of whole words */
} pl_language;

/* Adds to the frequency of a whole word. */
void pl_count_word(pl_call *call, pl_language *language, pl_bytes word, double frequency);
/* Derives the stems and classes from the whole words. */
void pl_finish_language(pl_call *call, pl_language *language);
void pl_pack_languages(pl_call *call, pl_buffer *buffer, const pl_language languages[2]);
void pl_unpack_languages(pl_bytes packed, pl_language languages[2]);

typedef struct {
    uint16_t position[2];
    float likeness;
} pl_cognate;

/* A sentence pair as numbers. A word that the languages lack is PL_ABSENT. */
typedef struct {
    int length[2];
    float weight;
    const uint32_t *ids[2][PL_LEVELS];
    const pl_cognate *cognates;
    size_t cognate_count;
} pl_numbered;

bool pl_next_numbered(pl_bytes *sentences, pl_numbered *pair);

#endif
