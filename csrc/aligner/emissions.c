#include "aligner/emissions.h"

#include <math.h>

pl_emitter *pl_new_emitter(pl_call *call, pl_bytes languages, pl_bytes parameters, bool whole_words,
                           bool portable) {
    pl_emitter *self = PL_NEW(call, pl_emitter, 1);
    self->call = call;
    self->aligner = pl_unpack_aligner(languages, parameters);
    self->whole_words = whole_words;
    self->trellises[0].portable = self->trellises[1].portable = portable;
    return self;
}

static pl_word_profile profile_of(const pl_aligner *aligner, int side, int level, uint32_t id) {
    return aligner->profiles[side][level].at[PL_MIN(id, aligner->profiles[side][level].count - 1)];
}

static float frequency_of(const pl_language *language, int level, uint32_t id) {
    return id == PL_ABSENT ? 0 : (float)language->frequencies[level].at[id];
}

static void profile_side(pl_emitter *self, const pl_numbered *pair, int side) {
    const pl_language *language = &self->aligner.languages[side];
    pl_side_profile *words = &self->sides[side];
    pl_trellis *trellis = &self->trellises[side];
    pl_start_trellis(self->call, trellis, pair->length[side], pair->length[!side]);
    trellis->classes[0] = trellis->classes[pair->length[side]] = 0;
    for (int k = 0; k < pair->length[side]; k++) {
        uint32_t stem = pair->ids[side][PL_STEM][k], word = pair->ids[side][PL_WHOLE][k];
        pl_word_profile profile = profile_of(&self->aligner, side, PL_STEM, stem);
        words->linked[PL_STEM][k] = profile.linked;
        words->linked[PL_WHOLE][k] = profile_of(&self->aligner, side, PL_WHOLE, word).linked;
        words->prior[k] = profile.prior * TUNE(beta, 1);
        words->share[k] = self->whole_words ? (frequency_of(language, PL_WHOLE, word) + 0.1f) /
                                                  (frequency_of(language, PL_STEM, stem) + 0.1f)
                                            : 1;
        words->spread[k] = pl_spread(stem, side);
        trellis->unlinked[k] = TUNE(p0, 0.1) * profile.unlinked * words->share[k];
        trellis->classes[k + (int)TUNE(prev, 1)] =
            word == PL_ABSENT ? 0 : language->classes.at[word];
    }
}

/* The cells of one source word. */
typedef struct {
    float counts[PL_LEVELS][PL_MAX_WORDS], own[PL_MAX_WORDS], alike[PL_MAX_WORDS],
        forward[PL_MAX_WORDS];
} row;

PL_INLINE void look_up_row(const pl_emitter *self, const pl_numbered *pair, int j, row *cells) {
    uint32_t stem = pair->ids[PL_SOURCE][PL_STEM][j], word = pair->ids[PL_SOURCE][PL_WHOLE][j];
    const pl_count_table stems = self->aligner.tables[pl_shard_of(stem)][PL_STEM];
    const pl_count_table words = self->aligner.tables[pl_shard_of(word)][PL_WHOLE];
    const uint32_t *spreads = self->sides[PL_TARGET].spread,
                   spread = self->sides[PL_SOURCE].spread[j];
    int length = pair->length[PL_TARGET], found[PL_MAX_WORDS], count = 0;
    for (int i = 0; i < length; i++)
        __builtin_prefetch(&stems.at[(spread + spreads[i]) & (stems.count - 1)]);
    for (int i = 0; i < length; i++) {
        cells->counts[PL_STEM][i] =
            pl_count_slot(&stems, stem, pair->ids[PL_TARGET][PL_STEM][i], spread + spreads[i])
                ->count;
        cells->counts[PL_WHOLE][i] = cells->own[i] = cells->alike[i] = 0;
        found[count] = i;
        count += cells->counts[PL_STEM][i] > 0;
    }
    for (int k = 0; self->whole_words && k < count;
         k++) { /* words are linked only if their stems are */
        uint32_t target = pair->ids[PL_TARGET][PL_WHOLE][found[k]];
        cells->counts[PL_WHOLE][found[k]] =
            pl_count_slot(&words, word, target,
                          pl_spread(word, PL_SOURCE) + pl_spread(target, PL_TARGET))
                ->count;
    }
}

typedef struct {
    float alpha, beta, disc, wdisc, loo, mix;
} knobs;

PL_INLINE float probability(knobs k, float stems, float words, float own, float given_stem,
                            float given_word, float prior, float share) {
    float by_stem = (stems + prior) / (PL_MAX(given_stem - own, 0) + k.beta);
    return (words + k.alpha * by_stem * share) / (PL_MAX(given_word - own, 0) + k.alpha) *
               (1 - k.mix) +
           k.mix * by_stem * share + 1e-12f;
}

PL_INLINE void emit(pl_emitter *self, const pl_numbered *pair, const pl_guess *own) {
    const pl_side_profile *source = &self->sides[PL_SOURCE], *target = &self->sides[PL_TARGET];
    const pl_cognate *cognate = pair->cognates, *end = cognate + pair->cognate_count;
    int length = pair->length[PL_TARGET], forward_size = pl_row_size(pair->length[PL_SOURCE]);
    knobs kn = {TUNE(alpha, 3),   TUNE(beta, 1), TUNE(disc, 0.3),
                TUNE(wdisc, 0.3), TUNE(loo, 1),  self->whole_words ? TUNE(mix, 0) : 1};
    row cells;
    for (int j = 0; j < pair->length[PL_SOURCE]; j++) {
        look_up_row(self, pair, j, &cells);
        for (uint32_t k = own && j ? own->ends[j - 1] : 0; own && k < own->ends[j]; k++)
            cells.own[own->links[k].target] = own->links[k].p * pair->weight * kn.loo;
        for (; cognate < end && cognate->position[PL_SOURCE] == j; cognate++)
            cells.alike[cognate->position[PL_TARGET]] =
                TUNE(kappa, 1) * powf(cognate->likeness, TUNE(cogpow, 2));
        float *restrict reverse =
            self->trellises[PL_SOURCE].emissions.at + j * pl_row_size(length) + 1;
        for (int i = 0; i < length; i++) {
            float mine = cells.own[i];
            float stems = PL_MAX(cells.counts[PL_STEM][i] - mine, 0),
                  words = PL_MAX(cells.counts[PL_WHOLE][i] - mine, 0);
            stems = stems * stems / (stems + kn.disc) + cells.alike[i];
            words = words * words / (words + kn.wdisc);
            cells.forward[i] =
                probability(kn, stems, words, mine, source->linked[PL_STEM][j],
                            source->linked[PL_WHOLE][j], target->prior[i], target->share[i]);
            reverse[i] =
                probability(kn, stems, words, mine, target->linked[PL_STEM][i],
                            target->linked[PL_WHOLE][i], source->prior[j], source->share[j]);
        }
        for (int i = 0; i < length; i++)
            self->trellises[PL_TARGET].emissions.at[i * forward_size + j + 1] = cells.forward[i];
    }
}

PL_AVX2 static void emit_wide(pl_emitter *self, const pl_numbered *pair, const pl_guess *own) {
    emit(self, pair, own);
}

void pl_emit(pl_emitter *self, const pl_numbered *pair, const pl_guess *own) {
    for (int side = 0; side < 2; side++)
        profile_side(self, pair, side);
    if (PL_HAS_AVX2 && !self->trellises[0].portable)
        emit_wide(self, pair, own);
    else
        emit(self, pair, own);
}
