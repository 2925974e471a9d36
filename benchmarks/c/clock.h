/* Times statements as the best of many short rounds. Rivals take turns within each round, so that
 * a busy spell of the machine slows them alike. */
#include <math.h>
#include <time.h>

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return 1e9 * (double)t.tv_sec + (double)t.tv_nsec;
}

#define ROUNDS for (const double end = now() + 1e9; now() < end;)

/* Lowers best, which starts at INFINITY, to the nanoseconds of one run in this round. */
#define TIME(best, repeats, statement)                     \
    do {                                                   \
        const double start = now();                        \
        for (long r = 0; r < (repeats); r++) {             \
            statement;                                     \
            __asm__ volatile("" ::: "memory");             \
        }                                                  \
        const double mean = (now() - start) / (repeats);   \
        best = mean < best ? mean : best;                  \
    } while (0)
