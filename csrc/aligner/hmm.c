#include "aligner/hmm.h"

#include <math.h>

#define SUM(v) ((((v)[0] + (v)[4]) + ((v)[2] + (v)[6])) + (((v)[1] + (v)[5]) + ((v)[3] + (v)[7])))

enum { MOST_CELLS = PL_MAX_WORDS + 2 * PL_LANES, MARGIN = PL_BAND - PL_FURTHEST_BACK - 1 };

/* Keeps a state that dies out from becoming a denormal number, on which arithmetic crawls. */
static const float FLOOR = 1e-15f;

/* How fast Model 2's prior falls off from the diagonal. It is weak, as word order may differ. */
static const float TENSION = 1;

void pl_start_trellis(pl_call *call, pl_trellis *self, int steps, int states) {
    int size = pl_row_size(states);
    self->steps = steps, self->states = states;
    PL_CLEAR(call, &self->emissions, (steps + 1) * size);
    PL_SIZE(call, &self->posteriors, (steps + 1) * size);
    PL_SIZE(call, &self->reached, (steps + 2) * (size + MARGIN) + MARGIN);
    self->emissions.at[steps * size + states + 1] = 1;
    self->unlinked[steps] = 0;
}

/* The chance that the last linked word before a step is each state. Zeros lie between the rows. */
PL_INLINE float *reached_before(const pl_trellis *self, int step) {
    return self->reached.at + MARGIN + step * (pl_row_size(self->states) + MARGIN);
}

/* Sets `sum` to the band's weights times the cells from `row` on, a cell further by `way` for each.
 */
#define CONVOLVE(sum, weights, row, way)                                                           \
    do {                                                                                           \
        pl_lanes part_[4] = {0};                                                                   \
        _Pragma("GCC unroll 16") for (int d_ = 0; d_ < PL_BAND; d_++) part_[d_ % 4] +=             \
            (weights)[d_] * PL_LANES_AT((row) + (way) * (d_ - PL_FURTHEST_BACK));                  \
        (sum) = (part_[0] + part_[1]) + (part_[2] + part_[3]);                                     \
    } while (0)

PL_INLINE void go_forward(pl_trellis *self, const pl_jumps *jumps, float *scales) {
    int size = pl_row_size(self->states);
    memset(self->reached.at, 0, (size_t)(size + 2 * MARGIN) * sizeof(float));
    reached_before(self, 0)[0] = 1;
    for (int step = 0; step <= self->steps; step++) {
        const pl_jumps jump = jumps[self->classes[step]];
        const float *before = reached_before(self, step),
                    *emissions = self->emissions.at + step * size;
        float *linked = self->posteriors.at + step * size, *after = reached_before(self, step + 1);
        float anywhere = jump.of[PL_ANYWHERE] / (float)self->states;
        pl_lanes total = {0}, arriving;
        for (int at = 0; at < size; at += PL_LANES) {
            CONVOLVE(arriving, jump.of, before + at, -1);
            total += PL_LANES_AT(linked + at) = (arriving + anywhere) * PL_LANES_AT(emissions + at);
        }
        float scale = scales[step] = 1 / (SUM(total) + self->unlinked[step]),
              stay = self->unlinked[step] * scale;
        for (int at = 0; at < size; at += PL_LANES)
            PL_LANES_AT(after + at) =
                (PL_LANES_AT(linked + at) *= scale) + PL_LANES_AT(before + at) * stay + FLOOR;
        PL_LANES_AT(after + size) = (pl_lanes){0};
    }
}

PL_INLINE void count_jumps(const float *before, const float *onward, int states,
                           const pl_jumps *jump, pl_jumps *counts, float weight) {
    pl_lanes low[2] = {0}, high[2] = {0};
    for (int from = 0; from <= states; from += 2)
        for (int k = 0; k < 2; k++) {
            low[k] += before[from + k] * PL_LANES_AT(onward + from + k - PL_FURTHEST_BACK);
            high[k] +=
                before[from + k] * PL_LANES_AT(onward + from + k - PL_FURTHEST_BACK + PL_LANES);
        }
    PL_LANES_AT(counts->of) += (low[0] + low[1]) * PL_LANES_AT(jump->of) * weight;
    PL_LANES_AT(counts->of + PL_LANES) +=
        (high[0] + high[1]) * PL_LANES_AT(jump->of + PL_LANES) * weight;
}

