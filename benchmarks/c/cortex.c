/* Prints the instructions and the stack bytes of one CALL on a Cortex-M, then its output's bits.
 * Under `-icount shift=0` SysTick advances once in 40 instructions. */
#include <stdint.h>
#include <string.h>

#include MODULE

void board_write(const char *text);
void dense(int size, const float *matrix, const float *input, float *output);
extern const float dense_matrix[];

enum { REPEATS = 40, PAINTED = 2048 };
NUMBER input[SIZE], output[OUTPUTS > 256 ? OUTPUTS : 256];

static void print(uint64_t value)
{
    char text[18] = "0000000000000000 ";
    for (int digit = 15; value != 0; digit--, value >>= 4) {
        text[digit] = "0123456789abcdef"[value & 15];
    }
    board_write(text);
}

__attribute__((noipa)) static void nothing(void)
{
}

__attribute__((noipa)) static void subject(void)
{
    CALL;
}

__attribute__((noipa)) static uint32_t instructions(void (*work)(void))
{
    volatile uint32_t *const systick = (volatile uint32_t *)0xE000E010u;
    systick[1] = 0xFFFFFF;
    systick[2] = 0;
    systick[0] = 5;
    const uint32_t start = systick[2];
    for (int r = 0; r < REPEATS; r++) {
        work();
    }
    return (start - systick[2]) & 0xFFFFFF;
}

__attribute__((noipa)) static uint32_t stack_bytes(void)
{
    volatile uint32_t *top;
    int depth = PAINTED;
    __asm__ volatile("mov %0, sp" : "=r"(top));
    for (int w = 1; w <= PAINTED; w++) {
        top[-w] = 0xC0FFEE11u;
    }
    subject();
    while (depth > 0 && top[-depth] == 0xC0FFEE11u) {
        depth--;
    }
    return 4 * (uint32_t)depth;
}

int main(void)
{
    for (int j = 0; j < SIZE; j++) {
        input[j] = (NUMBER)(4096 * (j % 5 - 2));
    }
    SETUP;
    print(instructions(subject) - instructions(nothing));
    print(stack_bytes());
    for (int i = 0; i < OUTPUTS; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &output[i], sizeof output[i]);
        print(bits);
    }
    return 0;
}
