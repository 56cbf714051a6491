"""Steps 3 to 7 of train-model.perl. They write into a staging, and read from it first."""

import os
from dataclasses import replace
from functools import partial

from phraseloom.errors import PhraseloomError
from phraseloom.files.chunks import Reader
from phraseloom.files.corpus import Corpus, OpenCorpus
from phraseloom.files.model import word_tables
from phraseloom.files.store import Piece
from phraseloom.files.writing import open_files
from phraseloom.kernels import C, run
from phraseloom.moses import consolidate, extract, lexical_reordering_score, score
from phraseloom.moses.train_model.parts import find_parts, join_parts
from phraseloom.moses.train_model.plan import BUILTIN, WEIGHTED, Extraction, Plan
from phraseloom.moses.train_model.score_options import SMOOTHINGS, ScoreOptions, share_out
from phraseloom.moses.train_model.staging import Staging
from phraseloom.options import LinkOptions, TableOptions
from phraseloom.pipeline.alignment import TRAINING_SMOOTHING, align
from phraseloom.pipeline.blocks import store_blocks
from phraseloom.pipeline.engine import Engine
from phraseloom.pipeline.lexicon import find_file, lex, read_lexicon
from phraseloom.pipeline.matrices import matrix
from phraseloom.pipeline.scoring import write_tables
from phraseloom.pipeline.sorting import group_entries, keep_lines, write_sorted_lines
from phraseloom.pipeline.symmetrization import symmetrize
from phraseloom.pipeline.training import extract_occurrences
from phraseloom.reordering import KINDS, orientations_for
from phraseloom.summary import Summary

_DETAILS = {C.PL_MONOTONICITY: "monotonicity", C.PL_MSD: "msd", C.PL_MSLR: "mslr"}