PL_INLINE void go_backward(pl_trellis *self, const pl_jumps *jumps, const float *scales,
                           pl_jumps *counts, float weight) {
    int size = pl_row_size(self->states);
    float future[MOST_CELLS], padded[MOST_CELLS + 2 * MARGIN], *onward = padded + MARGIN;
    PL_LANES_AT(padded) = PL_LANES_AT(onward + size) = (pl_lanes){0};
    for (int at = 0; at < size; at++)
        future[at] = 1;
    for (int step = self->steps; step >= 0; step--) {
        const pl_jumps jump = jumps[self->classes[step]];
        const float *emissions = self->emissions.at + step * size;
        float *posteriors = self->posteriors.at + step * size,
              stay = self->unlinked[step] * scales[step];
        pl_lanes total = {0}, leaving;
        for (int at = 0; at < size; at += PL_LANES) {
            PL_LANES_AT(posteriors + at) *= PL_LANES_AT(future + at);
            total += PL_LANES_AT(onward + at) =
                PL_LANES_AT(emissions + at) * PL_LANES_AT(future + at) * scales[step];
        }
        float anywhere = SUM(total) * jump.of[PL_ANYWHERE] / (float)self->states;
        for (int at = 0; at < size; at += PL_LANES) {
            CONVOLVE(leaving, jump.of, onward + at, 1);
            PL_LANES_AT(future + at) = leaving + anywhere + PL_LANES_AT(future + at) * stay;
        }
        if (counts) {
            count_jumps(reached_before(self, step), onward, self->states, &jump,
                        &counts[self->classes[step]], weight);
            counts[self->classes[step]].of[PL_ANYWHERE] += anywhere * weight;
        }
    }
}

PL_INLINE void run_hmm(pl_trellis *self, const pl_jumps *jumps, pl_jumps *counts, float weight) {
    float scales[PL_MAX_WORDS + 1];
    go_forward(self, jumps, scales);
    go_backward(self, jumps, scales, counts, weight);
    self->log_likelihood = 0;
    for (int step = 0; !counts && step <= self->steps; step++)
        self->log_likelihood -= logf(scales[step]);
}

PL_INLINE void run_diagonal(pl_trellis *self) {
    int size = pl_row_size(self->states);
    float rising[MOST_CELLS] = {0}, falling[MOST_CELLS] = {0};
    for (int state = 1; state <= self->states; state++)
        falling[state] =
            1 / (rising[state] = expf(TENSION * ((float)state - 0.5f) / (float)self->states));
    for (int step = 0; step < self->steps; step++) {
        float *posteriors = self->posteriors.at + step * size;
        float up = expf(TENSION * ((float)step + 0.5f) / (float)self->steps), down = 1 / up;
        for (int at = 0; at < size; at++)
            posteriors[at] = PL_MIN(rising[at] * down, falling[at] * up);
        pl_lanes priors = {0}, total = {0};
        for (int at = 0; at < size; at += PL_LANES) {
            priors += PL_LANES_AT(posteriors + at);
            total += PL_LANES_AT(posteriors + at) *=
                PL_LANES_AT(self->emissions.at + step * size + at);
        }
        float scale = 1 / (SUM(total) + self->unlinked[step] * SUM(priors));
        for (int at = 0; at < size; at += PL_LANES)
            PL_LANES_AT(posteriors + at) *= scale;
    }
}

PL_AVX2 static void run_hmm_wide(pl_trellis *self, const pl_jumps *jumps, pl_jumps *counts,
                                 float weight) {
    run_hmm(self, jumps, counts, weight);
}

PL_AVX2 static void run_diagonal_wide(pl_trellis *self) { run_diagonal(self); }

void pl_run_hmm(pl_trellis *self, const pl_jumps *jumps, pl_jumps *counts, float weight) {
    if (PL_HAS_AVX2 && !self->portable)
        run_hmm_wide(self, jumps, counts, weight);
    else
        run_hmm(self, jumps, counts, weight);
}

void pl_run_diagonal(pl_trellis *self) {
    if (PL_HAS_AVX2 && !self->portable)
        run_diagonal_wide(self);
    else
        run_diagonal(self);
}
