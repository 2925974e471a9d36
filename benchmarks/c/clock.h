/* Times a statement: nanoseconds for one run, as the mean of the best of many short rounds. */
#include <time.h>

static double now(void)
{
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return 1e9 * (double)t.tv_sec + (double)t.tv_nsec;
}

#define TIME(result, repeats, statement)                       \
    do {                                                       \
        result = 1e300;                                        \
        for (int round = 0; round < 40; round++) {             \
            const double start = now();                        \
            for (long r = 0; r < (repeats); r++) {             \
                statement;                                     \
                __asm__ volatile("" ::: "memory");             \
            }                                                  \
            const double mean = (now() - start) / (repeats);   \
            result = mean < result ? mean : result;            \
        }                                                      \
    } while (0)
