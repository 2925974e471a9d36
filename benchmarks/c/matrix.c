/* Nanoseconds for one entry of the matrix at the given degree, then the matrix itself. */
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "subject.h"

static double matrix[SUBJECT_INPUT_SIZE * SUBJECT_OUTPUT_SIZE];

int main(int count, char **words)
{
    const int n = count > 1 ? atoi(words[1]) : SUBJECT_MAX_DEGREE;
    const int entries = (n + 1) * (n + 1);
    double time = INFINITY;
    ROUNDS {
        TIME(time, 20000 / entries + 1, subject_matrix(n, matrix));
    }
    printf("%g\n", time / entries);
    for (int k = 0; k < entries; k++) {
        printf("%.17g\n", matrix[k]);
    }
    return 0;
}
