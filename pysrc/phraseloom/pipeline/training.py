"""`train`: from sentence pairs to a model, with no text between the stages."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from phraseloom.errors import require
from phraseloom.files import model
from phraseloom.files.config import check_language_model, write_config
from phraseloom.files.corpus import Corpus, OpenCorpus
from phraseloom.files.store import Piece
from phraseloom.files.writing import Output, open_files, open_output
from phraseloom.kernels import Buffer, C, Call, Fields
from phraseloom.options import LinkOptions, PhraseOptions, Resources, TableOptions
from phraseloom.pipeline.blocks import format_column, in_kernel_order, store_blocks, write_blocks
from phraseloom.pipeline.engine import Engine
from phraseloom.pipeline.lexicon import build_lexicon, count_words, write_lexicon
from phraseloom.pipeline.scoring import write_tables
from phraseloom.pipeline.sorting import Groups, group_entries
from phraseloom.reordering import ReorderingModel, orientations_for
from phraseloom.summary import Summary


class Destination:
    """Where a model goes: all of it into a folder, or its phrase table alone into a stream."""

    def __init__(self, engine: Engine, stage: Path | None, stream: Output | None) -> None:
        self.engine, self.stage, self._stream = engine, stage, stream

    def write_tables(
        self, occurrences: Groups, options: Fields, models: list[ReorderingModel], summary: Summary
    ) -> None:
        if self.stage is None:
            with open_output(self._stream, summary.lines) as sink:
                summary.phrase_pairs = write_tables(self.engine, occurrences, options, [], [sink])
            return
        names = [model.PHRASE_TABLE, *map(model.reordering_table, models)]
        layouts = [each.for_kernel() for each in models]
        with open_files([self.stage / name for name in names]) as sinks:
            summary.phrase_pairs = write_tables(self.engine, occurrences, options, layouts, sinks)


def is_folder(out: Output | None) -> bool:
    return isinstance(out, str | os.PathLike) and out != "-"


@contextmanager
def open_model(
    engine: Engine, corpus: Corpus, out: Output | None, lm: str | os.PathLike[str] | None
) -> Iterator[Destination]:
    require(lm is None or is_folder(out), "--lm goes into moses.ini, and so needs --out")
    check_language_model(lm)
    if not isinstance(out, str | os.PathLike) or not is_folder(out):
        yield Destination(engine, None, out)
        return
    paths = [each for each in vars(corpus).values() if isinstance(each, str | os.PathLike)]
    with model.staged_model(out, [Path(path).resolve() for path in paths]) as stage:
        yield Destination(engine, stage, None)


def finish_model(
    stage: Path | None,
    out: Output | None,
    scores: int,
    models: list[ReorderingModel],
    lm: str | os.PathLike[str] | None,
    summary: Summary,
) -> None:
    if not summary.phrase_pairs:
        summary.warnings.append("the phrase table is empty")
    if stage and isinstance(out, str | os.PathLike):
        summary.warnings += write_config(stage, Path(os.path.abspath(out)), scores, models, lm)
        summary.files = [Path(out, name) for name in sorted(os.listdir(stage))]


def _extract(links: LinkOptions, lexicon: Piece, options: Fields, block: Piece) -> tuple[Buffer, int]:
    pairs = in_kernel_order(links, block.load())
    call = Call().run(C.pl_extract_occurrences, pairs, lexicon.map(), options)
    return call.take(), call.count


def train(
    corpus: Corpus,
    out: Output | None = None,
    *,
    links: LinkOptions | None = None,
    phrases: PhraseOptions | None = None,
    table: TableOptions | None = None,
    lm: str | os.PathLike[str] | None = None,
    resources: Resources | None = None,
) -> Summary:
    """Writes a model into the folder `out`, or just the phrase table if `out` is no path.

    Pairs without links are aligned first. `lm` is the language model that moses.ini names.
    """
    links, phrases = links or LinkOptions(), phrases or PhraseOptions()
    table = table or TableOptions()
    with Engine(resources) as engine, open_model(engine, corpus, out, lm) as destination:
        stage = destination.stage
        pairs = OpenCorpus(corpus, engine.skip_bad)
        blocks, summary = store_blocks(engine, pairs, links)
        given = summary.linked and not (pairs.has_directions or links.method)
        require(
            summary.weighted or not summary.pairs or not phrases.confidence,
            f"--weights-as {phrases.weights_as} needs weights: give --weights, or weighted records",
        )
        if stage and not given:
            with open_files([stage / model.ALIGNED]) as (sink,):
                write_blocks(engine, blocks, partial(format_column, C.PL_COLUMN_LINKS), sink)

        count = partial(count_words, phrases.weighted)
        lexicon = build_lexicon(engine, count, blocks, summary.soft > 0)
        if stage:
            write_lexicon(engine, lexicon, stage / model.LEXICON)
        models = table.models if stage else []
        extraction = {**phrases.for_kernel(), "orientations": orientations_for(models)}
        make = partial(_extract, links, lexicon.packed, extraction)
        occurrences = group_entries(engine, "extracting", make, blocks)
        options = table.for_kernel(occurrences.total > 0, phrases.confidence)
        destination.write_tables(occurrences, options, models, summary)
        finish_model(stage, out, 4 + phrases.confidence, models, lm, summary)
    return summary
