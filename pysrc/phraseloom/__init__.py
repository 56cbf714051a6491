"""phraseloom turns parallel text into the translation model that Moses decodes with.

Names are imported when first used, so that a command loads only what it runs.
"""

from importlib import import_module

__version__ = "1.0.0"

TYPE_CHECKING = False
if TYPE_CHECKING:
    from phraseloom.drawing.picture import show
    from phraseloom.errors import InputError, PhraseloomError, UsageError
    from phraseloom.files.corpus import Corpus
    from phraseloom.moses.install import moses_bin
    from phraseloom.moses.train_model.steps import train_model
    from phraseloom.options import (
        GroupingOptions,
        LinkOptions,
        PhraseOptions,
        Resources,
        TableOptions,
    )
    from phraseloom.pair import PhrasePair, SentencePair, read_pairs
    from phraseloom.pipeline.alignment import align
    from phraseloom.pipeline.evaluation import Evaluation, evaluate
    from phraseloom.pipeline.extraction import extract
    from phraseloom.pipeline.giza import giza_corpus
    from phraseloom.pipeline.lexicon import lex
    from phraseloom.pipeline.matrices import matrix
    from phraseloom.pipeline.scoring import score
    from phraseloom.pipeline.segmentation import isa
    from phraseloom.pipeline.symmetrization import symmetrize
    from phraseloom.pipeline.training import train
    from phraseloom.pipeline.weights import weigh
    from phraseloom.summary import Summary

_MODULES = {
    "errors": ["InputError", "PhraseloomError", "UsageError"],
    "files.corpus": ["Corpus"],
    "options": ["GroupingOptions", "LinkOptions", "PhraseOptions", "Resources", "TableOptions"],
    "summary": ["Summary"],
    "pair": ["PhrasePair", "SentencePair", "read_pairs"],
    "drawing.picture": ["show"],
    "moses.install": ["moses_bin"],
    "moses.train_model.steps": ["train_model"],
    "pipeline.alignment": ["align"],
    "pipeline.evaluation": ["Evaluation", "evaluate"],
    "pipeline.extraction": ["extract"],
    "pipeline.giza": ["giza_corpus"],
    "pipeline.lexicon": ["lex"],
    "pipeline.matrices": ["matrix"],
    "pipeline.scoring": ["score"],
    "pipeline.segmentation": ["isa"],
    "pipeline.symmetrization": ["symmetrize"],
    "pipeline.training": ["train"],
    "pipeline.weights": ["weigh"],
}
__all__ = [
    "Corpus", "Evaluation", "GroupingOptions", "InputError", "LinkOptions", "PhraseOptions",
    "PhrasePair", "PhraseloomError", "Resources", "SentencePair", "Summary", "TableOptions",
    "UsageError", "align", "evaluate", "extract", "giza_corpus", "isa", "lex", "matrix",
    "moses_bin", "read_pairs", "score", "show", "symmetrize", "train", "train_model", "weigh",
]  # fmt: skip


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"phraseloom.{module}"), name)
    raise AttributeError(f"module 'phraseloom' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
