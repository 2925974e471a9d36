/* source_value beside gsl_cheb_eval, on the same series and points. */
#include <float.h>
#include <gsl/gsl_chebyshev.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "subject.h"

enum { N = SUBJECT_INPUT_SIZE, COUNT = 4096 };

#ifdef SUBJECT_MAX_DEGREE
#define VALUE(c, x, value) subject_source_value(N - 1, c, x, value)
#else
#define VALUE subject_source_value
#endif

static double points[COUNT], ours[COUNT], theirs[COUNT];

int main(int count, char **words)
{
    double own = INFINITY, peer = INFINITY, size = 0;
    gsl_cheb_series *const series = gsl_cheb_alloc(N - 1);
    if (count != 3) {
        return 1;
    }
    series->a = atof(words[1]);
    series->b = atof(words[2]);
    for (int k = 0; k < N; k++) {
        series->c[k] = rand() / (double)RAND_MAX - 0.5;
        size += fabs(series->c[k]);
    }
    for (int k = 0; k < COUNT; k++) {
        points[k] = series->a + (series->b - series->a) * rand() / RAND_MAX;
    }
    ROUNDS {
        TIME(own, COUNT, VALUE(series->c, points[r], &ours[r]));
        TIME(peer, COUNT, theirs[r] = gsl_cheb_eval(series, points[r]));
    }
    for (int k = 0; k < COUNT; k++) {
        if (!(fabs(ours[k] - theirs[k]) <= (N + 2) * (N + 2) * DBL_EPSILON * size)) {
            fputs("the results differ\n", stderr);
            return 1;
        }
    }
    printf("%g %g\n", own, peer);
    return 0;
}
