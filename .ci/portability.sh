# Sourced by .ci/arm and .ci/compilers: what both do with a build by another compiler.

source "$(dirname "${BASH_SOURCE[0]}")/../cmake/prepare.sh"
cd "$root"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
flags=(-std=c++20 -Wall -Wextra -Wpedantic -Wshadow -Werror -Iinclude -Itests
  -isystem /usr/include/eigen3)

# Runs two functions side by side, and fails if either does.
both() {
  "$1" &
  local first=$! status=0
  "$2" &
  wait $! || status=1
  wait $first || status=1
  return $status
}

# The arguments run tests/portability/plans.cpp. It and this machine's ltlpatch-mission must each
# prove the other's plans, and it must refuse a plan that has an obstacle on its start.
exchange_plans() {
  local scene status
  for scene in tests/portability/drive.json examples/scenes/real_base.json; do
    "$@" make "$scene" "$scratch/theirs.json"
    "$mission" check "$scratch/theirs.json" >/dev/null
    "$mission" plan "$scene" --out "$scratch" >/dev/null
    "$@" check "$scene" "$scratch/plan.json"
    python3 - "$scratch/plan.json" >"$scratch/blocked.json" <<'END'
import json, sys
plan = json.load(open(sys.argv[1]))
scene = plan["scene"]
center = scene["start"][:len(scene["workspace"]["min"])]
scene["obstacles"].append({"ball": {"center": center, "radius": 1e-6}})
print(json.dumps(plan))
END
    status=0
    "$@" check "$scene" "$scratch/blocked.json" 2>/dev/null || status=$?
    ((status == 1)) || { echo "$scene: a blocked plan gave the status $status, not 1" >&2 && exit 1; }
    echo "$scene: proved both ways, and refused when blocked"
  done
}
