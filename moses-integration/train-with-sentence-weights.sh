#!/usr/bin/env bash
# Lets likely sentence pairs count for more in GIZA++ (Bach, Gao and Vogel 2008).
#
#   MOSES_HOME=... GIZA_BIN=... train-with-sentence-weights.sh CORPUS_STEM F E ROOT_DIR [flags]
#
# The flags go to train-model.perl. For MGIZA, give `-mgiza -mgiza-cpus 8`, and have mgiza,
# snt2cooc, mkcls and merge_alignment.py in GIZA_BIN.
set -euo pipefail
: "${MOSES_HOME:?must name the folder of Moses}" "${GIZA_BIN:?must name the folder of GIZA++}"
corpus=$1 source=$2 target=$3 root=$4
shift 4
text=(--source "$corpus.$source" --target "$corpus.$target")

mkdir -p "$root"
phraseloom weigh "${text[@]}" --out "$root/weights"
phraseloom giza-corpus "${text[@]}" --weights "$root/weights" \
    --source-name "$source" --target-name "$target" --out "$root/corpus"

# Step 1 adds the word classes, and keeps the .snt files that it finds. GIZA++ crashes without USER.
USER=${USER:-moses} perl "$MOSES_HOME/scripts/training/train-model.perl" -root-dir "$root" \
    -corpus "$corpus" -f "$source" -e "$target" -external-bin-dir "$GIZA_BIN" -parallel -last-step 2 "$@"

# The paper's best system leaves the weights to the aligner. `--weights-as feature` would add pc.
phraseloom train "${text[@]}" --weights "$root/weights" --weights-as none --out "$root/model" \
    --forward "$root/giza.$target-$source/$target-$source.A3.final.gz" \
    --reverse "$root/giza.$source-$target/$source-$target.A3.final.gz"
