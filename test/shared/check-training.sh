#!/usr/bin/env bash
# Constrained networks from samples, beside tuned Adam, and users' sampled cases.
set -euo pipefail
node ../shared/yardstick/train.mjs
node ../shared/yardstick/cases.mjs sampled
