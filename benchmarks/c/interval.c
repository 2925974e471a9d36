/* Prints the nanoseconds of one conversion to an interval, and then its result. */
#include <stdio.h>

#include "clock.h"
#include "subject.h"

int main(void)
{
    static volatile double a = LOW, b = HIGH;
    double input[SUBJECT_INPUT_SIZE], output[SUBJECT_OUTPUT_SIZE], best = INFINITY;
    int status = 0;
    for (int j = 0; j < SUBJECT_INPUT_SIZE; j++) {
        input[j] = 1.0 / (j + 1);
    }
    ROUNDS {
        TIME(best, 1000, status |= subject_convert(a, b, input, output));
    }
    printf("%f\n", best);
    for (int i = 0; i < SUBJECT_OUTPUT_SIZE; i++) {
        printf("%.17g\n", output[i]);
    }
    return status;
}
