/* Gold links. Either a line for each sentence pair, with sure links "j-i" and possible ones "jpi"
 * or "j?i", alone or as the third field of a record; or the format of the NAACL 2003 workshop,
 * a link a line: "sentence source target [S|P] [confidence]", all from 1, with 0 for NULL. */
#include <stdlib.h>

#include "base/numbers.h"
#include "formats/pharaoh.h"
#include "formats/records.h"

static const double SURE = 1, POSSIBLE = 0.5;

static void put_gold(pl_call *call, uint64_t number, uint64_t line, pl_links *links) {
    pl_pair pair = {.number = number, .line = line, .flags = PL_NO_TEXT};
    pl_tidy_links(links);
    pl_set_links(&pair, links);
    pl_put_pair(call, &call->output[0], &pair);
    links->count = 0;
    call->report.count++;
}

static pl_link make_link(pl_call *call, pl_place place, uint64_t source, uint64_t target,
                         double p) {
    if (source > PL_MAX_WORDS || target > PL_MAX_WORDS)
        pl_fail(call, place, "a link is out of range: the limit is 1000 tokens");
    return (pl_link){(int)source, (int)target, p};
}

static pl_bytes links_field(pl_bytes line) {
    pl_bytes fields[4];
    if (pl_split_fields(line, fields, 4) >= 3)
        return fields[2];
    const char *first = line.size ? memchr(line.data, '\t', line.size) : NULL;
    const char *second = first ? memchr(first + 1, '\t', (size_t)(pl_end(line) - first - 1)) : NULL;
    for (const char *at = line.data; second && at < second; at++)
        if (!memchr("0123456789-p? \t", *at, 15)) /* words, not links with tabs between them */
            return pl_between(second + 1, pl_end(line));
    return line;
}

static void parse_by_pair(pl_call *call, pl_lines lines, bool one_based) {
    pl_links links = {0};
    for (pl_bytes line, token; pl_next_line(&lines, &line);) {
        for (line = links_field(line); pl_next_token(&line, &token);) {
            pl_bytes rest = token;
            uint64_t source, target;
            char mark = pl_parse_whole(&rest, &source) && rest.size ? *rest.data : 0;
            pl_skip(&rest, mark != 0);
            if ((mark != '-' && mark != 'p' && mark != '?') || !pl_parse_whole(&rest, &target) ||
                rest.size)
                pl_fail(call, lines.place, "'%.*s' is not a gold link (j-i, jpi or j?i)",
                        PL_QUOTE(token));
            if (one_based && (!source || !target))
                pl_fail(call, lines.place, "link '%.*s' is not 1-based; try without --one-based",
                        PL_QUOTE(token));
            PL_PUSH(call, &links,
                    make_link(call, lines.place, source - one_based, target - one_based,
                              mark == '-' ? SURE : POSSIBLE));
        }
        put_gold(call, lines.place.line, lines.place.line, &links);
    }
}

typedef struct {
    uint64_t sentence, line;
    pl_link link; /* from 1 */
} naacl_link;

static bool read_three_numbers(pl_bytes *line, uint64_t numbers[3]) {
    pl_bytes token;
    for (int k = 0; k < 3; k++)
        if (!pl_next_token(line, &token) || !pl_parse_whole(&token, &numbers[k]) || token.size)
            return false;
    return true;
}

static int by_sentence(const void *a, const void *b) {
    const naacl_link *x = a, *y = b;
    if (x->sentence != y->sentence)
        return x->sentence < y->sentence ? -1 : 1;
    return (x->line > y->line) - (x->line < y->line);
}

static void parse_by_link(pl_call *call, pl_lines lines) {
    enum { MAX_SENTENCE = 1000000 };
    PL_ARRAY(naacl_link) all = {0};
    for (pl_bytes line, kind; pl_next_line(&lines, &line);) {
        uint64_t numbers[3];
        double confidence;
        if (!pl_trim(line).size)
            continue;
        if (!read_three_numbers(&line, numbers) || !numbers[0] || numbers[0] > MAX_SENTENCE)
            pl_fail(call, lines.place,
                    "expected a sentence number from 1 to a million, two positions, and S or P");
        bool possible = pl_next_token(&line, &kind) && pl_equal(kind, PL_LITERAL("P"));
        if (kind.size && !possible && !pl_equal(kind, PL_LITERAL("S")) &&
            !pl_parse_number(kind, &confidence))
            pl_fail(call, lines.place, "'%.*s' is neither S nor P", PL_QUOTE(kind));
        PL_PUSH(call, &all,
                (naacl_link){numbers[0], lines.place.line,
                             make_link(call, lines.place, numbers[1], numbers[2],
                                       possible ? POSSIBLE : SURE)});
    }
    qsort(all.at, all.count, sizeof *all.at, by_sentence);
    pl_links links = {0};
    for (size_t k = 0, sentence = 1; k < all.count; sentence++) {
        uint64_t line = all.at[k].line;
        for (; k < all.count && all.at[k].sentence == sentence; k++) {
            pl_link link = all.at[k].link;
            if (link.source && link.target)
                PL_PUSH(call, &links, (pl_link){link.source - 1, link.target - 1, link.p});
        }
        put_gold(call, sentence, line, &links);
    }
}

pl_status pl_parse_gold(pl_call *call, pl_text text, bool one_based) {
    PL_KERNEL(call);
    pl_lines ahead = pl_lines_of(text);
    pl_bytes line;
    uint64_t numbers[3];
    while (pl_next_line(&ahead, &line) && !pl_trim(line).size)
        continue;
    if (links_field(line).size == line.size && read_three_numbers(&line, numbers))
        parse_by_link(call, pl_lines_of(text));
    else
        parse_by_pair(call, pl_lines_of(text), one_based);
    return PL_OK;
}
