/* An MPS2 board under QEMU, which loads the data where it runs. */
MEMORY
{
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}

ENTRY(board_reset)

/* Unwind tables and stack protectors name these. The library's own would need a system. */
__aeabi_unwind_cpp_pr0 = board_fault;
__aeabi_unwind_cpp_pr1 = board_fault;
__aeabi_unwind_cpp_pr2 = board_fault;
__gxx_personality_v0 = board_fault;
__stack_chk_fail = board_fault;
__stack_chk_guard = ORIGIN(CODE) + 4; /* any constant word */

SECTIONS
{
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) *(.ARM.extab*) } > CODE
    .ARM.exidx : { *(.ARM.exidx*) } > CODE
    .data : { *(.data*) } > RAM
    .bss (NOLOAD) : ALIGN(4) { bss_start = .; *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > RAM
    stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
