"""Shen, Liu, Luan and Sun 2015. Coverage is computed from scratch for every hypothesis."""

from fractions import Fraction
from math import comb

from twins.phrases import consistent_pairs, tight_pairs


def coverage(lengths, links, measure, limit):
    pairs = (tight_pairs if measure.endswith("tight") else consistent_pairs)(lengths, links, limit)
    covered = sum(len({k for span in pairs for k in span[side]}) for side in (0, 1))
    share = Fraction(covered, sum(lengths))
    return share if measure.startswith("soft") else Fraction(share == 1)


def score(lengths, matrix, links, options):
    model = sum(Fraction(str(matrix[link])) - Fraction(1, 2) for link in links) / Fraction(
        sum(lengths)
    )
    if options.method == "phrase-count":
        reward = Fraction(len(tight_pairs(lengths, links, options.max_phrase_length)), sum(lengths))
    else:
        reward = coverage(lengths, links, options.coverage, options.max_phrase_length)
    return model + Fraction(str(options.coverage_weight)) * reward


def search(lengths, matrix, options):
    """Algorithm 1. While the beam has room for every alignment, links without gain stay too."""

    def rank(links):
        return -scores[links], len(links), sorted(links)

    scores, beam, size, exhaustive = {frozenset(): 0}, [frozenset()], 0, True
    while beam:
        size += 1
        exhaustive = exhaustive and comb(len(matrix), size) <= options.beam
        closed = set()
        for links in beam:
            for grown in (links | {link} for link in matrix.keys() - links):
                scores[grown] = score(lengths, matrix, grown, options)
                if exhaustive or scores[grown] > scores[links]:
                    closed.add(grown)
        beam = sorted(closed, key=rank)[: options.beam]
    return sorted(scores, key=rank)
