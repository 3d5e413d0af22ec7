#!/usr/bin/env bash
# Verdicts under other origins and units, on linear programs, on users' cases, and on NIST's regressions.
set -euo pipefail
yardstick=../shared/yardstick

# The time limit is lifted, so that the result does not depend on the machine's speed.
python3 $yardstick/invariance.py --limit-ms 20000 --at-least 0.96
python3 $yardstick/invariance.py --limit-ms 20000 --mode callbacks
for seed in 1 2 3 4 5; do python3 $yardstick/verdicts.py $seed; done
python3 $yardstick/corpus.py --corpus ../shared/corpus/more --mode callbacks
node $yardstick/cases.mjs --at-least 0.9 offset chem restart verdict rounded binary early plateau zero small noise \
  corner undefined mistake
node $yardstick/cases.mjs guard
node $yardstick/nist.mjs formula --at-least 50
node $yardstick/nist.mjs callback --at-least 40
