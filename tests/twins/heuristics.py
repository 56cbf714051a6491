"""Moses' heuristics, and matrices from n-best lists."""

from collections import defaultdict
from itertools import product

_STRAIGHT = [(0, -1), (-1, 0), (0, 1), (1, 0)]
_DIAGONAL = [(-1, -1), (1, -1), (-1, 1), (1, 1)]


def unaligned_ends(link, links):
    return sum(all(other[side] != link[side] for other in links) for side in (0, 1))


def grow(lengths, forward, reverse, name):
    links, before = forward & reverse, None
    while links != before:
        before = set(links)
        for i, j in product(range(lengths[1]), range(lengths[0])):
            for step in (_STRAIGHT + _DIAGONAL * ("diag" in name)) * ((j, i) in links):
                neighbour = (j + step[0], i + step[1])
                if neighbour in forward | reverse and unaligned_ends(neighbour, links):
                    links.add(neighbour)
    for direction in [forward, reverse] * ("final" in name):
        for link in sorted(direction, key=lambda link: link[::-1]):
            if unaligned_ends(link, links) >= (2 if name.endswith("-and") else 1):
                links.add(link)
    return links


def symmetrize(lengths, forward, reverse, name):
    simple = {
        "intersect": forward & reverse,
        "union": forward | reverse,
        "srctotgt": reverse,
        "tgttosrc": forward,
    }
    return simple[name] if name in simple else grow(lengths, forward, reverse, name)


def matrix(lengths, forwards, reverses, count):
    """From lists of (links, score)."""
    best = defaultdict(float)
    for (forward, p), (reverse, q) in product(forwards, reverses):
        links = frozenset(grow(lengths, forward, reverse, "grow-diag-final-and"))
        best[links] = max(best[links], p * q)
    kept = sorted(best, key=best.get, reverse=True)[:count]
    total = sum(best[links] for links in kept)
    return {
        link: sum(best[links] for links in kept if link in links) / total
        for link in set().union(*kept)
    }
