/* The last pass, which joins the posteriors of the two directions into a block's links. */
#include <math.h>

#include "aligner/emissions.h"
#include "base/numbers.h"

/* Weaker links are dropped. In a table each would dilute the lexical weights of its words. */
static const float LEAST_P = 0.01f, LEAST_P_FOR_TABLES = 0.2f;

/* For tables, the odds of a link are raised to this power: the HMM is too sure of itself. */
static const double FLATTENING = 0.7;

/* What a link is worth that only the words of one side pick. With 0.5, p is the mean of the two
 * posteriors. Tables need more. A target word that is left unlinked drops out of translations. And
 * the longer the source side, the more of its words must share a partner, which only their own
 * direction can say; unlinked, they would flood the table with loose phrase pairs. */
static float worth_alone(const pl_aligner *aligner, int side, bool for_tables) {
    if (!for_tables)
        return 0.5f;
    double ratio = aligner->words[PL_SOURCE] / aligner->words[PL_TARGET];
    return side == PL_TARGET ? 1 : (float)PL_MIN(0.5 * ratio * ratio, 1);
}

static double flatten(double p) {
    double linked = pow(p, FLATTENING);
    return linked / (linked + pow(1 - p, FLATTENING));
}

static void list_links(const pl_emitter *self, const pl_numbered *pair, pl_aligner_output output,
                       pl_links *links) {
    float least = output.for_tables ? LEAST_P_FOR_TABLES : LEAST_P;
    float source_alone = worth_alone(&self->aligner, PL_SOURCE, output.for_tables);
    float target_alone = worth_alone(&self->aligner, PL_TARGET, output.for_tables);
    for (int i = 0; i < pair->length[PL_TARGET]; i++)
        for (int j = 0; j < pair->length[PL_SOURCE]; j++) {
            float x = pl_posterior(self, PL_SOURCE, j, i), y = pl_posterior(self, PL_TARGET, j, i);
            if (x + y < least)
                continue;
            double p = PL_MIN(x * y + source_alone * x * (1 - y) + target_alone * y * (1 - x), 1);
            if (p < least)
                continue;
            p = round((output.for_tables ? flatten(p) : p) * 1000) / 1000;
            if (p >= 0.5 || !output.hard)
                PL_PUSH(self->call, links, (pl_link){j, i, output.hard ? 1 : p});
        }
}

pl_status pl_align_pairs(pl_call *call, pl_bytes block, pl_bytes sentences, pl_bytes languages,
                         pl_bytes parameters, pl_aligner_output output) {
    PL_KERNEL(call);
    pl_emitter *self = pl_new_emitter(call, languages, parameters, true, output.portable);
    pl_buffer *scores = &call->output[1];
    pl_links links = {0};
    pl_numbered numbered;
    for (pl_pair pair; pl_next_pair(&block, &pair) && pl_next_numbered(&sentences, &numbered);) {
        links.count = 0;
        if (!pl_is_empty(&pair)) {
            pl_emit(self, &numbered, NULL);
            double score = 0;
            for (int side = 0; side < 2; side++) {
                pl_run_hmm(&self->trellises[side], self->aligner.jumps->of[side], NULL, 0);
                score += self->trellises[side].log_likelihood / pair.length[side] / 2;
            }
            list_links(self, &numbered, output, &links);
            pl_commit(scores, pl_write_number(pl_room(call, scores, PL_NUMBER_BYTES), score));
        }
        PL_PUT(call, scores, "\n");
        pl_set_links(&pair, &links);
        pl_put_pair(call, &call->output[0], &pair);
    }
    return PL_OK;
}
