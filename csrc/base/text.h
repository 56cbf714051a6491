/* Lines, fields and tokens. Only "\n" ends a line, and only a space or a tab ends a token.
 *
 * Inside the kernels a sentence or phrase is *spaced*: each word is followed by one space. Any
 * span of it is then spaced too, and is printed by one copy. */
#ifndef PL_TEXT_H
#define PL_TEXT_H

#include "base/bytes.h"

typedef struct {
    pl_bytes rest;
    pl_place place; /* of the line last read */
} pl_lines;

static inline pl_lines pl_lines_of(pl_text text) {
    return (pl_lines){text.bytes, {text.name, text.first_line - 1}};
}

/* The next line, without its "\n" or "\r\n". */
static inline bool pl_next_line(pl_lines *lines, pl_bytes *line) {
    *line = lines->rest;
    if (!line->size)
        return false;
    const char *newline = memchr(line->data, '\n', line->size);
    if (newline)
        *line = pl_between(line->data, newline);
    pl_skip(&lines->rest, line->size + (newline != NULL));
    line->size -= line->size && line->data[line->size - 1] == '\r';
    lines->place.line++;
    return true;
}

static inline bool pl_is_blank(char byte) { return byte == ' ' || byte == '\t'; }

static inline bool pl_next_token(pl_bytes *rest, pl_bytes *token) {
    const char *start = rest->data, *end = pl_end(*rest);
    while (start < end && pl_is_blank(*start))
        start++;
    const char *stop = start;
    while (stop < end && !pl_is_blank(*stop))
        stop++;
    *token = pl_between(start, stop);
    *rest = pl_between(stop, end);
    return token->size > 0;
}

static inline pl_bytes pl_trim(pl_bytes text) {
    while (text.size && pl_is_blank(*text.data))
        pl_skip(&text, 1);
    while (text.size && (pl_is_blank(text.data[text.size - 1]) || text.data[text.size - 1] == '\r'))
        text.size--;
    return text;
}

/* The first "|||", or NULL. */
const char *pl_find_bars(pl_bytes text);

/* Cuts a line at each "|||" into trimmed fields. Returns their number; the last of `most` fields
 * takes the rest of the line. */
int pl_split_fields(pl_bytes line, pl_bytes *fields, int most);

/* Appends `text` spaced, and returns the number of its words. */
size_t pl_put_spaced(pl_call *call, pl_buffer *buffer, pl_bytes text);

/* Spaced text with the offset of each word; start[length] is its size. */
typedef struct {
    const char *text;
    int length;
    uint32_t start[PL_MAX_WORDS + 2];
} pl_words;

void pl_index_words(pl_words *words, pl_bytes spaced);

/* The words from `first` to `last`, spaced. */
static inline pl_bytes pl_phrase(const pl_words *words, int first, int last) {
    return pl_between(words->text + words->start[first], words->text + words->start[last + 1]);
}

/* One word, without its space. */
static inline pl_bytes pl_word(const pl_words *words, int position) {
    pl_bytes word = pl_phrase(words, position, position);
    return (pl_bytes){word.data, word.size - 1};
}

#endif
