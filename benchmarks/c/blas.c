/* convert beside dgemv, and convert_batch beside dgemm and memcpy, on the same data. */
#include <cblas.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clock.h"
#include "subject.h"

enum { N = SUBJECT_INPUT_SIZE, COUNT = 4096 };

/* The exact matrix, rounded: not read from the module under test. */
static _Alignas(64) const double by_rows[N * N] = {
#include "matrix.inc"
};
static _Alignas(64) double by_columns[N * N], input[COUNT * N], ours[COUNT * N], theirs[COUNT * N];

static void compare(int count)
{
    for (int v = 0; v < count; v++) {
        for (int i = 0; i < N; i++) {
            double size = 0;
            for (int j = 0; j < N; j++) {
                size += fabs(by_rows[i * N + j] * input[v * N + j]);
            }
            if (!(fabs(ours[v * N + i] - theirs[v * N + i]) <= 2 * (N + 2) * DBL_EPSILON * size)) {
                fputs("the results differ\n", stderr);
                exit(1);
            }
        }
    }
}

int main(void)
{
    double convert = INFINITY, gemv[2] = {INFINITY, INFINITY};
    double batch = INFINITY, gemm[2] = {INFINITY, INFINITY}, copy = INFINITY;
    for (int k = 0; k < N * N; k++) {
        by_columns[k] = by_rows[k % N * N + k / N];
    }
    for (int k = 0; k < COUNT * N; k++) {
        input[k] = rand() / (double)RAND_MAX - 0.5;
    }
    /* The peer gets both layouts of the matrix, and its better time counts. */
    ROUNDS {
        TIME(convert, 2000, subject_convert(input, ours));
        TIME(gemv[0], 2000, cblas_dgemv(CblasRowMajor, CblasNoTrans, N, N, 1, by_rows, N, input, 1, 0, theirs, 1));
        TIME(gemv[1], 2000, cblas_dgemv(CblasColMajor, CblasNoTrans, N, N, 1, by_columns, N, input, 1, 0, theirs, 1));
    }
    compare(1);
    ROUNDS {
        TIME(copy, 4, memcpy(ours, input, sizeof input));
        TIME(batch, 4, subject_convert_batch(COUNT, input, ours));
        TIME(gemm[0], 4, cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, N, COUNT, N, 1, by_rows, N, input, N, 0, theirs, N));
        TIME(gemm[1], 4, cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, N, COUNT, N, 1, by_columns, N, input, N, 0, theirs, N));
    }
    compare(COUNT);
    printf("%g %g %g %g %g\n", convert, fmin(gemv[0], gemv[1]), batch,
           fmin(gemm[0], gemm[1]), copy);
    return 0;
}
