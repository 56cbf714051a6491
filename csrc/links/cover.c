#include "links/cover.h"

static const pl_span NOTHING = {{0, 0}, {-1, -1}};

void pl_clear_cover(pl_call *call, pl_cover *cover, const int length[2]) {
    pl_make_hulls(call, &cover->hulls, length, NULL, 0);
    PL_CLEAR(call, &cover->depth, length[0] + length[1]);
    cover->pairs.count = 0;
    cover->covered = 0;
}

void pl_copy_cover(pl_call *call, pl_cover *cover, const pl_cover *from) {
    memcpy(cover->hulls.length, from->hulls.length, sizeof cover->hulls.length);
    PL_COPY(call, &cover->hulls.words, &from->hulls.words);
    PL_COPY(call, &cover->pairs, &from->pairs);
    PL_COPY(call, &cover->depth, &from->depth);
    cover->covered = from->covered;
}

static int32_t *depths(const pl_cover *cover, int side) {
    return cover->depth.at + (side == PL_TARGET ? cover->hulls.length[PL_SOURCE] : 0);
}

static void move_reach(pl_cover *cover, const pl_span *from, const pl_span *to) {
    int covered = cover->covered;
    for (int side = 0; side < 2; side++) {
        int32_t *depth = depths(cover, side);
        for (int position = from->first[side]; position <= from->last[side]; position++)
            covered -= --depth[position] == 0;
        for (int position = to->first[side]; position <= to->last[side]; position++)
            covered += depth[position]++ == 0;
    }
    cover->covered = covered;
}

static pl_span reach_of(const pl_cover_rules *rules, const pl_cover *cover, pl_span tight) {
    return rules->loose ? pl_loose_reach(&cover->hulls, tight, rules->limit) : tight;
}

static bool touches(const pl_span *span, pl_link link) {
    return pl_holds(span, PL_SOURCE, link.source) | pl_holds(span, PL_TARGET, link.target);
}

static bool contains(const pl_span *span, pl_link link) {
    return pl_holds(span, PL_SOURCE, link.source) & pl_holds(span, PL_TARGET, link.target);
}

/* A new link breaks the pairs that hold just one of its words, and may stop a loose reach short. */
static pl_span reach_after(const pl_cover_rules *rules, const pl_cover *cover,
                           const pl_covering_pair *pair, pl_link link) {
    return touches(&pair->tight, link) ? NOTHING : reach_of(rules, cover, pair->tight);
}

pl_cover_size pl_try_link(pl_cover_rules *rules, pl_cover *cover, pl_link link) {
    pl_hull *source = &pl_hulls_of(&cover->hulls, PL_SOURCE)[link.source], old_source = *source;
    pl_hull *target = &pl_hulls_of(&cover->hulls, PL_TARGET)[link.target], old_target = *target;
    pl_widen_hulls(&cover->hulls, link);

    int pairs = (int)cover->pairs.count;
    rules->undo.count = 0;
    for (size_t k = 0; k < cover->pairs.count; k++) {
        const pl_covering_pair *pair = &cover->pairs.at[k];
        if (!touches(&pair->reach, link))
            continue;
        pairs -= touches(&pair->tight, link);
        if (contains(&pair->tight, link))
            continue; /* it stays as it is, and is counted again below */
        pl_span after = reach_after(rules, cover, pair, link);
        move_reach(cover, &pair->reach, &after);
        PL_PUSH(rules->call, &rules->undo, (pl_moved_reach){pair->reach, after});
    }

    /* The pairs through the link overlap in it, so together they cover one span. */
    pl_tight_pairs_through(rules->call, &cover->hulls, PL_SOURCE, link.source, rules->limit,
                           &rules->fresh);
    pl_span whole = {{PL_MAX_WORDS, PL_MAX_WORDS}, {-1, -1}};
    for (size_t k = 0; k < rules->fresh.count; k++) {
        pl_span reach = reach_of(rules, cover, rules->fresh.at[k]);
        for (int side = 0; side < 2; side++) {
            whole.first[side] = PL_MIN(whole.first[side], reach.first[side]);
            whole.last[side] = PL_MAX(whole.last[side], reach.last[side]);
        }
    }
    pl_cover_size size = {cover->covered, pairs + (int)rules->fresh.count};
    for (int side = 0; side < 2; side++)
        for (int position = whole.first[side]; position <= whole.last[side]; position++)
            size.covered += depths(cover, side)[position] == 0;

    for (size_t k = 0; k < rules->undo.count; k++)
        move_reach(cover, &rules->undo.at[k].after, &rules->undo.at[k].before);
    *source = old_source, *target = old_target;
    return size;
}

void pl_add_link(pl_cover_rules *rules, pl_cover *cover, pl_link link) {
    pl_widen_hulls(&cover->hulls, link);
    size_t kept = 0;
    for (size_t k = 0; k < cover->pairs.count; k++) {
        pl_covering_pair pair = cover->pairs.at[k];
        if (touches(&pair.reach, link)) {
            pl_span after = reach_after(rules, cover, &pair, link);
            move_reach(cover, &pair.reach, &after);
            pair.reach = after;
        }
        cover->pairs.at[kept] = pair;
        kept += pair.reach.last[PL_SOURCE] >= 0;
    }
    cover->pairs.count = kept;

    pl_tight_pairs_through(rules->call, &cover->hulls, PL_SOURCE, link.source, rules->limit,
                           &rules->fresh);
    for (size_t k = 0; k < rules->fresh.count; k++) {
        pl_covering_pair pair = {rules->fresh.at[k], reach_of(rules, cover, rules->fresh.at[k])};
        move_reach(cover, &NOTHING, &pair.reach);
        PL_PUSH(rules->call, &cover->pairs, pair);
    }
}
