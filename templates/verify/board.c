/* What a test program needs of the machine that it runs on. */
void board_write(const char *text);

#if !defined(__ARM_ARCH_PROFILE) || __ARM_ARCH_PROFILE != 'M'
#include <stdio.h>

void board_write(const char *text)
{
    (void)fputs(text, stdout);
}
#else /* a bare Cortex-M, which talks to QEMU by semihosting */
void board_reset(void) __asm__("board_reset"); /* the linker's names, in C++ too */
void board_fault(void) __asm__("board_fault");
int main(void);

#include <stdint.h>

extern uint32_t bss_start[], bss_end[], stack_top[];

enum { WRITE_TEXT = 0x04, EXIT = 0x18, SUCCESS = 0x20026, FAILURE = 0x20023 };

static void semihost(uintptr_t operation, uintptr_t argument)
{
    register uintptr_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void board_write(const char *text)
{
    semihost(WRITE_TEXT, (uintptr_t)text);
}

void board_fault(void)
{
    semihost(EXIT, FAILURE);
}

/* Inlined, main could touch the FPU before it is on. */
__attribute__((noinline)) static void start(void)
{
    semihost(EXIT, __extension__ main() == 0 ? SUCCESS : FAILURE);
}

void board_reset(void)
{
#ifdef __ARM_FP
    *(volatile uint32_t *)0xE000ED88u |= 0xFu << 20; /* switch the FPU on */
    __asm__ volatile("dsb\n\tisb" ::: "memory");
#endif
#ifdef __ARM_ARCH_6M__
    *(volatile uint32_t *)0xE000ED14u |= 1u << 3; /* trap unaligned access */
#endif
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) {
        *word = 0;
    }
    start();
}

__attribute__((used, section(".vectors"))) static const struct {
    uint32_t *stack;
    void (*handlers[6])(void);
} vectors = {stack_top,
             {board_reset, board_fault, board_fault, board_fault, board_fault, board_fault}};
#endif
