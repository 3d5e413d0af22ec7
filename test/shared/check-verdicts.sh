#!/usr/bin/env bash
# Verdicts under other origins and units, on linear programs, on users' cases, and on NIST's regressions.
set -euo pipefail
yardstick=../shared/yardstick

# The time limit is raised, so that the result hardly depends on the machine's speed.
python3 test/shared/judged.py $yardstick/invariance.py --limit-ms 4000 --at-least 0.96
python3 test/shared/judged.py $yardstick/invariance.py --limit-ms 4000 --mode callbacks
for seed in 1 2 3 4 5; do python3 $yardstick/verdicts.py $seed; done
python3 $yardstick/corpus.py --corpus ../shared/corpus/more --mode callbacks
node $yardstick/cases.mjs --at-least 0.9 offset chem restart verdict rounded binary early plateau zero small noise \
  corner undefined mistake
node $yardstick/cases.mjs guard
node $yardstick/nist.mjs formula --at-least 50
node $yardstick/nist.mjs callback --at-least 40
node $yardstick/nist.mjs fit --at-least 52
node $yardstick/nist.mjs fit-callback --at-least 50
