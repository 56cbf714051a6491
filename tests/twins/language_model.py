"""Interpolated modified Kneser-Ney (Chen and Goodman 1998)."""

from collections import Counter


def _discounts(counts):
    n = Counter(counts)
    if n[1] and n[2] and n[3]:
        found = [k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k] for k in (1, 2, 3)]
        if all(0 < discount <= k for k, discount in enumerate(found, 1)):
            return [0, *found]
    return [0, 0.5, 1, 1.5]


def estimate(sentences, order):
    """Returns p(word, history)."""
    padded = [("<s>", *words, "</s>") for words in sentences]
    raw = Counter(
        s[max(end - n, 0) : end]
        for s in padded
        for end in range(2, len(s) + 1)
        for n in range(1, min(order, end) + 1)
    )
    counts = {
        gram: count
        if len(gram) == order or gram[0] == "<s>"
        else sum(other[1:] == gram for other in raw)
        for gram, count in raw.items()
    }
    discounts = {
        n: _discounts(c for gram, c in counts.items() if len(gram) == n)
        for n in range(1, order + 1)
    }
    words = sum(len(gram) == 1 for gram in counts) + 1

    def p(word, history):
        history = history[max(len(history) - order + 1, 0) :]
        lower = p(word, history[1:]) if history else 1 / words
        following = {gram[-1]: count for gram, count in counts.items() if gram[:-1] == history}
        if not following:
            return lower
        cut = {
            word: discounts[len(history) + 1][min(count, 3)] for word, count in following.items()
        }
        return (following.get(word, 0) - cut.get(word, 0) + sum(cut.values()) * lower) / sum(
            following.values()
        )

    return p
