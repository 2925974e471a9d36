/* A series at many points: one call for all of them, beside a call for each. Prints the nanoseconds
 * a point, and then every result. The points and the coefficients are read from standard input. */
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "subject.h"

enum { COUNT = 4096 };
static double coefficients[SUBJECT_INPUT_SIZE], x[COUNT], y[COUNT];
static double values[COUNT], by_x[COUNT], by_y[COUNT], alone[COUNT], gradients[COUNT][2];

static void read_numbers(double *numbers, int count)
{
    for (int k = 0; k < count; k++) {
        if (scanf("%lf", &numbers[k]) != 1) {
            exit(1);
        }
    }
}

#ifdef SUBJECT_MAX_DEGREE
#define SERIES SUBJECT_MAX_DEGREE, coefficients
#else
#define SERIES coefficients
#endif

int main(void)
{
    double times[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
    read_numbers(coefficients, SUBJECT_INPUT_SIZE);
    read_numbers(x, COUNT);
    read_numbers(y, COUNT);
    ROUNDS {
#if defined(SUBJECT_DEGREE) || defined(SUBJECT_MAX_DEGREE)
        TIME(times[0], 4, subject_source_values(SERIES, COUNT, x, values));
        TIME(times[1], 4, for (int k = 0; k < COUNT; k++)
                subject_source_value(SERIES, x[k], &alone[k]));
#else
        TIME(times[0], 4, subject_source_values(SERIES, COUNT, x, y, values));
        TIME(times[1], 4, for (int k = 0; k < COUNT; k++)
                subject_source_value(SERIES, x[k], y[k], &alone[k]));
        TIME(times[2], 4, subject_source_gradients(SERIES, COUNT, x, y, by_x, by_y));
        TIME(times[3], 4, for (int k = 0; k < COUNT; k++)
                subject_source_gradient(SERIES, x[k], y[k], gradients[k]));
#endif
    }
    for (int t = 0; t < 4; t++) {
        printf("%g\n", times[t] / COUNT);
    }
    for (int k = 0; k < COUNT; k++) {
        printf("%.17g %.17g %.17g ", values[k], by_x[k], by_y[k]);
        printf("%.17g %.17g %.17g\n", alone[k], gradients[k][0], gradients[k][1]);
    }
    return 0;
}
