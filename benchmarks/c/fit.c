/* Prints the nanoseconds that a whole fit takes, and its coefficients. argv[1] is a file of the x,
 * the y and the samples, as doubles. */
#include <stdio.h>

#include "clock.h"
#include "subject.h"

static double data[3][POINTS], coefficients[SUBJECT_OUTPUT_SIZE], residual;
static subject_fit fit;

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file || !fread(data, sizeof data, 1, file)) {
        return 1;
    }
    double best = INFINITY;
    int status = 0;
    ROUNDS {
        TIME(best, 1,
            status |= subject_begin(&fit) || subject_add(&fit, POINTS, data[0], data[1], data[2], NULL)
                || subject_solve(&fit, coefficients, &residual));
    }
    printf("%f\n", best);
    for (int k = 0; k < SUBJECT_OUTPUT_SIZE; k++) {
        printf("%.17g\n", coefficients[k]);
    }
    return status;
}
