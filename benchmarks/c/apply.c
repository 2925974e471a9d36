/* apply beside dgemv with a ready matrix, and prepare beside matrix, at the degree in argv[1]. */
#include <cblas.h>
#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "subject.h"

enum { MOST = SUBJECT_INPUT_SIZE };

static _Alignas(64) double by_rows[MOST * MOST], by_columns[MOST * MOST];
static _Alignas(64) double input[MOST], ours[MOST], theirs[MOST];
static _Alignas(64) subject_plan plan;

int main(int count, char **arguments)
{
    const int n = count > 1 ? atoi(arguments[1]) : 0, size = n + 1;
    const long repeats = 1 + 200000 / (size * size + 100);
    double apply = INFINITY, gemv[2] = {INFINITY, INFINITY}, prepare = INFINITY, matrix = INFINITY;
    for (int round = 0; round < 3; round++) {
        TIME(matrix, 1 + repeats / 20, subject_matrix(n, by_rows));
        TIME(prepare, 1 + repeats / 20, subject_prepare(n, &plan));
    }
    for (int k = 0; k < size * size; k++) {
        by_columns[k] = by_rows[k % size * size + k / size];
        input[k % size] = rand() / (double)RAND_MAX - 0.5;
    }
    ROUNDS {
        TIME(apply, repeats, subject_apply(&plan, 1, input, ours));
        TIME(gemv[0], repeats, cblas_dgemv(CblasRowMajor, CblasNoTrans, size, size, 1, by_rows, size, input, 1, 0, theirs, 1));
        TIME(gemv[1], repeats, cblas_dgemv(CblasColMajor, CblasNoTrans, size, size, 1, by_columns, size, input, 1, 0, theirs, 1));
    }
    for (int i = 0; i < size; i++) {
        double scale = 0;
        for (int j = 0; j < size; j++) {
            scale += fabs(by_rows[i * size + j] * input[j]);
        }
        if (!(fabs(ours[i] - theirs[i]) <= 2 * (size + 2) * DBL_EPSILON * scale)) {
            fputs("the results differ\n", stderr);
            return 1;
        }
    }
    printf("%g %g %g %g\n", apply, fmin(gemv[0], gemv[1]), prepare, matrix);
    return 0;
}
