/* Nanoseconds for convert with one run-time argument, and then its results. */
#include <stdio.h>

#include "clock.h"
#include "subject.h"

static double input[SUBJECT_INPUT_SIZE], output[SUBJECT_OUTPUT_SIZE];

int main(void)
{
    volatile double duration = 1.25;
    double best = INFINITY;
    for (int j = 0; j < SUBJECT_INPUT_SIZE; j++) {
        input[j] = 1.0 / (j + 1);
    }
    ROUNDS {
        TIME(best, 200, subject_convert(duration, input, output));
    }
    printf("%g\n", best);
    for (int i = 0; i < SUBJECT_OUTPUT_SIZE; i++) {
        printf("%.17g\n", output[i]);
    }
    return 0;
}
