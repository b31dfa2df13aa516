#!/bin/sh
# Exports a plan, builds it for a Cortex-M4F, and runs it under QEMU: a point's on a recorded run,
# a quadrotor's in closed loop with the host. It writes into the current folder.
#
#     run.sh point|quadrotor HOST_PROGRAM [EIGEN_FOLDER]
set -eu
usage="usage: run.sh point|quadrotor HOST_PROGRAM [EIGEN_FOLDER]"
robot=${1:?$usage} host=${2:?$usage} eigen=${3:-/usr/include/eigen3}
case $robot in
  point) write=record hertz=50 most_flash=32 most_ram=2 ;;
  quadrotor) write=export hertz=500 most_flash=64 most_ram=4 ;;
  *) echo "$usage" >&2 && exit 2 ;;
esac
here=$(dirname "$0")
cpu="-mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16"

skip() { echo "skipped: the Cortex-M4 run, as there is no $1" && exit 77; }
fail() { echo "failed: $1" >&2 && exit 1; }

for tool in arm-none-eabi-g++ qemu-system-arm; do
  command -v $tool >/dev/null || skip $tool
done
for file in libc_nano.a libstdc++_nano.a; do
  [ -f "$(arm-none-eabi-g++ $cpu -print-file-name=$file)" ] || skip "$file for arm-none-eabi"
done

rm -f patrol.hpp states.bin replies.bin costs.bin
"$host" $write

arm-none-eabi-g++ $cpu -std=c++20 -O2 -Wall -Wextra -Wpedantic -Wshadow -Wdouble-promotion -Werror \
  -fno-exceptions -fno-rtti -fno-math-errno -DNDEBUG -DEIGEN_NO_IO \
  -ffunction-sections -fdata-sections -Wl,--gc-sections --specs=nano.specs -nostartfiles \
  -I. -I"$here/../../include" -isystem "$eigen" -T "$here/memory.ld" \
  "$here/firmware.cpp" "$here/startup.S" -o firmware.elf

arm-none-eabi-nm --demangle --print-size --radix=d firmware.elf >symbols.txt
if grep -E 'alloc|sbrk|operator new|__cxa_|_Unwind|typeinfo|ios_base|printf' symbols.txt; then
  fail "the firmware uses the heap, exceptions, RTTI or streams"
fi

emulate() {
  timeout 300 qemu-system-arm -machine mps2-an386 -icount shift=6 -display none -monitor none \
    -serial none -semihosting-config enable=on,target=native -kernel firmware.elf ||
    fail "the firmware stopped"
}
if [ "$robot" = point ]; then
  emulate
  "$host" compare
else
  mkfifo states.bin replies.bin
  emulate &
  timeout 300 "$host" fly || fail "the flight went wrong"
  wait $!
fi

set -- $(od -An -tu4 costs.bin)
stack=$1 worst=$(($2 * 100000 / $4)) mean=$(($3 * 100000 / $4))
plan=$(awk '/ltlpatch_plans::patrol::/ { sum += $2 } END { print sum }' symbols.txt)
set -- $(arm-none-eabi-size firmware.elf | tail -n 1)
flash=$(($1 + $2)) ram=$(($2 + $3 + stack))
echo "flash: $flash bytes, of which the plan has $plan"
echo "RAM: $ram bytes, of which the stack has $stack"
share=$(awk "BEGIN { printf \"%.2g\", 100 * $worst * $hertz / 168e6 }")
echo "instructions per step: $mean on average, $worst at worst"
echo "at $hertz Hz and a cycle each, the worst takes $share% of a 168 MHz core"
[ $flash -lt $((most_flash * 1024)) ] || fail "over $most_flash KiB of flash"
[ $ram -lt $((most_ram * 1024)) ] || fail "over $most_ram KiB of RAM"
