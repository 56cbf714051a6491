/* The E-step, in which both directions count a link only as far as they agree on it (Liang, Taskar
 * and Klein 2006); and the last pass, which gives a block its links. */
#include <math.h>

#include "aligner/emissions.h"
#include "base/numbers.h"

/* How fast Model 2's prior falls off from the diagonal: in training, and beside the HMM. */
static const float FIRST_TENSION = 3, LAST_TENSION = 4;

/* A link counts the product of its two posteriors. Model 2's are flat, so it takes the root. */
static void put_guess(pl_emitter *self, const pl_numbered *pair, pl_buffer *out, bool hmm) {
    int sources = pair->length[PL_SOURCE], targets = pair->length[PL_TARGET];
    uint32_t *ends = (uint32_t *)pl_room(
        self->call, out,
        (size_t)sources * (sizeof *ends + (size_t)targets * sizeof(pl_guessed_link)));
    pl_guessed_link *links = (pl_guessed_link *)(ends + sources);
    uint32_t count = 0;
    float least = hmm ? 0.01f : 0.02f * 0.02f;
    for (int j = 0; j < sources; j++) {
        for (int i = 0; i < targets; i++) {
            float product = (pl_posterior(self, PL_SOURCE, j, i) + 1e-9f) *
                            (pl_posterior(self, PL_TARGET, j, i) + 1e-9f);
            links[count] = (pl_guessed_link){(uint32_t)i, product};
            count += product >= least;
        }
        ends[j] = count;
    }
    for (uint32_t k = 0; !hmm && k < count; k++)
        links[k].p = sqrtf(links[k].p);
    pl_commit(out, (char *)(links + count));
}

pl_status pl_guess_links(pl_call *call, pl_bytes sentences, pl_bytes guesses, pl_bytes languages,
                         pl_bytes parameters, pl_aligner_pass pass) {
    PL_KERNEL(call);
    pl_emitter *self = pl_new_emitter(call, languages, parameters, pass.whole_words, pass.portable);
    pl_all_jumps *counts = PL_NEW(call, pl_all_jumps, 1);
    bool counted = guesses.size;
    pl_skip(&guesses, counted ? sizeof *counts : 0);
    PL_SIZE(call, &call->output[0], sizeof *counts);
    for (pl_numbered pair; pl_next_numbered(&sentences, &pair);) {
        if (!pair.length[PL_SOURCE])
            continue;
        pl_guess own = counted ? pl_next_guess(&guesses, pair.length[PL_SOURCE]) : (pl_guess){0};
        pl_emit(self, &pair, counted ? &own : NULL);
        for (int side = 0; side < 2; side++) {
            if (pass.hmm)
                pl_run_hmm(&self->trellises[side], self->aligner.jumps->of[side], counts->of[side],
                           pair.weight);
            else
                pl_run_diagonal(&self->trellises[side], FIRST_TENSION);
        }
        put_guess(self, &pair, &call->output[0], pass.hmm);
    }
    memcpy(call->output[0].at, counts, sizeof *counts);
    return PL_OK;
}

static void add_posteriors(pl_emitter *self, const pl_numbered *pair, pl_floats *matrix,
                           float share, const pl_aligner_output *output) {
    float *cell = matrix->at;
    for (int i = 0; i < pair->length[PL_TARGET]; i++)
        for (int j = 0; j < pair->length[PL_SOURCE]; j++) {
            float x = pl_posterior(self, PL_SOURCE, j, i) + 1e-9f,
                  y = pl_posterior(self, PL_TARGET, j, i) + 1e-9f;
            *cell++ += share * (output->either * (x + y - 2 * x * y) + x * y);
        }
}

static void list_links(pl_call *call, const pl_numbered *pair, const pl_floats *matrix,
                       const pl_aligner_output *output, pl_links *links) {
    const float *cell = matrix->at;
    for (int i = 0; i < pair->length[PL_TARGET]; i++)
        for (int j = 0; j < pair->length[PL_SOURCE]; j++, cell++)
            if (*cell >= output->least) {
                double p = PL_MIN(*cell, 1), a = pow(p, output->sharpness) * output->odds,
                       b = pow(1 - p, output->sharpness);
                p = round(a / (a + b) * 1000) / 1000;
                if (p >= (output->hard ? 0.5 : 0.001))
                    PL_PUSH(call, links, (pl_link){j, i, output->hard ? 1 : p});
            }
}

pl_status pl_align_pairs(pl_call *call, pl_bytes block, pl_bytes sentences, pl_bytes languages,
                         pl_bytes parameters, pl_aligner_output output) {
    PL_KERNEL(call);
    pl_emitter *self = pl_new_emitter(call, languages, parameters, true, output.portable);
    pl_floats matrix = {0};
    pl_links links = {0};
    pl_numbered numbered;
    for (pl_pair pair; pl_next_pair(&block, &pair) && pl_next_numbered(&sentences, &numbered);) {
        links.count = 0;
        if (!pl_is_empty(&pair)) {
            pl_emit(self, &numbered, NULL);
            PL_CLEAR(call, &matrix, pair.length[0] * pair.length[1]);
            double score = 0;
            for (int side = 0; side < 2; side++) {
                pl_run_hmm(&self->trellises[side], self->aligner.jumps->of[side], NULL, 0);
                score += self->trellises[side].log_likelihood / pair.length[side] / 2;
            }
            add_posteriors(self, &numbered, &matrix, 1 - output.diagonal, &output);
            if (output.diagonal > 0) {
                for (int side = 0; side < 2; side++)
                    pl_run_diagonal(&self->trellises[side], LAST_TENSION);
                add_posteriors(self, &numbered, &matrix, output.diagonal, &output);
            }
            list_links(call, &numbered, &matrix, &output, &links);
            pl_commit(&call->output[1],
                      pl_write_number(pl_room(call, &call->output[1], PL_NUMBER_BYTES), score));
        }
        PL_PUT(call, &call->output[1], "\n");
        pl_set_links(&pair, &links);
        pl_put_pair(call, &call->output[0], &pair);
    }
    return PL_OK;
}
