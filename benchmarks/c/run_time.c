/* Nanoseconds for convert at the given run-time degree, and for dgemv with a ready matrix.
 * A second argument is the error that the entries may have, relative to the largest. */
#include <cblas.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "subject.h"

enum { MOST = SUBJECT_INPUT_SIZE };
static _Alignas(64) double by_rows[MOST * MOST], by_columns[MOST * MOST];
static _Alignas(64) double input[MOST], ours[MOST], theirs[MOST];

static void compare(int size, double tolerance)
{
    double largest = 0;
    for (int k = 0; k < size * size; k++) {
        largest = fmax(largest, fabs(by_rows[k]));
    }
    for (int i = 0; i < size; i++) {
        double sum = 0;
        for (int j = 0; j < size; j++) {
            sum += fabs(by_rows[i * size + j] * input[j]);
        }
        if (!(fabs(ours[i] - theirs[i]) <= 2 * (size + 2) * DBL_EPSILON * sum + size * tolerance * largest)) {
            fputs("the results differ\n", stderr);
            exit(1);
        }
    }
}

int main(int count, char **words)
{
    const int n = count > 1 ? atoi(words[1]) : SUBJECT_MAX_DEGREE, size = n + 1;
    const long repeats = 200000 / (size * size) + 1;
    double convert = INFINITY, gemv = INFINITY;
    /* The peer's matrix: some columns from column(), which could take too long for
     * all, and the others from convert. */
    for (int j = 0; j < size; j++) {
        input[j] = 1;
        subject_convert(n, input, &by_columns[j * size]);
        input[j] = 0;
        if (j % (size / 8) == 0 || j == n) {
            subject_column(n, j, &by_columns[j * size]);
        }
    }
    for (int k = 0; k < size * size; k++) {
        by_rows[k] = by_columns[k % size * size + k / size];
    }
    for (int j = 0; j < size; j++) {
        input[j] = rand() / (double)RAND_MAX - 0.5;
    }
    /* The peer gets both layouts of the matrix, and its better time counts. */
    for (const double end = now() + 3e8; now() < end;) {
        TIME(convert, repeats, subject_convert(n, input, ours));
        TIME(gemv, repeats, cblas_dgemv(CblasRowMajor, CblasNoTrans, size, size, 1, by_rows, size, input, 1, 0, theirs, 1));
        TIME(gemv, repeats, cblas_dgemv(CblasColMajor, CblasNoTrans, size, size, 1, by_columns, size, input, 1, 0, theirs, 1));
    }
    compare(size, count > 2 ? atof(words[2]) : 0);
    printf("%g %g\n", convert, gemv);
    return 0;
}
