# `make run` builds a bare Cortex-M4 image from a vendored module and runs it. No Python is involved.

MODULES = ../../generated/c
BOARD = ../../templates/verify
BUILD = build

CFLAGS = -std=c99 -Os -Wall -Wextra -Werror -ffunction-sections -fdata-sections \
         -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 \
         -I$(MODULES) -DPOLYBASIS_SELF_TEST
LDFLAGS = -nostartfiles -T $(BOARD)/board.ld -Wl,--gc-sections

$(BUILD)/firmware.elf: main.c $(MODULES)/noll_to_cartesian.c $(BOARD)/board.c
	mkdir -p $(BUILD)
	arm-none-eabi-gcc $(CFLAGS) $(LDFLAGS) $^ -o $@

.PHONY: run
run: $(BUILD)/firmware.elf
	qemu-system-arm -M mps2-an386 -nic none -display none -monitor none -serial none -semihosting -kernel $<
