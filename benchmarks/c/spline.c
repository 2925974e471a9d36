/* Prints the nanoseconds that a spline takes, and writes its segments. argv[1] is a file of the
 * knots and then the points, as doubles, and it gets the result. */
#include <stdio.h>

#include "clock.h"
#include "subject.h"

static double knots[POINTS + 4], input[POINTS * 3], breaks[POINTS], output[POINTS * 4 * 3];

int main(int argc, char **argv)
{
    static volatile size_t dimension = 3;
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file || !fread(knots, sizeof knots, 1, file) || !fread(input, sizeof input, 1, file)) {
        return 1;
    }
    double best = INFINITY;
    size_t segments = 0;
    int status = 0;
    ROUNDS {
        TIME(best, 1 + 20000 / POINTS,
            status |= subject_convert_spline(
                DEGREE POINTS, dimension, knots, input, &segments, breaks, output));
    }
    printf("%f\n", best);
    file = freopen(argv[1], "wb", file);
    return status || !file || !fwrite(output, 4 * 3 * sizeof(double), segments, file);
}
