/* A wavefront's value and gradient, a call a point. Prints the times, then every result. */
#include <stdio.h>

#include "clock.h"
#include "subject.h"

static const double coefficients[SUBJECT_INPUT_SIZE] = {
#include "coefficients.inc"
};
static const double points[][2] = {
#include "points.inc"
};
enum { COUNT = sizeof points / sizeof *points };
static double values[COUNT], gradients[COUNT][2];

int main(void)
{
    double value = INFINITY, gradient = INFINITY;
    ROUNDS {
        TIME(value, 4, for (int k = 0; k < COUNT; k++)
                subject_source_value(coefficients, points[k][0], points[k][1], &values[k]));
        TIME(gradient, 4, for (int k = 0; k < COUNT; k++)
                subject_source_gradient(coefficients, points[k][0], points[k][1], gradients[k]));
    }
    printf("%g %g\n", value / COUNT, gradient / COUNT);
    for (int k = 0; k < COUNT; k++) {
        printf("%.17g %.17g %.17g\n", values[k], gradients[k][0], gradients[k][1]);
    }
    return 0;
}
