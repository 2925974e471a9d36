/* convert beside sgemv, on a rectangular matrix. */
#include <cblas.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "subject.h"

enum { ROWS = SUBJECT_OUTPUT_SIZE, COLUMNS = SUBJECT_INPUT_SIZE };

/* From the library, rounded: not read from the module under test. */
static _Alignas(64) const float by_rows[ROWS * COLUMNS] = {
#include "matrix.inc"
};
static _Alignas(64) float by_columns[ROWS * COLUMNS], input[COLUMNS], ours[ROWS], theirs[ROWS];

int main(void)
{
    double convert = INFINITY, gemv[2] = {INFINITY, INFINITY};
    for (int k = 0; k < ROWS * COLUMNS; k++) {
        by_columns[k] = by_rows[k % ROWS * COLUMNS + k / ROWS];
    }
    for (int j = 0; j < COLUMNS; j++) {
        input[j] = rand() / (float)RAND_MAX - 0.5f;
    }
    /* The peer gets both layouts of the matrix, and its better time counts. */
    ROUNDS {
        TIME(convert, 100, subject_convert(input, ours));
        TIME(gemv[0], 100, cblas_sgemv(CblasRowMajor, CblasNoTrans, ROWS, COLUMNS, 1, by_rows, COLUMNS, input, 1, 0, theirs, 1));
        TIME(gemv[1], 100, cblas_sgemv(CblasColMajor, CblasNoTrans, ROWS, COLUMNS, 1, by_columns, ROWS, input, 1, 0, theirs, 1));
    }
    for (int i = 0; i < ROWS; i++) {
        double size = 0;
        for (int j = 0; j < COLUMNS; j++) {
            size += fabs(by_rows[i * COLUMNS + j] * input[j]);
        }
        if (!(fabs(ours[i] - theirs[i]) <= 2 * (COLUMNS + 2) * FLT_EPSILON * size)) {
            fputs("the results differ\n", stderr);
            return 1;
        }
    }
    printf("%g %g\n", convert, fmin(gemv[0], gemv[1]));
    return 0;
}
