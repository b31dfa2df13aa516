#!/bin/sh
# Exports a plan, builds it for a Cortex-M4F, replays a recorded run under QEMU, and compares.
# It writes into the current folder.
#
#     run.sh HOST_PROGRAM [EIGEN_FOLDER]
set -eu
host=${1:?usage: run.sh HOST_PROGRAM [EIGEN_FOLDER]}
eigen=${2:-/usr/include/eigen3}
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

rm -f patrol.hpp states.bin replies.bin
"$host" record

arm-none-eabi-g++ $cpu -std=c++20 -O2 -Wall -Wextra -Wpedantic -Wshadow -Wdouble-promotion -Werror \
  -fno-exceptions -fno-rtti -fno-math-errno -DNDEBUG -DEIGEN_NO_IO \
  -ffunction-sections -fdata-sections -Wl,--gc-sections --specs=nano.specs -nostartfiles \
  -I. -I"$here/../../include" -isystem "$eigen" -T "$here/memory.ld" \
  "$here/firmware.cpp" "$here/startup.S" -o firmware.elf

arm-none-eabi-nm --demangle --print-size --radix=d firmware.elf >symbols.txt
if grep -E 'alloc|sbrk|operator new|__cxa_|_Unwind|typeinfo|ios_base|printf' symbols.txt; then
  fail "the firmware uses the heap, exceptions, RTTI or streams"
fi

timeout 120 qemu-system-arm -machine mps2-an386 -display none -monitor none -serial none \
  -semihosting-config enable=on,target=native -kernel firmware.elf || fail "the firmware stopped"
"$host" compare

# The firmware's last word is the depth that its stack reached.
stack=$(($(tail -c 4 replies.bin | od -An -tu4)))
plan=$(awk '/ltlpatch_plans::patrol::/ { sum += $2 } END { print sum }' symbols.txt)
set -- $(arm-none-eabi-size firmware.elf | tail -n 1)
flash=$(($1 + $2)) ram=$(($2 + $3 + stack))
echo "flash: $flash bytes, of which the plan has $plan"
echo "RAM: $ram bytes, of which the stack has $stack"
[ $flash -lt 32768 ] && [ $ram -lt 2048 ] || fail "over 32 KiB of flash or 2 KiB of RAM"