class Tables:
    def __init__(self, plan: Plan, engine: Engine, staging: Staging) -> None:
        self.plan, self.engine, self.staging = plan, engine, staging
        self.summary = Summary()

    def _note(self, step: Summary) -> None:
        """Keeps the figures of the step that saw most."""
        if (step.skipped, step.pairs) > (self.summary.skipped, self.summary.pairs):
            self.summary = replace(step, files=[], warnings=self.summary.warnings)

    def _temporary(self) -> str:
        return self.engine.store.spill(b"").path

    def _side(self, language: str, factors: str, kept: bool) -> str:
        """The text with these factors, in the model's folder if `kept`."""
        plan, path = self.plan, find_file(self.plan.corpus(language))
        if not plan.factored:
            return path
        reduced = (
            self.staging.writable(plan.reduced_corpus(language, factors))
            if kept
            else self._temporary()
        )
        if not (kept and os.path.exists(reduced)):
            delimiter = os.fsencode(plan.flags.last("factor-delimiter", "|"))
            wanted = sorted(min(int(factor), 1 << 30) for factor in factors.split(","))
            with open_files([reduced]) as (sink,):
                for text in Reader(path, "corpus").chunks():
                    sink.write(run(C.pl_reduce_factors, text, delimiter, wanted, len(wanted)))
        return reduced

    def for_aligner(self) -> Corpus:
        plan, (source, target) = self.plan, self.plan.alignment_factors.split("-")
        sides = self._side(plan.source, source, False), self._side(plan.target, target, False)
        return Corpus(*sides, weights=plan.flags.last("sentence-weights") or None)

    def _linked(self, factors: str) -> Corpus:
        plan, (source, target) = self.plan, factors.split("-")
        sides = self._side(plan.source, source, True), self._side(plan.target, target, True)
        return Corpus(*sides, self.staging.readable(plan.links), plan.weights)

    def _giza_file(self, reverse: bool) -> str:
        plan, path = self.plan, self.plan.giza(reverse)
        if found := next(
            filter(os.path.exists, (f"{path}.bz2", f"{path}.gz", find_file(path))), None
        ):
            return found
        if not find_parts(path):
            raise PhraseloomError(
                f"{path}.gz: no such file, nor parts of it; did step 2 run with this -alignment?"
            )
        text = find_file(plan.corpus(plan.source))
        pairs = Reader(text, "corpus").count() if os.path.isfile(text) else 0
        join_parts(self.engine, path, pairs, joined := self._temporary())
        return joined

    def align_words(self) -> None:
        plan, resources = self.plan, self.engine.resources
        if plan.method == BUILTIN:
            out = self.staging.writable(plan.links)
            self._note(align(self.for_aligner(), out, for_training=True, resources=resources))
            return
        corpus = Corpus(forward=self._giza_file(False), reverse=self._giza_file(True))
        out = self.staging.writable(plan.links)
        if plan.method == WEIGHTED:
            self._note(matrix(corpus, out, resources=resources))
        else:
            longest = max(each.max_phrase_length for each in plan.extractions())
            options = LinkOptions(plan.method, max_phrase_length=longest)
            self._note(symmetrize(corpus, out, options=options, resources=resources))

    def count_words(self) -> None:
        for factors in self.plan.translation_factors:
            prefix = self.plan.lexicon(factors)
            if 3 not in self.plan.steps and all(map(os.path.exists, word_tables(prefix))):
                self.summary.warnings.append(
                    f"reused {prefix}.f2e and .e2f, as train-model.perl does"
                )
                continue
            out, resources = self.staging.writable(prefix), self.engine.resources
            self._note(
                lex(self._linked(factors), out, phrases=self.plan.phrases, resources=resources)
            )

    def _details(self) -> dict[str, str]:
        details = orientations_for(self.plan.models)
        return {kind: _DETAILS[details[index]] for kind, index in KINDS.items() if details[index]}

    def _extract_job(self, wanted: Extraction) -> extract.Job:
        plan, corpus = self.plan, self._linked(wanted.factors)
        words = [
            corpus.target,
            corpus.source,
            corpus.links,
            plan.extract(wanted.factors),
            wanted.max_phrase_length,
        ]
        words += ["--Prune", plan.phrases.prune, "--WeightsAs", plan.phrases.weights_as]
        words += ["--InstanceWeights", plan.weights] if plan.weights else []
        words += [] if wanted.translation else ["--NoTTable"]
        if wanted.reordering:
            details = (
                dict.fromkeys(KINDS, "mslr")
                if "max-lexical-reordering" in plan.flags
                else self._details()
            )
            words += [
                "orientation",
                *(word for each in details.items() for word in ("--model", "-".join(each))),
            ]
        return extract.parse(
            [*map(str, words), *" ".join(plan.flags.every("extract-options")).split()]
        )

    def extract_phrases(self) -> None:
        for job in map(self._extract_job, self.plan.extractions()):
            summary, keep = Summary(), partial(keep_lines, self.engine.store)
            columns: list[list[Piece]] = [[] for _ in job.stems]
            for parts in extract.generate(self.engine, job, keep, summary):
                for column, part in zip(columns, parts, strict=True):
                    column.append(part)
            for stem, column in zip(job.stems.values(), columns, strict=True):
                with open_files([self.staging.writable(f"{stem}.sorted.gz")]) as (sink,):
                    write_sorted_lines(self.engine, column, sink)
            self._note(summary)

    def _score_halves(self, factors: str, options: ScoreOptions, table: str) -> None:
        plan, staging, engine = self.plan, self.staging, self.engine
        stem = staging.writable(table) if "debug" in plan.flags else self._temporary()
        direct, inverse, unsorted = f"{stem}.half.f2e.gz", f"{stem}.half.e2f.gz", self._temporary()
        e2f, f2e = map(staging.readable, word_tables(plan.lexicon(factors)))
        lines, inverse_lines = (
            staging.readable(f"{plan.extract(factors)}{each}.sorted.gz") for each in ("", ".inv")
        )
        score.run([lines, f2e, direct, *options.direct], engine)
        score.run([inverse_lines, e2f, unsorted, "--Inverse", *options.inverse], engine)
        pieces = list(
            engine.map(
                "reading",
                partial(keep_lines, engine.store),
                (text.data for text in Reader(unsorted, "half").chunks()),
            )
        )
        with open_files([inverse]) as (sink,):
            write_sorted_lines(engine, pieces, sink)
        smoothings = [word for flag in options.smoothings for word in (flag, f"{direct}.coc")]
        consolidate.run(
            [direct, inverse, staging.writable(f"{table}.gz"), *options.consolidate, *smoothings],
            engine,
        )

    def _score_directly(self, factors: str, options: ScoreOptions, table: str) -> None:
        """As `train` does: faster than from the extract files, and with its smoothing of fractions."""
        plan, engine = self.plan, self.engine
        length = next(
            each.max_phrase_length for each in plan.extractions() if each.factors == factors
        )
        paths = map(self.staging.readable, word_tables(plan.lexicon(factors)))
        lexicon = engine.store.keep_shared(read_lexicon(dict(enumerate(paths))))
        blocks, _ = store_blocks(engine, OpenCorpus(self._linked(factors), engine.skip_bad))
        extraction = replace(plan.phrases, max_phrase_length=length).for_kernel()
        occurrences = group_entries(
            engine, "extracting", partial(extract_occurrences, lexicon, extraction), blocks
        )
        default = TRAINING_SMOOTHING if plan.alignment == BUILTIN else None
        smoothing = TableOptions(next((SMOOTHINGS[flag] for flag in options.smoothings), default))
        with open_files([self.staging.writable(f"{table}.gz")]) as sinks:
            write_tables(
                engine,
                occurrences,
                smoothing.for_kernel(occurrences.total > 0, plan.phrases.confidence),
                [],
                sinks,
            )

    def score_phrases(self) -> None:
        plan = self.plan
        direct = 5 in plan.steps and not {"extract-options", "debug"} & plan.flags.keys()
        for index, factors in enumerate(plan.translation_factors):
            options, table = share_out(plan.flags, index), plan.phrase_table(index)
            if "continue" in plan.flags and os.path.exists(f"{table}.gz"):
                self.summary.warnings.append(f"kept {table}.gz, because of -continue")
            elif direct and options.is_plain:
                self._score_directly(factors, options, table)
            else:
                self._score_halves(factors, options, table)

    def score_reordering(self) -> None:
        plan, smoothing = self.plan, self.plan.flags.last("reordering-smooth", "0.5")
        for index, factors in enumerate(plan.reordering_factors):
            lines = self.staging.readable(f"{plan.extract(factors)}.o.sorted.gz")
            words = [lines, smoothing, self.staging.writable(f"{plan.reordering_table(index)}.")]
            words += ["--SmoothWithCounts"] * smoothing.endswith("u")
            for kind, detail in self._details().items():
                names = [model.name for model in plan.models if model.kind == kind]
                words += ["--model", " ".join([kind, detail, *names])]
            lexical_reordering_score.run(words, self.engine)
